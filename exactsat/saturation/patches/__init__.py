"""The saturation constant of a whole refined patch of unit squares."""
