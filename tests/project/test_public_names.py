"""What `import exactsat` offers."""

import inspect
import math
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import mpmath
import pytest
import sympy

import exactsat
from exactsat.arithmetic.enclosure import UnprovenNumber

ROOT = Path(__file__).parents[2]
MODULES = ["afem", "bases", "forms", "mesh", "testing"]


@pytest.mark.parametrize("name", dir(exactsat))
def test_each_public_name_loads_and_is_in_the_reference(name):
    assert getattr(exactsat, name) is not None
    assert name in (ROOT / "docs" / "reference" / "api.md").read_text("utf-8")


def test_a_star_imports_every_function_and_class_but_no_module():
    others = {name for name in dir(exactsat) if not callable(getattr(exactsat, name))}
    assert others == {*MODULES, "__version__"}
    assert set(exactsat.__all__) == set(dir(exactsat)) - others


@pytest.mark.parametrize("path", ["exactsat", *(f"exactsat.{name}" for name in MODULES[:-1])])
def test_public_classes_pickle_under_a_public_name(path):
    module = import_module(path)
    classes = [item for name in module.__all__ if inspect.isclass(item := getattr(module, name))]
    assert classes
    for kind in classes:
        # `exactsat.errors` is a released path too.
        home = "exactsat.errors" if issubclass(kind, Exception) else path
        assert pickle.dumps(kind, protocol=0).decode().startswith(f"c{home}\n{kind.__name__}\n")


def test_a_renamed_class_loads_under_its_old_name():
    assert pickle.loads(b"cexactsat.enclosure\nUnproven\n.") is UnprovenNumber


@pytest.mark.slow
def test_a_type_checker_sees_the_public_names(tmp_path):
    pytest.importorskip("mypy")
    program = "import exactsat\nexactsat.certify('A1', 1, 3).digits + ''\nexactsat.certfy\n"
    command = [sys.executable, "-m", "mypy", "--follow-imports=silent", f"--cache-dir={tmp_path}"]
    (user := tmp_path / "user.py").write_text(program)
    done = subprocess.run([*command, user], cwd=ROOT, capture_output=True, text=True)
    assert '2: error: Unsupported operand types for + ("int" and "str")' in done.stdout
    assert '3: error: Module has no attribute "certfy"' in done.stdout


def test_other_libraries_take_results_and_give_infinities():
    s = exactsat.certify("B1", 4, 8, sympy.oo)
    assert s.r == exactsat.certify("B1", 4, 8, mpmath.inf).r == math.inf
    assert str(sympy.sympify(s)) == str(s)
    with mpmath.workdps(40):
        assert mpmath.nstr(mpmath.mpf(s), 30) == str(s)


@pytest.mark.parametrize(
    "call",
    [
        lambda: exactsat.afem.adapt("square"),
        lambda: exactsat.afem.estimate(exactsat.afem.square()),
        lambda: exactsat.certify_patches(1, 3, types=["interior 0000"]),
        lambda: exactsat.write_mesh(None, "mesh.json"),
    ],
)
def test_arguments_of_the_wrong_kind(call):
    with pytest.raises(exactsat.InputError, match="must be a"):
        call()
