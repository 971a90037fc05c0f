"""Gram matrices R_∞ in the dual of the whole Sobolev space: a closed form in x, summed over y."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations_with_replacement, product
from operator import mul

from flint import arb, arb_mat, fmpz_poly

from exactsat.arithmetic.precision import to_ball, working_precision
from exactsat.linalg.balls import congruence, multiply, rounded
from exactsat.messages import track
from exactsat.saturation.blocks import (
    AreaBlock,
    Block,
    EdgeBlock,
    LineBlock,
    Pieces,
    assemble_area_grams,
    whole_gram,
)
from exactsat.saturation.chains import Chain
from exactsat.saturation.closed_forms import (
    Response,
    boundary_data,
    end_responses,
    mode_coefficient,
    trace_response,
)
from exactsat.saturation.mode_sums import Weight, enclose_moments, plan_sums, powers_of

_ONE = fmpz_poly([1])


@lru_cache(maxsize=16)
def enclose_continuous_grams(block: Block, p: int, aspect: Fraction, bits: int) -> list[arb_mat]:
    """Balls around the diagonal blocks of R_∞, truncation included. They aim at `bits` bits."""
    with working_precision(bits):
        if isinstance(block, LineBlock):
            return [arb_mat(block.chain.static_gram(p, p + 2))]
        if isinstance(block, EdgeBlock):
            return [rounded(_edge_gram(block, p, aspect, bits))]
        pieces = _all_pieces(block, p, aspect, bits)
        return list(map(rounded, assemble_area_grams(block, aspect, *pieces)))


def enclose_whole_gram(block: AreaBlock, p: int, aspect: Fraction, bits: int) -> arb_mat:
    """R_∞ on the loads of `whole_gram`, not split by the swap."""
    with working_precision(bits):
        return rounded(whole_gram(*_all_pieces(block, p, aspect, bits), block.x.inner))


def _all_pieces(
    block: AreaBlock, p: int, aspect: Fraction, bits: int
) -> tuple[Pieces, Pieces, Pieces]:
    xx, xy = enclose_area_pieces(block.x, block.y, p, aspect, bits)
    if block.x is block.y and aspect == 1:
        return xx, xx, xy
    # With x and y swapped, the energy is that of the aspect 1/α, times α².
    swapped, _ = enclose_area_pieces(block.y, block.x, p, 1 / aspect, bits, mixed=False)
    return xx, {ab: (arb_mat(x) / to_ball(aspect**2)).tolist() for ab, x in swapped.items()}, xy


def _edge_gram(block: EdgeBlock, p: int, aspect: Fraction, bits: int) -> arb_mat:
    plan = plan_sums(p, 0, aspect, bits)
    weight = Weight(_ONE, trace_response(block.x_ends))
    [moments] = enclose_moments(block.y, aspect, [weight], 2 * p + 3, plan)
    with working_precision(plan.product_bits):
        modes = _coefficient_matrix([mode_coefficient(block.y, k) for k in block.y.degrees(p)], p)
        return congruence(modes, _hankel(moments))


def enclose_area_pieces(
    x: Chain, y: Chain, p: int, aspect: Fraction, bits: int, mixed: bool = True
) -> tuple[Pieces, Pieces]:
    """The pieces xx and, if `mixed`, xy of `assemble_area_grams`."""
    mode_rows = [mode_coefficient(y, k) for k in y.degrees(p)]
    data_rows = list(zip(*(boundary_data(x, k) for k in x.degrees(p)), strict=True))
    x_loads, y_loads = x.end_loads(p), y.end_loads(p)
    responses = [end_responses(x, p, a) for a in range(len(x_loads))]
    weights: dict[tuple[int, ...], Weight] = {}
    pairs = list(combinations_with_replacement(range(len(x_loads)), 2))
    for a, b in pairs:
        data = [_dot(rows, x_loads[b]) for rows in data_rows]
        weights[a, b] = Weight(_ONE, _combination(data, responses[a]))
    crossings = list(product(range(len(x_loads)), range(len(y_loads)))) if mixed else []
    for a, b in crossings:
        for i, response in enumerate(responses[a]):
            weights[a, b, i] = Weight(_dot(mode_rows, y_loads[b]), response)

    plan = plan_sums(p, p, aspect, bits)
    sums = enclose_moments(y, aspect, list(weights.values()), 2 * p + 3, plan)
    moments = dict(zip(weights, sums, strict=True))
    with working_precision(plan.product_bits):
        modes = _coefficient_matrix(mode_rows, p)
        # The boundary data are even in w = ±t/α, so the sign of a family does not matter.
        ends = [_coefficient_matrix(rows, p, 1 / aspect) for rows in data_rows]
        xx = {ab: congruence(modes, _hankel(moments[ab])).tolist() for ab in track(pairs, "sums")}
        xy: Pieces = {}
        for a, b in track(crossings, "sums"):
            if x is y and aspect == 1 and b < a:
                xy[a, b] = arb_mat(xy[b, a]).transpose().tolist()
                continue
            parts = [
                multiply(_hankel(moments[a, b, i]), end.transpose()) for i, end in enumerate(ends)
            ]
            xy[a, b] = multiply(modes, sum(parts[1:], parts[0])).tolist()
    return xx, xy


def _dot(polynomials: Sequence[fmpz_poly], load: list[int]) -> fmpz_poly:
    return sum(map(mul, polynomials, load), fmpz_poly())


def _combination(polynomials: list[fmpz_poly], responses: list[Response]) -> Response:
    total: Response = {}
    for polynomial, response in zip(polynomials, responses, strict=True):
        for factor, part in response.items():
            total[factor] = total.get(factor, 0) + polynomial * part
    return total


def _coefficient_matrix(
    polynomials: Sequence[fmpz_poly], p: int, scale: Fraction = Fraction(1)
) -> arb_mat:
    """Rows with the coefficients of t, ..., t^(p+2) in polynomial(scale * t); t^0 has none."""
    powers = powers_of(to_ball(scale), p + 2, to_ball(scale))
    return arb_mat([[power * row[n] for n, power in enumerate(powers, 1)] for row in polynomials])


def _hankel(moments: list[arb]) -> arb_mat:
    size = (len(moments) + 1) // 2
    return rounded(arb_mat([moments[n : n + size] for n in range(size)]))
