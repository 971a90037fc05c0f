"""`eig` as a function: hard spectra, every kind of matrix, and bad pencils."""

import pickle
import random
from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.sparse
import sympy
from flint import arb, arb_mat, fmpq, fmpq_mat, fmpz_mat

from exactsat import InputError, Undecided, eig
from exactsat.arithmetic.rounding import decimal_text, round_significant
from exactsat.errors import TooFewBits
from exactsat.linalg.inertia import prove_definite
from tests.linalg.test_inertia import random_pencil

ROWS = [[2, 1], [1, 3]]
SMALLEST = "1.3819660112501051518"


@pytest.mark.parametrize("seed", range(40))
def test_ties_zeros_and_clusters_round_correctly(seed):
    rng = random.Random(seed)
    a, b, values = random_pencil(rng)
    for index, value in enumerate(values, 1):
        digits = rng.choice([1, 5, 13, 30])
        result = eig(a, b, index=rng.choice([index, index - len(values) - 1]), digits=digits)
        assert str(result) == decimal_text(round_significant(value, digits))
        assert result.lower <= value <= result.upper


def test_a_tie_goes_to_even_and_its_neighbours_do_not():
    near = Fraction(1, 10**80)
    rows = np.diag([Fraction(5, 4) - near, Fraction(5, 4), Fraction(5, 4) + near, 0, near**5])
    assert [str(eig(rows, index=k, digits=2)) for k in range(1, 6)] == [
        "0",
        "1.0e-400",
        "1.2",
        "1.2",
        "1.3",
    ]


@pytest.mark.parametrize("index", [1, 12, 24])
def test_hilbert_mass_matrix_against_mpmath(index):
    mp = mpmath.MPContext()
    mp.dps = 90
    reference = 1 / mp.eigsy(mp.hilbert(24), eigvals_only=True)[24 - index]
    result = eig(np.eye(24), fmpq_mat.hilbert(24, 24), index=index)
    assert abs(mp.mpf(str(result)) / reference - 1) < 1e-29


@pytest.mark.parametrize("scale", [Fraction(10) ** 500, Fraction(10) ** -500])
def test_scales_past_float64(scale):
    scaled = [[entry * scale for entry in row] for row in ROWS]
    assert str(eig(scaled, index=1, digits=20)).startswith(SMALLEST)
    assert eig(scaled, scaled, digits=3).value == "1.00"


@pytest.mark.parametrize(
    "kind",
    [
        np.array,
        lambda rows: np.array(rows, dtype=np.float32),
        lambda rows: np.array(rows, dtype=np.longdouble),
        lambda rows: np.array(rows, dtype=complex),
        lambda rows: list(np.array(rows)),
        lambda rows: [[Decimal(2), "3/3"], ["1.0D0", Fraction(3)]],
        scipy.sparse.csr_array,
        scipy.sparse.coo_matrix,
        sympy.Matrix,
        mpmath.matrix,
        mpmath.iv.matrix,
        fmpz_mat,
        fmpq_mat,
        arb_mat,
    ],
)
def test_every_kind_of_matrix(kind):
    result = eig(kind(ROWS), index=1, digits=20)
    assert str(result) == SMALLEST and pickle.loads(pickle.dumps(result)) == result


def test_floats_mean_their_binary_value_and_text_what_is_written():
    assert str(eig([[0.1]], digits=20)) == "0.10000000000000000555"
    assert str(eig([["0.1"]], digits=20)) == "0.10000000000000000000"


def test_irrational_entries():
    root = sympy.sqrt(2)
    assert str(eig(sympy.Matrix([[0, root], [root, 0]]), digits=60)) == str(sympy.N(root, 60))


def test_balls_give_what_holds_for_all_their_members():
    balls = arb_mat([[arb(2, 1e-12), 1], [1, 3]])
    assert str(eig(balls, index=1, digits=8)) == "1.3819660"
    with pytest.raises(Undecided) as caught:
        eig(balls, index=1, digits=20)
    for sign in (1, -1):
        member = eig([[2 + sign * Fraction(1e-12), 1], [1, 3]], index=1)
        assert caught.value.best.lower < member.lower < caught.value.best.upper
    with pytest.raises(Undecided, match="positive definite"):
        eig([[1]], [[arb(1, 2)]])


def test_definiteness_check_can_fail():
    with pytest.raises(TooFewBits):
        prove_definite(arb_mat([[1, arb(0, 2)], [arb(0, 2), 1]]))


def test_symmetric_part():
    rows = [[2, 1 + 1e-15], [1, 3]]
    with pytest.raises(InputError, match="--symmetrize"):
        eig(rows)
    assert str(eig([[2, 2], [0, 3]], index=1, digits=20, symmetrize=True)) == SMALLEST


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([[1, 2], [3, 4]],), "not symmetric"),
        (([[1, 2]],), "square"),
        (([[1, 2], [2]],), "rows of A"),
        ((ROWS, [[1]]), "must match"),
        (([[float("nan")]],), "row 1, column 1"),
        (([[mpmath.inf]],), "infinite"),
        (([[1j]],), "not real"),
        (([[mpmath.pi]],), "no fixed value"),
        (([[sympy.exp(-(10**12))]],), "past the limit"),
        (([[1, (1 + sympy.sqrt(2)) ** 2], [3 + 2 * sympy.sqrt(2), 1]],), "proven equal"),
        (([[sympy.Symbol("x")]],), "cannot enclose"),
        (("A.mtx",), "must be a matrix"),
        ((scipy.sparse.coo_array((10**9, 10**9)),), "past the limit"),
        ((ROWS, [[1, 1], [1, 0]]), "diagonal entry in row 2.*swap"),
        (([[1, 0], [0, -1]], [[3, 2], [2, fmpq(1, 3)]]), "negative eigenvalue$"),
        ((ROWS, [[0, 0], [0, 0]]), "B is zero"),
        (([[1, 1], [1, 0]], [[1, 0], [0, 0]]), "null space of B"),
        (([[1, 1], [1, 1]], [[1, 1], [1, 1]]), "null space of B"),
        ((ROWS, [[1, 1], [1, 1 - Fraction(1, 10**200)]]), "negative eigenvalue"),
    ],
)
def test_bad_pencils(arguments, cause):
    with pytest.raises(InputError, match=cause):
        eig(*arguments)


@pytest.mark.parametrize("index", [0, 3, -3, 1.5])
def test_bad_index(index):
    with pytest.raises(InputError, match="index"):
        eig(ROWS, index=index)


def test_data_frames_must_list_their_unknowns_in_one_order():
    import pandas

    a = pandas.DataFrame([[2, 0], [0, 1]], index=["u", "v"], columns=["u", "v"])
    assert str(eig(a, a, digits=3)) == "1.00"
    with pytest.raises(InputError, match="order"):
        eig(a, a.loc[["v", "u"], ["v", "u"]])
