"""From a pencil as it was read to the object that answers questions about its eigenvalues."""

from exactsat.errors import InputError
from exactsat.linalg.exact_sparse import SparseMatrix
from exactsat.linalg.pencils.loose import WithLoose
from exactsat.linalg.pencils.matrix import Pencil
from exactsat.linalg.pencils.request import Request
from exactsat.linalg.pencils.routes import Route, is_proven_definite
from exactsat.linalg.pencils.spectrum import NotSemidefinite


def solver_for(pencil: Pencil, request: Request) -> Route | WithLoose:
    """InputError unless B is proven semidefinite, and some eigenvalue is finite."""
    a, b, copies = pencil
    solver: Route | WithLoose
    try:
        if isinstance(a, SparseMatrix) and (b is None or isinstance(b, SparseMatrix)):
            solver = WithLoose(a, b, copies, request)
        else:
            solver = Route(pencil, request)
    except NotSemidefinite as refusal:
        hint = "; A is positive definite, so swap them to get 1/λ"
        raise InputError(f"{refusal}{hint * is_proven_definite(a, request)}") from None
    if not solver.count:
        raise InputError("B is zero, so no eigenvalue is finite")
    return solver
