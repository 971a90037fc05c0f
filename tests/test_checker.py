"""The stand-alone checker: its arithmetic, and that it accepts nothing false or malformed."""

import ast
import hashlib
import json
import math
import random
import shutil
import subprocess
import sys
from fractions import Fraction
from functools import cache
from pathlib import Path

import pytest
from flint import fmpz_mat
from hypothesis import given, settings
from hypothesis import strategies as st

from exactsat import certify, checker
from exactsat.checker import Ball, Refused, Unproven, Vector
from tests.marks import slow

SAMPLES = {
    path.stem.removeprefix("certificate-v1-"): path
    for path in sorted((Path(__file__).parent / "samples").glob("certificate-v1-*.json"))
}


def sample(name, /, **changes):
    certificate = json.loads(SAMPLES[name].read_text())
    for part in ("problem", "claim", "witness"):
        certificate[part] |= {key: changes[key] for key in changes if key in certificate[part]}
    return certificate


def code(certificate):
    try:
        checker.check(certificate)
    except Unproven:
        return 1
    except Refused:
        return 2
    return 0


@cache
def code_of_sample(name):
    return code(sample(name))


def holds(ball, x):
    return ball.ends()[0] <= x <= ball.ends()[1]


def test_ball_operations_enclose_their_extremes():
    rng = random.Random(1)
    for _ in range(1500):
        bits = rng.randint(1, 12)
        a, b, c = (Ball(rng.randint(-999, 999), rng.randint(0, 40), bits) for _ in range(3))
        x, y, z = (rng.choice(ball.ends()) for ball in (a, b, c))
        assert holds(a + b, x + y) and holds(a - b, x - y) and holds(a * b, x * y)
        assert holds(a * -7 + 3, 3 - 7 * x) and holds(Ball.around(x / 7, bits), x / 7)
        u, v = Vector.of([a, b]), Vector.of([c, a])
        assert holds(u.dot(v), x * z + y * x)
        assert holds(u.times(v).dot(u), x * z * x + y * x * y)
        if a.ends()[0] > 0:
            assert holds(a.inverse(), 1 / x)
        else:
            with pytest.raises(Unproven):
                a.inverse()


def inertia_by_descartes(triangle):
    size = range(len(triangle))
    coefficients = (
        fmpz_mat([[triangle[max(i, j)][min(i, j)] for j in size] for i in size]).charpoly().coeffs()
    )
    signs = [c > 0 for c in coefficients if c]
    positive = sum(a != b for a, b in zip(signs, signs[1:], strict=False))
    return len(size) - positive - next(k for k, c in enumerate(coefficients) if c), positive


def test_counts_of_eigenvalues():
    rng = random.Random(2)
    for _ in range(600):
        n = rng.randint(1, 6)
        rows = [[rng.choice([0, 0, 1, -1, 2, 5]) for _ in range(i + 1)] for i in range(n)]
        negative, positive = inertia_by_descartes(rows)
        exact = [[Fraction(x, 6) for x in row] for row in rows]
        assert checker.exact_inertia(exact) == (negative, positive)
        fine = [[Ball.around(x, 99) for x in row] for row in exact]
        assert checker.bound_nonpositive(fine) >= n - positive
        if negative + positive == n:
            assert checker.bound_nonpositive(fine) == negative
        # Wide balls with the matrix at a corner.
        bits, rad = rng.randint(2, 9), rng.randint(0, 60)
        wide = [[Ball((x << bits) + rng.choice([rad, -rad]), rad, bits) for x in r] for r in rows]
        assert checker.bound_nonpositive(wide) >= n - positive


@pytest.mark.parametrize("count", [7, 12, 30])
def test_eta_bounds_the_error_of_the_shifts(count):
    cell = checker.read_cell(sample("resolvents")["problem"])
    first, step = Fraction(1, 2), Fraction(5000 ** (1 / (2 * count - 2))).limit_denominator(999)
    eta = checker.Shifts(cell, first, step, count, 200).eta
    points = [float(first * step ** (2 * k)) for k in range(count)]
    worst = 0
    for i in range(2001):
        rho, eigenvalue = 1, 0.6 * (1620 / 0.6) ** (i / 2000)
        for s in points:
            rho *= (eigenvalue - s) / (eigenvalue + s)
        worst = max(worst, rho**2)
    assert worst <= eta < 100 * worst


