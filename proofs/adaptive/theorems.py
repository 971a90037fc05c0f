"""What each statement on the adaptive method rests on: steps that run here, and prose."""

from proofs.adaptive import gluing, hats, operator
from proofs.robustness.theorems import FLOWS, REFLECTION, Proof

_PAGE = ("docs/proofs/contraction.md",)

_HATS = Proof(
    (hats.values_at_nodes, hats.elements_and_levels),
    ("Lemma A: no hanging node ends a side that has one, so four hats share an element",),
    _PAGE,
)
RESIDUAL = Proof(
    (hats.zero_on_neumann_edges,),
    ("Lemma B, parts 1 and 2: Green's formula, and Poincaré's inequality on each rectangle",),
    _PAGE,
)
RELIABILITY = _HATS + Proof(
    prose=("Lemma B, part 3: Cauchy-Schwarz, and a shrinking bump for sharpness",)
)
LEMMA_C = (
    Proof(
        (
            operator.corner_inequality,
            operator.chain_sums,
            operator.closed_form,
            operator.table_of_factors,
            operator.by_products,
        ),
        ("Lemma C: the operator's continuity, and the split of its energy into three parts",),
        _PAGE,
    )
    + FLOWS
    + REFLECTION
)
_LEMMA_D = Proof(
    (gluing.cell_inequalities, gluing.hat_constants),
    ("Lemma D: integration by parts, and the reduction to a matrix on cells",),
)
CONTRACTION = (
    RESIDUAL
    + RELIABILITY
    + LEMMA_C
    + _LEMMA_D
    + Proof(
        prose=(
            "The theorem: the map to squares, the glued test function, and Pythagoras",
            "The repaired Proposition 3.3: the gain bounds the residuals on the marked patches",
        )
    )
)
GROWTH = _HATS + Proof(prose=("The growth: the closure, and the elements that share a patch",))
EIGENPROBLEM = Proof(
    (), ("The eigenproblem: Riesz representatives, Rayleigh quotients and Fubini's theorem",), _PAGE
)
