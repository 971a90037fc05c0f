"""The reference problems: which loads act on [-1, 1]², and which edges are Dirichlet."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from exactsat.errors import InputError, quoted
from exactsat.messages import remark

_NAMED = {
    "A1": {1},
    "A2": {1, 2},
    "A3": {1, 3},
    "A4": {1, 2, 3},
    "A5": {1, 2, 3, 4},
    "B1": {2},
    "B2": {3},
    "B3": {2, 3},
    "B4": {2, 3, 4},
    "C": set(),
}
TEN_PROBLEMS = tuple(_NAMED)

Edges = str | Iterable[str | int]


@dataclass(frozen=True)
class Problem:
    """Loads of `kind` A (Q_p on the square), B (P_p on e1) or C (mean-free P_p on e1).

    `dirichlet` holds edge numbers: 1 is x = 1, 2 is y = 1, 3 is x = -1 and 4 is y = -1.
    """

    kind: str
    dirichlet: frozenset[int]

    @property
    def name(self) -> str:
        """One of the ten names, or the kind with its edges, as in "B(e2,e4)"."""
        for name, edges in _NAMED.items():
            if name[0] == self.kind and edges == self.dirichlet:
                return name
        return f"{self.kind}({','.join(f'e{edge}' for edge in sorted(self.dirichlet))})"

    @property
    def x_ends(self) -> int:
        """The number of Dirichlet ends in the x direction."""
        return len(self.dirichlet & {1, 3})

    @property
    def y_ends(self) -> int:
        """The number of Dirichlet ends in the y direction."""
        return len(self.dirichlet & {2, 4})

    @property
    def lowest_q(self) -> int:
        """The least degree that has test functions."""
        return max(1, self.x_ends, self.y_ends)

    def count_loads(self, p: int) -> int:
        return {"A": (p + 1) ** 2, "B": p + 1, "C": p}[self.kind]

    def mirror_signs(self, p: int) -> list[int]:
        """What each load is multiplied by, when a single Dirichlet end is reflected to +1."""
        x, y = (
            -1 if self.dirichlet & {plus, minus} == {minus} else 1
            for plus, minus in ((1, 3), (2, 4))
        )
        across = range(p + 1 if self.kind == "A" else 1)
        return [x**i * y**j for i in across for j in range(self.kind == "C", p + 1)]


def read_problem(name: object, dirichlet: Edges | None = None) -> Problem:
    """The problem with this name, in any letter case; E1 to E5 and F1 to F4 are the paper's.

    >>> read_problem("f4").name, read_problem("B", "e2,e4").name, read_problem("A(e1,e2)").name
    ('B4', 'B(e2,e4)', 'A2')
    """
    text = name.strip().upper() if isinstance(name, str) else ""
    if dirichlet is None and (match := re.fullmatch(r"([AB])\s*[({](.*)[)}]", text)):
        text, dirichlet = match[1], match[2]
    if text in ("A", "B"):
        if dirichlet is None:
            raise InputError(f"problem {text} needs its Dirichlet edges, as in --dirichlet e2,e4")
        edges = _read_edges(dirichlet)
        if text == "B" and 1 in edges:
            raise InputError("problem B has its loads on e1, so e1 cannot be a Dirichlet edge")
        return Problem(text, edges)
    text = re.sub(r"^F", "B", re.sub(r"^E", "A", text))
    if text not in _NAMED:
        raise InputError(
            f"unknown problem {quoted(name)}; choose A1 to A5, B1 to B4, C, "
            "or A or B with --dirichlet"
        )
    if dirichlet is not None:
        raise InputError(f"{text} has fixed Dirichlet edges; --dirichlet goes with plain A or B")
    return Problem(text[0], frozenset(_NAMED[text]))


def _read_edges(edges: Edges) -> frozenset[int]:
    if isinstance(edges, Mapping | bytes):
        raise InputError(f"list the Dirichlet edges, as in 'e2,e4', not {quoted(edges)}")
    if not isinstance(edges, Iterable):
        edges = [edges]
    names = re.findall(r"[^\s,;]+", edges) if isinstance(edges, str) else list(map(str, edges))
    if not names:
        raise InputError("the Dirichlet set is empty; name at least one of e1, e2, e3, e4")
    for name in names:
        if not re.fullmatch(r"[eE]?[1-4]", name):
            raise InputError(f"unknown edge {quoted(name)}; the edges are e1, e2, e3 and e4")
    distinct = frozenset(int(name[-1]) for name in names)
    if len(distinct) < len(names):
        kept = ", ".join(f"e{edge}" for edge in sorted(distinct))
        remark(f"{quoted(','.join(names))} names an edge twice; the Dirichlet set is {{{kept}}}")
    return distinct
