"""Claimed coefficients, from whatever holds them.

`containers` finds the tables, as grids of text. `fields` finds what each entry of a grid claims,
and for which cell.
"""
