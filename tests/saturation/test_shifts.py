"""The proven error of the shifts, against the rational function itself."""

import random
from fractions import Fraction

import pytest
from flint import arb, arb_mat

from exactsat.arithmetic.precision import to_ball, working_precision
from exactsat.errors import TooFewBits
from exactsat.saturation import spectrum
from exactsat.saturation.chains import Chain
from exactsat.saturation.progression import Progression, enclose_progression_error
from exactsat.saturation.shifts import (
    Precisions,
    Shifts,
    joint_range,
    progression_shifts,
    stretch_of,
)


@pytest.mark.parametrize(("n", "aspect", "bits"), [(2, 1, 4), (9, 7, 20), (200, 1, 70)])
def test_weighted_sum_is_within_its_error_and_the_error_is_sharp(n, aspect, bits):
    rng, shifts = random.Random(n), progression_shifts(n, Fraction(aspect), bits, 40)
    low, high = joint_range(n, Fraction(aspect))
    with working_precision(shifts.precisions.inner):
        inside = [s for s in shifts.points if to_ball(low) < s * 1.001 and s < to_ball(high)]
        spots = [to_ball(low), to_ball(high), (inside[0] * inside[1]).sqrt()]
        spots += [to_ball(low) * to_ball(high / low) ** rng.random() for _ in range(30)]
        resolvents = arb_mat([[1 / (x + s) for x in spots] for s in shifts.points])
        sums = resolvents.transpose() * shifts.weigh(resolvents)
        errors = [
            abs(sums[i, j] * (x + y) - 1) for i, x in enumerate(spots) for j, y in enumerate(spots)
        ]
        assert all(error < shifts.error for error in errors)
        assert any(error > shifts.error / 4 for error in errors)
        assert shifts.error < arb(2) ** (1 - bits)


def test_shifts_that_miss_the_spectrum_prove_nothing():
    plan = Progression(Fraction(1), Fraction(2), 10)
    assert enclose_progression_error(plan, Fraction(2), Fraction(200)) < 0.01
    assert enclose_progression_error(plan, Fraction(2), Fraction(2000)) == 1
    assert enclose_progression_error(plan, Fraction(1, 2), Fraction(200)) == 1


@pytest.mark.parametrize("chain", Chain)
def test_spectrum_is_the_roots_and_lies_in_its_range(chain):
    low, high = spectrum.spectrum_range(21)
    with working_precision(200):
        roots = [z.real for z, _ in spectrum.characteristic_polynomial(chain, 21).complex_roots()]
        guesses = spectrum.approx_spectrum(chain, 21).tolist()
        balls = spectrum.enclose_spectrum(chain, 21, guesses, [20] * len(guesses))
        for ball, root in zip(balls, roots, strict=True):
            assert ball.contains(root) and ball.rel_accuracy_bits() >= 18
            assert to_ball(low) < root < to_ball(high)


@pytest.mark.parametrize("spoil", [lambda x: x[1:], lambda x: x[[0, 0, 2, 3]], lambda x: x * 1e9])
def test_spoiled_guesses_of_the_spectrum_are_refused(spoil):
    guesses = spoil(spectrum.approx_spectrum(Chain.MIXED, 4)).tolist()
    with pytest.raises(TooFewBits):
        spectrum.enclose_spectrum(Chain.MIXED, 4, guesses, [60] * len(guesses))


def test_the_errors_become_a_factor_on_a_quotient():
    assert stretch_of(arb(0.5), arb(0.25)) == Fraction(5, 2)
    assert stretch_of(arb(0.25), arb(0.5)) == 2


@pytest.mark.parametrize("error", [arb(1), arb(0.75, 0.5), arb("nan")])
def test_an_error_that_may_reach_one_is_refused(error):
    with pytest.raises(TooFewBits, match="do not cover"):
        Shifts([], error, Precisions(9, 9), None)
