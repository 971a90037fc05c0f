"""Users' lists of problems and of degrees."""

from exactsat.arithmetic.lists import OneOrMore, list_items, read_whole_numbers
from exactsat.saturation.cell import MAX_P
from exactsat.saturation.problems import TEN_PROBLEMS, read_problem


def read_problem_names(problems: OneOrMore | None) -> list[str]:
    """Distinct canonical names, in the order given; all ten for None.

    >>> read_problem_names("a1, B(e2,e4), F4")
    ['A1', 'B(e2,e4)', 'B4']
    """
    if problems is None:
        return list(TEN_PROBLEMS)
    return list(dict.fromkeys(read_problem(name).name for name in list_items(problems, "problems")))


def read_degrees(p: OneOrMore) -> list[int]:
    return read_whole_numbers(p, "p", 0, MAX_P)
