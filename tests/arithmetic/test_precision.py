"""Conversions between rationals and balls, and the ladder of precisions."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from time import sleep

import pytest
from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st

from exactsat import Enclosure, Undecided
from exactsat.arithmetic.precision import (
    enclose_sqrt,
    endpoints,
    refine,
    to_ball,
    working_precision,
)
from exactsat.errors import TooFewBits


@given(st.fractions(), st.integers(2, 300))
def test_ball_is_tight_around_the_rational(x, bits):
    with working_precision(bits):
        ball = to_ball(x)
    lower, upper = endpoints(ball)
    assert lower <= x <= upper and upper - lower <= abs(x) * 8 / 2**bits


@pytest.mark.parametrize("ball", [arb.nan(), arb.pos_inf(), arb(0, float("inf"))])
def test_a_ball_that_is_not_finite_has_no_ends(ball):
    with pytest.raises(TooFewBits):
        endpoints(ball)


@given(st.fractions(min_value=0), st.fractions(min_value=0), st.integers(0, 200))
def test_square_root_bounds_are_true_and_tight(x, width, bits):
    lower, upper = enclose_sqrt(x, x + width, bits)
    step = Fraction(1, 2**bits)
    assert lower**2 <= x < (lower + step) ** 2 and x + width <= upper**2
    assert upper == 0 or (upper - step) ** 2 < x + width


def test_precision_is_restored_after_an_interrupt():
    before = ctx.prec
    with pytest.raises(KeyboardInterrupt), working_precision(before + 7):
        assert ctx.prec == before + 7
        raise KeyboardInterrupt
    assert ctx.prec == before


def test_threads_keep_their_own_precision():
    def seen(bits):
        with working_precision(bits):
            sleep(0.001)  # Lets the other threads run.
            return ctx.prec

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(seen, range(60, 80))) == list(range(60, 80))


def around(x, tried, least_bits=0):
    def enclose(bits):
        tried.append(bits)
        if bits < least_bits:
            raise TooFewBits
        return Enclosure(x - Fraction(1, 2**bits), x + Fraction(1, 2**bits), 2)

    return enclose


def test_ladder_climbs_until_the_rounding_is_decided():
    tried = []
    result = refine(around(Fraction("1.25") + Fraction(1, 2**70), tried, least_bits=30), 20)
    assert (str(result), tried) == ("1.3", [20, 40, 80])


def test_a_tie_ends_at_the_cap_with_the_best_enclosure():
    tried = []
    with pytest.raises(Undecided, match="100 bits") as stop:
        refine(around(Fraction("1.25"), tried), 20, 100)
    best = stop.value.best
    assert tried == [20, 40, 80, 100] and best.upper - best.lower == Fraction(2, 2**100)
    assert pickle.loads(pickle.dumps(stop.value)).best == best


def test_what_was_known_stands_if_no_attempt_succeeds():
    known, tried = Enclosure(Fraction(1), Fraction(2), 2), []
    with pytest.raises(Undecided) as stop:
        refine(around(Fraction(1), tried, least_bits=99), 20, 10, known=known)
    assert stop.value.best is known and tried == [10]
