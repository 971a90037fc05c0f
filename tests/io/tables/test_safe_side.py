"""Squares and roundings to one side, in every format, and what `check` makes of them."""

import json
import math
import os
import re
import shutil
import subprocess
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exactsat
from exactsat import Enclosure
from exactsat.arithmetic.rounding import round_significant
from exactsat.arithmetic.shown import Shown, View, safe_double

CONSTANTS = "constant trace,nitsche --element triangle,tet -p 1-3"
COEFFICIENTS = "table --problems A2,B4 -p 2,3 -q p+2,2p+1 -r 2q,inf"
FORMATS = ["t.csv", "t.json", "t.txt", "t.md", "t.tex"]


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return tmp_path_factory.mktemp("sides") / "cells.jsonl"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@given(
    st.fractions(-2000, 2000, max_denominator=10**4),
    st.sampled_from([0, Fraction(1, 10**30), Fraction(1, 10**4), 3]),
    st.sampled_from([0, Fraction(1, 10**30), Fraction(1, 10**4)]),
    st.integers(1, 20),
    st.sampled_from(["up", "down"]),
    st.booleans(),
)
def test_a_value_and_its_double_keep_to_their_side(x, below, above, digits, side, squared):
    shown = Shown.of(Enclosure(x - below, x + above, digits), digits, View(side, squared))
    truth, sign = x * x if squared else x, 1 if side == "up" else -1
    if shown.value is None:
        assert not shown.is_settled
        return
    assert sign * Fraction(shown.value) >= sign * truth
    assert sign * Fraction(safe_double(shown)) >= sign * truth
    if shown.is_settled:
        assert Decimal(shown.value) == round_significant(
            truth, digits, math.ceil if sign > 0 else math.floor
        )


@given(
    st.fractions(-2000, 2000, max_denominator=10**4),
    st.sampled_from([0, Fraction(1, 10**30), 3]),
    st.integers(1, 20),
    st.sampled_from(["up", "down"]),
)
def test_conversions_keep_the_side(x, width, digits, side):
    shown = Shown.of(Enclosure(x - width, x + width, digits), digits, View(side))
    numbers = [float(shown), round(shown), round(shown, 2), round(shown, -1)]
    numbers += [format(shown, spec) for spec in (".2f", ".1e", ".3g", ".2", "f", "+.0f")]
    numbers += [Fraction(f"{shown:.1%}"[:-1]) / 100]
    numbers += [str(sympy.Rational(sympy.Float(shown.to_mpmath(), 100)))]
    numbers += [str(sympy.Rational(shown.to_sympy()))] if shown.decided else []
    for number in map(Fraction, numbers):
        assert number >= shown.upper if side == "up" else number <= shown.lower


def test_conversions_start_from_the_printed_value():
    s = exactsat.certify("A5", 1, 3, 5, digits=3, round="up")
    assert (float(s), f"{s:.4f}", f"{s:.1f}", f"{s:>5}") == (1.03, "1.0300", "1.1", " 1.03")


def test_squared_is_no_text():
    with pytest.raises(exactsat.InputError, match="squared"):
        exactsat.certify("A5", 1, 3, 5, squared="no")


@pytest.mark.parametrize("path", ["t.txt", "t.md", "t.tex"])
@pytest.mark.parametrize("squared", ["", "--squared"])
def test_check_honours_the_side_of_least_degrees(run, path, squared):
    command = f"min-q -p 2-4 --bound 1.05 --problems B4 {squared}"
    run(f"{command} --round down -o {path}")
    below = Path(path).read_text()
    run(f"{command} --round up -o {path}")
    assert run(f"check {path}").code == 0
    Path(path).write_text(below.replace("down", "up"))
    assert "3 wrong" in run(f"check {path}").stdout


def test_a_padded_minus_is_a_sign_and_reads_back(run):
    Path("a.txt").write_text("-12 0\n0 -0.5\n")
    run("eig a.txt --index 1-2 --digits 4 -o t.tex")
    assert "{-}0.5000" in Path("t.tex").read_text()
    assert "2 checked, 0 wrong" in run("check t.tex --of eigenvalue --set A=a.txt").stdout


@pytest.mark.parametrize("side", ["up", "down"])
def test_exact_values_round_to_themselves(run, side):
    box = {"vertices": "0,0;1,1", "digits": 5, "round": side}
    assert exactsat.constant("nitsche", "square", 3, squared=True, **box).value == "12.000"
    assert exactsat.constant("trace", "interval", 7, digits=3, round=side).value == "6.00"
    Path("a.txt").write_text("2 1\n1 2\n")
    assert run(f"eig a.txt --digits 3 --round {side}").stdout.startswith("3.00\n")


