"""Pictures, drawn with matplotlib, which is optional."""
