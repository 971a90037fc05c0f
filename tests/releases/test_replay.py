"""The promise of each release: what worked there works today, and gives the same answer.

records/ has what record.py saw each release do with the steps in cases/. answers.py says what
counts as the same answer, and corrections.py lists the answers that were wrong.
"""

import json
from pathlib import Path

import pytest

from tests.releases import steps
from tests.releases.answers import differences
from tests.releases.corrections import CORRECTIONS

pytestmark = pytest.mark.slow


def read_records():
    """The cases of all releases by name, each with its release's documented members."""
    cases = {}
    for path in sorted((Path(__file__).parent / "records").glob("*.jsonl")):
        head, *lines = map(json.loads, path.read_text("utf-8").splitlines())
        shared = {"release": path.stem, "members": set(head["members"])}
        cases |= {f"{path.stem} {line['name']}": line | shared for line in lines}
    return cases


CASES = read_records()


def correction_of(case, step):
    for correction in CORRECTIONS:
        if (case["name"], step) == correction.place and case["release"] in correction.releases:
            return correction
    return None


def breaks_of(case):
    """Replay a case in the current folder, and list the ways in which it answers otherwise."""
    steps.lay_out(case["files"])
    breaks = []
    for step, recorded in case["answers"].items():
        correction = correction_of(case, step)
        expected = correction.answer if correction else recorded
        today = steps.answer(step, case["members"])
        found = list(differences(expected, today, same_ends=step == "x"))
        if found and isinstance(today, dict) and "raises" in today:
            found = [f"raises {today['note']}"]
        breaks += [f"{step}: {line}" for line in found]
    return breaks


@pytest.mark.parametrize("name", CASES, ids=list(CASES))
def test_today_answers_as_the_release_did(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    breaks = breaks_of(CASES[name])
    assert not breaks, "\n".join(breaks)


@pytest.mark.parametrize("correction", CORRECTIONS, ids=lambda correction: correction.case)
def test_each_correction_changes_a_recorded_answer(correction):
    name, step = correction.place
    for release in correction.releases:
        assert list(differences(correction.answer, CASES[f"{release} {name}"]["answers"][step]))
