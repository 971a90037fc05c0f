"""`bound`, as a function and as a command."""

import json
import math
from fractions import Fraction

import pytest

import exactsat
from exactsat.saturation.robustness import growth, supremum


@pytest.fixture
def little_work(monkeypatch):
    monkeypatch.setattr(supremum, "_FIRST_CELLS_SECONDS", 0.04)
    monkeypatch.setattr(supremum, "_SEARCH_SECONDS", 0.1)
    monkeypatch.setattr(supremum, "_MAX_SPLITS", 500)
    monkeypatch.setattr(growth, "MAX_SPANS", 400)


@pytest.mark.slow
def test_the_supremum_at_twice_the_degree():
    found = exactsat.bound("2p", digits=20)
    assert (found.value, found.attained) == ("1.0854486214777111719", ("B4", 3))


@pytest.mark.slow
def test_a_seventh_more():
    found = exactsat.bound("p+max(2,ceil(p/7))")
    assert found.attained == ("A5", 21) and found.value is None
    assert Fraction("1.6036") <= found.lower < found.upper <= Fraction("2.5266")


@pytest.mark.parametrize(
    ("rule", "problems", "bounded"),
    [
        ("min(2p,p+5000)", None, False),
        ("min(2p,p+10^16*10^16)", None, False),
        ("p+4", None, False),
        ("p+4", "B2", None),
        ("min(2p,10^9)", "B2", False),
        ("max(p+2,2p-1000)", None, True),
        ("p+max(2,floor(p/10^9))", None, True),
        ("p+ceil(p/7)", None, False),
        ("p+ceil(p/2)", "A2", True),
        ("p^2", None, True),
        ("(p^2+3p)/2", None, True),
        ("p+2+p*(p-2floor(p/2))", None, False),
        ("2p-p*floor(1/(1+(p-777)^2))", None, False),
        ("2p+floor(p^2/(p+1))", None, True),
        ("2p+p*(p-1009*floor(p/1009))-p*(p-1009*floor(p/1009))", "A5", None),
        (40, None, False),
    ],
)
def test_growth_comes_from_the_form(rule, problems, bounded, little_work):
    found = exactsat.bound(rule, problems=problems, digits=6)
    assert found.bounded is bounded and 1 <= found.lower <= found.upper
    assert (found.upper < math.inf) == (found.reason is None) == (bounded is True)


@pytest.mark.filterwarnings("ignore:problem C is left out")
@pytest.mark.parametrize("aspect", [1, 4])
def test_the_bound_covers_cells_that_it_did_not_compute(aspect, little_work):
    found = exactsat.bound("p+max(2,ceil(p/3))", problems="A5,C", start=0, aspect=aspect)
    for name, p in [("A5", 9), ("C", 12)]:
        assert exactsat.certify(name, p, found.rule, "inf", aspect=aspect, digits=5) < found.upper
    name, p = found.attained
    assert exactsat.certify(name, p, found.rule, "inf", aspect=aspect).upper >= found.lower


def test_a_later_start_is_sharper(little_work):
    uppers = [exactsat.bound("2p", start=start).upper for start in (30, 3000, 10**9)]
    assert uppers == sorted(set(uppers), reverse=True) and uppers[-1] < Fraction("1.0695")


def test_json_and_exit_codes(run, little_work):
    code, out, _ = run("bound -q p+1 --json")
    assert code == 0 and json.loads(out) == {
        "rule": "p+1",
        "from": 2,
        "aspect": "1",
        "bounded": False,
        **dict.fromkeys(["lower", "upper", "value"], "inf"),
        "attained": {"problem": "A5", "p": 2},
        "cells": [],
        "theorem_from": None,
        "reason": "at p = 2 the rule gives q = 3, and A5 is infinite unless q >= 4",
    }
    code, out, _ = run("bound -q p+4 --problems B2 --json")
    assert (code, json.loads(out)["bounded"], json.loads(out)["upper"]) == (3, None, "inf")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-q 2.5p", "at p = 3"),
        ("-q 2p+floor(1/(p-50))+1", "at p = 50, q = '2p+floor(1/(p-50))+1' divides by zero"),
        ("-q 2q", "unexpected 'q'"),
        ("-q 2p --from -1", "at least 0"),
    ],
)
def test_refusals(options, cause, run):
    code, _, err = run(f"bound {options}")
    assert code == 2 and cause in err
