"""The operators of docs/proofs/robustness.md, as exact matrices, against their claimed norms.

A flow on the nodes -1 to `last` is a column whose row k + 1 holds F_k.
"""

from fractions import Fraction
from itertools import combinations, product

import pytest
from flint import arb, fmpq, fmpq_mat, fmpq_poly

from exactsat.arithmetic.precision import to_ball, to_fmpq, to_fraction
from exactsat.saturation.robustness import theorems
from proofs import flux_lemmas, poisson
from proofs.robustness import tails
from proofs.robustness.symbolic import lift
from tests.marks import slow

ENDS = (0, 1, 2)


def t(j):
    return to_fmpq(theorems.triangular(j))


def matrix(rows, columns, entry):
    return fmpq_mat(len(rows), len(columns), [entry(i, j) for i in rows for j in columns])


def nodes(last):
    return range(-1, last + 1)


def diagonal(indices, entry):
    return matrix(indices, indices, lambda i, j: entry(i) if i == j else 0)


def on(form, basis):
    return basis.transpose() * form * basis


def moments(last, degree):
    """The Legendre coefficients up to `degree`, of a flow that is zero past `last`."""
    return matrix(range(degree + 1), nodes(last), lambda j, k: (k == j - 1) - (k == j + 1))


def form_w(last):
    return diagonal(nodes(last), lambda k: max(2 * k + 1, 0))


def form_d(last, degree=None):
    """D, or its part on the links up to `degree`."""
    degree = last + 1 if degree is None else degree
    return on(diagonal(range(degree + 1), lambda j: fmpq(1, 2 * j + 1)), moments(last, degree))


def admissible(last, ends):
    """A basis of the flows with this many Dirichlet ends."""
    free = range(ends - 1, last + 1)
    return matrix(nodes(last), free, lambda k, j: int(j == (max(k, 0) if ends == 1 else k)))


def end_conditions(last, ends):
    rows = [[], [(1, -1)], [(1, 0), (0, 1)]][ends]
    return matrix(rows, nodes(last), lambda row, k: row[k + 1] if k <= 0 else 0)


def mean(last, ends, mass):
    """The weighted mean on each line."""

    def weight(k, j):
        return mass(j) if j >= 0 and (ends == 1 or (k - j) % 2 == 0) else 0

    total = {k: sum(weight(k, j) for j in nodes(last)) for k in nodes(last)}
    return matrix(nodes(last), nodes(last), lambda k, j: weight(k, j) * (ends < 2) / fmpq(total[k]))


def identity(last):
    return diagonal(nodes(last), lambda k: 1)


def is_zero(a):
    return all(entry == 0 for entry in a.entries())


def at_most(smaller, larger):
    """Exactly: the difference has no negative eigenvalue, by the signs of its polynomial."""
    return all(c >= 0 for c in (smaller - larger).charpoly().coeffs())


def kron(a, b):
    rows, columns = (
        list(product(range(size(a)), range(size(b)))) for size in (fmpq_mat.nrows, fmpq_mat.ncols)
    )
    return matrix(rows, columns, lambda i, j: a[i[0], j[0]] * b[i[1], j[1]])


def test_flows_give_the_norms_and_end_values():
    last = 6
    coefficients = moments(last, last + 1)
    functions = [
        sum(coefficients[j, k + 1] * fmpq_poly.legendre_p(j) for j in range(last + 2))
        for k in nodes(last)
    ]

    def half_gram(fs):
        return matrix(fs, fs, lambda f, g: ((f * g).integral()(1) - (f * g).integral()(-1)) / 2)

    assert half_gram(functions) == form_d(last)
    assert half_gram([f.derivative() for f in functions]) == form_w(last)
    assert [(f(-1), f(1)) for f in functions] == [(1, 1), (-1, 1)] + [(0, 0)] * last


@pytest.mark.parametrize("m", range(1, 9))
def test_markov(m):
    constant = t(m) * t(m + 2) / 2
    assert at_most(form_w(m - 1), form_d(m - 1) * constant)
    assert not at_most(form_w(m - 1), form_d(m - 1) * (constant / 2))


@pytest.mark.parametrize(("p", "ends"), list(product(range(6), ENDS)))
def test_fortin_operator(p, ends):
    for g in range(1, p + 2):
        m, last = p + 2 * g, p + 2 * g + 3

        def chi(k, g=g):
            n = p + (k - p) % 2
            return max(min((t(n + 2 * g) - t(k)) / (t(n + 2 * g) - t(n)), fmpq(1)), fmpq(0))

        centred = identity(last) - mean(last, ends, lambda k: (2 * k + 1) * chi(k) ** 2)
        basis = admissible(last, ends)
        image = diagonal(nodes(last), chi) * centred * basis
        constant = t(m + 1) / (t(m + 1) - t(p + 1))
        assert not any(c != 0 for row in image.tolist()[m + 1 :] for c in row)
        assert is_zero(end_conditions(last, ends) * image)
        assert is_zero(moments(last, p) * (image - basis))
        assert at_most(on(form_w(last), image), on(form_w(last), basis))
        # Only the links between these nodes count, so the flow may go on in any way.
        mass = on(form_d(last, last - 1), basis)
        assert at_most(on(form_d(last), image), mass * constant)
        if ends == 2:
            assert not at_most(on(form_d(last), image), mass * (constant - fmpq(1, 1000)))


def reflection(p):
    """R, from the box to the nodes up to 2p + 3."""

    def entry(node, k):
        n = p + (k - p) % 2
        return 1 if node == k else fmpq(k + 1, n + 1) if node == 2 * n - k else 0

    return matrix(nodes(2 * p + 3), nodes(p + 1), entry)


