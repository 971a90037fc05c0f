"""Bounds that hold whatever the float solves got wrong. See docs/proofs/afem-bounds.md.

Every float is taken at its exact value. Conformity is imposed here, and all else is in balls.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product

import numpy as np
from flint import arb, arb_mat

from exactsat.afem.approx.estimation import Estimate
from exactsat.afem.entire import EntireLoad
from exactsat.afem.operators import BITS, derivative, from_hierarchical, transfer
from exactsat.afem.solution import Solution
from exactsat.afem.space import NO_UNKNOWN
from exactsat.arithmetic.precision import endpoints, to_ball, working_precision
from exactsat.errors import InputError
from exactsat.mesh import Mesh, PatchShape
from exactsat.mesh.patch import layout_of, pieces_of
from exactsat.mesh.shapes import edges_of
from exactsat.messages import track

Place = tuple[int, int, int]  # Piece (i, j) of an element that is cut into parts × parts.
Flux = tuple[arb_mat, arb_mat]  # The Legendre coefficients of its x and y components.
Shares = dict[Place, list[np.ndarray]]  # On an element's pieces, floats (2, n, n) of each patch.


class _Rectangle:
    """What all rectangles with the same sides share, for size × size Legendre coefficients c.

    The derivatives are d_dx * c and c * d_dy, and the squared L² norm is scale * Σ c².
    """

    def __init__(self, width: Fraction, height: Fraction, size: int) -> None:
        self.d_dx = derivative(size) * to_ball(2 / width)
        self.d_dy = derivative(size).transpose() * to_ball(2 / height)
        self.scale = to_ball(width * height / 4)
        self.poincare = to_ball(max(width, height)) / arb.pi()
        self.strip_scale = (self.scale * to_ball(width)).sqrt()


def _rectangles(mesh: Mesh) -> Callable[[int, int, int], _Rectangle]:
    """From an element's index, a size and its parts to their `_Rectangle`. Most meshes have few."""
    dimensions, kinds = mesh._topology.dimensions

    @lru_cache(maxsize=256)
    def of_kind(kind: int, size: int, parts: int) -> _Rectangle:
        width, height = dimensions[kind]
        return _Rectangle(width / parts, height / parts, size)

    return lambda index, size, parts: of_kind(kinds[index], size, parts)


def enclose_functional(solution: Solution) -> tuple[Fraction, Fraction]:
    """Bounds on J = 2 (f, v) - ‖∇v‖² for the solution v. Always ‖∇u‖² = J + ‖∇(u - v)‖²."""
    rectangle, total = _rectangles(solution.mesh), arb(0)
    with working_precision(BITS):
        for index, v in _enclose_on_elements(solution, "energy"):
            size = v.nrows()
            box, f = rectangle(index, size, 1), solution._problem.enclose_load(index)
            work = _dot(_moved(f, size), v)
            total += box.scale * (2 * work - _squares(box.d_dx * v) - _squares(v * box.d_dy))
    return endpoints(total)


def enclose_error_bound(solution: Solution, estimate: Estimate) -> Fraction:
    """A number that ‖∇(u - v)‖ does not exceed, for the solution v and whatever fluxes."""
    mesh = solution.mesh
    rectangle, shares = _rectangles(mesh), conforming_shares(mesh, estimate)
    local = means = strips = arb(0)
    with working_precision(BITS):
        for index, v in _enclose_on_elements(solution, "error bound"):
            f = solution._problem.enclose_load(index)
            sizes = [flux.shape[-1] for fluxes in shares[index].values() for flux in fluxes]
            size = max(v.nrows(), f.nrows(), *sizes)
            sums = {place: _summed(fluxes, size) for place, fluxes in shares[index].items()}
            parts = max(parts for _, _, parts in sums)
            box = rectangle(index, size, parts)
            for place in product(range(parts), range(parts), [parts]):
                on_piece = _moved(v, size, *place), _moved(f, size, *place)
                term, mean = _piece_terms(box, *on_piece, _flux_on(place, sums))
                local += box.scale * term * term
                means += box.scale * mean * mean
                strips += box.strip_scale * abs(mean)
        bound = _root_bound(local) + _enclose_effect_of_means(mesh, means, strips)
        if isinstance(load := solution._problem.load, EntireLoad):
            bound += _enclose_effect_of_rest(mesh, load)
        if (projection := solution._problem.projection) is not None:  # Then it is an estimate.
            bound += float(np.linalg.norm(projection.effects))
        return endpoints(bound)[1]


