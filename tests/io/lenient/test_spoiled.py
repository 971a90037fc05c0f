"""In every layout, a spoiled value is noticed, and harmless prose changes no verdict."""

import random
import re
from contextlib import suppress

import pandas as pd
import pytest

from exactsat.errors import InputError
from tests.io.lenient.samples import NAMES, ROWS, checked, checked_text
from tests.io.lenient.test_layouts import PRINTS, TYPESET, lines
from tests.io.lenient.test_precedence import RIGHT

FRAME = pd.DataFrame(ROWS, columns=NAMES)
PIVOT = FRAME.pivot(index=["p", "q"], columns="problem", values="value")
WRITERS = ("to_csv", "to_string", "to_markdown", "to_latex", "to_html")
ORIENTS = ("records", "columns", "index", "split", "table")
# These hold other decimals on purpose, and so are never complete.
MIXED = ("siunitx", "manuscript")
LAYOUTS = {
    **{name: text for name, text in (PRINTS | TYPESET | RIGHT).items() if name not in MIXED},
    **{f"list {writer}": getattr(FRAME, writer)() for writer in WRITERS},
    **{f"pivot {writer}": getattr(PIVOT, writer)() for writer in WRITERS if "mark" not in writer},
    **{f"JSON {orient}": FRAME.to_json(orient=orient) for orient in ORIENTS},
    "author": "1 2 4 8 16: 1.024223671826313\n" * 2,
    "unnamed values": lines("{} p={} q={} r={}: {} (converged)"),
    "a field to a line": "problem=A2\nq=2p\n" + lines("p={1}\nS={4}", ROWS[:3]),
    "p alone": "problem=A2\nq=2p\n" + lines("p={1} S={4}", ROWS[:3]),
    "family": "constant,element,p,value\nmarkov,interval,1,1.7321\nmarkov,interval,1,1.73205\n",
}
VALUE = re.compile(r"(?<![\d.])1[.,](?:0[1-9]|73)\d{2,}")
SPOILED = ("1.5999", "nan", "NaN", "", "failed")
PROSE = (
    "using the C++ backend",
    "see Table 3 for aspect 4",
    "Wall time was negligible.",
    "compare with B1 in the paper",
    "built at 12:30:01.250 with version 1.10.1234",
)


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_spoiled_value_is_noticed(name, tmp_path):
    text, rng = LAYOUTS[name], random.Random(name)
    report, _ = checked_text(tmp_path, text)
    assert (report.failed, report.left_out) == (0, ())
    values = list(VALUE.finditer(text))
    for spoiled in SPOILED:
        for value in rng.sample(values, 2):
            broken = text[: value.start()] + spoiled + text[value.end() :]
            with suppress(InputError):
                after, _ = checked_text(tmp_path, broken, complete=True)
                has_new_gap = len(after.skipped) > len(report.skipped)
                assert after.failed or after.left_out or has_new_gap, broken


@pytest.mark.parametrize("spoiled", [1.5999, float("nan"), None, "failed"])
@pytest.mark.parametrize("frame", [FRAME, PIVOT.reset_index()], ids=["list", "pivot"])
def test_a_spoiled_value_is_noticed_in_data(frame, spoiled, tmp_path):
    broken = frame.astype(object)
    broken.iloc[random.Random(str(spoiled)).randrange(len(frame)), -1] = spoiled
    for data, is_right in ((frame, True), (broken, False)):
        data.to_excel(tmp_path / "results.xlsx", index=False)
        for form in (
            data,
            data.to_dict("records"),
            tmp_path / "results.xlsx",
        ):
            try:
                passes = bool(checked(form, complete=True)[0])
            except InputError:
                passes = False
            assert passes == is_right


@pytest.mark.parametrize("name", [name for name, text in LAYOUTS.items() if text[0] not in "{["])
def test_harmless_prose_changes_no_verdict(name, tmp_path):
    text = LAYOUTS[name]
    before, _ = checked_text(tmp_path, text)
    sign = "% " if "\\\\" in text else "# " if name in ("family", "R with tabs") else ""
    for prose in PROSE:
        after, _ = checked_text(tmp_path, f"{sign}{prose}\n\n{text}")
        assert [(x.truth, x.ok) for x in after.rows] == [(x.truth, x.ok) for x in before.rows]
        assert not after.left_out
