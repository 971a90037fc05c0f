"""Floats that suggest shifts, orders, factors and vectors. Any output leaves the digits true."""