@pytest.mark.parametrize(
    "command",
    [
        "certify B4 -p 3 -q 6",
        "certify B4 -p 2-3 -q 6 --squared",
        "table --problems C -p 2 -q 4",
        "constant markov --element triangle -p 2 --squared",
        "patches -p 0 -q 2 -r 3",
        "min-q -p 2 --bound 1.05 --problems B4",
        "bound -q 2p --problems B4",
        "exact B4 -p 1 -q 3 -r 4",
        "eig a.txt --index 1-2",
    ],
)
def test_every_command_rounds_to_either_side(run, command):
    Path("a.txt").write_text("-2 1\n1 5\n")

    def values(options):
        outcome = run(f"{command} --json {options}")
        assert outcome.code == 0, outcome.stderr
        assert ('"round"' in outcome.stdout) == ("--round" in options)
        own = outcome.stdout.partition('"cells"')[0]  # Those of `bound` are as they were computed.
        return [Fraction(x) for x in re.findall(r'"value": "([^"]+)"', own)]

    truths = values("--digits 25")
    assert truths
    for side, mode in (("up", math.ceil), ("down", math.floor)):
        assert values(f"--digits 6 --round {side}") == [
            round_significant(x, 6, mode) for x in truths
        ]


@pytest.mark.parametrize("path", FORMATS)
@pytest.mark.parametrize("view", ["--round up --squared", "--round down --digits 3", "--squared"])
@pytest.mark.parametrize(
    "command", [CONSTANTS, COEFFICIENTS, "constant trace --element square -p 1-3"]
)
def test_check_honours_what_the_table_says(run, store, command, view, path):
    assert run(f"{command} {view} --store {store} -o {path} --caption Mine").code == 0
    outcome = run(f"check {path} --complete --store {store}")
    assert outcome.code == 0, outcome.stdout + outcome.stderr
    assert re.search(r"\b(3|12|16) checked", outcome.stdout)


@pytest.mark.parametrize("path", FORMATS)
@pytest.mark.parametrize("digits", [5, 15])
def test_a_value_on_the_unsafe_side_fails(run, store, path, digits):
    command = f"table --problems B4 -p 3 -q 6 --digits {digits} --store {store}"
    up, down = (
        json.loads(run(f"{command} --json --round {x}").stdout)[0]["value"] for x in ("up", "down")
    )
    run(f"{command} --round up -o {path}")
    Path(path).write_text(re.sub(rf"{up}(?!\d)", down, Path(path).read_text()))
    outcome = run(f"check {path}")
    assert outcome.code == 1
    assert "unsafe side" in outcome.stdout


@pytest.mark.parametrize("compiler", ["gcc -std=c99 -x c", "g++ -std=c++11 -x c++"])
def test_the_header_compiles_and_its_doubles_are_safe(run, store, compiler):
    if not shutil.which(compiler.split()[0]) and "CI" not in os.environ:
        pytest.skip("needs a compiler")
    run(f"{CONSTANTS} --squared --round up --digits 20 --store {store} -o penalties.h")
    run("table --problems A5 -p 2-3 -q 4 --round down --label my -o s.hpp")
    Path("main.c").write_text(
        '#include <stdio.h>\n#include "penalties.h"\n#include "penalties.h"\n#include "s.hpp"\n'
        "int main(void) { int p; for (p = EXACTSAT_FIRST_P; p <= EXACTSAT_LAST_P; p++) {\n"
        '  printf("%a ", exactsat_nitsche_tetrahedron_squared[p - EXACTSAT_FIRST_P]); }\n'
        '  printf("%a", my_A5_q_4_r_2q[3 - MY_FIRST_P]); return 0; }\n'
    )
    subprocess.run(
        [*compiler.split(), "-Wall", "-Wextra", "-pedantic", "-Werror", "main.c"], check=True
    )
    *doubles, last = subprocess.check_output("./a.out", text=True).split()
    assert last == "inf"
    for p, double in enumerate(map(float.fromhex, doubles), 1):
        square = exactsat.constant("nitsche", "tet", p, digits=40) ** 2
        assert Fraction(math.nextafter(double, 0)) < square <= Fraction(double)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("constant trace --element square -p 1,3 -o t.h", "without gaps"),
        ("constant trace --element square -p 1 -o t.h --label a:b", "starts each name"),
        ("table --of eigenvalue --set A=a.txt --set index=1 --squared", "squared is for"),
        ("certify C -p 1 -q 2 --round sideways", "nearest, up, down"),
        ("table --of trace,patch -p 1", "other parameters|needs"),
    ],
)
def test_refusals(run, command, cause):
    Path("a.txt").write_text("-2 1\n1 5\n")
    outcome = run(command)
    assert outcome.code == 2
    assert re.search(cause, outcome.stderr)


def test_functions_take_the_keywords_of_their_commands():
    sides = ("down", "up")
    assert [str(exactsat.eig([[2, 1], [1, 3]], digits=3, round=x)) for x in sides] == [
        "3.61",
        "3.62",
    ]
    assert [str(exactsat.eig([[2, 1], [1, 2]], digits=3, round=x)) for x in sides] == ["3.00"] * 2
    assert str(exactsat.bound("2p", problems="A5", digits=3, round="down", jobs=1)) == "1.07"
    assert str(exactsat.min_q(4, "1.05", problems="B4", digits=3, squared=True).at_q[0]) == "1.08"
    corner = exactsat.mesh.patch_types()[-1:]
    assert (
        str(*exactsat.certify_patches(2, 4, types=corner, digits=3, round="up", jobs=1)) == "1.05"
    )
