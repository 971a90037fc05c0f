"""Eigenvalues of users' own matrices."""
