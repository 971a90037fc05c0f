"""Every public function, with an object of the wrong kind in each argument in turn."""

import inspect
import warnings

import pytest

import exactsat
from exactsat import afem, bases, forms, mesh, testing

FUNCTIONS = {
    f"{module.__name__}.{name}".removeprefix("exactsat."): getattr(module, name)
    for module in (exactsat, afem, bases, forms, mesh, testing)
    for name in module.__all__
    if inspect.isfunction(getattr(module, name))
    or name in ("Matrix", "Mesh", "Box", "Simplex", "Legendre", "BabuskaShen")
}
WRONG = {
    "None": None,
    "a float": 2.5,
    "text": "nonsense",
    "an object": object(),
    "a list": [object()],
    "a dict": {"nonsense": 1},
    "a mesh": afem.square(),
    "a result": exactsat.Enclosure(1, 2, 3),
}


@pytest.fixture(scope="module")
def good_calls():
    """For each function, the arguments of a quick call that succeeds."""
    square, box = afem.square(2), forms.Box((0, 1))
    history = afem.adapt(square, steps=0)
    solution, space = history.solution, forms.P(box, 1)
    ratio = forms.norm(forms.grad(space)) / forms.norm(space)
    cell, pencil = {"problem": "B1", "p": 1, "q": 2}, {"a": [[2]], "b": [[1]]}
    few = {"problems": "B1", "p": 1, "q": 2}
    s = exactsat.certify(**cell)
    return {
        **dict.fromkeys(["certify", "exact", "worst_load"], cell),
        **dict.fromkeys(["gram", "load_matrix"], {"problem": "B1", "p": 1, "n": 2}),
        **dict.fromkeys(["afem.square", "afem.lshape"], {}),
        **dict.fromkeys(["forms.P", "forms.Q"], {"element": box, "p": 1}),
        **dict.fromkeys(["forms.sup", "forms.inf"], {"ratio": ratio}),
        **{f"forms.{x}": {"a": space} for x in ("grad", "dn", "laplace", "norm")},
        **dict.fromkeys(["bases.Legendre", "bases.BabuskaShen"], {"degree": 2}),
        "Matrix": {"rows": [[1]]},
        "bound": {"q": "p+1", "problems": "A5"},
        "certify_patches": {"p": 1, "q": 2, "types": mesh.patch_types(square)[:1], "digits": 3},
        "check": {"path": [s.to_dict()]},
        "contraction": {"q": "p+4"},
        "constant": {"name": "trace", "element": "interval", "p": 1},
        "draw_history": {"history": history},
        "eig": pencil,
        "eigs": pencil | {"indices": [1]},
        "eigs_above": pencil | {"above": 1},
        "min_q": {"p": 1, "bound": 2, "problems": "B1"},
        "plot": {"table": exactsat.table(**few), "convergence": False},
        "read_matrix": {"path": "matrix.txt"},
        "read_mesh": {"path": "mesh.json"},
        "render_history": {"history": history},
        "solve": {"domain": "square", "tol": 1},
        "stiffness": {"problem": "B1", "n": 2},
        "table": few,
        "tabulate": {"rows": [[s]]},
        "verify": {"path": "certificate.json"},
        "write_certificate": {"result": s, "path": "certificate.json"},
        "write_mesh": {"mesh": square, "path": "mesh.json"},
        "write_vtk": {"solution": solution, "path": "u.vtu"},
        "afem.adapt": {"mesh": afem.square(), "steps": 1},
        "afem.adapt_hp": {"mesh": square, "tol": 1},
        "afem.estimate": {"solution": solution},
        "afem.graded": {"mesh": square, "layers": 1},
        "afem.localized_residual": {"solution": solution, "patch": square.patches()[0]},
        "afem.mark": {"indicators": afem.estimate(solution).indicators},
        "afem.polygon": {"vertices": [(0, 0), (1, 0), (1, 1), (0, 1)]},
        "afem.refine": {"mesh": square, "marked": []},
        "afem.solve": {"mesh": square},
        "forms.H1": {"element": box},
        "forms.Parallelotope": {"origin": (0,), "edges": (1,)},
        "forms.Prism": {"triangle": [(0, 0, 0), (1, 0, 0), (0, 1, 0)], "edge": (0, 0, 1)},
        "forms.Box": {"ranges": (0, 1)},
        "forms.Simplex": {"first": (0,), "points": (1,)},
        "forms.div": {"a": forms.grad(space)},
        "forms.inner": {"a": space, "b": space},
        "forms.project": {"a": space, "onto": forms.P(box, 0)},
        "mesh.Mesh": {"elements": [(0, 0, 1, 1, 1)]},
        "mesh.patch_types": {"mesh": square},
        "testing.assert_close": {"value": float(s), "result": s},
        "testing.assert_matches": cell | {"value": float(s)},
    }


def call(function, arguments):
    if function in (forms.Box, forms.Simplex):
        return function(*arguments.values())
    return function(**arguments)


def fault_of(function, arguments):
    """What a call raises that is no refusal. Some wrong kinds are right in some places."""
    try:
        call(function, arguments)
    except (exactsat.InputError, exactsat.Undecided):
        pass
    except Exception as error:
        if not (isinstance(error, AssertionError) and function.__module__ == testing.__name__):
            return repr(error)[:100]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_wrong_kind_of_argument_is_refused(name, good_calls, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "matrix.txt").write_text("2 1\n1 2\n")
    exactsat.write_mesh(**good_calls["write_mesh"])
    exactsat.write_certificate(**good_calls["write_certificate"])
    function, good = FUNCTIONS[name], good_calls[name]
    call(function, good)
    warnings.simplefilter("ignore", UserWarning)
    faults = [
        f"{argument} = {kind}: {fault}"
        for argument, parameter in inspect.signature(function).parameters.items()
        # Any object is true or false, and None may ask for a default that takes long.
        if "bool" not in str(parameter.annotation) and parameter.kind != parameter.VAR_KEYWORD
        for kind, wrong in WRONG.items()
        if wrong is not parameter.default
        if (fault := fault_of(function, good | {argument: wrong}))
    ]
    assert not faults, "\n".join(faults)