def _piece_terms(box: _Rectangle, v: arb_mat, f: arb_mat, flux: Flux) -> tuple[arb, arb]:
    """‖∇v + σ‖ + h/π ‖d - d̄‖ from above and ±‖d̄‖ on one piece, both over √box.scale.

    Here d = f - div σ, d̄ is its mean on the piece, and h is the piece's longer side.
    """
    x_flux, y_flux = flux
    misfit = _squares(box.d_dx * v + x_flux) + _squares(v * box.d_dy + y_flux)
    defect = f - box.d_dx * x_flux - y_flux * box.d_dy
    mean, defect[0, 0] = defect[0, 0], 0
    return _root_bound(misfit) + box.poincare * _root_bound(_squares(defect)), mean


def _flux_on(place: Place, sums: dict[Place, Flux]) -> Flux:
    """σ on a finest piece: the sum of what is given on it and on the coarser pieces around it."""
    i, j, parts = place
    x_parts, y_parts = [], []
    for ratio in (1, 2, 4):  # A refined patch cuts an element's side into at most four.
        if (flux := sums.get((i // ratio, j // ratio, parts // ratio))) is not None:
            within = flux[0].nrows(), i % ratio, j % ratio, ratio
            x_parts.append(_moved(flux[0], *within))
            y_parts.append(_moved(flux[1], *within))
    return _total(x_parts), _total(y_parts)


def _summed(fluxes: list[np.ndarray], size: int) -> Flux:
    """The sum of the patches' fluxes on one piece, with `size` Legendre coefficients each way."""
    padded = np.zeros((2, len(fluxes), size, size))
    for number, flux in enumerate(fluxes):
        padded[:, number, : flux.shape[1], : flux.shape[2]] = flux
    x_parts, y_parts = (
        [arb_mat(size, size, entries) for entries in component]
        for component in padded.reshape(2, len(fluxes), -1).tolist()
    )
    basis, transposed = _hierarchical_pair(size)
    return basis * _total(x_parts), _total(y_parts) * transposed


def conforming_shares(mesh: Mesh, estimate: Estimate) -> list[Shares]:
    """Each element's shares of the patches' fluxes, after these are made conforming."""
    patches = mesh.patches()
    if len(estimate.fluxes) != len(patches):
        raise InputError(f"the estimate needs one flux for each of the {len(patches)} patches")
    alike = defaultdict(list)
    for a, (patch, flux) in enumerate(zip(patches, estimate.fluxes, strict=True)):
        alike[patch.shape, layout_of(patch), np.shape(flux)].append(a)
    shares: list[Shares] = [{} for _ in mesh.elements]
    for (shape, layout, _), group in alike.items():
        fluxes = _conforming(shape, [estimate.fluxes[a] for a in group])
        members = [patches[a].elements for a in group]
        for square, (_, member, i, j, parts) in enumerate(pieces_of(layout)):
            place = i, j, parts
            for elements, flux in zip(members, fluxes[:, :, square], strict=True):
                shares[elements[member]].setdefault(place, []).append(flux)
    return shares


def _conforming(shape: PatchShape, given: list[np.ndarray]) -> np.ndarray:
    """Fluxes (patch, component, square, x, y) whose normal components are made to agree.

    Across an interior edge one side's floats are copied to the other, and on a Neumann edge they
    are set to zero. Each flux, extended by zero, is then exactly in H(div).
    """
    fluxes, count = _finite(given), len(shape.squares)
    if (found := fluxes.shape[1:]) != (2, count, *found[-1:] * 2) or found[-1] < 2:
        raise InputError(f"a flux must have the shape (2, {count}, n, n), not {found}")
    for normal, (lower, upper, closed_start, closed_end) in zip(
        (fluxes[:, 0], fluxes[:, 1].swapaxes(2, 3)), _edge_places(shape), strict=True
    ):
        normal[:, upper, 0] = normal[:, lower, 1]
        normal[:, closed_start, 0] = normal[:, closed_end, 1] = 0
    return fluxes


@cache
def _edge_places(shape: PatchShape) -> list[list[np.ndarray]]:
    """For x and for y: the squares before and after each interior edge, and those with a Neumann
    edge at their start and at their end."""
    places = {square: place for place, square in enumerate(sorted(shape.squares))}
    found = []
    for axis, (dx, dy) in enumerate([(1, 0), (0, 1)]):
        before = [(x, y) for x, y in places if (x + dx, y + dy) in places]
        after = [(x + dx, y + dy) for x, y in before]
        closed = (
            [s for s in places if edges_of(s)[side] in shape.neumann_edges]
            for side in (axis + 2, axis)
        )
        found.append(
            [np.array([places[s] for s in squares], int) for squares in (before, after, *closed)]
        )
    return found


def _finite(values: np.ndarray | list[np.ndarray]) -> np.ndarray:
    """A float64 copy with zeros for NaNs and infinities: any numbers give a true bound."""
    copy = np.array(values, dtype=float)
    copy[~np.isfinite(copy)] = 0
    return copy


def _enclose_on_elements(solution: Solution, stage: str) -> Iterator[tuple[int, arb_mat]]:
    """Each element's index, and the Legendre coefficients there of the conforming function."""
    if np.shape(solution.coefficients) != (solution.dofs,):
        raise InputError(f"the solution needs {solution.dofs} coefficients")
    space, values = solution._problem.space, _finite(solution.coefficients)
    is_unknown = space.unknowns != NO_UNKNOWN
    copied = np.zeros(len(is_unknown))
    copied[is_unknown] = values[space.unknowns[is_unknown]]
    starts = space.starts.tolist()
    for index, size in enumerate(track(space.sizes.tolist(), stage)):
        local = arb_mat(size, size, copied[starts[index] : starts[index + 1]].tolist())
        for i, j, dof, weight in space.hanging_links.get(index, ()):
            local[i, j] += arb(values.item(dof)) * weight
        basis, transposed = _hierarchical_pair(size)
        yield index, basis * local * transposed


@cache
def _hierarchical_pair(size: int) -> tuple[arb_mat, arb_mat]:
    """The left and right factors that take hierarchical coefficients to Legendre ones."""
    return from_hierarchical(size), from_hierarchical(size).transpose()


def _moved(values: arb_mat, size: int, i: int = 0, j: int = 0, parts: int = 1) -> arb_mat:
    """A polynomial restricted to piece (i, j), and padded or projected to `size`."""
    old = values.nrows()
    if old == size and parts == 1:
        return values
    return transfer(old, size, i, parts) * values * _transposed_transfer(old, size, j, parts)


@cache
def _transposed_transfer(size: int, new_size: int, part: int, parts: int) -> arb_mat:
    return transfer(size, new_size, part, parts).transpose()


def _total(matrices: list[arb_mat]) -> arb_mat:
    return sum(matrices[1:], matrices[0])


def _dot(first: arb_mat, second: arb_mat) -> arb:
    """The sum of the entries' products. FLINT forms a trace sooner than Python reads entries."""
    return (first * second.transpose()).trace()


def _squares(matrix: arb_mat) -> arb:
    return _dot(matrix, matrix)


def _root_bound(square: arb) -> arb:
    """A ball whose upper end bounds the root of a nonnegative number in `square`."""
    return square.abs_upper().sqrt()


def _enclose_effect_of_rest(mesh: Mesh, load: EntireLoad) -> arb:
    """A bound on (f - Πf, e) / ‖∇e‖. It has mean zero on each element, so Poincaré applies."""
    total = arb(0)
    for element in mesh.elements:
        side = to_ball(max(element.width, element.height))
        total += side * side * load.enclose_squared_rest(element)
    return _root_bound(total) / arb.pi()


def _enclose_effect_of_means(mesh: Mesh, means: arb, strips: arb) -> arb:
    """A bound on (d̄, e) / ‖∇e‖, from ‖d̄‖² and from Σ_K √width_K ‖d̄‖_K.

    H¹₀ of the domain lies in that of its bounding box. The second bound is the better one where
    the pieces are tiny.
    """
    xs, ys = mesh._topology.xs, mesh._topology.ys
    width, height = xs[-1] - xs[0], ys[-1] - ys[0]
    friedrichs = to_ball(1 / width**2 + 1 / height**2).rsqrt() / arb.pi()
    return (friedrichs * _root_bound(means)).min(to_ball(width).sqrt() / 2 * strips)
