"""The replay notices each kind of break."""

import copy
import functools
import sys

import click
import pytest

import exactsat
from tests.releases import answers, steps
from tests.releases.test_replay import CASES, breaks_of

pytestmark = pytest.mark.slow


@pytest.fixture
def replay(tmp_path, monkeypatch):
    """The breaks of a case as one text. Its files go to a temporary folder."""
    monkeypatch.chdir(tmp_path)
    answers.exported.cache_clear()
    yield lambda name: "\n".join(breaks_of(CASES[name]))
    answers.exported.cache_clear()


def test_a_removed_name(replay, monkeypatch):
    answers.exported()
    monkeypatch.delattr(exactsat.afem, "lshape")
    assert "AttributeError" in replay("9d2d426 name: surface_of('exactsat.afem.lshape')")


def test_a_removed_method(replay, monkeypatch):
    monkeypatch.delattr(exactsat.mesh.Mesh, "with_degrees")
    assert "members.with_degrees" in replay("9d2d426 name: surface_of('exactsat.mesh.Mesh')")


@pytest.mark.parametrize(
    ("changed", "place"),
    [
        (lambda indicators, theta=0.6: None, "theta.default"),
        (lambda indicators, *, theta=0.5: None, "theta.position"),
        (lambda indicators, theta=0.5, /: None, "theta.by name"),
        (lambda indicators, fraction=0.5: None, "parameters.theta"),
        (lambda indicators, theta=0.5, *, mesh: None, "(most required)"),
    ],
)
def test_a_changed_signature(replay, monkeypatch, changed, place):
    monkeypatch.setattr(exactsat.afem, "mark", changed)
    assert place in replay("9d2d426 name: surface_of('exactsat.afem.mark')")


def test_a_new_optional_parameter_is_no_break(replay, monkeypatch):
    monkeypatch.setattr(exactsat.afem, "mark", lambda indicators, theta=0.5, mesh=None: None)
    assert replay("9d2d426 name: surface_of('exactsat.afem.mark')") == ""


def test_a_removed_flag(replay, monkeypatch):
    get_params = click.Command.get_params

    def without_squared(command, context):
        return [each for each in get_params(command, context) if "--squared" not in each.opts]

    monkeypatch.setattr(click.Command, "get_params", without_squared)
    assert "answer.--squared" in replay("9d2d426 flags: flags_of('check')")


def test_another_number(replay, monkeypatch):
    nearby = functools.partial(exactsat.certify, aspect="1.00000000001")
    monkeypatch.setitem(answers.exported(), "exactsat.certify", nearby)
    breaks = replay('9d2d426 call: certify("A2", 4, 8)')
    assert "answer.value" in breaks
    assert "answer.lower" in breaks or "answer.upper" in breaks


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("$ certify A2 -p 4 -q 2p", "1.012039362785", "1.012039362786"),
        ("$ certify A2 -p 4 -q 2p --digits 12 --json", '"1.01203936279"', '"1.01203936278"'),
        ("$ certify A2 -p 4 -q 2p --digits 12 --json", '"p": 4', '"p": "4"'),
        ("$ certify A2 -p 4 -q 2p --digits 12 --json", '"aspect"', '"ratio"'),
        ("$ table --problems A1 -p 4,12 -q p+4 --format csv", "lower,upper", "upper,lower"),
    ],
)
def test_changed_output(replay, monkeypatch, name, old, new):
    data_in = steps.data_in
    monkeypatch.setattr(steps, "data_in", lambda text: data_in(text.replace(old, new)))
    assert replay(f"9d2d426 command: {name}") != ""


def test_another_exit_code(replay, monkeypatch):
    monkeypatch.setattr(steps, "main", lambda arguments: 1)
    assert "exit code: was 2, is 1" in replay("9d2d426 command: $ certify A2 -p 4 -q 8 -r 6")


def test_a_store_that_loses_a_line(replay):
    name = next(name for name in CASES if name.startswith("9d2d426 written") and "--store" in name)
    case = copy.deepcopy(CASES[name])
    store = steps.unpacked(case["files"]["s.jsonl"])
    case["files"]["s.jsonl"] = steps.packed(store.replace(b'"digits": 12', b'"digits": 13', 1))
    assert "splitlines" in "\n".join(breaks_of(case))


def test_a_module_that_a_pickle_names_is_gone(replay, monkeypatch):
    answers.exported()
    monkeypatch.setitem(sys.modules, "exactsat.bases.legendre", None)
    assert "ModuleNotFoundError" in replay("9d2d426 pickle: Legendre(3)")