def box_mean(p, ends):
    return mean(p + 1, ends, lambda k: 2 * k + 1)


@pytest.mark.parametrize("p", range(9))
def test_reflection(p):
    def beta(n):
        return 0 if n < p else fmpq(2, (n + 1) * (2 * n + 3)) if n else fmpq(1, 3)

    w, d, w_box, d_box = form_w(2 * p + 3), form_d(2 * p + 3), form_w(p + 1), form_d(p + 1, p)
    assert at_most(on(w, reflection(p)), w_box * 2)
    assert at_most(on(d, reflection(p)), d_box * 2 + diagonal(nodes(p + 1), beta))
    assert not at_most(on(d, reflection(p)), d_box * 2)
    for ends, constant in zip(ENDS, (3, 3, fmpq(5, 2)), strict=True):
        basis = admissible(p + 1, ends)
        image = reflection(p) * (identity(p + 1) - box_mean(p, ends)) * basis
        assert is_zero(end_conditions(2 * p + 3, ends) * image)
        assert is_zero(moments(2 * p + 3, p) * image - moments(p + 1, p) * basis)
        assert at_most(on(w, image), on(w_box, basis) * 2)
        assert at_most(on(d, image), on(d_box, basis) * constant)


@pytest.mark.parametrize("p", [0, 1, 2, slow(4)])
def test_substitute_for_any_data(p):
    box = form_w(p + 1), form_d(p + 1, p)
    reflected = on(form_w(2 * p + 3), reflection(p)), on(form_d(2 * p + 3), reflection(p))

    def energy(w, d, aspect):
        return kron(w, d) + kron(d, w) * aspect**2

    for x_ends, y_ends, aspect in product(ENDS, ENDS, (1, 4)):
        basis = kron(admissible(p + 1, x_ends), admissible(p + 1, y_ends))
        centred = basis - kron(box_mean(p, x_ends), box_mean(p, y_ends)) * basis
        substitute, projected = (
            on(energy(*reflected, aspect), centred),
            on(energy(*box, aspect), basis),
        )
        assert at_most(substitute, projected * (4 + 2 * (1 + aspect) ** 2))
        assert p == 0 or not at_most(substitute, projected)


@pytest.mark.parametrize(("p", "sizes"), [(1, [4]), slow(0, [1, 2, 3]), slow(2, [1, 2, 3, 4])])
def test_least_fluxes_on_the_square(p, sizes):
    """Independent of flows: the least flux in RT_p, for all sets of so many Dirichlet edges."""
    for dirichlet in (edges for size in sizes for edges in combinations((1, 2, 3, 4), size)):
        inside = [{0: monomial} for monomial in poisson.monomials(p, p)]
        on_edges = [
            {edge: (poisson.Y if edge % 2 else poisson.X) ** power}
            for edge, power in product({1, 2, 3, 4} - set(dirichlet), range(p + 1))
        ]
        constant = flux_lemmas.squared_constant_upper(inside, p, dirichlet)
        assert 1 <= constant <= (6 if on_edges else 5)
        assert constant <= flux_lemmas.squared_constant_upper(inside + on_edges, p, dirichlet) <= 12


@pytest.mark.parametrize("p", [2, 5, 14, 15])
def test_lifting_j(p):
    last = 2 * p + 2

    def flow_of_legendre(k, j):
        n = p + (k - p) % 2
        fall = min(fmpq(1), max((t(n) * 9 / 4 - t(k)) / (t(n) * 5 / 4), fmpq(0)))
        return -fall if j < min(k, n) and (k - j) % 2 else 0

    lifted = matrix(nodes(last), range(p + 1), flow_of_legendre)
    load = diagonal(range(p + 1), lambda j: fmpq(1, 2 * j + 1))
    assert moments(last, p) * lifted == diagonal(range(p + 1), lambda j: 1)
    assert is_zero(end_conditions(last, 2) * lifted)
    assert p < 14 or not any(c != 0 for row in lifted.tolist()[2 * p + 1 :] for c in row)
    assert at_most(on(form_d(last), lifted), load * fmpq(9, 5))
    assert at_most(on(form_w(last), lifted), load * (t(p + 2) ** 2 * 11 / 12))
    assert not at_most(on(form_d(last), lifted), load * fmpq(3, 2))


def least_tail_energy(omega, n, end, *, is_cut):
    """Z_end if cut. Otherwise the flow is free at `end` and the rest is dropped: at most Z."""
    compliance = Fraction(0) if is_cut else Fraction(1, 2 * end + 1)
    for node in range(end - 2, n - 1, -2):
        weight = n + 1 if node == n else 2 * node + 1
        compliance = 1 / (weight + 1 / (compliance + (2 * node + 3) / omega**2))
    return 1 / compliance


@pytest.mark.parametrize("omega", [Fraction(1, 3), Fraction(2), Fraction(30), Fraction(400)])
def test_cutting_a_tail(omega):
    for n, links in product((-1, 0, 1, 4, 9), (1, 2, 5, 12)):
        end = n + 2 * links
        cut = least_tail_energy(omega, n, end, is_cut=True)
        whole = least_tail_energy(omega, n, end + 120, is_cut=False)
        a, b = theorems.triangular(n), theorems.triangular(end)
        bracket = to_fraction(tails.bracket(lift(omega), a, lift(b)).top.coeffs()[0])
        assert 1 < cut / whole <= 1 + 1 / bracket
        if a == 0:
            in_package = theorems._enclose_phi(to_ball(omega), to_ball(b))
            assert abs(in_package / to_ball(1 + 1 / bracket) - 1) < arb("1e-10")
