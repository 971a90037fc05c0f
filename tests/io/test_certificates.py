"""Certificates as they are written, by the library and by the commands."""

import json
import random
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from flint import arb, arb_mat
from scipy import sparse

from exactsat import InputError, certify, checker, eig, verify, write_certificate
from exactsat.io.certificates import file_name, require_certifiable_pencil
from exactsat.io.check.paper import paper_values
from exactsat.saturation.problems import TEN_PROBLEMS
from tests.marks import slow

PAPER = Path(__file__).parents[2] / "proofs" / "certificates"
PROBLEMS = [*TEN_PROBLEMS, "A(e2)", "A(e2,e4)", "A(e2,e3,e4)", "B(e2,e4)", "B(e4)"]


def round_trip(result, tmp_path):
    """The certificate is proven and sharp: with either end moved past the result, it is not."""
    path = tmp_path / "certificate.json"
    write_certificate(result, path)
    assert verify(path)
    certificate = json.loads(path.read_text())
    claim = certificate["claim"]
    if result.value != "inf":
        hair = (abs(result.upper) or 1) * Fraction(1, 10 ** (result.digits + 30))
        for end, moved in (("lower", result.upper + hair), ("upper", result.lower - hair)):
            wide = {"lower": str(result.lower - 1), "upper": str(result.upper + 1), "value": None}
            with pytest.raises(checker.Unproven):
                checker.check(certificate | {"claim": claim | wide | {end: str(moved)}})
    return claim


def random_cells(seed, count, digits):
    rng = random.Random(seed)
    for i in range(count):
        problem = PROBLEMS[i % len(PROBLEMS)]
        p = rng.randint(problem == "C", 5)
        q = max(2, p + rng.choice([0, 1, 1, 2, 2, 3, 6]))
        aspect = rng.choice([1, 1, 4, "1/3", "1000", "1/1000000", "1000000"])
        r = q + rng.choice([0, 1, 1, 2, 5, 9])
        yield certify(problem, p, q, r, aspect=aspect, digits=rng.choice(digits))


@pytest.mark.parametrize(("count", "digits"), [(len(PROBLEMS), [1, 2, 5]), slow(60, [1, 2, 5, 12])])
def test_random_coefficients(count, digits, tmp_path):
    for result in random_cells(1, count, digits):
        assert round_trip(result, tmp_path)["value"] == result.value


@pytest.mark.slow
def test_random_coefficients_to_many_digits(tmp_path):
    for result in [*random_cells(2, 15, [20, 30, 40]), certify("B3", 2, 3, 5, digits=100)]:
        assert round_trip(result, tmp_path)["value"] == result.value


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_lowest_degrees(problem, tmp_path):
    """A cell needs a test function of degree q and a load of degree p; no other is refused."""
    edges = set(checker.DIRICHLET_EDGES.get(problem, problem))
    least_q = max(len(edges & {"1", "3"}), len(edges & {"2", "4"}))
    for p, q, r in [(0, 1, 2), (0, 2, 3), (0, 2, 4), (1, 1, 3), (1, 2, 3), (2, 2, 3), (4, 2, 3)]:
        if q < least_q or (problem, p) == ("C", 0):
            with pytest.raises(InputError):
                certify(problem, p, q, r, digits=4)
        else:
            result = certify(problem, p, q, r, digits=4)
            assert round_trip(result, tmp_path)["value"] == result.value


def hilbert(n):
    return [[Fraction(1, i + j + 1) for j in range(n)] for i in range(n)]


