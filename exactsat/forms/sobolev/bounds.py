"""Bounds on μ_1 = sup ‖v‖²_X / ‖∇v‖² from the polynomials of one degree."""

from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat

from exactsat.arithmetic.precision import endpoints
from exactsat.errors import TooFewBits
from exactsat.forms.approx.sobolev import MOST_FUNCTIONS, Eigenfunctions, Fluxes, exactly
from exactsat.forms.constraints import enclose_irrational_mean
from exactsat.forms.sobolev.estimates import enclose_crude_constant, enclose_projection_error
from exactsat.forms.sobolev.operators import Polynomials
from exactsat.forms.spaces import Space
from exactsat.linalg.balls import diagonal_matrix, multiply, to_balls
from exactsat.linalg.inertia import enclose_eigenvalue
from exactsat.linalg.lehmann import enclose_first

_MOST_LOADS = 500
_SHARES_OF_THE_GAP = (0.7, 0.95)  # That the rough bound may use up; the first is preferred.


class Gap(NamedTuple):
    """μ_(size+1) <= above."""

    size: int
    above: Fraction


class Level:
    """The space is V at one degree, and X lives on the `places`, where V need not vanish."""

    def __init__(self, space: Space, places: tuple[int | None, ...], bits: int) -> None:
        self._on, self._places, self._bits = Polynomials(space), places, bits
        self._seen = self._on.rows_on(places)
        self._mean = np.array(enclose_irrational_mean(space)) if space.irrational_mean else None
        self._eigenfunctions = Eigenfunctions(self._on, self._seen, self._mean)

    @cached_property
    def _fluxes(self) -> Fluxes:
        return Fluxes(self._on)

    def enclose_lower(self) -> Fraction:
        """Any function of V gives a lower bound."""
        a, b, _ = self._forms_on(self._eigenfunctions.first(1))
        return endpoints(b[0, 0] / a[0, 0])[0]

    def enclose_both(self, gap: Gap, rounds: int) -> tuple[Fraction, Fraction]:
        """Rayleigh-Ritz from below, and Lehmann-Goerisch from above."""
        coefficients = self._eigenfunctions.first(gap.size)
        if coefficients.shape[1] != gap.size:
            raise TooFewBits("the space is too small")
        for _ in range(rounds // 2):
            coefficients = self._eigenfunctions.improved(coefficients)
        a, b, loads = self._forms_on(coefficients)
        least = enclose_first(
            a, b, self._enclose_dual_gram(loads, rounds), 1 / gap.above, self._bits
        )
        if least <= 0:
            raise TooFewBits("the fluxes are too rough")
        return enclose_eigenvalue(b, a, gap.size - 1, self._bits).lower, 1 / least

    def _forms_on(self, coefficients: np.ndarray) -> tuple[arb_mat, arb_mat, np.ndarray]:
        """A, B and the loads of these functions, once they are made to lie in V exactly."""
        on, coefficients = self._on, exactly(coefficients)
        if self._mean is not None:
            pivot = int(np.argmax([float(x.abs_lower()) for x in self._mean]))
            coefficients[pivot] = arb(0)
            coefficients[pivot] = -(self._mean @ coefficients) / self._mean[pivot]
        functions = on.basis.times(coefficients)
        loads = on.values.times(functions) * self._seen[:, None].astype(int)
        b = multiply(to_balls(loads.T), to_balls(loads * on.weights[:, None]))
        return on.gram_of(on.inverse_metric, on.gradient(functions)), b, loads

    def _enclose_dual_gram(self, loads: np.ndarray, rounds: int) -> arb_mat:
        """W with cᵀ W c >= ‖Σ c_i f_i‖²_*, from any fluxes and what they leave of the loads."""
        on, count = self._on, loads.shape[1]
        fluxes, multiples = self._fluxes.of(loads, rounds)
        residuals = abs(loads - on.balance(fluxes) - on.means @ multiples)
        squares = on.weights @ (residuals * residuals) * enclose_crude_constant(on.element) * count
        squares = [square.upper() for square in squares]
        gram = on.gram_of(on.metric, fluxes)
        epsilon = (sum(squares) / gram.trace() + arb(4) ** -self._bits).sqrt().mid()
        if not epsilon > 0:
            raise TooFewBits("the fluxes are not finite")
        return gram * (1 + epsilon) + diagonal_matrix(squares) * (1 + 1 / epsilon)

    def enclose_rough(self, count: int, degree: int) -> Gap:
        """μ_(count+1) is at most that of the fluxes of all loads of this degree, plus c²."""
        on = self._on
        rows = np.flatnonzero(self._seen & (on.degrees <= degree))
        upper = endpoints(self._enclose_rest(degree))[1]
        if count < len(rows):
            loads = np.full((len(on.rows), len(rows)), arb(0))
            loads[rows, range(len(rows))] = arb(1)
            gram, mass = self._enclose_dual_gram(loads, 0), diagonal_matrix(list(on.weights[rows]))
            upper += max(
                enclose_eigenvalue(gram, mass, len(rows) - 1 - count, 30).upper, Fraction(0)
            )
        return Gap(count, upper)

    def _enclose_rest(self, degree: int) -> arb:
        """c², which bounds the squared dual norm of a unit load orthogonal to that degree."""
        return sum(enclose_projection_error(self._on.element, degree, k) for k in self._places)

    def rough_degrees(self) -> list[int]:
        on, degrees = self._on, range(self._on.space.degree + 1)
        return [n for n in degrees if (self._seen & (on.degrees <= n)).sum() <= _MOST_LOADS]

    def find_gap(self) -> Gap | None:
        """At the lowest degree at which the Ritz values promise one."""
        values = self._eigenfunctions.values[: MOST_FUNCTIONS + 1]
        for share in _SHARES_OF_THE_GAP:
            for degree in self.rough_degrees():
                wide = share * -np.diff(values) > float(self._enclose_rest(degree))
                if wide.any():
                    gap = self.enclose_rough(
                        int(wide.argmax()) + 1, min(degree + 1, self.rough_degrees()[-1])
                    )
                    return gap if gap.above < values[gap.size - 1] else None
        return None
