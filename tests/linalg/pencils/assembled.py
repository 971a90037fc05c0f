"""Pencils as scikit-fem leaves them: with fixed unknowns, blurred kernels and saddle points."""

import numpy as np
import skfem
from scipy import sparse
from skfem.helpers import curl, ddot, div, dot, grad

laplace = skfem.BilinearForm(lambda u, v, _: dot(grad(u), grad(v)))
mass = skfem.BilinearForm(lambda u, v, _: u * v)


def square(cells, shake=0.0):
    """Triangles on the unit square. The inner nodes move by up to `shake` of a cell."""
    mesh = skfem.MeshTri.init_tensor(*[np.linspace(0, 1, cells + 1)] * 2)
    points, inner = mesh.p.copy(), mesh.interior_nodes()
    points[:, inner] += np.random.default_rng(0).uniform(-shake, shake, (2, len(inner))) / cells
    return skfem.MeshTri(points, mesh.t)


def membrane(cells):
    """Stiffness, mass, and the unknowns on the boundary."""
    basis = skfem.Basis(square(cells), skfem.ElementTriP1())
    return laplace.assemble(basis), mass.assemble(basis), np.sort(basis.get_dofs().all())


def inf_sup(cells, corner=0.0):
    """Taylor-Hood: [[K, Dᵀ], [D, corner · M]] against diag(0, M). The eigenvalues are -β²."""
    velocity = skfem.Basis(square(cells), skfem.ElementVector(skfem.ElementTriP2()))
    pressure = velocity.with_element(skfem.ElementTriP1())
    free = velocity.complement_dofs(velocity.get_dofs())
    k = skfem.BilinearForm(lambda u, v, _: ddot(grad(u), grad(v))).assemble(velocity)[free][:, free]
    d = skfem.BilinearForm(lambda u, q, _: div(u) * q).assemble(velocity, pressure)[:, free]
    m = mass.assemble(pressure)
    return sparse.bmat([[k, d.T], [d, corner * m]]), sparse.block_diag([0 * k, m])


def maxwell(mesh):
    """Edge elements in a perfect conductor. The kernel has a vector for each inner node."""
    basis = skfem.Basis(mesh, skfem.ElementTriN1())
    free = basis.complement_dofs(basis.get_dofs())
    forms = (lambda u, v, _: curl(u) * curl(v), lambda u, v, _: dot(u, v))
    return [skfem.BilinearForm(form).assemble(basis)[free][:, free] for form in forms]


def interior_penalty(mesh, element=None):
    """The fluxes against the energy and the jumps of discontinuous functions, and the mass."""
    element = skfem.ElementDG(element or skfem.ElementTriP1())
    basis, boundary = skfem.Basis(mesh, element), skfem.FacetBasis(mesh, element)
    sides = [skfem.InteriorFacetBasis(mesh, element, side=k) for k in (0, 1)]

    def on_facets(term):
        inner = skfem.BilinearForm(lambda u, v, w: term(u, v, w, 1 / 2, *(-1.0) ** np.array(w.idx)))
        outer = skfem.BilinearForm(lambda u, v, w: term(u, v, w, 1, 1, 1))
        return skfem.asm(inner, sides, sides) + outer.assemble(boundary)

    jumps = on_facets(lambda u, v, w, _, s, t: s * t * u * v / w.h)
    fluxes = on_facets(lambda u, v, w, share, _, t: share * dot(grad(u), w.n) * t * v)
    return laplace.assemble(basis), fluxes + fluxes.T, jumps, mass.assemble(basis)


def nitsche(vertices, degree):
    """‖∂u/∂n‖² on the boundary of one triangle against ‖∇u‖². Both vanish on the constants."""
    mesh = skfem.MeshTri(np.array(vertices, float).T, np.array([[0], [1], [2]]))
    element = getattr(skfem, f"ElementTriP{degree}")()
    flux = skfem.BilinearForm(lambda u, v, w: dot(grad(u), w.n) * dot(grad(v), w.n))
    left = flux.assemble(skfem.FacetBasis(mesh, element))
    return left.toarray(), laplace.assemble(skfem.Basis(mesh, element)).toarray()
