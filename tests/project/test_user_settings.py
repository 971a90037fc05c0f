"""No call depends on the global settings of numpy and FLINT, or changes them."""

import math
import multiprocessing
import warnings
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction

import flint
import numpy as np
import pytest
from scipy import sparse

import exactsat
from exactsat import afem
from exactsat.mesh import Mesh

TINY = [[1e-300, 1e-305], [1e-305, 1e300]]


def chain(scale=1.0):
    return scale * sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (400, 400))


def bump(x, y):
    return math.exp(-900 * (x * x + y * y))


def estimated(load):
    solution = afem.solve(Mesh.grid([0, 1, 3], [0, 1, 2], degree=2), load)
    found = afem.estimate(solution)
    return found.indicators.tolist(), found.oscillation, afem.mark(found.indicators, 0.5)


def as_numbers():
    s = exactsat.certify("A2", 2, 4)
    return (s**0.5).to_dict(), s > 1, f"{s:.8f}", float(s), str(s.to_sympy()), s.to_arb().str(30)


def certified(folder):
    exactsat.write_certificate(exactsat.certify("B2", 1, 2, 3), folder / "b2.json")
    return exactsat.verify(folder / "b2.json"), (folder / "b2.json").read_text()


def drawn(folder):
    exactsat.plot(exactsat.table(problems="A2", p="2-4", q="2p", jobs=1)).savefig(folder / "s.png")
    solved = afem.adapt_hp(afem.lshape(), "1e-30", tol=1e-32)
    exactsat.draw_history(solved, folder / "u.png")
    exactsat.write_vtk(solved.solution, folder / "u.vtu")
    return [(folder / name).read_bytes() for name in ("s.png", "u.png", "u.vtu")]


def read_back(folder):
    exactsat.write_mesh(afem.graded(afem.lshape(), 3), folder / "mesh.json")
    (folder / "a.txt").write_text("1/3 1e-320\n1e-320 3\n")
    matrix = exactsat.read_matrix(folder / "a.txt").matrix
    return exactsat.read_mesh(folder / "mesh.json").elements, exactsat.eig(matrix).to_dict()


def dicts(results):
    return [result.to_dict() for result in results]


CLAIM = {"problem": "B4", "p": 4, "q": 8, "r": 16, "value": "1.0346"}
CALLS = {
    "many digits": lambda _: exactsat.certify("B2", 1, 2, 3, digits=1000).to_dict(),
    "shifts": lambda _: exactsat.certify("A2", 4, 8, 400, digits=12, aspect=1000).to_dict(),
    "r = inf": lambda _: exactsat.certify("A3", 3, 6, "inf").to_dict(),
    "numbers": lambda _: as_numbers(),
    "exact": lambda _: exactsat.exact("A2", 2, 4, 6).to_dict(),
    "min_q": lambda _: exactsat.min_q(3, 1.05, problems="B1").to_dict(),
    "bound": lambda _: exactsat.bound("2p", problems="A5", jobs=1).to_dict(),
    "constant": lambda _: exactsat.constant("trace", "triangle", 3, digits=400).to_dict(),
    "patches": lambda _: dicts(exactsat.certify_patches(0, 2, 3, jobs=1)),
    "check": lambda _: str(exactsat.check([CLAIM])),
    "eig": lambda _: dicts(exactsat.eigs(TINY, indices="1-2", vectors=True)),
    "sparse": lambda _: dicts(exactsat.eigs(chain(1e-300), indices="1-2", vectors=True)),
    "above": lambda _: exactsat.eigs_above(chain(1e-300), chain(), above=1e-310).to_dict(),
    "polynomial load": lambda _: estimated("1+x^5*y/3"),
    "entire load": lambda _: estimated("sin(pi*x)*exp(y/3)"),
    "function load": lambda _: estimated(bump),
    "adapt": lambda _: exactsat.render_history(afem.adapt(afem.lshape(), "cos(x)", steps=1)),
    "adapt_hp": lambda _: afem.adapt_hp(afem.square(), "exp(x*y)", tol=1e-3).to_dict(),
    "mark": lambda _: afem.mark([1e-200, 1.0, 1e-170], Fraction(1, 2)),
    "certificate": certified,
    "files": read_back,
    "pictures": drawn,
}


def answers(folder, errors, bits):
    """Of all calls, in a process whose caches are still empty."""
    warnings.simplefilter("ignore")
    flint.ctx.prec = flint.ctx.cap = bits
    found = {}
    for name, call in CALLS.items():
        np.seterr(all=errors)
        try:
            found[name] = (
                call(folder),
                flint.ctx.prec == bits,
                set(np.geterr().values()) == {errors},
            )
        except FloatingPointError as error:
            found[name] = error
    return found


@pytest.fixture(scope="module")
def usual_and_odd(tmp_path_factory):
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(2, context, max_tasks_per_child=1) as pool:
        folders = [tmp_path_factory.mktemp(name) for name in ("usual", "odd")]
        return list(pool.map(answers, folders, ["ignore", "raise"], [53, 3]))


@pytest.mark.slow
@pytest.mark.parametrize("name", CALLS)
def test_every_call_ignores_the_settings_and_keeps_them(usual_and_odd, name):
    usual, odd = usual_and_odd
    assert odd[name] == (usual[name][0], True, True)


def test_floats_may_underflow_in_a_guess():
    with np.errstate(all="raise"):
        assert exactsat.certify("B2", 1, 2, 3, digits=1000).decided


def test_the_estimator_has_its_own_precision():
    usual = estimated("exp(x+y/7)")
    with flint.ctx.workprec(3):
        assert estimated("exp(x+y/7)") == usual
