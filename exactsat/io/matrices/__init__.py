"""Users' matrices, from files in many formats. `reading` is the way in."""
