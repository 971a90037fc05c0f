"""Reports that the releases pickled."""

import pickle
from pathlib import Path

import pytest

import exactsat

SAMPLES = Path(__file__).parents[2] / "samples"


@pytest.mark.parametrize("version", ["0.1", "0.2"])
def test_a_report_on_a_file(version):
    report = pickle.loads((SAMPLES / f"check-report-{version}.pickle").read_bytes())
    assert isinstance(report, exactsat.CheckReport)
    assert [row["ok"] for row in report.to_dict()["rows"]] == [True, False, True]
    assert "3 checked, 1 wrong, 1 skipped" in str(report)
    assert str(pickle.loads(pickle.dumps(report))) == str(report)


def test_the_classes_of_a_report_on_the_paper():
    names = [b"cexactsat.checking.paper\n%b\n." % name for name in (b"PaperReport", b"PaperRow")]
    assert [pickle.loads(name).__name__ for name in names] == ["PaperReport", "PaperRow"]
