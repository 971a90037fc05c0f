"""An enclosure shows only what it proves, in every form that it converts to."""

import dataclasses
import math
import pickle
from fractions import Fraction

import flint
import mpmath
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exactsat
from exactsat import Enclosure, InputError
from exactsat.arithmetic.precision import endpoints
from exactsat.arithmetic.rounding import parse_end

THIRD = Enclosure(Fraction(1, 3), Fraction(1, 3) + Fraction(1, 10**50), 40)
INFINITE = Enclosure(math.inf, math.inf, 5)
UNBOUNDED = Enclosure(Fraction(1), math.inf, 5)

enclosures = st.builds(
    lambda x, places, digits: Enclosure(x, x + Fraction(1, 10**places), digits),
    st.fractions(),
    st.integers(0, 60),
    st.integers(1, 30),
)


@given(enclosures)
def test_text_encloses_and_settles_the_same_digits(x):
    fields = x.to_dict()
    read = Enclosure(parse_end(fields["lower"]), parse_end(fields["upper"]), x.digits)
    assert read.lower <= x.lower and x.upper <= read.upper
    assert read.value == x.value == fields["value"]


def test_an_interval_across_a_tie_is_undecided():
    tie, tiny = Fraction("1.25"), Fraction(1, 10**40)
    across = Enclosure(tie - tiny, tie + tiny, 2)
    assert across.value is None and str(across) == "[1.249999, 1.250001]"
    with pytest.raises(InputError, match="undecided"):
        across.to_sympy()
    beside = Enclosure(tie + tiny, tie + 2 * tiny, 2)
    assert str(beside) == "1.3" and Fraction(beside.to_dict()["lower"]) > tie


@given(enclosures)
def test_ball_contains_the_interval(x):
    lower, upper = endpoints(x.to_arb())
    assert lower <= x.lower and x.upper <= upper


def test_whole_and_float_ends_give_a_finite_ball():
    lower, upper = endpoints(Enclosure(1, 1.5, 3).to_arb())
    assert 0.99 < lower <= 1 and 1.5 <= upper < 1.51


def test_infinite_and_unbounded():
    assert INFINITE.to_dict() == {"digits": 5, "value": "inf", "lower": "inf", "upper": "inf"}
    assert float(INFINITE) == INFINITE.to_mpmath() == math.inf and INFINITE.to_sympy() == sympy.oo
    assert not UNBOUNDED.decided and str(UNBOUNDED) == "[1.000000000, inf]"
    assert UNBOUNDED.to_arb().contains(10**100) and not UNBOUNDED.to_arb().is_nan()


@pytest.mark.parametrize("bits", [8, 3000])
def test_conversions_ignore_and_keep_global_precisions(bits):
    with flint.ctx.workprec(bits), mpmath.workprec(bits):
        ball, number, symbolic = THIRD.to_arb(), THIRD.to_mpmath(), THIRD.to_sympy()
        assert flint.ctx.prec == mpmath.mp.prec == bits
    lower, upper = endpoints(ball)
    assert (lower, upper) == endpoints(THIRD.to_arb()) and upper - lower < Fraction(1, 10**49)
    assert number == THIRD.to_mpmath() and mpmath.nstr(number, 40) == str(THIRD)
    assert str(symbolic) == str(THIRD)


@pytest.mark.parametrize("function", ["certify", "exact"])
def test_results_ignore_and_keep_global_precisions(function):
    compute = getattr(exactsat, function)
    with flint.ctx.workprec(5), mpmath.workprec(5):
        coarse = compute("A2", 1, 3)
        assert flint.ctx.prec == mpmath.mp.prec == 5
    assert coarse == compute("A2", 1, 3)


@pytest.mark.parametrize("function", ["certify", "exact"])
@pytest.mark.parametrize("q", [2, 3], ids=["infinite", "finite"])
def test_results_are_immutable_values(function, q):
    result = getattr(exactsat, function)("A5", 1, q)
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result and hash(copy) == hash(result) and copy.to_dict() == result.to_dict()
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.lower = Fraction(0)


def test_notebook_form():
    assert Enclosure(Fraction(12345), Fraction(12346), 2)._repr_latex_() == r"$1.2 \times 10^{4}$"
    assert INFINITE._repr_latex_() == r"$\infty$"
