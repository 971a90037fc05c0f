"""`certify` against reference values and against the exact route."""

import math
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import flint
import pytest

import exactsat
from exactsat.errors import TooFewBits
from exactsat.saturation import certify as certify_module
from exactsat.saturation import discrete, peaks
from exactsat.saturation.cell import read_cell
from exactsat.saturation.certify import enclose_coefficient
from exactsat.saturation.degenerate import smallest_finite_q
from exactsat.saturation.exact import exact_coefficient
from exactsat.saturation.problems import TEN_PROBLEMS, read_problem

PROBLEMS = [*TEN_PROBLEMS, "A(e2)", "A(e2,e4)", "A(e3,e4)", "A(e2,e3,e4)", "B(e4)", "B(e2,e4)"]

# From independent prototypes in ball and exact arithmetic.
REFERENCES = [
    ("A1", 4, 8, 16, 1, "1.00168974399865433019913515801"),
    ("A2", 4, 8, 16, 1, "1.01203936278502163786755279221"),
    ("A3", 4, 8, 16, 1, "1.00167093176713283523621720177"),
    ("A4", 4, 8, 16, 1, "1.01376530643100920121918064397"),
    ("A5", 4, 8, 16, 1, "1.01502894160721969464977602502"),
    ("B1", 4, 8, 16, 1, "1.02947924415166541997649573995"),
    ("B2", 4, 8, 16, 1, "1.00134177176115863736719237075"),
    ("B3", 4, 8, 16, 1, "1.02948379241981774906087525668"),
    ("B4", 4, 8, 16, 1, "1.03461199634208262452633212330"),
    ("C", 4, 8, 16, 1, "1.00133370104472446285563652838"),
    ("A1", 28, 32, 64, 1, "1.15619852781690456910064106802"),
    ("A5", 64, 128, 256, 1, "1.00331118642405427085549817687"),
    ("A2", 64, 128, 256, 1, "1.00321393921225011142993263877"),
    ("B4", 64, 128, 256, 1, "1.01404741247843336507802580835"),
    ("B1", 64, 128, 1024, 1, "1.01473187898071358934243877721"),
    ("A2", 2, 4, 8, 4, "1.12289068729948745183428502312"),
    ("B4", 3, 5, 10, 4, "1.37561333304055955291324115265"),
]


def random_finite_cell(rng):
    name = rng.choice(PROBLEMS)
    p = rng.randint(name == "C", 4)
    q = max(2, smallest_finite_q(read_problem(name), p)) + rng.randint(0, 2)
    aspect = rng.choice([1, 1, Fraction(rng.randint(1, 30), rng.randint(1, 30)), 1000])
    return read_cell(name, p, q, q + rng.randint(1, 4), aspect)


def holds(result, truth):
    return result.lower <= truth.upper and truth.lower <= result.upper


@pytest.fixture(params=[False, True], ids=["progression", "spectrum"])
def either_shifts(request, monkeypatch):
    monkeypatch.setattr(discrete, "prefers_spectrum", lambda *_: request.param)


@pytest.mark.parametrize(("problem", "p", "q", "r", "aspect", "value"), REFERENCES)
def test_reference_values(problem, p, q, r, aspect, value):
    assert str(exactsat.certify(problem, p, q, r, aspect=aspect)) == value


def test_encloses_the_exact_value_narrowly(either_shifts):
    rng = random.Random(1)
    for _ in range(60):
        cell = random_finite_cell(rng)
        result = enclose_coefficient(cell, 20, 80)
        assert holds(result, exact_coefficient(cell, 60)), cell
        assert result.upper - result.lower < result.lower / 2**70, cell


def test_starved_precision_widens_or_refuses(either_shifts):
    rng, answered = random.Random(2), 0
    for _ in range(80):
        cell = random_finite_cell(rng)
        try:
            result = enclose_coefficient(cell, 5, rng.randint(2, 30), guard=rng.randint(0, 20))
        except TooFewBits:
            continue
        answered += 1
        assert holds(result, exact_coefficient(cell, 40)), cell
    assert answered > 40


def test_degenerate_cases_agree_with_exact_ranks():
    for name in PROBLEMS:
        for p, q, step in [
            (0, 2, 1),
            (0, 3, 1),
            (0, 2, 2),
            (1, 2, 1),
            (2, 2, 0),
            (2, 3, 2),
            (3, 2, 1),
        ]:
            if (name, p) != ("C", 0):
                fast, slow = (f(name, p, q, q + step) for f in (exactsat.certify, exactsat.exact))
                assert str(fast) == str(slow)
                assert (fast.upper == 1) == (slow.upper == 1)


def test_infinite_coefficient_names_the_smallest_finite_q():
    s = exactsat.certify("A5", 7, 8)
    assert (str(s), s.lower, s.smallest_finite_q) == ("inf", math.inf, 9)
    assert exactsat.certify("A5", 7, 9, digits=5).upper < math.inf


def test_a_thousand_digits():
    assert str(exactsat.certify("A2", 2, 4, 8, digits=1000)) == str(
        exactsat.exact("A2", 2, 4, 8, digits=1000)
    )


def test_long_arms():
    near, far = (exactsat.certify("B2", 2, 4, r, digits=12) for r in (2000, 2500))
    assert str(near) == str(far)


def test_cap_keeps_the_best_enclosure():
    with pytest.raises(exactsat.Undecided) as caught:
        exactsat.certify("A2", 4, 8, max_bits=30)
    best = caught.value.best
    assert best.value is None and best.lower < Fraction(REFERENCES[1][-1]) < best.upper < 1.0121


def test_a_tie_goes_to_the_exact_route(monkeypatch):
    def never_enough(*_):
        raise TooFewBits

    monkeypatch.setattr(certify_module, "enclose_coefficient", never_enough)
    assert str(exactsat.certify("A5", 1, 3, 5, digits=10)) == "1.023769972"
    with pytest.raises(exactsat.Undecided):
        exactsat.certify("A5", 40, 80)


def test_joint_limit():
    with pytest.raises(exactsat.InputError, match="joint limit"):
        exactsat.certify("A2", 1000, 2000, digits=5000)


def test_threads_and_global_precision_do_not_matter():
    with flint.ctx.workprec(7), ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda row: exactsat.certify(*row[:4]), REFERENCES[:10]))
        assert flint.ctx.prec == 7
    assert [str(s) for s in pickle.loads(pickle.dumps(results))] == [r[-1] for r in REFERENCES[:10]]


@pytest.mark.parametrize("aspect", ["1/30", 1000])
def test_a_block_with_equal_test_spaces_needs_no_extra_precision(aspect):
    assert exactsat.certify("A5", 21, 23, 24, aspect=aspect, digits=5, max_bits=26).decided


def test_a_block_just_above_an_earlier_one_is_not_skipped(monkeypatch):
    """The second pencil shows 3.9, but its error allows it a true eigenvalue of 4.29."""
    pencils = iter([(4, Fraction(1)), (3.9, Fraction(11, 10))])

    def one_by_one(*_):
        value, stretch = next(pencils)
        pencil = flint.arb_mat([[value]]), flint.arb_mat([[1]])
        return [peaks.Pencil(*pencil, 1 / stretch, stretch)]

    monkeypatch.setattr(peaks, "_enclose_pencils", one_by_one)
    result = enclose_coefficient(read_cell("B4", 2, 4), 5, 30)
    assert result.lower <= 2 and result.upper**2 > 4.28