def test_a_pencil_needs_only_the_first_half():
    first_half, _ = Path(checker.__file__).read_text("utf-8").split("# Saturation coefficients.")
    names = {"__name__": __name__}
    exec(first_half, names)
    assert "read_cell" not in names
    assert names["check"](sample("inertia")) == checker.check(sample("inertia"))
    with pytest.raises(names["Unproven"]):
        names["check"](sample("inertia", index=2))


def test_runs_copied_out_with_the_standard_library_only(tmp_path):
    nodes = list(ast.walk(ast.parse(Path(checker.__file__).read_text(encoding="utf-8"))))
    names = [n.module for n in nodes if isinstance(n, ast.ImportFrom)]
    names += [alias.name for n in nodes if isinstance(n, ast.Import) for alias in n.names]
    assert {name.split(".")[0] for name in names} <= sys.stdlib_module_names
    shutil.copy(checker.__file__, tmp_path)
    (tmp_path / "false.json").write_text(json.dumps(sample("inertia", index=2)))

    def run(*files):
        line = [sys.executable, "-I", "-S", "checker.py", *files]
        return subprocess.run(line, cwd=tmp_path, capture_output=True, text=True)

    done = run(*(path for name, path in SAMPLES.items() if name not in checker.EXTENSIONS))
    assert (done.returncode, done.stdout.count(": proven: ")) == (0, 4)
    assert hashlib.sha256(b"2\n1 3\n").hexdigest() in done.stdout
    assert run("false.json", SAMPLES["inertia"]).returncode == 1
    assert run("missing.json").returncode == run().returncode == 2


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        *(("resolvents", {"name": name}) for name in ("A1", "A3", "A4", "A5", "B3", "C")),
        *(("resolvents", {"p": p}) for p in (1, 3, 4)),
        *(("resolvents", {"q": q}) for q in (2, 3, 5, 8)),
        *(("resolvents", {"r": r}) for r in (4, 7, 9, 10**5, "inf")),
        *(("resolvents", {"first": first}) for first in ("0.7", "1e-9", "0", "-1")),
        *(("resolvents", {"step": step}) for step in ("1", "1.0001", "2", "-2")),
        ("resolvents", {"aspect": "1.001"}),
        ("resolvents", {"count": 5}),
        ("resolvents", {"bits": 30}),
        ("resolvents", {"digits": 9}),
        ("resolvents", {"value": "1.000000000"}),
        ("resolvents", {"lower": "inf", "upper": "inf", "value": "inf"}),
        ("resolvents", {"lower": "-2", "upper": "-2", "value": None}),
        ("inertia", {"index": 2}),
        ("inertia", {"index": -1}),
        ("inertia", {"lower": "1.382"}),
        ("inertia", {"upper": "1.3819"}),
        ("inertia", {"lower": "1.4"}),
        ("inertia", {"lower": "1.3"}),
        ("inertia", {"value": "1.40"}),
        ("inertia", {"A": [["2"], ["0", "3"]]}),
        ("inertia", {"B": [["2"], ["0", "2"]]}),
        ("inertia", {"B": [["1"], ["0", "-1"]], "lower": "-9", "upper": "9", "value": None}),
        ("inertia", {"B": [["1"], ["1", "1"]], "lower": "-9", "upper": "9", "value": None}),
        *(("unseen-load", {"moments": m}) for m in ([0, 0, 0], [1, 1, 1], [1, 0, 2], [1, 0, 1, 0])),
        ("unseen-load", {"q": 4}),
        ("unseen-load", {"r": 3}),
        ("unseen-load", {"p": 1}),
        ("unseen-load", {"name": "B1"}),
        ("unseen-load", {"upper": "5"}),
        *(("same-solutions", {"name": name}) for name in ("B1", "B3", "A1", "A2")),
        ("same-solutions", {"p": 1}),
        ("same-solutions", {"name": "A5", "q": 3, "r": 4}),
        ("same-solutions", {"name": "A5", "q": 2, "r": 4}),
        ("same-solutions", {"lower": "1.00001", "upper": "1.00001"}),
        ("same-solutions", {"lower": "0.999999", "upper": "0.999999"}),
    ],
    ids=str,
)
def test_an_altered_field_is_not_proven(name, changes):
    assert code_of_sample(name) == 0
    assert code(sample(name, **changes)) == 1


