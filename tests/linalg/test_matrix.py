"""`Matrix` goes to other libraries, and `assert_close` compares with it."""

import pickle
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
import sympy
from scipy import sparse

import exactsat
from exactsat import Enclosure, InputError, Matrix, Undecided
from exactsat.bases import BabuskaShen, Legendre
from exactsat.testing import assert_close

EXACT = Matrix([[1, "1/3", 0.5], [Fraction(-2, 7), 0, 10**30]])
GRAM = exactsat.gram("A5", 2, 6, digits=25)


def test_exact_entries_stay_exact():
    rationals = sympy.Matrix([[1, sympy.S(1) / 3, sympy.S.Half], [sympy.S(-2) / 7, 0, 10**30]])
    assert EXACT.to_sympy() == sympy.Matrix(EXACT) == rationals
    assert Matrix(rationals) == Matrix(EXACT.to_flint()) == EXACT
    assert np.array(EXACT).tolist() == [[1, 1 / 3, 0.5], [-2 / 7, 0, 1e30]]
    assert r"-\frac{2}{7} & 0" in sympy.latex(EXACT)
    with mpmath.workdps(60):
        assert EXACT.to_mpmath()[0, 1] == mpmath.mpf(1) / 3


@pytest.mark.parametrize(
    "key",
    [
        (1, 0),
        (-1, -1),
        1,
        (slice(None), 2),
        (slice(1), slice(1, None)),
        ([1, 0], [0, 1]),
        np.ix_([1], [2, 0]),
    ],
)
def test_indices_are_numpy_s(key):
    assert np.array_equal(np.array(EXACT[key], object), np.array(EXACT.tolist())[key])


def test_balls_keep_their_radii():
    truth = exactsat.gram("A5", 2, 6)[0, 0]
    with flint.ctx.workprec(5):
        copies = [
            GRAM[:2, :2],
            pickle.loads(pickle.dumps(GRAM)),
            Matrix(GRAM.tolist()),
            Matrix(GRAM),
        ]
    for entry in (copy[0, 0] for copy in copies):
        assert isinstance(entry, Enclosure)
        assert entry.lower < truth < entry.upper < entry.lower + Fraction(1, 10**24)
    assert abs(GRAM.to_sympy()[0, 0] - truth) < 1e-24
    assert GRAM[0, 1] == 0


def test_nothing_is_lost_on_the_way():
    f = np.array([1, Fraction(1, 3)])
    assert f @ EXACT[:, :2] @ f == 1 + Fraction(1, 9) - Fraction(2, 21)
    assert not (EXACT.to_numpy() == EXACT).all()
    assert pickle.loads(pickle.dumps(GRAM)) == GRAM
    assert repr(Matrix(GRAM)) == repr(GRAM)
    assert_close(EXACT.to_flint(), EXACT, rtol=0)


def test_a_zero_row_is_held_to_its_neighbours():
    thin = exactsat.gram("B2", 3, 2, aspect=10**6)
    floats = thin.to_numpy()
    floats[3, 3] = 1e-15
    with pytest.raises(AssertionError, match=r"\[3, 3\]"):
        assert_close(floats, thin)


def test_it_shows_as_a_table_and_in_a_notebook():
    assert exactsat.tabulate(EXACT, format="csv").splitlines()[1] == "1,1/3,1/2"
    assert str(GRAM[0, 0]) in exactsat.tabulate(GRAM, format="latex").replace("\\rlap{${}", "")
    assert r"\cdots" in exactsat.gram("A2", 3, 5)._repr_latex_()


@pytest.mark.parametrize("rows", [3, [], [1, 2], [[1], [1, 2]], [["x"]], [[np.nan]], "12"])
def test_what_is_no_matrix(rows):
    with pytest.raises(InputError):
        Matrix(rows)


def test_assert_close_names_the_worst_entry():
    floats = np.array(GRAM) + 1e-17
    assert_close(floats, GRAM, rtol=1e-13)
    assert_close(sparse.csr_array(floats), GRAM, rtol=1e-13)
    assert_close(EXACT.tolist(), EXACT, rtol=0)
    floats[2, 3] += 1e-11
    floats[8, 8] *= 1 + 1e-8
    with pytest.raises(AssertionError, match=r"2 of 81 entries .* \[8, 8\]"):
        assert_close(floats, GRAM, rtol=1e-12)
    floats[0, 4] = np.nan
    with pytest.raises(AssertionError, match=r"\[0, 4\]"):
        assert_close(floats, GRAM, rtol=1e-12)
    with pytest.raises(AssertionError, match="9 x 8"):
        assert_close(floats[:, 1:], GRAM)
    with pytest.raises(Undecided):
        assert_close([[1.0]], Matrix([[flint.arb(1, 1e-3)]]))


@pytest.mark.parametrize(
    "basis", [Legendre(5), BabuskaShen(5), BabuskaShen(4, []), BabuskaShen(1, [-1])]
)
def test_a_basis_has_the_values_of_its_polynomials(basis):
    exact = [Fraction(str(f(flint.fmpq(1, 3)))) for f in basis.polynomials()]
    x = sympy.Symbol("x")
    assert basis(Fraction(1, 3)) == exact
    assert [f.subs(x, sympy.Rational(1, 3)) for f in basis.to_sympy(x)] == exact
    assert basis(np.full((2, 3), 1 / 3))[:, 1, 2] == pytest.approx(list(map(float, exact)))
    assert basis(1 / 3).dtype == float
    with pytest.raises(InputError):
        basis(1j)


def test_the_paper_s_bases_are_orthonormal():
    x = sympy.Symbol("x")
    slopes = [f.diff(x) for f in BabuskaShen(3, [1]).to_sympy(x, normalized=True)]
    for functions in (slopes, Legendre(2).to_sympy(x, normalized=True)):
        products = [[sympy.integrate(f * g, (x, -1, 1)) for g in functions] for f in functions]
        assert sympy.Matrix(products) == sympy.eye(3)
