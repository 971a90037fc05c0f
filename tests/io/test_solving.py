"""`exactsat.solve`, the digits of its energy, and its values on arrays."""

import json
import pickle

import mpmath
import numpy as np
import pytest

import exactsat
from exactsat import afem

BUBBLE = "2*x*(1-x)+2*y*(1-y)"  # u = x(1-x)y(1-y), with energy 1/45.


def test_a_name_a_file_and_a_mesh_give_one_result(tmp_path):
    exactsat.write_mesh(afem.square(), path := tmp_path / "square.json")
    expected = afem.adapt_hp(afem.square(), tol=1e-2)
    for domain in ("square", path, str(path), afem.square()):
        assert exactsat.solve(domain, tol=1e-2) == expected
    assert set(expected.to_dict()["energy"]) == {"lower", "upper"}


def test_digits_beyond_the_tolerance_are_those_of_the_series():
    terms = mpmath.nsum(
        lambda k: mpmath.tanh((2 * k + 1) * mpmath.pi / 2) / (2 * k + 1) ** 5, [0, mpmath.inf]
    )
    solved = exactsat.solve("square", tol=1e-2, digits=10)
    assert solved.energy.value == mpmath.nstr(1 / 12 - 16 * terms / mpmath.pi**5, 10)
    assert solved.error <= 1e-2
    assert pickle.loads(pickle.dumps(solved)).to_dict() == solved.to_dict()


@pytest.mark.parametrize(("side", "value"), [("up", "0.022223"), ("down", "0.022222")])
def test_the_command_rounds_to_a_side(run, side, value):
    command = f"solve square --load {BUBBLE} --digits 5 --round {side}"
    assert f"is {value} to 5 proven digits, and is rounded {side}" in run(command).stdout
    energy = json.loads(run(command, "--json").stdout)["energy"]
    assert (energy["value"], energy["round"]) == (value, side)


def test_a_tie_is_undecided_and_keeps_the_solution():
    with pytest.raises(exactsat.Undecided) as stop:
        exactsat.solve("square", f"3/2*({BUBBLE})*3", digits=1)  # The energy is 0.45.
    assert stop.value.best.energy.value is None
    assert stop.value.best.error <= 1e-6


def test_an_exact_energy_rounds_up_safely():
    energy = exactsat.solve("square", f"3*({BUBBLE})", digits=3, round="up").energy
    assert energy.value in ("0.200", "0.201")


@pytest.mark.parametrize(
    ("load", "digits", "cause"), [("1", 25, "limit of 24"), (lambda x, y: x, 3, "no digits")]
)
def test_digits_that_cannot_be_proven_are_refused(load, digits, cause):
    with pytest.raises(exactsat.InputError, match=cause):
        exactsat.solve("square", load, digits=digits)


def test_arrays_give_what_their_points_give():
    solved = exactsat.solve("lshape", "1+x", tol=5e-2)
    xs, ys = np.array([-1, -0.3, 0, 0.6]), np.array([[-0.45], [0.2]])
    values = solved.approx_at(xs, ys)
    assert np.argwhere(np.isnan(values)).tolist() == [[0, 3]]
    assert values[1] == pytest.approx([solved.approx_at(x, 0.2) for x in xs])
    assert solved.approx_at(["-3/10"], -0.45) == pytest.approx([values[0, 1]])
    with pytest.raises(exactsat.InputError, match="shapes"):
        solved.approx_at([0, 0], [0, 0, 0])
