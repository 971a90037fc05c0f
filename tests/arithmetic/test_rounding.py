"""Rounding, against the decimal module's correctly rounded division."""

import decimal
import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactsat.arithmetic.rounding import decimal_exponent, decimal_text, round_significant

MODES = {
    round: decimal.ROUND_HALF_EVEN,
    math.floor: decimal.ROUND_FLOOR,
    math.ceil: decimal.ROUND_CEILING,
}


@given(st.fractions().filter(bool), st.integers(-400, 400), st.integers(1, 50))
def test_agrees_with_decimal_division(x, exponent, digits):
    x *= Fraction(10) ** exponent
    for mode, rounding in MODES.items():
        rounded = round_significant(x, digits, mode)
        assert rounded == decimal.Context(digits, rounding).divide(x.numerator, x.denominator)
        assert len(rounded.as_tuple().digits) == digits
        assert decimal.Decimal(decimal_text(rounded)).as_tuple() == rounded.as_tuple()


@pytest.mark.parametrize(
    ("x", "digits", "text"),
    [
        ("1.25", 2, "1.2"),
        ("1.35", 2, "1.4"),
        ("1.25000000000000000000000000000000000001", 2, "1.3"),
        ("-9.995", 3, "-10.0"),
        ("1", 4, "1.000"),
        ("0", 4, "0"),
        ("12345", 2, "1.2e+4"),
        ("1e-9", 2, "1.0e-9"),
    ],
)
def test_ties_carries_and_notation(x, digits, text):
    assert decimal_text(round_significant(Fraction(x), digits)) == text


@pytest.mark.parametrize("exponent", [-5000, -1, 0, 1, 23, 5000])
def test_exponent_at_powers_of_ten(exponent):
    power = Fraction(10) ** exponent
    assert decimal_exponent(power) == exponent
    assert decimal_exponent(power - power / 10**60) == exponent - 1


def test_needs_neither_the_decimal_context_nor_long_integer_strings():
    with decimal.localcontext(prec=2, rounding=decimal.ROUND_DOWN):
        assert decimal_text(round_significant(Fraction(2, 3), 6000)) == "0." + "6" * 5999 + "7"
