"""Claimed coefficients, from whatever holds them.

`containers` finds the tables, as grids of text. `fields` finds what each entry of a grid claims,
and for which cell. `claims` turns that text into exact numbers.
"""

from exactsat.io.check.reading import ResultRow, Results, read_results
from exactsat.io.lenient.results.claims import read_claim
from exactsat.io.lenient.results.hints import Hints, read_hints

__all__ = ["Hints", "ResultRow", "Results", "read_claim", "read_hints", "read_results"]
