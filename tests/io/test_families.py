"""Every family goes through tables, stores, workers, pictures and `check`."""

import json
import re
import shlex
from concurrent.futures import ProcessPoolExecutor
from decimal import Decimal
from fractions import Fraction
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import exactsat
from exactsat import InputError
from exactsat.io.families import FAMILIES, family_named
from exactsat.quantities import sweep

SAMPLES = Path(__file__).parents[1] / "samples"
STIFFNESS, MASS = "2 -1 0\n-1 2 -1\n0 -1 -2\n", "4 1 0\n1 4 1\n0 1 4\n"
PENCIL = "--of eigenvalue --set A=my_K.txt --set B=M.txt"
COMMANDS = {
    "elements across": "table --of nitsche --set element=triangle,square -p 1-3",
    "vertices": "table --of trace --set element=square --set vertices=-1,0;2,1/3 -p 2",
    "several vertices": "table --of markov --set element=interval -p 0,2 "
    "--set vertices=0;1 --set vertices=-1;3",
    "rules": "table --of saturation --set element=triangle -p 0,1 -q p+3,4 -r q+1",
    "long": "table --of supg --set element=triangle,square -p 2,3 --digits 150",
    "short": "table --of inf-sup --set element=square -p 3,4 --digits 2",
    "patches": "table --of patch --set type=boundary-0,boundary-00 -p 0,1 -q 2,3",
    "eigenvalues": f"table {PENCIL} --set index=1-2,-1",
    "loads": "table --of energy --set domain=square --set load=-x^2 --set load=1+x*y --digits 4",
    "constant": "constant saturation --element triangle -p 1,2 -q p+3 --vertices 0,0;2,0;0,1",
    "constant on a box": "constant trace --element cube -p 1,2 --vertices 0,0,-1;2,1,0",
}
FORMATS = ["t.csv", "t.json", "t.txt", "t.md", "t.tex"]
OTHER_LAYOUTS = [*(f"{x} --transpose" for x in FORMATS[2:]), "t.tex --bare", "t.md --caption C"]
LAYOUTS = [*FORMATS, *(pytest.param(x, marks=pytest.mark.slow) for x in OTHER_LAYOUTS)]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return tmp_path_factory.mktemp("families") / "cells.jsonl"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("my_K.txt").write_text(STIFFNESS)
    Path("M.txt").write_text(MASS)


def checked(run, line):
    outcome = run(f"check {line} --json")
    assert outcome.code in (0, 1), outcome.stderr
    return json.loads(outcome.stdout)["rows"]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("name", COMMANDS)
def test_check_reads_back_what_we_write(run, store, name, layout):
    command = COMMANDS[name] + f" --store {store}" * COMMANDS[name].startswith("table")
    records = json.loads(run(f"{command} --json").stdout)
    assert run(f"{command} -o {layout}").code == 0
    rows = checked(run, layout.split()[0])
    assert all(row["ok"] for row in rows)

    def named(record, value):
        names = ("element", "vertices", "type", "p", "q", "r", "index", "A", "load")
        return json.dumps(
            [*map(record.get, names), str(Decimal(record[value].replace("∞", "inf")))]
        )

    assert {named(row, "claimed") for row in rows} == {named(x, "value") for x in records}


@pytest.mark.parametrize("path", FORMATS)
def test_a_spoiled_value_fails(run, path):
    run(f"{COMMANDS['elements across']} -o {path}")
    Path(path).write_text(Path(path).read_text().replace("7321", "7322"))
    wrong = [(row["element"], row["p"]) for row in checked(run, path) if not row["ok"]]
    assert wrong == [("square", 2)]


@pytest.mark.parametrize("path", FORMATS)
def test_the_tables_of_eig_are_read(run, path):
    run(f"eig my_K.txt M.txt --index 1-3 -o {path}")
    rows = checked(run, f"{path} {PENCIL}")
    assert [(row["index"], row["ok"]) for row in rows] == [(1, True), (2, True), (3, True)]


