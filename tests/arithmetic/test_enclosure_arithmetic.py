"""Results behave as numbers, and whatever they say holds for every number in the interval."""

import math
import operator
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st

import exactsat
from exactsat import Enclosure, InputError, Undecided

S = exactsat.certify("A2", 4, 8, 16, digits=20)
INFINITE = exactsat.certify("A5", 4, 4)
ORDERS = [operator.lt, operator.le, operator.gt, operator.ge]


def between(lower, upper=None, digits=5):
    return Enclosure(Fraction(lower), Fraction(lower if upper is None else upper), digits)


@st.composite
def enclosed(draw, least=-50):
    """A number, and an enclosure of it that may be a point, narrow or wide."""
    x = draw(st.fractions(least, 50, max_denominator=10**40))
    gaps = st.sampled_from([0, 0, Fraction(1, 3**90), Fraction(1, 1000), 7])
    return x, Enclosure(x - draw(gaps), x + draw(gaps), draw(st.integers(1, 40)))


@given(enclosed(), enclosed(), st.sampled_from(["add", "sub", "mul", "truediv"]))
def test_arithmetic_encloses(first, second, name):
    (x, around_x), (y, around_y), operation = first, second, getattr(operator, name)
    assume(name != "truediv" or not around_y.lower <= 0 <= around_y.upper)
    for operands in [(around_x, around_y), (x, around_y), (around_x, y)]:
        result = operation(*operands)
        assert type(result) is Enclosure and result.lower <= operation(x, y) <= result.upper


@given(enclosed(), st.integers(-6, 6))
def test_whole_powers_enclose(pair, n):
    x, around = pair
    assume(n >= 0 or not around.lower <= 0 <= around.upper)
    assert (around**n).lower <= x**n <= (around**n).upper
    assert abs(around).lower <= abs(x) <= abs(around).upper
    assert (-around).lower <= -x <= (-around).upper


@given(enclosed(least=Fraction(1, 100)), enclosed())
def test_real_powers_enclose(base, exponent):
    (x, around_x), (y, around_y) = base, exponent
    assume(around_x.lower > 0)
    with mpmath.workprec(2000):
        truth = (mpmath.mpf(x.numerator) / x.denominator) ** (
            mpmath.mpf(y.numerator) / y.denominator
        )
    truth, slack = truth.man * Fraction(2) ** truth.exp, 1 + Fraction(1, 2**1900)
    for result in (around_x**around_y, around_x**y, x**around_y):
        assert result.lower / slack <= truth <= result.upper * slack


def test_results_keep_the_digits_that_are_decided():
    finer = exactsat.certify("A2", 4, 8, 16, digits=60)
    contraction = (1 - 1 / S**2) ** 0.5
    truth = sympy.sqrt(1 - 1 / sympy.Rational(finer.lower) ** 2)
    assert 17 <= contraction.digits <= 20
    assert str(contraction) == str(truth.evalf(60).evalf(contraction.digits))
    assert not (S - S).decided and (S * np.int64(2)).digits >= 19
    assert sum(1 / (S + k) for k in range(300)).lower.denominator.bit_length() < 500


@given(enclosed(), enclosed(), st.sampled_from(ORDERS))
def test_a_comparison_is_true_of_all_members_or_undecided(first, second, order):
    (x, around_x), (y, around_y) = first, second
    try:
        assert order(around_x, around_y) is order(x, y)
    except Undecided:
        assert around_x.lower <= around_y.upper and around_y.lower <= around_x.upper


def test_comparisons_at_the_ends():
    assert 1 < S < 1.03 and not Decimal("1.03") <= S and np.float64(1.03) > S
    assert [order(between(1), 1) for order in ORDERS] == [False, True, False, True]
    assert between(1, 2) <= 2 and not between(1, 2) > 2 and S != 1
    with pytest.raises(Undecided) as undecided:
        _ = between(1, 2) < 2
    assert undecided.value.best == between(1, 2)
    with pytest.raises(InputError, match="NaN"):
        _ = math.nan > S
    with pytest.raises(TypeError):
        _ = S < "1.03"