@pytest.mark.parametrize(
    ("a", "b", "digits"),
    [
        ([[2, 1], [1, 3]], None, 100),
        ([[0, 1, 0], [1, 0, 0], [0, 0, 0]], None, 5),
        ([[1, 1, 0], [1, 1, 0], [0, 0, 2]], hilbert(3), 1),
        ([["1.25", 0], [0, "-0.35"]], None, 2),
        ([[1e-300, 0.0], [0.0, 1e300]], None, 20),
        ([[Fraction(1, 3**9999)]], [[7]], 10),
        ([[int(i == j) for j in range(12)] for i in range(12)], hilbert(12), 30),
        slow([[int(i == j) for j in range(30)] for i in range(30)], hilbert(30), 30),
    ],
    ids=range(8),
)
def test_pencils(a, b, digits, tmp_path):
    for index in {1, -1, (len(a) + 1) // 2}:
        result = eig(a, b, index=index, digits=digits)
        if len(a) == 1:  # Too long for str().
            write_certificate(result, tmp_path / "long.json")
            assert verify(tmp_path / "long.json").detail.endswith(str(result))
        else:
            assert round_trip(result, tmp_path)["value"] == result.value


def test_nothing_is_written_without_a_proof(tmp_path):
    true = certify("B1", 2, 4, digits=8)
    for result, cause in [
        (replace(true, p=3), "does not confirm"),
        (eig(arb_mat([[arb(2, 1e-20)]]), digits=5), "balls"),
        (1.5, "only results"),
    ]:
        with pytest.raises(InputError, match=cause):
            write_certificate(result, tmp_path / "c.json")
    assert not list(tmp_path.iterdir())
    require_certifiable_pencil(1000, 30)
    with pytest.raises(InputError, match="limit"):
        require_certifiable_pencil(1000, 3000)


@pytest.mark.parametrize(
    ("a", "b", "cause"),
    [
        ([[2, 1j], [-1j, 2]], None, "it is complex"),
        ([[arb(2).sqrt()]], [[1]], "A has balls or irrational entries"),
        ([[1]], [[arb(2).sqrt()]], "B has balls or irrational entries"),
        ([[2, 1], [1, 2]], [[1, 1], [1, 1]], "B is singular"),
        ([[2, 1j], [-1j, 2]], [[1, 0], [0, 0]], "it is complex, and B is singular"),
        (sparse.identity(2001), None, "its order 2001 is past the limit of 2000"),
        (sparse.block_diag([[[2, 1j], [-1j, 2]], sparse.identity(1000)]), None, "it is complex"),
    ],
    ids=range(7),
)
def test_a_refused_pencil_gets_just_the_causes_that_apply(a, b, cause, tmp_path):
    with pytest.raises(InputError, match=f"^no certificate for this pencil: {cause}$"):
        write_certificate(eig(a, b, digits=5), tmp_path / "c.json")


def test_commands(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    line = "certify B --dirichlet e2,e4 -p 2 -q 4 --aspect 1/3 --digits 9 --json"
    assert run(line, "--certificate", "b.json") == run(line)
    line = "table --problems A5,C -p 2 -q p+1 -q 3 -q 2p --jobs 1"
    assert run(line, "--certificates", "new/all") == run(line)
    outcome = run("verify b.json new/all")
    assert (outcome.code, outcome.stdout.count(": proven: ")) == (0, 5)

    Path("false.json").write_text(Path("b.json").read_text().replace('"p": 2', '"p": 1'))
    assert run("verify false.json b.json").code == 1
    outcome = run("verify --json b.json new false.json")
    verdicts = [row["verdict"] for row in json.loads(outcome.stdout)]
    assert (outcome.code, verdicts) == (2, ["proven", "refused", "not proven"])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("certify A2 -p 400 -q 800 -r inf --certificate c.json", "limit"),
        ("certify A2 -p 900 -q 2p --certificate c.json", "limit"),
        ("certify A2 -p 4 -q 8 --digits 9000 --certificate c.json", "limit"),
        ("certify A2 -p 4 -q 8 --certificate nowhere/c.json", "folder"),
        ("table -p 400 -q 2p -r inf --certificates all", "limit"),
        ("table --certificates file/all", "not a folder"),
    ],
)
def test_refusals_come_before_any_result(line, cause, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("file").touch()
    outcome = run(line)
    assert (outcome.code, outcome.stdout) == (2, "") and cause in outcome.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_every_value_of_the_paper_has_its_certificate():
    values = paper_values()
    names = {file_name(value.cell) for value in values} | {"B4-p3-q6-rinf.json"}
    assert names == {f.name for f in PAPER.glob("*.json")}
    for cell, _, printed in values:
        certificate = checker.load(PAPER / file_name(cell))
        problem, claim = certificate["problem"], certificate["claim"]
        assert list(problem.values()) == [cell.problem.name, cell.p, cell.q, cell.r, "1"]
        assert claim["digits"] == 20
        assert abs(Fraction(claim["value"]) - Fraction(printed)) <= Fraction(1, 20_000)


@pytest.mark.slow
def test_the_certificates_of_the_paper_are_proven(run):
    outcome = run("verify", PAPER)
    assert (outcome.code, outcome.stdout.count(": proven: ")) == (0, 146)


def test_a_notebook_shows_the_verdict_with_its_detail_as_text():
    from exactsat.io.certificates import Verification

    shown = Verification(False, "q + 1 <= r")._repr_html_()
    assert shown == "<strong>NOT PROVEN:</strong> <code>q + 1 &lt;= r</code>"


@pytest.mark.parametrize(
    ("cell", "digits"),
    [(("B1", 1, 2, 3), 60), (("B2", 1, 2, 3), 120), (("A5", 1, 3, 4), 70)],
)
def test_the_first_witness_has_enough_bits(tmp_path, monkeypatch, cell, digits):
    attempts, honest = [], checker.check
    monkeypatch.setattr(checker, "check", lambda data: attempts.append(data) or honest(data))
    write_certificate(certify(*cell, digits=digits), tmp_path / "s.json")
    assert len(attempts) == 1