def test_the_json_of_patches_is_read(run):
    Path("p.json").write_text(run("patches -p 0 -q 2 --digits 5 --json").stdout)
    assert [row["ok"] for row in checked(run, "p.json")] == [True] * 15


@pytest.mark.parametrize("path", ["t.md", "t.tex"])
def test_a_manuscript_may_hold_several_families(run, path):
    commands = [COMMANDS["vertices"], "table --problems B4 -p 2,3 -q 2p", COMMANDS["eigenvalues"]]
    parts = []
    for command in commands:
        run(f"{command} -o {path}")
        parts.append(Path(path).read_text())
    Path(path).write_text("\nSome prose.\n\n".join(parts))
    families = sorted(row.get("of", "coefficient") for row in checked(run, path) if row["ok"])
    assert families == ["coefficient"] * 2 + ["eigenvalue"] * 3 + ["trace"]


@pytest.mark.parametrize("path", ["t.txt", "t.md"])
def test_joined_tables_and_rows_after_a_gap_are_all_read(run, path):
    texts = []
    for command in ("table --of trace --set element=", "constant markov --element ") * 2:
        run(f"{command}square -p 1-3 -o {path}")
        texts.append(re.sub(r"(?m)^(?=\W*3 )", "\n", Path(path).read_text()))
    Path(path).write_text("".join(texts))
    assert [row["ok"] for row in checked(run, path)] == [True] * 12


@pytest.mark.parametrize("path", FORMATS[2:])
@pytest.mark.parametrize(
    "command", [COMMANDS["vertices"], "table --of energy --set domain=square --set load=x"]
)
def test_a_table_without_its_comment_is_read_by_its_caption(run, store, command, path):
    run(f"{command} --store {store} -o {path}")
    Path(path).write_text(Path(path).read_text().partition("\n")[2])
    assert [row["ok"] for row in checked(run, path)] == [True]


def test_a_table_states_the_defaults_that_it_used(run):
    run("table --of eigenvalue --set A=M.txt --set index=1 -o t.txt")
    assert "contradicts" in run("check t.txt --set B=M.txt").stderr


def test_two_spellings_of_one_load_are_one_row(run):
    run("table --of energy --set domain=square --set load=x --set load=1*x --digits 4 -o t.txt")
    assert [row["ok"] for row in checked(run, "t.txt")] == [True]


def test_an_eigenvalue_that_is_a_rounding_tie_is_read_back(run):
    Path("tie.txt").write_text("-2 0\n0 0.125\n")
    run("table --of eigenvalue --set A=tie.txt --set index=2 --digits 2 -o t.csv")
    assert [(row["claimed"], row["ok"]) for row in checked(run, "t.csv")] == [("0.12", True)]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("# problem B2\nelement,p,q,r,saturation\nsquare,4,8,16,1.00134177176\n", ""),
        ("constant,problem,p,q,r,value\nsaturation,B2,4,8,16,1.00134177176\n", ""),
        ("of,p,q,r,value\nenergy,4,8,16,1.00134177176\n", "--problem B2"),
        ("case,element,p,q,r,S,trace\nB2,square,4,8,16,1.00134177176,on\n", ""),
    ],
)
def test_a_file_that_names_a_problem_holds_coefficients(run, text, options):
    Path("mine").write_text(text)
    assert [(row["problem"], row["ok"]) for row in checked(run, f"mine {options}")] == [
        ("B2", True)
    ]


