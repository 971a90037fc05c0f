"""`exactsat eig` with ranges, bounds and vectors, on singular, complex and sparse pencils."""

import csv
import json
import shlex
from pathlib import Path

import mpmath
import numpy as np
import pytest
from scipy import sparse

from exactsat import Undecided

ORDER = 2100  # Past the dense limit.


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    texts = {
        "chain.txt": "2 -1 0\n-1 2 -1\n0 -1 2\n",  # 2 - √2, 2 and 2 + √2.
        "ends.txt": "1 0 0\n0 0 0\n0 0 1\n",  # With the chain: 1 and 2.
        "indefinite.txt": "1 2 0\n2 1 0\n0 0 1\n",
        "penalty.txt": "1e30 0 0\n0 2 1\n0 -1 2\n",
        "lopsided.txt": "2 0\n2 2\n",
        "hermitian.txt": "2 i\n-i 2\n",
        "roots.txt": "sqrt(2) 2\n2 2*sqrt(2)\n",  # Singular, which no ball shows.
    }
    for name, text in texts.items():
        Path(name).write_text(text)


@pytest.fixture
def neumann():
    """Its eigenvalue k is 4 sin²((k - 1)π / 2n)."""
    diagonal = np.r_[1.0, np.full(ORDER - 2, 2.0), 1.0]
    matrix = sparse.diags([-1.0, diagonal, -1.0], [-1, 0, 1], shape=(ORDER, ORDER))
    sparse.save_npz("neumann.npz", matrix.tocsr())
    return matrix


@pytest.mark.parametrize(
    ("index", "expected"),
    [
        ("1-3", {1: "0.586", 2: "2.00", 3: "3.41"}),
        ("-1,1,1", {-1: "3.41", 1: "0.586"}),
        ("2..-1", {2: "2.00", 3: "3.41"}),
        ("2-2", {2: "2.00"}),
    ],
)
def test_a_range_or_a_list_gives_a_list_of_the_single_objects(run, index, expected):
    listed = json.loads(run(f"eig chain.txt --digits 3 --json --index {index}").stdout)
    assert [(fields["index"], fields["value"]) for fields in listed] == list(expected.items())
    for fields in listed:
        alone = run(f"eig chain.txt --digits 3 --json --index {fields['index']}")
        assert json.loads(alone.stdout) == fields


@pytest.mark.parametrize(
    ("name", "row"), [("t.txt", "3   3.41"), ("t.md", "| 3.41"), ("t.tex", "$3$ & $3.41")]
)
def test_the_extension_chooses_the_table(run, name, row):
    assert run(f"eig chain.txt --index 1-3 --digits 3 -o {name}") == (0, "", "")
    assert " ".join(row.split()) in " ".join(Path(name).read_text("utf-8").split())


def test_csv_has_the_bounds(run):
    output = run("eig chain.txt --index 1,3 --digits 3 --format csv").stdout
    first, last = csv.DictReader(output.splitlines())
    assert list(first) == ["index", "digits", "value", "lower", "upper"]
    assert float(last["lower"]) < 2 + 2**0.5 < float(last["upper"])


def test_the_latex_comment_writes_the_table_again(run):
    table = run("eig lopsided.txt --symmetrize --index 1-2 --vectors v.npy --format latex").stdout
    assert run("", *shlex.split(table.splitlines()[0])[2:]).stdout == table


@pytest.mark.parametrize(
    ("arguments", "caveat"),
    [
        ("lopsided.txt --symmetrize", "symmetric or Hermitian part"),
        ("chain.txt ends.txt", "the 2 finite eigenvalues"),
        ("roots.txt --max-bits 100", "rounding is undecided"),
    ],
)
def test_a_caption_does_not_hide_what_the_table_means(run, arguments, caveat):
    output = run(f"eig {arguments} --index 1-2 --format markdown --caption Modes").stdout
    assert "Modes" in output and caveat in output


@pytest.mark.parametrize("question", ["--index 1", "--index 1-2", "--above 0"])
def test_more_bits_are_advised_only_where_they_were_the_cause(run, monkeypatch, question):
    line = f"eig roots.txt --max-bits 100 {question}"
    assert "raise --max-bits" in run(line).stderr

    def fail(*_):
        raise Undecided("53 bits do not hold the entries")

    monkeypatch.setattr("exactsat.linalg.pencils.dense.DenseSpectrum.enclose", fail)
    code, _, errors = run(line)
    assert code == 3
    assert "raise --max-bits" not in errors


def test_an_undecided_index_leaves_the_others(run):
    code, output, errors = run("eig roots.txt --index 1-2 --digits 4 --max-bits 100 --json")
    zero, other = json.loads(output)
    assert (code, zero["value"], other["value"]) == (3, None, "4.243")
    assert float(zero["lower"]) < 0 < float(zero["upper"]) and "eigenvalue 1: " in errors


