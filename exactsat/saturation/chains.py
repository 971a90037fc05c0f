"""One direction of the square, cut into chains of Legendre degrees that do not interact.

Each one-dimensional test function is L_{k-2} - L_k, or L_0 - L_1, or a lone L_1 or L_2. Drawn
as links between Legendre degrees they form paths; the link below degree k has stiffness 4k - 2.
A single Dirichlet end is placed at +1, which a reflection allows.
"""

from enum import Enum
from itertools import pairwise

from flint import fmpq, fmpq_mat


class Chain(Enum):
    """Named by the end conditions and the parity. The value is the lowest degree of each arm."""

    DIRICHLET_EVEN = (0,)
    DIRICHLET_ODD = (1,)
    MIXED = (0, 1)
    NEUMANN_ODD = (1, None)
    NEUMANN_EVEN = (2, None)  # Mean-free: the constant is treated apart.

    @property
    def grounded(self) -> bool:
        """Whether the lowest Legendre polynomial is a test function by itself."""
        return self.value[-1] is None

    def degrees(self, n: int) -> list[int]:
        """The degrees up to n in the order of the path: ..., 4, 2, 0, 1, 3, ... if MIXED."""
        if self is Chain.MIXED:
            return [*reversed(range(0, n + 1, 2)), *range(1, n + 1, 2)]
        return list(range(self.value[0], n + 1, 2))

    def end_loads(self, p: int) -> list[list[int]]:
        """A basis, in Legendre coefficients, of the loads of degree <= p in this chain that are
        orthogonal to all its polynomials of degree <= p that meet both end conditions."""
        degrees = self.degrees(p)
        value = [2 * k + 1 for k in degrees]
        slope = [(-1) ** k * (2 * k + 1) * k * (k + 1) for k in degrees]
        loads = [value, slope] if self is Chain.MIXED else [slope] if self.grounded else [value]
        return loads[: len(degrees)]

    @property
    def inner(self) -> slice:
        """The places in `degrees(p)` whose Legendre polynomials complete `end_loads` to a basis."""
        return slice(1 if self is Chain.MIXED else 0, -1)

    def static_gram(self, p: int, n: int) -> fmpq_mat:
        """The exact Gram matrix of the loads L_k, k in `degrees(p)`, in the dual of the H¹
        seminorm over the chain's test functions of degree <= n."""
        place = {k: i for i, k in enumerate(self.degrees(p))}
        path = self.degrees(min(n, p + 2))
        links: list[tuple[int, ...]] = list(pairwise(path))
        if self.grounded and path:
            links.append((path[0],))
        gram = fmpq_mat(len(place), len(place))
        for link in links:
            loads = [(k, fmpq(2 * sign, 2 * k + 1)) for k, sign in zip(link, (1, -1), strict=False)]
            for k, first in loads:
                for m, second in loads:
                    if k in place and m in place:
                        gram[place[k], place[m]] += first * second / (4 * max(link) - 2)
        return gram


def chains_for(dirichlet_ends: int, p: int) -> list[Chain]:
    """The chains of a direction with 0, 1 or 2 Dirichlet ends that have loads up to degree p."""
    chains = [
        [Chain.NEUMANN_EVEN, Chain.NEUMANN_ODD],
        [Chain.MIXED],
        [Chain.DIRICHLET_EVEN, Chain.DIRICHLET_ODD],
    ]
    return [chain for chain in chains[dirichlet_ends] if chain.degrees(p)]
