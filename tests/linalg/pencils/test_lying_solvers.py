"""ARPACK and SuperLU may return anything. The answer may then be undecided, but never false."""

from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.sparse import kronsum, linalg

from exactsat import Undecided, eigs, eigs_above
from exactsat.linalg.approx import guesses, shifts
from tests.linalg.pencils.models import MP, encloses, line
from tests.marks import slow

pytestmark = [
    pytest.mark.usefixtures("sparse_route"),
    pytest.mark.filterwarnings("ignore::RuntimeWarning"),
]

# The five-point stencil, whose eigenvalues 2 and 3 are equal. B = I needs no factors.
A = kronsum(line(4)[0], line(4)[0])
VALUES = sorted(4 - 2 * sum(MP.cospi(MP.mpf(k + 1) / 5) for k in mode) for mode in np.ndindex(4, 4))


def is_decided(index):
    """Whatever comes back must be true."""
    try:
        (result,) = eigs(A, indices=[index], digits=20)
    except Undecided as undecided:
        (result,) = undecided.best
    assert result.upper == np.inf or encloses(result, VALUES[index - 1])
    return result.decided


def no_convergence(values, vectors, _):
    raise linalg.ArpackNoConvergence("", values[:1], vectors[:, :1])


def breakdown(*_):
    raise linalg.ArpackError(-9999)


LANCZOS_LIES = {
    "misses the nearest": lambda w, v, _: (w[1:], v[:, 1:]),
    "misses copies": lambda w, v, _: (w[::2], v[:, ::2]),
    "repeats pairs": lambda w, v, _: (w.repeat(2), v.repeat(2, axis=1)),
    "swaps vectors": lambda w, v, _: (w, v[:, ::-1]),
    "wrong values": lambda w, v, _: (1.3 * w, v),
    "noisy vectors": lambda w, v, rng: (w, v + 1e-5 * rng.standard_normal(v.shape)),
    "random vectors": lambda w, v, rng: (w, rng.standard_normal(v.shape)),
    "zero vectors": lambda w, v, _: (w, 0 * v),
    "nan values": lambda w, v, _: (np.nan * w, v),
    "nan vectors": lambda w, v, _: (w, np.nan * v),
    "no convergence": no_convergence,
    "breakdown": breakdown,
}


@pytest.mark.parametrize("lie", LANCZOS_LIES)
@pytest.mark.parametrize("index", [3, slow(1), slow(8), slow(16)])
def test_a_lying_eigensolver(lie, index, monkeypatch):
    rng, calls = np.random.default_rng(0), []

    def eigsh(*arguments, **settings):
        calls.append(arguments)
        return LANCZOS_LIES[lie](*linalg.eigsh(*arguments, **settings), rng)

    monkeypatch.setattr(guesses, "eigsh", eigsh)
    decided = is_decided(index)
    assert calls and (decided or lie != "no convergence")


FACTOR_LIES = {
    "pivots negated": lambda lu: {"U": -lu.U},
    "pivots positive": lambda lu: {"U": abs(lu.U)},
    "pivots nan": lambda lu: {"U": lu.U * np.nan},
    "factor scaled": lambda lu: {"L": lu.L * 1.001},
    "factor infinite": lambda lu: {"L": lu.L * np.inf},
    "order wrong": lambda lu: {"perm_c": np.roll(lu.perm_c, 1)},
    "order with repeats": lambda lu: {"perm_c": 0 * lu.perm_c},
    "solves poor": lambda lu: {"solve": lambda loads: lu.solve(loads) * (1 + 1e-3)},
    "solves nothing": lambda lu: {"solve": lambda loads: loads},
    "solves to zero": lambda lu: {"solve": lambda loads: 0 * loads},
    "solves to nan": lambda lu: {"solve": lambda loads: np.nan * loads},
}


@pytest.fixture
def damage_factors(monkeypatch):
    honest = linalg.splu

    def install(lie):
        def splu(*arguments, **settings):
            lu = honest(*arguments, **settings)
            parts = {name: getattr(lu, name) for name in ("L", "U", "perm_c", "solve")}
            return SimpleNamespace(**parts | lie(lu))

        for module in (linalg, shifts):
            monkeypatch.setattr(module, "splu", splu)

    return install


@pytest.mark.parametrize("lie", FACTOR_LIES)
@pytest.mark.parametrize("index", [3, slow(1), slow(16)])
def test_a_lying_factorisation(lie, index, damage_factors):
    damage_factors(FACTOR_LIES[lie])
    decided = is_decided(index)
    assert decided or lie not in ("solves poor", "order with repeats")


@pytest.mark.parametrize("lie", [name for name in FACTOR_LIES if "solves" not in name])
def test_a_lying_factorisation_proves_no_false_bound(lie, damage_factors):
    damage_factors(FACTOR_LIES[lie])
    try:
        verdict = eigs_above(A, above=Fraction(float(VALUES[0] + VALUES[1])) / 2)
    except Undecided as undecided:
        verdict = undecided.best
    assert not verdict.holds and verdict.count_not_above in (1, None)


def test_a_group_with_fewer_vectors_than_values_proves_nothing(monkeypatch):
    honest = guesses.Scout._layout

    def short_of_a_vector(*arguments):
        layout = honest(*arguments)
        groups = [guesses.Guesses(values, vectors[:, :1]) for values, vectors in layout.groups]
        return layout._replace(groups=groups)

    monkeypatch.setattr(guesses.Scout, "_layout", short_of_a_vector)
    assert not is_decided(3)
