"""Lower bounds on the first eigenvalues of a variational problem, after Lehmann and Goerisch.

The problem is a(u, v) = λ b(u, v), with a definite and b semidefinite. docs/proofs/sobolev.md has
the proof.
"""

from fractions import Fraction

from flint import arb_mat

from exactsat.arithmetic.precision import to_ball
from exactsat.linalg.inertia import enclose_eigenvalue, prove_definite, whitened


def enclose_first(a: arb_mat, b: arb_mat, w: arb_mat, rho: Fraction, bits: int) -> Fraction:
    """A lower bound on λ_1, if ρ <= λ_(m+1). TooFewBits unless ρW - B is proven definite.

    A and B are the forms on any m trial functions. W must bound the squared dual norms of their
    loads: cᵀ W c >= sup b(Σ c_i u_i, v)² / a(v, v).
    """
    left, right = whitened(b * to_ball(rho) - a, w * to_ball(rho) - b)
    prove_definite(right)
    return enclose_eigenvalue(left, right, 0, bits).lower
