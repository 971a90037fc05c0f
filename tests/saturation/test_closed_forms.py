"""The recurrence of the modes' coefficients, against integration by parts."""

import pytest
from flint import arb_poly, fmpq_poly

from exactsat.arithmetic.precision import working_precision
from exactsat.saturation.chains import Chain
from exactsat.saturation.closed_forms import mode_coefficients, mode_multiples


def by_parts(chain, k):
    """The sums of docs/proofs/true-coefficient.md for g = L_k."""
    g, sums = fmpq_poly.legendre_p(k), [fmpq_poly(), fmpq_poly()]
    for n in range(k + 1):
        term = -g(-1) if n % 2 else g(1)
        sums[n % 2] += (-1) ** (n // 2) * term * fmpq_poly([0, 1]) ** (n + 1)
        g = g.derivative()
    dirichlet, neumann = sums
    if chain is Chain.MIXED:
        return dirichlet + neumann
    return 2 * (neumann if chain.grounded else dirichlet)


@pytest.mark.parametrize("chain", Chain)
def test_the_recurrence_gives_the_mode_coefficients(chain):
    expected = [by_parts(chain, k) for k in chain.degrees(11)]
    assert mode_coefficients(chain, 11) == expected
    with working_precision(200):
        balls = mode_multiples(chain, 11, arb_poly([0, 1]), lambda f: f.left_shift(1))
        assert [f.unique_fmpz_poly() for f in balls] == expected
