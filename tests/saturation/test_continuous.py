"""The true coefficient, r = ∞."""

import math
import random
from fractions import Fraction

import mpmath
import pytest
from flint import arb

import exactsat
from exactsat.arithmetic.precision import working_precision
from exactsat.errors import TooFewBits
from exactsat.saturation import continuous
from exactsat.saturation.blocks import EdgeBlock
from exactsat.saturation.cell import read_cell
from exactsat.saturation.certify import enclose_coefficient
from exactsat.saturation.chains import Chain
from exactsat.saturation.mode_sums import Plan
from exactsat.saturation.problems import TEN_PROBLEMS

PROBLEMS = [*TEN_PROBLEMS, "A(e2)", "A(e2,e4)", "A(e2,e3,e4)", "B(e2,e4)"]

# From an independent prototype's extrapolated series.
REFERENCES = [
    ("A2", 4, 8, "1.01210668003453588991417197867"),
    ("A5", 4, 8, "1.01513374298851624735540488173"),
    ("B1", 4, 8, "1.03185010602885436435733193172"),
    ("C", 4, 8, "1.00134200335061268262829594011"),
    ("B4", 16, 32, "1.01872311745284239371840153740"),
]


@pytest.fixture(autouse=True)
def nothing_cached():
    yield
    continuous.enclose_continuous_grams.cache_clear()


@pytest.mark.parametrize(("problem", "p", "q", "value"), REFERENCES)
def test_reference_values(problem, p, q, value):
    result = exactsat.certify(problem, p, q, math.inf)
    assert (str(result), result.r, result.to_dict()["r"]) == (value, math.inf, "inf")


@pytest.mark.parametrize("problem", PROBLEMS)
def test_discrete_values_rise_to_the_limit(problem):
    rng = random.Random(problem)
    p, aspect = rng.randint(1, 4), rng.choice([1, "1/3", "5/2"])
    *rising, limit = (
        exactsat.certify(problem, p, p + 2, r, aspect=aspect, digits=18)
        for r in (p + 4, 20, 300, math.inf)
    )
    assert rising[0].upper < rising[1].lower and rising[1].upper < rising[2].lower
    assert rising[2].lower < limit.upper < rising[2].upper + 1e-6


def test_torsion_energy_of_the_unit_square():
    even = Chain.DIRICHLET_EVEN
    with working_precision(120):
        xx, xy = continuous.enclose_area_pieces(even, even, 0, Fraction(1), 120)
        for piece in (xx, xy):  # The energy scales with the fourth power of the side.
            assert arb("0.035144253738788428897 +/- 1e-21").contains(piece[0, 0][0, 0][0, 0] / 16)


def test_edge_entries_against_mpmath_summation():
    mp = mpmath.MPContext()
    mp.dps = 30

    def term(j, k, m):
        omega = (j + mp.mpf(1) / 2) * mp.pi
        bessels = mp.besselj(k + 0.5, omega) * mp.besselj(m + 0.5, omega)
        return (
            (-1) ** ((k + m) // 2)
            * 2
            * mp.pi
            / omega
            * bessels
            * mp.tanh(3 * omega)
            / (1.5 * omega)
        )

    block = EdgeBlock(1, Chain.DIRICHLET_EVEN)
    [gram] = continuous.enclose_continuous_grams(block, 2, Fraction(3, 2), 100)
    for i, j in [(0, 0), (0, 1), (1, 1)]:
        total = mp.nsum(lambda n, i=i, j=j: term(n, 2 * i, 2 * j), [0, mp.inf])
        assert abs(total - mp.mpf(gram[i, j].mid().str(30, radius=False))) < 1e-18


def test_area_coefficient_against_mpmath_summation():
    """A2 at p = 0, q = 1: one load, and one test function, (1-x)(1-y), with energy 32/3."""
    mp = mpmath.MPContext()
    mp.dps = 30

    def term(j):
        omega = (2 * j + 1) * mp.pi / 4
        return (2 - mp.tanh(2 * omega) / omega) / omega**4

    expected = mp.sqrt(mp.nsum(term, [0, mp.inf]) / (mp.mpf(16) * 3 / 32))
    assert abs(exactsat.certify("A2", 0, 1, "inf").to_mpmath() - expected) < 1e-22


def test_short_heads_and_few_bits_widen_but_never_miss(monkeypatch):
    rng, widened = random.Random(5), 0
    for _ in range(60):
        p = rng.randint(1, 3)
        cell = read_cell(rng.choice(PROBLEMS), p, p + 2, "inf", rng.choice([1, 2, "1/2"]))
        truth = enclose_coefficient(cell, 30, 120)
        plan = Plan(rng.randint(1, 7), *(rng.choice([40, 200]) for _ in range(3)))
        with monkeypatch.context() as patch:
            patch.setattr(continuous, "plan_sums", lambda *_, plan=plan: plan)
            continuous.enclose_continuous_grams.cache_clear()
            try:
                rough = enclose_coefficient(cell, 30, 100)
            except TooFewBits:
                continue
        assert rough.lower <= truth.lower and truth.upper <= rough.upper
        widened += rough.upper - rough.lower > 1e-20
    assert widened > 20


def test_degenerate_cases_and_limits():
    assert exactsat.certify("A3", 0, 2, "inf").upper == 1
    assert exactsat.certify("A5", 7, 8, "∞").lower == math.inf
    for bad in ({"r": -math.inf}, {"r": math.nan}, {"r": "inf", "aspect": 10**6}):
        with pytest.raises(exactsat.InputError):
            exactsat.certify("A2", 40, 80, **bad)


def test_table_store_and_check_take_infinity(run, tmp_path):
    table, store = tmp_path / "table.csv", tmp_path / "store"
    for _ in range(2):
        assert run("table --problems B1 -p 4 -q 2p -r inf --store", store, "-o", table).code == 0
    assert store.read_text().count("\n") == 1 and "1.0319" in table.read_text()
    assert run("check", table).code == 0
    table.write_text("problem,p,q,r,value\nB1,4,8,inf,1.0295\n")
    assert run("check", table).code == 1
