"""Rules for degrees are exact arithmetic, and nothing else."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactsat.arithmetic.rules import Rule, read_r
from exactsat.errors import InputError


def degree(text, p=15):
    return Rule.parse(text, "q", ["p"])(p=p)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("7", 7),
        ("2p", 30),
        (" 2 P + 1 ", 31),
        ("2(p+1)", 32),
        ("p+ceil(p/7)", 18),
        ("p+floor(p/7)", 17),
        ("p+max(4,ceil(p/7))", 19),
        ("min(p,9,12)", 9),
        ("p-3-2", 10),
        ("p/5/3", 1),
        ("2p^2", 450),
        ("2**3**2", 512),
        ("-2^2+p", 11),
        ("ceil((0.1+0.2)*10)", 3),
        ("2×p−1", 29),
    ],
)
def test_value(text, value):
    assert degree(text) == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "ends too early"),
        ("(p", "ends too early"),
        ("p)", "unexpected"),
        ("2q", "unexpected 'q'"),
        ("1 2", "unexpected '2'"),
        ("__import__('os')", "unexpected"),
        ("p/2", "whole number"),
        ("1/2p", "ambiguous"),
        ("1/(p-15)", "divides by zero"),
        ("0^-1", "divides by zero"),
        ("ceil(p,2)", "one argument"),
        ("p^(1/2)", "exponent"),
        ("9**9**9", "limit"),
        ("((9^16)^16)^16", "limit"),
        ("(" * 40 + "p" + ")" * 40, "nested"),
        ("-" * 150 + "p", "nested"),
        ("p+" * 200 + "p", "longer"),
    ],
)
def test_refusal_names_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        degree(text)


@given(st.lists(st.sampled_from([*"p019.+-*/^(), é²", "ceil(", "max("]), max_size=10).map("".join))
def test_any_text_gives_an_integer_or_one_line(text):
    try:
        assert type(degree(text)) is int
    except InputError as error:
        assert len(str(error).splitlines()) == 1


@pytest.mark.parametrize("r", ["inf", "+inf", " Infinity ", "∞", math.inf])
def test_the_spellings_of_infinity(r):
    assert read_r(r, p=1, q=2) == math.inf


@pytest.mark.parametrize("r", ["-inf", -math.inf, "q-1", "9q", [math.inf]])
def test_r_lies_between_q_and_its_limit(r):
    with pytest.raises(InputError):
        read_r(r, 17, p=1, q=2)
