"""`exactsat constant`: formats, layouts and refusals."""

import csv
import json
import os
import pickle
import subprocess
import sys

import pytest

from exactsat import InputError, check, constant, table
from exactsat.forms.constants.family import FAMILIES

MARKOV = "constant markov --element triangle"


def test_one_degree_prints_the_value_and_the_definition(run):
    found = constant("markov", "triangle", 2, digits=15)
    assert run(f"{MARKOV} -p 2") == (0, f"{found}\nmarkov = {found.definition}\n", "")


@pytest.mark.parametrize("degrees", ["2", "1-2"])
@pytest.mark.parametrize("layout", ["", "--transpose", "--caption Mine"])
@pytest.mark.parametrize("format", ["text", "markdown", "csv", "latex", "latex --bare"])
def test_the_definition_is_always_there_once(run, format, layout, degrees):
    code, text, _ = run(f"{MARKOV} -p {degrees} --format {format} {layout}")
    formula = r"\sup \|\nabla v\| / \|v\|" if "latex" in format else "sup ‖∇v‖ / ‖v‖"
    assert (
        code == 0 and "12.5332373840518" in text and "with the vertices" in " ".join(text.split())
    )
    assert text.count(formula) == (2 if (format, degrees) == ("csv", "1-2") else 1)


def test_records(run):
    line = "constant saturation --element square -p 1,2 -q 3 --vertices -1,0;1,1/3"
    records = json.loads(run(f"{line} --json").stdout)
    fields = "constant element vertices p q r definition digits value lower upper facet"
    assert list(records[0]) == fields.split()
    assert records[0]["vertices"] == [["-1", "0"], ["1", "1/3"]]
    assert (records[1]["r"], records[1]["value"]) == (6, "inf")
    rows = list(csv.DictReader(run(f"{line} --format csv").stdout.splitlines()))
    assert [row["value"] for row in rows] == [record["value"] for record in records]
    again = constant("saturation", "square", 1, q=3, vertices=rows[0]["vertices"], digits=15)
    assert again.to_dict() == records[0]


def test_every_rule_gets_its_rows_and_the_comment_makes_them_again(run):
    line = "constant saturation --element triangle -p 1,3 -q p+3 -q 'max(4,2p),7' -r q+1 -r 8"
    text = run(f"{line} --format latex").stdout
    again = text.splitlines()[0].removeprefix("% exactsat ")
    assert run(again).stdout == text
    degrees = [(row["p"], row["q"], row["r"]) for row in json.loads(run(f"{line} --json").stdout)]
    assert degrees == [(1, 4, 5), (1, 4, 8), (1, 7, 8), (3, 6, 7), (3, 6, 8), (3, 7, 8)]


def test_a_mapping_is_no_list_of_vertices():
    with pytest.raises(InputError, match="takes 2 vertices"):
        constant("trace", "interval", 1, vertices={0: 5, 1: 7})


@pytest.mark.parametrize(
    "text", ["(0,0),(2,0),(0,1)", " 0, 0 ; 2.0,0; 0,2/2;", "(0,0);(2,0);(0,1)"]
)
def test_spellings_of_vertices(text):
    assert constant("trace", "triangle", 0, vertices=text).vertices == ((0, 0), (2, 0), (0, 1))


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("trace --element triangle -p 2 --vertices 0,0;1,1;2,2", "flat"),
        ("trace --element square -p 2 --vertices 0,0;0,1", "flat"),
        ("trace --element square -p 2 --vertices 0,0;1,0;1,1", "two opposite corners"),
        ("trace --element square -p 2 --vertices [0,1];[2,3]", "not '[0'"),
        ("trace --element triangle -p 2 --vertices 0,0;1,0;0,pi", "not 'pi'"),
        ("trace --element triangle -p 2 --vertices ''", "takes 3 vertices"),
        ("trace --element pyramid -p 2", "unknown element"),
        ("korn --element cube -p 2", "unknown constant"),
        ("trace --element cube -p 2 -q 4", "belong to saturation"),
        ("supg --element cube -p 0", "p >= 1"),
        ("inf-sup --element tetrahedron -p 3", "p >= 4"),
        ("saturation --element triangle -p 2", "needs q"),
        ("saturation --element triangle -p 1 -q 2p", "q >= 3, not 2"),
        ("saturation --element cube -p 1 -q 4 -r 3", "at least q"),
        ("saturation --element square -p 1 -q 4 -r inf", "r must be finite"),
        ("saturation --element square -p 0-3000 -q 4,5,6 -r 7,8,9", "27009 cells are past"),
        ("markov --element tetrahedron -p 2,60", "at p = 60, "),
        ("markov --element interval -p 2,3 --certificate c.json", "one degree"),
    ],
)
def test_refusals(run, line, cause):
    code, output, errors = run(f"constant {line}")
    assert (code, output) == (2, "") and cause in errors


@pytest.mark.slow
def test_workers_and_a_windows_terminal(run):
    line = f"{MARKOV} -p 3,1,2"
    done = subprocess.run(
        [sys.executable, "-m", "exactsat", *line.split(), "--jobs", "2"],
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
        check=True,
    )
    text = done.stdout.decode("cp1252")
    assert text.splitlines()[:5] == run(line).stdout.splitlines()[:5]
    assert "sup ||grad v|| / ||v||" in text


@pytest.mark.parametrize("name", FAMILIES)
def test_a_family_lists_a_facet_only_if_it_takes_one(name):
    family = FAMILIES[name]
    degrees = {k: x for k, x in {"p": 3, "q": 4}.items() if k in family.parameters}
    if "facet" in family.parameters:
        member = family.read(element="triangle", facet=1, **degrees)
        assert member.labels()["facet"] == "1"
    else:
        member = family.read(element="triangle", **degrees)
        with pytest.raises(InputError, match="has no facet"):
            family.read(element="triangle", facet=1, **degrees)
    assert pickle.loads(pickle.dumps(member)) == member


@pytest.mark.parametrize("names", ["trace,markov", "markov,trace"])
@pytest.mark.parametrize("suffix", ["csv", "json", "tex"])
def test_constants_with_and_without_a_facet_share_a_table(run, tmp_path, names, suffix):
    path = tmp_path / f"both.{suffix}"
    assert run(f"constant {names} --element triangle -p 1-2 -o", str(path))[0] == 0
    assert [row.ok for row in check(path).rows] == [True] * 4
    with pytest.raises(InputError, match="markov has no parameter 'facet'"):
        table(of=names, element="triangle", p=1, facet=0)


def test_a_caption_cannot_give_a_facet_to_a_constant_without_one():
    with pytest.raises(InputError, match="has no facet"):
        FAMILIES["markov"].values_in({}, "where F is facet 0")