@pytest.mark.parametrize("trials", [6, slow(30)])
def test_no_witness_proves_a_bound_just_past_the_true_value(trials):
    truth, rng, accepted = certify("A2", 2, 4, 8, digits=40), random.Random(3), 0
    for _ in range(trials):
        count = rng.randint(4, 60)
        witness = {"count": count, "bits": rng.choice([16, 40, 70, 100, 200]), "value": None}
        witness |= {"first": "0.3", "step": f"{20000 ** (1 / (2 * count - 2)):.6f}"}
        assert code(sample("resolvents", lower=str(truth.upper), upper="2", **witness)) == 1
        assert code(sample("resolvents", lower="1", upper=str(truth.lower), **witness)) == 1
        accepted += code(sample("resolvents", lower="1.00001", upper="2", **witness)) == 0
    assert accepted > trials // 3


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("resolvents", {"p": True}),
        ("resolvents", {"name": "B(e1,e2)"}),
        ("resolvents", {"aspect": "0"}),
        ("resolvents", {"lower": "1/0"}),
        ("resolvents", {"upper": "1e999999999"}),
        ("resolvents", {"upper": "٢"}),
        ("resolvents", {"bits": 10**9}),
        ("resolvents", {"count": 20_000, "bits": 100_000}),
        ("resolvents", {"p": 2000, "q": 4000, "r": 8000}),
        ("inertia", {"index": 0}),
        ("inertia", {"A": [["2", "1"], ["1", "3"]]}),
        ("inertia", {"A": [["1e49000"] * i for i in range(1, 99)]}),
        ("inertia", {"A": [[]] * 9000}),
        ("inertia", {"B": [["1"]]}),
    ],
    ids=lambda value: str(value)[:40],
)
def test_malformed_or_costly_fields_are_refused(name, changes):
    assert code(sample(name, **changes)) == 2


def test_files_as_they_are_saved_or_damaged(tmp_path):
    text, path = SAMPLES["inertia"].read_text(), tmp_path / "c.json"

    def outcome(data):
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
        return checker.main([str(path)])

    for encoding in ("utf-8-sig", "utf-16"):
        assert outcome(text.replace("\n", "\r\n").encode(encoding)) == 0
    assert outcome(text.replace('"1.36"', '"1.36' + "0" * 9000 + '1"')) == 0
    for new in ("2", "true", "1.0", "NaN", "1" * 9000, '1, "version": 1', '1, "more": 1'):
        assert outcome(text.replace('"version": 1', f'"version": {new}')) == 2
    for data in ("", "[" * 10**6, "[]", text[:-9], b"\xff\x00\xfe"):
        assert outcome(data) == 2


JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-3, 24)
    | st.sampled_from([10**17, "inf", "pencil", "inertia", "resolvents", "C", "1e-400", "-0"])
    | st.fractions(-3, 3).map(str)
    | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner),
    max_leaves=4,
)


@settings(max_examples=300)
@given(st.sampled_from(list(SAMPLES)), st.data())
def test_any_value_in_any_place_gets_a_verdict(name, data):
    node = certificate = sample(name)
    while True:
        key = data.draw(st.sampled_from(list(node if isinstance(node, dict) else range(len(node)))))
        if not isinstance(node[key], dict | list) or not data.draw(st.integers(0, 5)):
            break
        node = node[key]
    node[key] = data.draw(JSON)
    if code(certificate) == 0 and name != "inertia":
        problem, claim = certificate["problem"], certificate["claim"]
        truth = certify(*list(problem.values())[:4], aspect=problem["aspect"], digits=20)
        lower, upper = (
            math.inf if claim[end] == "inf" else Fraction(claim[end]) for end in ("lower", "upper")
        )
        assert lower <= truth.lower <= truth.upper <= upper


@given(
    st.sampled_from(list(SAMPLES)), st.integers(0, 400), st.integers(0, 9), st.binary(max_size=3)
)
def test_damaged_bytes_get_a_verdict(tmp_path_factory, name, start, length, noise):
    data, path = SAMPLES[name].read_bytes(), tmp_path_factory.getbasetemp() / "damaged.json"
    path.write_bytes(data[:start] + noise + data[start + length :])
    assert checker.main([str(path)]) in (0, 1, 2)


@pytest.mark.parametrize(
    "change", [{"aspect": "1." + "7" * 999}, {"upper": "1e49000", "value": None}]
)
def test_long_numbers_that_would_slow_the_check_are_refused(change):
    name = next(name for name in SAMPLES if sample(name)["witness"]["method"] == "resolvents")
    assert code(sample(name, **change)) == 2
