"""Six true coefficients, and what the tests of `check` do with a table of them."""

import exactsat
from exactsat.messages import heard_by

NAMES = ["problem", "p", "q", "r", "value"]
ROWS = [
    ("A2", 2, 4, 8, 1.0409030396065435),
    ("A2", 3, 6, 12, 1.0323938208453818),
    ("A2", 4, 8, 16, 1.0120393627854016),
    ("B1", 2, 4, 8, 1.053634272375962),
    ("B1", 3, 6, 12, 1.0424700207685116),
    ("B1", 4, 8, 16, 1.029479244151688),
]
CELLS = [row[:4] for row in ROWS]


def checked(data, **options):
    """The report, and the remarks as one text."""
    remarks = []
    with heard_by(remarks.append):
        return exactsat.check(data, jobs=1, **options), "\n".join(remarks)


def checked_text(folder, text, **options):
    path = folder / "results"
    path.write_text(text, encoding="utf-8")
    return checked(path, **options)


def cells_of(report):
    return sorted((row.truth.problem, row.truth.p, row.truth.q, row.truth.r) for row in report.rows)


def assert_reads(folder, text, cells=CELLS, **options):
    """The text gives just these cells, all right, and one changed digit is found."""
    report, remarks = checked_text(folder, text, **options)
    assert (cells_of(report), report.failed) == (sorted(cells), 0)
    spoiled, _ = checked_text(
        folder, text.replace("1.032", "1.033").replace("1,032", "1,033"), **options
    )
    assert [(row.truth.problem, row.truth.p) for row in spoiled.rows if not row.ok] == [("A2", 3)]
    return remarks
