"""The theorems' bounds, against certified cells and against each other."""

import math
import random
from fractions import Fraction

import pytest

import exactsat
from exactsat.saturation.problems import TEN_PROBLEMS, read_problem
from exactsat.saturation.robustness import theorems
from exactsat.saturation.robustness.spans import Span

PROBLEMS = [*TEN_PROBLEMS, "B(e2,e4)"]


@pytest.mark.parametrize(
    ("name", "p", "q", "aspect", "bound"),
    [
        ("A5", 0, 2, 1, 10955),
        ("A5", 21, 24, 1, 25265),
        ("B4", 3, 6, 1, 13204),
        ("B1", 4, 8, 4, 21036),
        ("B3", 4, 8, Fraction(1, 4), 12269),
        ("B2", 2, 9, 1, 11551),
        ("C", 8, 16, 4, 19787),
    ],
)
def test_known_values_of_theorem_1(name, p, q, aspect, bound):
    square = theorems.upper_square_by_fortin(read_problem(name), p, q, Fraction(aspect))
    assert (bound - 1) ** 2 < square * 10**8 <= bound**2


@pytest.mark.parametrize("seed", range(30))
def test_certified_cells_lie_between_the_bounds(seed):
    rng = random.Random(seed)
    name, p = rng.choice([*PROBLEMS, "A5", "A5"]), rng.choice([1, 2, 3, 5, 8, 14])
    q, aspect = p + rng.choice([2, 3, p + 1, 3 * p]), Fraction(rng.choice(["1", "1", "1/5", "6"]))
    true = exactsat.certify(name, p, q, "inf", aspect=aspect, digits=8)
    assert true.upper**2 <= theorems.upper_square_of_cell(read_problem(name), p, q, aspect)
    if name == "A5":
        assert Fraction(p, 8 * (q - p)) < theorems.lower_square_of_a5(p, q) <= true.lower**2


@pytest.mark.parametrize("seed", range(60))
def test_an_envelope_covers_its_cells(seed):
    rng = random.Random(seed)
    problem, aspect = read_problem(rng.choice(PROBLEMS)), Fraction(rng.choice(["1", "1", "4"]))
    first, slope = rng.randint(9, 40), Fraction(rng.choice(["8/7", "3/2", "2", "5/2", "7"]))
    envelope = theorems.upper_square_of_span(problem, Span(first), slope, aspect)
    for p in (first, first + 1, first + 2, 10 * first, 10**9):
        cell = theorems.upper_square_of_cell(problem, p, math.ceil(slope * p), aspect)
        assert cell <= envelope * (1 + Fraction(1, 2**80)) < math.inf


def test_no_theorem_no_bound():
    problem = read_problem("B2")
    assert theorems.upper_square_of_cell(problem, 4, 5, Fraction(1)) == math.inf
    assert theorems.upper_square_of_span(problem, Span(7), Fraction(8, 7), Fraction(1)) == math.inf
