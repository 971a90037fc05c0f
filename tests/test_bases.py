import pickle

import pytest
from flint import fmpq, fmpq_mat

from exactsat import InputError
from exactsat.bases import BabuskaShen, Legendre

ENDS = [(), (-1,), (1,), (-1, 1)]
BASES = [Legendre(n) for n in (0, 1, 8)] + [
    BabuskaShen(n, ends) for ends in ENDS for n in (len(ends), 3, 9)
]


def integral(f):
    return f.integral()(1) - f.integral()(-1)


def products(rows, columns):
    return fmpq_mat([[integral(f * g) for g in columns] for f in rows])


@pytest.mark.parametrize("basis", BASES, ids=repr)
def test_closed_forms_match_direct_integration(basis):
    functions = basis.polynomials()
    slopes = [f.derivative() for f in functions]
    assert basis.mass() == products(functions, functions)
    assert basis.stiffness() == products(slopes, slopes)
    for p in (0, 4, 12):
        assert basis.load(p) == products(Legendre(p).polynomials(), functions)
    for end in (-1, 1):
        assert basis.end_values(end) == fmpq_mat([[f(end) for f in functions]])
    assert len(basis) == len(functions)
    assert pickle.loads(pickle.dumps(basis)) == basis


@pytest.mark.parametrize("ends", ENDS)
def test_basis_spans_the_polynomials_that_vanish_at_its_ends(ends):
    functions = BabuskaShen(7, ends).polynomials()
    assert [f.degree() for f in functions] == list(range(len(ends), 8))
    assert all(f(end) == 0 for f in functions for end in ends)


def test_without_dirichlet_ends_only_the_constant_has_a_mean():
    assert [integral(f) for f in BabuskaShen(5, []).polynomials()] == [2, 0, 0, 0, 0, 0]


def test_high_degree():
    assert BabuskaShen(1024).mass()[1022, 1022] == fmpq(4, 2045 * 2047 * 2049)


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda: Legendre(-1), "at least 0"),
        (lambda: Legendre(2.5), "whole number"),
        (lambda: Legendre(10**9), "limit of 4096"),
        (lambda: BabuskaShen(1), "at least 2"),
        (lambda: BabuskaShen(3, [0]), "-1 or 1"),
        (lambda: BabuskaShen(3, [True, True]), "-1 or 1"),
        (lambda: BabuskaShen(3, 1), "lists the ends"),
        (lambda: BabuskaShen(3, "left"), "lists the ends"),
        (lambda: Legendre(2).load(-1), "p must be"),
        (lambda: Legendre(2).end_values(0), "-1 or 1"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
