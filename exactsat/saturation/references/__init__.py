"""Unproven routes to the same coefficients, in float64 and in mpmath."""
