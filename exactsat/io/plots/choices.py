"""How the user wants a plot drawn."""

import re
from typing import NamedTuple

from exactsat.io.tables.style import are_paper_names, read_width
from exactsat.io.tables.typeset import paper_symbol

_POINTS_PER_INCH = 72.27


class Choices(NamedTuple):
    paper_names: bool = False
    excess: bool = False
    convergence: bool = True
    width: float | None = None  # In inches.
    squared: bool = False

    @property
    def symbol(self) -> str:
        return "S^2" if self.squared else "S"

    def named(self, text: str) -> str:
        """With the problems in it as the user wants them called."""
        if not self.paper_names:
            return text
        return re.sub(r"\b([AB]\d|C)\b", lambda problem: paper_symbol(problem[0])[1], text)


def read_choices(
    names: object, excess: object, convergence: object, width: object, squared: object
) -> Choices:
    inches = (points := read_width(width)) and points / _POINTS_PER_INCH
    return Choices(are_paper_names(names), bool(excess), bool(convergence), inches, bool(squared))
