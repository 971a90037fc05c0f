"""`tabulate`, with every kind of cell."""

import csv
import json
import math
from fractions import Fraction

import numpy as np
import pytest

import exactsat
from exactsat import Enclosure, InputError, tabulate
from exactsat.io.tables.style import FORMATS
from exactsat.messages import Remark

THIRD = Enclosure(Fraction(1, 3), Fraction(1, 3), 4)
WIDE = Enclosure(Fraction(1), Fraction(2), 3)


@pytest.fixture(scope="module")
def results():
    return [
        exactsat.certify("A2", 2, 4, 8, digits=6),
        exactsat.exact("A2", 1, 3, 4),
        exactsat.eig([[-2, 1], [1, 3]], index=1, digits=6),
        exactsat.constant("trace", "interval", 2, digits=6),
        THIRD * 10**30,
    ]


@pytest.mark.parametrize("format", [name for name in FORMATS if name not in ("c", "macros")])
def test_every_kind_of_result(results, format):
    text = tabulate(enumerate(results), ["k", "x"], format).replace(r"\rlap{${}", "")
    assert all(result.value.partition("e")[0] in text for result in results)


def test_records_keep_the_bounds():
    rows = [{"n": np.int64(2), "x": WIDE}, {"x": THIRD, "note": Fraction(1, 7)}]
    assert json.loads(tabulate(rows, format="json")) == [
        {"n": "2", "x": WIDE.to_dict(), "note": ""},
        {"n": "", "x": THIRD.to_dict(), "note": "1/7"},
    ]
    assert tabulate(rows, format="csv").splitlines()[:2] == [
        "n,x,x lower,x upper,note",
        "2,,1.0000000,2.0000000,",
    ]


def test_an_unknown_bound_stays_a_number_in_csv():
    unknown = Enclosure(-math.inf, math.inf, 3)
    assert tabulate([[unknown]], format="csv").splitlines()[1] == ",-inf,inf"


@pytest.mark.parametrize(("text", "is_decimal"), [(".5", True), ("2e-3", True), ("Fig.5", False)])
def test_decimals_in_text_get_a_caveat(text, is_decimal):
    assert ("not proven" in " ".join(tabulate([[text, THIRD]]).split())) == is_decimal


def test_an_estimate_does_not_pass_for_a_proven_result():
    square, load = exactsat.afem.square(2), lambda x, y: x * y
    step = exactsat.afem.adapt(square, load, steps=1).steps[1]
    solved = exactsat.afem.adapt_hp(square, load, tol=0.1)
    for estimate in (
        step.energy,
        step.error,
        step.contraction,
        solved.error,
        THIRD * solved.energy,
    ):
        with pytest.raises(InputError, match="is an estimate"):
            tabulate([[estimate]])
        with pytest.raises(InputError, match="is an estimate"):
            exactsat.testing.assert_close(1.0, estimate)


def test_the_caption_claims_no_more_than_is_proven():
    rows = [["a", WIDE, "1.5"], ["b", Enclosure(math.inf, math.inf, 3), None]]
    text = " ".join(tabulate(rows, ["name", "x", "float"], caption="Mine").split())
    assert "a [1.0000000, 2.0000000] 1.5 b ∞ Mine" in text
    assert "An interval is proven to contain" in text and "in “float”, are not proven" in text
    assert "Nothing is proven" in tabulate([["1.5"]])
    assert "proven" not in tabulate([[1, THIRD]], caption="Mine")


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["a", THIRD], ["b", "none"]], "h a b x 0.3333 none"),
        ([[THIRD, "a"]], "h 0.3333 x a"),
        ([["a"], ["b"]], "h a b"),
    ],
)
def test_transposed(rows, words):
    grid = tabulate(rows, ["h", "x"][: len(rows[0])], transpose=True).split("\n\n")[0]
    assert grid.replace("-", "").split() == words.split()


def test_text_stays_text():
    rows = [["[a]", THIRD, r"\input{x}"], ["*b", THIRD, "=1|2"]]
    latex, markdown, records = (
        tabulate(rows, ["$", "x", "@"], format) for format in ("latex", "markdown", "csv")
    )
    assert r"\input" not in latex and "\n{}[a] &" in latex and "\n{}*b &" in latex
    assert r"=1\|2" in markdown and r"\*b" in markdown
    assert [row[-1] for row in csv.reader(records.splitlines())] == ["'@", r"\input{x}", "'=1|2"]


def test_words_that_are_too_wide_get_a_remark():
    with pytest.warns(Remark, match="wider than the page"):
        tabulate([["word " * 40, THIRD]], format="latex")


@pytest.mark.parametrize(
    ("rows", "headers", "cause"),
    [
        ([], None, "not empty"),
        ([THIRD], None, "a row must be a list"),
        ([[0.5]], None, "format a float as text"),
        ([["a\x1b[2J"]], None, "printable"),
        ([[1, 2], [3]], None, "row 2 has 1 cells"),
        ([[1, 2]], ["a", "a"], "same header"),
        ([{"a": 1, "b": 2}], ["a"], "the key 'b'"),
        ([[THIRD, 2]], ["a", "a lower"], "needed for a bound"),
    ],
)
def test_refusals(rows, headers, cause):
    with pytest.raises(InputError, match=cause):
        tabulate(rows, headers, "csv")


@pytest.mark.parametrize("transpose", [False, True])
@pytest.mark.parametrize("format", ["text", "markdown", "latex"])
def test_repeated_values_are_all_printed(format, transpose):
    rows = [[707, 707, 808], [707, 707, 808], [909, 707, 808]]
    text = tabulate(rows, ["a", "b", "c"], format, transpose=transpose)
    assert [text.count(value) for value in ("707", "808", "909")] == [5, 3, 1]
