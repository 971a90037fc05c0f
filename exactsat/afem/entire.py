"""A load of polynomials, sin, cos and exp: balls for its Legendre coefficients on any element."""

from collections import deque
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import count, product
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat

from exactsat.afem.formulas import compiled
from exactsat.afem.interpolation import (
    Box,
    Interpolant,
    enclose_range,
    enclose_samples,
    interpolate,
    least_degrees,
)
from exactsat.afem.operators import BITS, transfer
from exactsat.arithmetic.expressions import Expression
from exactsat.arithmetic.precision import to_ball, working_precision
from exactsat.errors import InputError
from exactsat.linalg.balls import approx_floats, enclose_squared_norm
from exactsat.mesh import Element, Mesh
from exactsat.messages import track

EXTRA_DEGREES = 3  # The flux of an element of degree p can balance a load of about degree p + 2.
ACCURACY_BITS = 90  # Against the largest value seen so far.
ROUNDING_BITS = 4  # No accuracy is asked that is finer than the samples' radii, by this margin.
SIZE_STEP = 8  # Projections are formed in few sizes, so that many degrees share them.
MAX_SPLITS = 2000  # Of one element.
SPLITS_BEFORE_COUNTING = 50  # Then the rest are counted, which is far cheaper than making them.
MAX_DEPTH = 60
MAX_SIZE = 10**60


class ProvenProjection(NamedTuple):
    """Balls around the orthonormal Legendre coefficients of f up to some degree, and one whose
    upper end bounds the squared norm of the rest of f on the reference square."""

    coefficients: arb_mat
    squared_rest: arb


class EntireLoad:
    """A formula that `formulas.compiled` accepts. Its samples steer the work, and prove nothing."""

    is_exact = True

    def __init__(self, tree: Expression) -> None:
        self.tree = tree
        with working_precision(BITS):
            self._formula = compiled(tree)
            self._accuracy = arb(MAX_SIZE**-3)
        self._splits: Iterator[int] = count()
        self._whole: Box = (Fraction(0),) * 4  # The element that is being projected.
        self._interpolant = lru_cache(maxsize=2**14)(self._interpolate)
        self._projection = lru_cache(maxsize=2**12)(self._project)
        self._on = lru_cache(maxsize=2**13)(self._project_to_degree)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EntireLoad) and self.tree == other.tree

    def __hash__(self) -> int:
        return hash(self.tree)

    def __reduce__(self) -> tuple[type, tuple[Expression]]:
        return EntireLoad, (self.tree,)

    def enclose(self, element: Element) -> arb_mat:
        """The coefficients of Πf, its projection to the element's degree plus EXTRA_DEGREES."""
        return self._on(element).coefficients

    def enclose_squared_rest(self, element: Element) -> arb:
        """A ball whose upper end bounds ‖f - Πf‖² on the element."""
        with working_precision(BITS):
            return self._on(element).squared_rest * to_ball(element.width * element.height / 4)

    def approx_on(self, mesh: Mesh) -> list[np.ndarray]:
        return [approx_floats(self.enclose(element)) for element in track(mesh.elements, "load")]

    @property
    def approx_noise(self) -> float:
        """About how far from f the polynomials are that have stood for it so far."""
        return float(self._accuracy)

    def _project_to_degree(self, element: Element) -> ProvenProjection:
        self._splits, self._whole = count(), element[:4]
        size = element.degree + EXTRA_DEGREES + 1
        with working_precision(BITS):
            larger = self._projection(element[:4], size + -size % SIZE_STEP)
            kept, dropped = _cut(larger.coefficients, size)
            return ProvenProjection(kept, larger.squared_rest + dropped)

    def _project(self, box: Box, size: int) -> ProvenProjection:
        if (interpolant := self._interpolant(box)) is not None:
            return _from_interpolant(interpolant, size)
        self._require_another_split(box)
        quarters = _quarters(box)
        # The highest first, so that a narrow peak is found before its flanks are resolved.
        order = sorted(quarters, key=lambda place: -self._approx_log_height(quarters[place]))
        return _joined({place: self._projection(quarters[place], size) for place in order})

    def _require_another_split(self, box: Box) -> None:
        splits = next(self._splits)
        is_too_deep = (box[2] - box[0]) * 2**MAX_DEPTH < self._whole[2] - self._whole[0]
        is_hopeless = splits == SPLITS_BEFORE_COUNTING and self._needs_too_many_splits()
        if splits > MAX_SPLITS or is_too_deep or is_hopeless:
            raise InputError("the load varies too fast on this domain to be enclosed")

    def _needs_too_many_splits(self) -> bool:
        """Even at the accuracy that would do once the load's highest value has been seen."""
        height = enclose_range(self._formula, self._whole).abs_upper()
        if not height.is_finite():
            return False
        accuracy = self._accuracy + height / 2**ACCURACY_BITS
        pending, splits = deque([self._whole]), 0
        while pending and splits <= MAX_SPLITS + 1:
            if least_degrees(self._formula, box := pending.popleft(), accuracy) is None:
                pending += _quarters(box).values()
                splits += 1
        return bool(pending)

    def _approx_log_height(self, box: Box) -> float:
        return float((enclose_range(self._formula, box).abs_upper() + self._accuracy).log())

    def _interpolate(self, box: Box) -> Interpolant | None:
        for value in enclose_samples(self._formula, box, 4, 4).entries():
            if not abs(value) < MAX_SIZE:
                raise InputError("the load's size on the domain is past the limit 1e60; rescale it")
            wanted = value.abs_upper() / 2**ACCURACY_BITS + value.rad() * 2**ROUNDING_BITS
            self._accuracy = self._accuracy.max(wanted).abs_upper()
        return interpolate(self._formula, box, self._accuracy)


def _quarters(box: Box) -> dict[tuple[int, int], Box]:
    return {(i, j): Element(*box, 1).part(i, j, 2)[:4] for i, j in product((0, 1), (0, 1))}


def _from_interpolant(interpolant: Interpolant, size: int) -> ProvenProjection:
    """‖f - g‖ <= 2 · remainder on the reference square, and that bounds each coefficient too."""
    error = 2 * interpolant.remainder.abs_upper()
    kept, dropped = _cut(interpolant.coefficients, size)
    rest = dropped.abs_upper().sqrt() + error
    return ProvenProjection(kept + arb_mat(size, size, [error * arb(0, 1)] * size**2), rest * rest)


def _cut(matrix: arb_mat, size: int) -> tuple[arb_mat, arb]:
    """The leading size × size block, padded with zeros, and the sum of the other squares."""
    rows = matrix.tolist()
    kept = [(row + [0] * size)[:size] for row in (rows + [[]] * size)[:size]]
    others = [x for i, row in enumerate(rows) for x in (row[size:] if i < size else row)]
    return arb_mat(kept), enclose_squared_norm(arb_mat(1, len(others), others))


def _joined(quarters: dict[tuple[int, int], ProvenProjection]) -> ProvenProjection:
    """The projection on a rectangle from those on its quarters, and the rest by Pythagoras."""
    size = quarters[0, 0].coefficients.nrows()
    halves = [transfer(size, size, half, 2) for half in (0, 1)]
    whole, squared_rest = arb_mat(size, size), arb(0)
    for (i, j), part in quarters.items():
        whole += halves[i].transpose() * part.coefficients * halves[j] / 4
    for (i, j), part in quarters.items():
        difference = part.coefficients - halves[i] * whole * halves[j].transpose()
        squared_rest += (part.squared_rest + enclose_squared_norm(difference)) / 4
    return ProvenProjection(whole, squared_rest)
