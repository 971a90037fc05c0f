"""Gram matrices R_∞ in the dual of the whole Sobolev space: a closed form in x, summed over y."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations_with_replacement, product
from operator import mul

import numpy as np
from flint import arb, arb_mat, arb_poly, fmpz_poly

from exactsat.arithmetic.precision import to_ball, working_precision
from exactsat.linalg.balls import Rows, multiply, rounded, stack, to_balls
from exactsat.linalg.tiles import one_tile, to_matrix
from exactsat.messages import track
from exactsat.saturation.blocks import (
    AreaBlock,
    Block,
    EdgeBlock,
    LineBlock,
    Part,
    Pieces,
    assemble_area_gram,
    parts_of,
    splits_by_swap,
    whole_part,
)
from exactsat.saturation.chains import Chain
from exactsat.saturation.closed_forms import (
    Response,
    boundary_data,
    end_responses,
    mode_coefficients,
    mode_multiples,
    trace_response,
)
from exactsat.saturation.mode_sums import Weight, enclose_moments, plan_sums
from exactsat.saturation.progression import powers_of

_ONE = fmpz_poly([1])


@lru_cache(maxsize=16)
def enclose_continuous_grams(block: Block, p: int, aspect: Fraction, bits: int) -> list[arb_mat]:
    """Balls around R_∞ on each part, truncation included. They aim at `bits` bits."""
    with working_precision(bits):
        if isinstance(block, LineBlock):
            return [arb_mat(block.chain.static_gram(p, p + 2))]
        if isinstance(block, EdgeBlock):
            return [rounded(_edge_gram(block, p, aspect, bits))]
        pieces = _all_pieces(block, p, aspect, bits)
        return [_assembled(part, pieces) for part in parts_of(block, p, aspect)]


def enclose_whole_gram(block: AreaBlock, p: int, aspect: Fraction, bits: int) -> arb_mat:
    """R_∞ on the loads of `whole_part`, not split by the swap."""
    with working_precision(bits):
        return _assembled(whole_part(block, p), _all_pieces(block, p, aspect, bits))


def _assembled(part: Part, pieces: tuple[Pieces, Pieces, Pieces]) -> arb_mat:
    return rounded(to_matrix(assemble_area_gram(part, *pieces), part.kept))


def _all_pieces(
    block: AreaBlock, p: int, aspect: Fraction, bits: int
) -> tuple[Pieces, Pieces, Pieces]:
    xx, xy = enclose_area_pieces(block.x, block.y, p, aspect, bits)
    if splits_by_swap(block, aspect):
        return xx, xx, xy
    # With x and y swapped, the energy is that of the aspect 1/α, times α².
    swapped, _ = enclose_area_pieces(block.y, block.x, p, 1 / aspect, bits, mixed=False)
    return xx, {ab: tiles / to_ball(aspect**2) for ab, tiles in swapped.items()}, xy


def _edge_gram(block: EdgeBlock, p: int, aspect: Fraction, bits: int) -> arb_mat:
    plan = plan_sums(p, 0, aspect, bits)
    weight = Weight(_ONE, trace_response(block.x_ends))
    [moments] = enclose_moments(block.y, aspect, [weight], 2 * p + 3, plan)
    with working_precision(plan.head_bits):
        halfway = _times_modes(block.y, p, moments)
    with working_precision(plan.product_bits):
        modes = _coefficient_columns(mode_coefficients(block.y, p), p)
        return multiply(rounded(arb_mat(halfway)), modes)


def enclose_area_pieces(
    x: Chain, y: Chain, p: int, aspect: Fraction, bits: int, mixed: bool = True
) -> tuple[Pieces, Pieces]:
    """The pieces xx and, if `mixed`, xy of `assemble_area_gram`."""
    mode_rows = mode_coefficients(y, p)
    data_rows = list(zip(*(boundary_data(x, k) for k in x.degrees(p)), strict=True))
    x_loads, y_loads = x.end_loads(p), y.end_loads(p)
    responses = [end_responses(x, p, a) for a in range(len(x_loads))]
    weights: dict[tuple[int, ...], Weight] = {}
    pairs = list(combinations_with_replacement(range(len(x_loads)), 2))
    for a, b in pairs:
        data = [_dot(rows, x_loads[b]) for rows in data_rows]
        weights[a, b] = Weight(_ONE, _combination(data, responses[a]))
    crossings = list(product(range(len(x_loads)), range(len(y_loads)))) if mixed else []
    is_symmetric = splits_by_swap(AreaBlock(x, y), aspect)
    crossings = [(a, b) for a, b in crossings if a <= b or not is_symmetric]
    for a, b in crossings:
        for i, response in enumerate(responses[a]):
            weights[a, b, i] = Weight(_dot(mode_rows, y_loads[b]), response)

    plan = plan_sums(p, p, aspect, bits)
    sums = enclose_moments(y, aspect, list(weights.values()), 2 * p + 3, plan)
    with working_precision(plan.head_bits):
        halfway = {key: _times_modes(y, p, m) for key, m in zip(weights, sums, strict=True)}
    with working_precision(plan.product_bits):
        modes = _coefficient_columns(mode_rows, p)
        xx = {ab: multiply(rounded(arb_mat(halfway[ab])), modes) for ab in track(pairs, "sums")}
        # The boundary data are even in w = ±t/α, so the sign of a family does not matter.
        ends = stack([_coefficient_columns(rows, p, 1 / aspect, step=2) for rows in data_rows])
        xy = {}
        for a, b in track(crossings, "sums"):
            even = np.hstack([np.array(halfway[a, b, i])[:, 1::2] for i in range(len(data_rows))])
            xy[a, b] = multiply(rounded(to_balls(even)), ends)
            if is_symmetric and a < b:
                xy[b, a] = xy[a, b].transpose()
    return {ab: one_tile(x) for ab, x in xx.items()}, {ab: one_tile(x) for ab, x in xy.items()}


def _times_modes(chain: Chain, p: int, moments: list[arb]) -> Rows:
    """From the sums of t^n weight for n >= 2, those of F_k t^n weight.

    There is a row for each degree k of the chain, for n = 1, ..., p + 2. A factor t shifts them.
    """
    rows = mode_multiples(chain, p, arb_poly(moments), lambda row: row.right_shift(1))
    return [[row[n] for n in range(p + 2)] for row in rows]


def _dot(polynomials: Sequence[fmpz_poly], load: list[int]) -> fmpz_poly:
    return sum(map(mul, polynomials, load), fmpz_poly())


def _combination(polynomials: list[fmpz_poly], responses: list[Response]) -> Response:
    total: Response = {}
    for polynomial, response in zip(polynomials, responses, strict=True):
        for factor, part in response.items():
            total[factor] = total.get(factor, 0) + polynomial * part
    return total


def _coefficient_columns(
    polynomials: Sequence[fmpz_poly], p: int, scale: Fraction = Fraction(1), step: int = 1
) -> arb_mat:
    """Columns with the coefficients of t^step, t^(2 step), ... up to t^(p+2) in each
    polynomial(scale * t). It must have no others."""
    powers = powers_of(to_ball(scale), p + 3)
    return arb_mat([[powers[n] * f[n] for f in polynomials] for n in range(step, p + 3, step)])