def test_the_saturation_of_an_element_is_a5_only_on_a_square(run):
    for element, code in (("square", 0), ("triangle", 2)):
        run(f"constant saturation --element {element} -p 1 -q 4 -o st.csv")
        assert run("check st.csv --problem A5").code == code
        assert run("check st.csv").code == 0


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("p,value\n2,1.7320508075688772\n", "--of nitsche --set element=square"),
        ("P;Element;Nitsche\n2;square;1,73205\n", ""),
        ("p square\n2 1.73205\n", "--of nitsche"),
        ("2\t3.0000\n", "--of nitsche --set element=square --columns p,value --squared"),
        ('{"p": [2], "value": [1.73205]}', "--of nitsche --set element=square"),
        ('{"of": "nitsche", "element": "square", "p": 2, "value": 1.73205}\n', "--set p=2"),
    ],
)
def test_named_columns(run, text, options):
    Path("mine").write_text(text)
    assert [(row["of"], row["ok"]) for row in checked(run, f"mine {options}")] == [
        ("nitsche", True)
    ]


def test_python_data_and_workbooks():
    frame = pd.DataFrame({"p": [1, 2], "value": [1.0, 1.7321]})
    report = exactsat.check(frame, of="nitsche", element="square")
    assert [row.ok for row in report.rows] == [True, False]  # A float has no written digits.
    frame.to_excel("mine.xlsx", index=False)
    assert exactsat.check("mine.xlsx", of="nitsche", element="square")
    assert exactsat.check(exactsat.table(of="trace", element="square", p="1-2"))
    assert exactsat.check([exactsat.constant("trace", "triangle", 2)])
    matrix = np.array([[2, 1], [1, 2]])
    assert exactsat.check({"index": [1, 2], "value": [1.0, 3.0]}, of="eigenvalue", A=matrix)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (
            "constant,element,p,q,value\nsaturation,triangle,1,4,1.1\n",
            "--problem A5",
            "no parameter",
        ),
        ("element,p,q,value\ntriangle,1,4,1.1\n", "--problem A5", "--of"),
        ("of,element,p,value\ntrace,square,1,2.0\n", "--of nitsche", "holds trace, not nitsche"),
        ("of,element,p,value\ntrace,square,1,2.0\n", "--of coefficient", "holds trace"),
        ("element,p,trace\nsquare,1,2.0\n", "--set element=cube", "contradicts"),
        ("element,p,aspect,trace\nsquare,1,4,2.0\n", "", "no parameter aspect"),
        ("element,p,trace,value\nsquare,1,2.0,2.0\n", "", "more than one column"),
        ("p,value\n1,2.0\n", "--of trace", "needs element"),
        ("p,value\n1,2.0,3.0\n", "--of trace --set element=square", "3 cells"),
        ("p,value\n1,\n", "--of trace --set element=square", "empty"),
        ("p,C\n1,2.0\n", "--of trace --set element=square", "no column holds the value"),
        ('[{"p": 1, "value": 2.0},', "--of trace --set element=square", "JSON"),
        ("constant,p,element,value\nkorn,1,square,1.0\n", "--of nitsche", "unknown family"),
        ("p,element,triangle\n1,square,2.1974\n", "--of nitsche", "its own element"),
        ('{"inputs": [7], "index": 1, "value": 2}', "", "needs A"),
        ("p,value\n1,2.0\n", "--of os.system", "unknown family"),
        ("p,value\n1,2.0\n", "--of trace --set rtol=0.5", "no parameter"),
    ],
)
def test_refusals(run, text, options, cause):
    Path("mine").write_text(text)
    outcome = run(f"check mine {options}")
    assert outcome.code == 2
    assert cause in outcome.stderr


def test_a_table_knows_its_matrix_by_content(run):
    run(f"{COMMANDS['eigenvalues']} -o t.csv")
    Path("my_K.txt").rename("moved.txt")
    assert "--set A=FILE" in run("check t.csv").stderr
    assert run("check t.csv --set A=moved.txt").code == 0
    assert "another A" in run("check t.csv --set A=M.txt").stderr


