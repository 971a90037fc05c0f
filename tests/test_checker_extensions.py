"""The two further files of the checker: their functions, their claims, and altered claims."""

import json
import random
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest

import exactsat
from exactsat import checker
from exactsat.checker import Ball, Refused, Unproven
from exactsat.io.claims import parts_of
from tests.marks import slow

SAMPLES = Path(__file__).parent / "samples"
PROBLEMS = ["A1", "A2", "A3", "A4", "A5", "B1", "B2", "B3", "B4", "C"]
ELEMENTS = {
    "interval": ["0;sqrt(2)"],
    "triangle": ["0,0;3,1;1/2,2", "0,0;1,0;sqrt(2),1+2*sqrt(3)"],
    "square": ["3,0;0,1", "0,0;2,0;3,1;1,1"],
    "tetrahedron": ["0,0,0;2,0,0;0,3,0;1,1,1"],
    "prism": ["0,0,0;2,0,0;0,1,0;1,0,3;3,0,3;1,1,3"],
    "cube": ["0,0,0;1,0,0;1,2,0;0,2,0;1,0,3;2,0,3;2,2,3;1,2,3"],
}
series = checker.extension("series")


@pytest.mark.parametrize("bits", [16, 40, 300])
def test_pi_exp_and_zeta_hold_their_values(bits):
    mp = mpmath.MPContext()
    mp.dps = 130

    def holds(ball, value, slack=2**24):
        low, high = ball.ends()
        return low <= Fraction(mp.nstr(value, 125)) <= high and ball.rad < slack

    assert holds(series.pi(bits), mp.pi)
    for x in (-40, -3, 0, 1):
        assert holds(series.exp(Ball.around(Fraction(x, 3), bits)), mp.exp(mp.mpf(x) / 3))
    for n, a in [(2, 50.25), (9, 60.5), (2, 1.25), (30, 2.0)]:
        slack = 2**24 if a > 50 else 2 ** (bits + 30)
        assert holds(series.hurwitz_zeta(n, Fraction(a), bits), mp.zeta(n, a), slack)


def test_an_exponential_with_too_few_bits_stops_before_its_radius_explodes():
    with pytest.raises(Unproven, match="too few bits"):
        series.exp(Ball.around(-6_283_185, 25))


def test_a_long_aspect_counts_as_work():
    problem = {"name": "A2", "p": 100, "q": 102, "r": "inf", "aspect": "1"}
    series.afford_series(checker.read_cell(problem), 30, 64)
    with pytest.raises(Refused, match="operations"):
        series.afford_series(checker.read_cell(problem | {"aspect": "1." + "7" * 240}), 30, 64)


def test_a_coordinate_may_hold_a_multiple_of_a_root():
    read = checker.extension("monomials").read_coordinate
    assert read("1/2-3*sqrt(5)/4") == {1: Fraction(1, 2), 5: Fraction(-3, 4)}
    assert read("12*sqrt(2)+sqrt(2)-7") == {1: -7, 2: 13}
    for text in ("2sqrt(3)", "2*3", "1/2*sqrt(3)", "sqrt(3)*2", "sqrt(3)/0", "1+", ""):
        with pytest.raises(Refused):
            read(text)


def certificate_of(result):
    problem, claim, witness = parts_of(result)
    parts = {"problem": problem, "claim": claim, "witness": witness}
    return {"format": checker.FORMAT, "version": checker.VERSION} | parts


def passes(certificate):
    try:
        return bool(checker.check(certificate))
    except (Unproven, Refused):
        return False


def random_coefficient(rng):
    p = rng.randint(1, 2)
    aspect = rng.choice([1, 1, 2, "2/3"])
    return exactsat.certify(rng.choice(PROBLEMS), p, p + 2, "inf", aspect=aspect, digits=8)


def random_constant(rng):
    name = rng.choice(["trace", "markov", "nitsche", "penalty"])
    element = rng.choice(list(ELEMENTS))
    facets = len(checker.extension("monomials").facets_of(element))
    facet = None if name == "markov" else rng.choice([None, *range(facets)])
    p = 1 if element in ("cube", "prism") else rng.randint(1, 2)
    vertices = rng.choice(ELEMENTS[element])
    return exactsat.constant(name, element, p, vertices=vertices, facet=facet, digits=8)


@pytest.mark.parametrize("seed", [*range(6), *map(slow, range(6, 40))])
@pytest.mark.parametrize("make", [random_coefficient, random_constant])
def test_true_claims_pass_and_false_ones_never(make, seed):
    """The false claims lie beside the true interval, and come with weaker witnesses too."""
    rng = random.Random(seed)
    result = make(rng)
    true = certificate_of(result)
    assert passes(true)
    for _ in range(5 if seed < 6 else 30):
        step = Fraction(result.upper) / 10 ** rng.randint(1, 14)
        ends = rng.choice([(result.upper + step, 10**6), (0, result.lower - step)])
        lower, upper = (checker.fraction_text(Fraction(end)) for end in ends)
        witness = {
            key: rng.choice([x, rng.randint(1, x)]) if isinstance(x, int) else x
            for key, x in true["witness"].items()
        }
        claim = {"lower": lower, "upper": upper, "digits": 8, "value": None}
        assert not passes(true | {"claim": claim, "witness": witness})


@pytest.mark.parametrize("method", ["series", "monomials"])
def test_an_altered_problem_does_not_pass(method):
    true = json.loads((SAMPLES / f"certificate-v1-{method}.json").read_text())
    junk = [None, True, -1, 0, 1, 2, 4, "", "1/2", "2", "inf", "A3", "trace", "square", [], {}]
    junk += [[["0", "0"], ["1", "0"], [x, "sqrt(3)/2"]] for x in ("0.6", "sqrt(2)", "sqrt(-1)", 1)]
    for key, own in true["problem"].items():
        for other in junk:
            is_same = other == own and type(other) is type(own)
            is_mirrored = key == "aspect" and other == "1"
            if not (is_same or is_mirrored):
                assert not passes(true | {"problem": true["problem"] | {key: other}}), (key, other)


@pytest.mark.parametrize("method", ["series", "monomials"])
def test_copied_out_it_needs_just_its_own_file(tmp_path, method):
    def attempt():
        sample = SAMPLES / f"certificate-v1-{method}.json"
        command = [sys.executable, "-I", "-S", "checker.py", sample]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    shutil.copy(checker.__file__, tmp_path)
    refusal = attempt()
    assert refusal.returncode == 2 and f"checker_{method}.py" in refusal.stderr
    shutil.copy(own := Path(checker.__file__).with_name(f"checker_{method}.py"), tmp_path)
    assert attempt().returncode == 0
    assert len(own.read_text("utf-8").splitlines()) <= 400


def test_bound_writes_a_certificate_for_each_cell(run, tmp_path):
    outcome = run("bound -q p+3 --problems B2 --json --jobs 1 --certificates", tmp_path / "cells")
    found = json.loads(outcome.stdout)
    assert len(list((tmp_path / "cells").iterdir())) == len(found["cells"]) > 0
    assert found["theorem_from"] is None
    bounded = exactsat.bound("2p", problems="A5", digits=5, jobs=1)
    assert bounded.theorem_from == max(cell.p for cell in bounded.cells) + 1
