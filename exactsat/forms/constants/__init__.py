"""The named constants of an element, and their tables."""
