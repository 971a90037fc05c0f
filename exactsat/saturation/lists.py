"""Users' lists of problems and of degrees."""

from exactsat.arithmetic.lists import OneOrMore, list_items, read_whole_numbers
from exactsat.errors import InputError
from exactsat.saturation.cell import MAX_P
from exactsat.saturation.problems import TEN_PROBLEMS, Edges, read_problem


def read_problem_names(problems: OneOrMore | None, dirichlet: Edges | None = None) -> list[str]:
    """Distinct canonical names, in the order given; all ten for None.

    >>> read_problem_names("a1, B(e2,e4), F4")
    ['A1', 'B(e2,e4)', 'B4']
    """
    if problems is None and dirichlet is not None:
        raise InputError("Dirichlet edges need a problem, A or B")
    if problems is None:
        return list(TEN_PROBLEMS)
    given = list_items(problems, "problems")
    return list(dict.fromkeys(read_problem(name, dirichlet).name for name in given))


def read_degrees(p: OneOrMore) -> list[int]:
    return read_whole_numbers(p, "p", 0, MAX_P)