def test_a_store_keys_by_content(monkeypatch):
    def table(a, **more):
        return list(exactsat.table(of="eigenvalue", A=a, index="1,2", store="s.jsonl", **more))

    matrix = np.loadtxt("my_K.txt")
    first = table("my_K.txt")
    with monkeypatch.context() as patch:
        patch.setattr(sweep, "_enclose_batch", lambda *_, **__: pytest.fail("computed"))
        for same in (matrix, sparse.csr_array(matrix), [list(map(Fraction, x)) for x in matrix]):
            assert list(map(repr, table(same))) == list(map(repr, first))
    Path("my_K.txt").write_text(MASS)
    assert table("my_K.txt")[0].value != first[0].value
    assert table(matrix, B="M.txt")[0].value != first[0].value


def test_the_sample_of_version_2_is_read(monkeypatch):
    Path("s.jsonl").write_bytes((SAMPLES / "store-v2.jsonl").read_bytes())
    monkeypatch.setattr(sweep, "_enclose_batch", lambda *_, **__: pytest.fail("computed"))
    requests = [
        {"of": "trace", "element": "interval", "p": 1},
        {"of": "patch", "type": "boundary-0", "p": 1, "q": 3},
        {"of": "eigenvalue", "A": [[2, 1], [1, 3]], "index": 1},
        {"of": "energy", "domain": "square", "load": "x + 1"},
        {"problems": "A1", "p": 4, "q": 8},
    ]
    values = [exactsat.table(store="s.jsonl", digits=4, **x)[0].value for x in requests]
    assert values == ["1.732", "1.019", "1.382", "0.08004", "1.002"]


def test_the_energy_of_the_square_is_its_torsion_series():
    odd = np.arange(1, 20001, 2.0)
    series = 1 / 12 - 16 / np.pi**5 * np.sum(np.tanh(odd * np.pi / 2) / odd**5)
    (energy,) = exactsat.table(of="energy", domain="square", digits=11)
    assert energy.value == f"{series:.11g}"
    assert exactsat.table(of="energy", domain="square", load=0)[0] == 0
    with pytest.raises(InputError, match="only an estimate"):
        exactsat.table(of="energy", domain="square", load=lambda x, y: x)


@pytest.mark.slow
def test_workers_serve_every_family(run):
    with ProcessPoolExecutor(2, get_context("spawn")) as executor:
        for command in COMMANDS.values():
            if command.startswith("table"):
                alone = run(f"{command} --json --jobs 1").stdout
                assert run(f"{command} --json --jobs 2").stdout == alone
        found = exactsat.table(of="eigenvalue", A="my_K.txt", index="1-3", executor=executor)
    assert [x.pencil for x in found] == [None] * 3


def test_certificates(run):
    assert run(f"{COMMANDS['eigenvalues']} --certificates proofs").code == 0
    assert run("table --of markov --set element=square -p 1,2 --certificates proofs").code == 0
    assert [bool(exactsat.verify(path)) for path in Path("proofs").iterdir()] == [True] * 5
    assert "no certificates" in run(f"{COMMANDS['patches']} --certificates more").stderr
    assert not Path("more").exists()


def test_a_picture_has_a_line_for_each_other_parameter():
    table = exactsat.table(of="saturation", element="triangle,square", p="0,1", q="p+3,p+4")
    lines = exactsat.plot(table).axes[0].lines
    labels = [f"{x}, q = p+{k}" for x in ("triangle", "square") for k in (3, 4)]
    assert [line.get_label() for line in lines] == labels
    assert list(lines[0].get_xdata()) == [0, 1]
    assert list(lines[0].get_ydata()) == pytest.approx([float(table[0]), float(table[2])], 1e-4)


def test_the_comment_rewrites_its_table(run):
    text = run(COMMANDS["several vertices"]).stdout
    words = shlex.split(text.splitlines()[0])[2:]
    assert run("", *words).stdout == text


@pytest.mark.parametrize("name", FAMILIES)
def test_each_family_is_in_the_help_with_its_parameters(run, name):
    family, text = family_named(name), run("table --help").stdout
    assert family.name == name
    if name != "coefficient":
        (line,) = re.findall(rf"(?m)^ +[a-z, -]*\b{name}\b[a-z, -]*?   +(\w.*)$", text)
        assert set(line.split(", ")) == set(family.parameters)