def test_a_float_stands_for_both_of_its_readings():
    total = between(0, digits=30) + 0.1
    assert (total.lower, total.upper) == (Fraction(1, 10), Fraction(0.1))
    with pytest.raises(Undecided, match="Fraction"):
        _ = between("0.1") < 0.1


def test_infinite_results():
    assert between(1, digits=30) == 1 - 1 / INFINITE**2 and INFINITE > 10**400 > S
    assert (str(1 - INFINITE), float(-INFINITE), f"{INFINITE:.3f}") == ("-inf", -math.inf, "inf")
    assert (-INFINITE).to_sympy() == -sympy.oo and (-INFINITE).to_arb() < -(10**400)
    assert str(1 / Enclosure(Fraction(2), math.inf, 1)) == "[0, 0.500000]"


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: INFINITE - INFINITE, Undecided),
        (lambda: INFINITE / INFINITE, Undecided),
        (lambda: 0 * INFINITE, Undecided),
        (lambda: 1 / between(-1, 1), Undecided),
        (lambda: S / 0, ZeroDivisionError),
        (lambda: between(-1, 1) ** 0.5, Undecided),
        (lambda: (-S) ** 0.5, InputError),
        (lambda: S**10**30, InputError),
        (lambda: f"{S:.25f}", Undecided),
        (lambda: round(between("1.2499", "1.2501"), 1), Undecided),
        (lambda: f"{between(-2, -1):+}", Undecided),
        (lambda: f"{S:.4s}", ValueError),
        (lambda: f"{S:<010.2f}", ValueError),
    ],
)
def test_what_has_no_proven_answer(call, error):
    with pytest.raises(error):
        call()


@given(
    st.floats(allow_nan=False).filter(lambda x: str(x) != "-0.0")
    | st.integers(-999, 999).map(float),
    st.sampled_from(["", "+", " ", "z", "#", "+012", "*^15", "<9", ",", "012,", "+09_", "0=11,"]),
    st.sampled_from([".0", ".1", ".4", ".25"]),
    st.sampled_from(["", "e", "E", "f", "g", "G"]),
)
def test_formats_are_those_of_floats(x, layout, precision, kind):
    end, spec = Fraction(x) if math.isfinite(x) else x, layout + precision + kind
    assert format(Enclosure(end, end, 5), spec) == format(x, spec)


def test_formats_go_past_pythons_limit_on_the_length_of_an_integer():
    third = Enclosure(Fraction(1, 3), Fraction(1, 3), 5)
    assert f"{third:.5000f}" == "0." + "3" * 5000


def test_rounding_is_that_of_the_true_value():
    just_below = between("1.00124999999999999999999", digits=6)  # Shown as 1.00125.
    assert (f"{just_below:.4f}", f"{S:.18f}") == ("1.0012", "1.012039362785021638")
    assert (f"{S - 1:.2%}", f"{between('-0.001'):.1f}") == ("1.20%", "-0.0")
    assert f"{between('-0.001', '0.001'):.1f}" == "0.0"
    assert round(S, 2) == 1.01 and round(S, 2) == Decimal("1.01") and round(S) == 1
    assert str(round(S, 18)) == "1.012039362785021638" and round(S, 2) != 1.02
    assert (f"{between(1):8}", f"{between(1):08}") == ("1.0000  ", "001.0000")


def test_sympy_and_mpmath_keep_their_own_arithmetic():
    half, x = sympy.Rational(1, 2), sympy.Symbol("x")
    assert S + half == S.to_sympy() + half and S * x == S.to_sympy() * x
    assert (half > S) is sympy.false and isinstance(S ** mpmath.mpf(2), mpmath.mpf)
    assert sympy.latex(S) == str(S) and sympy.latex(INFINITE) == r"\infty"


@pytest.mark.parametrize("base", [Fraction(-1, 3), Fraction(1, 10**400), Fraction(-1, 10**400)])
@pytest.mark.parametrize("n", [1, 2, 3])
def test_a_fraction_as_base_is_enclosed_though_python_rounds_it(base, n):
    power = base ** between(n)
    assert power.lower <= base**n <= power.upper


def test_mpmath_intervals_are_left_to_mpmath():
    assert S.__mul__(mpmath.iv.mpf(2)) is NotImplemented