@pytest.mark.parametrize(
    ("name", "bound", "code", "holds", "count"),
    [
        ("chain.txt", "0.5", 0, True, 0),
        ("chain.txt", "-1/3", 0, True, 0),
        ("chain.txt", "2", 1, False, 2),
        ("chain.txt ends.txt", "1000", 1, False, 2),
        ("hermitian.txt", "1", 1, False, 1),
        ("roots.txt --max-bits 100", "0", 3, None, None),
    ],
)
def test_above(run, name, bound, code, holds, count):
    as_json, as_text = (run(f"eig {name} --above {bound} {flag}") for flag in ("--json", ""))
    assert json.loads(as_json.stdout) == {"above": bound, "holds": holds, "count_not_above": count}
    assert as_json.code == as_text.code == code
    assert ("raise --max-bits" in as_text.stderr) == (holds is None)
    assert as_text.stdout.startswith({0: "proven", 1: "refuted", 3: "undecided"}[code])


def test_above_says_that_it_takes_no_digits(run):
    assert run("eig chain.txt --above 0").stderr == ""
    assert "--digits has no effect" in run("eig chain.txt --above 0 --digits 5").stderr


def test_a_singular_mass_has_fewer_eigenvalues(run):
    code, output, errors = run("eig chain.txt ends.txt --digits 3 --vectors v.npy")
    assert code == 0 and output.startswith("2.00\n") and "the 2 finite eigenvalues" in output
    assert "A + cB" in errors
    assert np.allclose(np.load("v.npy"), np.array([[1], [0], [-1]]) / 2**0.5)


def test_hermitian_vectors_follow_the_order_of_the_indices(run):
    listed = json.loads(run("eig hermitian.txt --index 2,1 --vectors v.npy --json").stdout)
    vectors = np.load("v.npy")
    assert [float(fields["value"]) for fields in listed] == [3, 1]
    assert all(float(fields["vector_error"]) < 1e-15 for fields in listed)
    assert np.allclose([[2, 1j], [-1j, 2]] @ vectors, vectors * [3, 1])
    assert np.allclose(vectors.conj().T @ vectors, np.eye(2))


def test_a_sparse_neumann_problem(run, neumann):
    code, output, _ = run("eig neumann.npz --index 1-2 --vectors v.npy --json")
    zero, second = json.loads(output)
    with mpmath.workdps(50):
        expected = 4 * mpmath.sin(mpmath.pi / (2 * ORDER)) ** 2
        assert mpmath.mpf(second["value"]) == mpmath.mpf(mpmath.nstr(expected, 30))
    assert (code, zero["value"], zero["lower"], zero["upper"]) == (0, "0", "0", "0")
    vectors = np.load("v.npy")
    assert np.allclose(vectors.T @ vectors, np.eye(2))
    assert abs(neumann @ vectors - vectors * [0, float(expected)]).max() < 1e-15


def test_a_sparse_result_has_no_certificate(run, neumann):
    code, output, errors = run("eig neumann.npz --certificate proof.json")
    assert (code, output) == (2, "") and "sparse" in errors and not Path("proof.json").exists()


@pytest.mark.parametrize("arguments", ["hermitian.txt", "chain.txt ends.txt", "roots.txt"])
def test_pencils_that_the_checker_does_not_take_still_get_their_value(run, arguments):
    code, output, errors = run(f"eig {arguments} --certificate proof.json")
    assert code == 2 and "lies in" in output and "no certificate" in errors
    assert not Path("proof.json").exists()


def test_hints_are_given_only_where_they_help(run):
    assert "swap" in run("eig chain.txt indefinite.txt").stderr
    both, penalty = run("eig indefinite.txt indefinite.txt"), run("eig penalty.txt")
    assert "negative eigenvalue" in both.stderr and "swap" not in both.stderr
    assert "not symmetric" in penalty.stderr and "rounding" not in penalty.stderr


@pytest.mark.parametrize(
    ("options", "remark"),
    [("--index 1 --index 2", "--index 1,2"), ("--index 2 --vectors v.csv", "binary .npy")],
)
def test_a_likely_slip_gets_a_remark(run, options, remark):
    code, output, errors = run(f"eig chain.txt --digits 3 {options}")
    assert code == 0 and output.startswith("2.00\n") and remark in errors


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("chain.txt --index 1-4", "limit of 3"),
        ("chain.txt --index 3-1", "empty"),
        ("chain.txt ends.txt --index 3", "only 2 eigenvalues are finite"),
        ("chain.txt --vectors chain.txt", "would overwrite"),
        ("chain.txt --vectors v.npy --certificate v.npy", "would overwrite"),
        # These are refused before any file is read.
        ("missing --index 1:3", "1-6"),
        ("missing --index 0-2", "no index 0"),
        ("missing --max-bits many", "max-bits"),
        ("missing --above high", "the bound"),
        ("missing --above 1 --index 1", "verdict"),
        ("missing --above 1 --vectors v.npy", "verdict"),
        ("missing --above 1 --format csv", "verdict"),
    ],
)
def test_bad_requests(run, arguments, cause):
    code, output, errors = run(f"eig {arguments}")
    assert (code, output) == (2, "") and cause in errors
