"""`check` on what pandas, numpy, openpyxl and scipy hold, print and save."""

import io
from collections import namedtuple
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import exactsat
from exactsat.errors import InputError
from tests.io.lenient.samples import (
    CELLS,
    NAMES,
    ROWS,
    assert_reads,
    cells_of,
    checked,
    checked_text,
)

FRAME = pd.DataFrame(ROWS, columns=NAMES)
NUMBERS = np.array([row[1:] for row in ROWS[:3]])
NUMBER_OPTIONS = {"problem": "A2", "columns": "p,q,r,value"}
BY_P = FRAME.pivot(index="problem", columns="p", values="value")
SHAPES = {
    "list": (FRAME, {}),
    "shuffled": (FRAME.iloc[[4, 0, 5, 2, 1, 3], ::-1], {}),
    "more columns": (FRAME.assign(seconds=0.25, host="a").rename(columns={"value": "S"}), {}),
    "index": (FRAME.set_index(NAMES[:4]), {}),
    "partial index": (FRAME.set_index(NAMES[:2]), {}),
    "pivot": (BY_P, {"q": "2p"}),
    "pivot, turned": (BY_P.T, {"q": "2p"}),
    "pivot, reset": (BY_P.reset_index(), {"q": "2p"}),
    "pivot of a list": (FRAME.pivot_table(["value"], "problem", "p"), {"q": "2p"}),
    "two levels above": (FRAME.pivot_table("value", "problem", ["p", "q"]), {}),
    "two levels beside": (FRAME.pivot_table("value", ["p", "q"], "problem"), {}),
    "problem and p above": (FRAME.pivot_table("value", "q", ["problem", "p"]), {}),
    "gaps": (FRAME.pivot_table("value", ["problem", "p"], "q"), {"r": "2q"}),
}
WRITERS = {
    "csv": lambda frame: frame.to_csv(),
    "tsv": lambda frame: frame.to_csv(sep="\t"),
    "semicolons": lambda frame: frame.to_csv(sep=";", decimal=","),
    "string": lambda frame: frame.to_string(),
    "markdown": lambda frame: frame.to_markdown(),
    "grid": lambda frame: frame.to_markdown(tablefmt="fancy_grid"),
    "latex": lambda frame: frame.to_latex(),
    "longtable": lambda frame: frame.to_latex(longtable=True, caption="Results"),
    "styled latex": lambda frame: frame.style.to_latex(),
    "html": lambda frame: frame.to_html(),
    **{
        f"json {orient}": lambda frame, orient=orient: frame.to_json(orient=orient)
        for orient in ("columns", "index", "split")
    },
}
# These lose the names of the levels, and the order of the numbers does not tell them.
NAMELESS = {
    "problem and p above": ("json",),
    "gaps": ("markdown", "grid", "json"),
}


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("shape", SHAPES)
def test_what_pandas_writes(shape, writer, tmp_path):
    frame, options = SHAPES[shape]
    text = WRITERS[writer](frame)
    if writer.startswith(NAMELESS.get(shape, ())):
        with pytest.raises(InputError, match="--columns"):
            checked_text(tmp_path, text, **options)
    else:
        assert_reads(tmp_path, text, **options)


@pytest.mark.parametrize(
    "text",
    [
        FRAME.to_string(index=False),
        FRAME.to_string(line_width=25),
        FRAME.assign(seconds=0.25).to_string(line_width=12),
        FRAME.to_csv(header=False),
        FRAME.to_csv(sep=" ", index=False),
        FRAME.to_markdown(index=False, tablefmt="simple"),
        FRAME.to_markdown(index=False, tablefmt="rst"),
        FRAME.to_latex(index=False),
        FRAME.to_html(index=False),
        FRAME.T.to_csv(header=False),
        *(FRAME.to_json(orient=orient, indent=1) for orient in ("records", "values", "table")),
        FRAME.to_json(orient="records", lines=True),
        FRAME.set_index(NAMES[:4])["value"].to_json(),
        str(FRAME.set_index(NAMES[:4])["value"]),
        str(pd.DataFrame(ROWS)),
        str(FRAME.to_dict("records")),
        str(FRAME.to_numpy()),
        repr(FRAME.to_records(index=False)),
        str(ROWS),
        str([list(row) for row in ROWS]),
        "\n".join(map(str, ROWS)),
    ],
    ids=lambda text: text[:30],
)
def test_other_prints(text, tmp_path):
    assert_reads(tmp_path, text)


@pytest.mark.parametrize("limit", [{"max_rows": 4}, {"max_cols": 4}, {"max_cols": 2}])
@pytest.mark.parametrize("writer", ["to_string", "to_html"])
@pytest.mark.parametrize(
    "frame", [FRAME, FRAME.assign(a=1, b=2)[[*NAMES[:2], "a", "b", *NAMES[2:]]]]
)
def test_a_shortened_print_is_refused(frame, writer, limit, tmp_path):
    with pytest.raises(InputError, match="leaves out rows or columns"):
        checked_text(tmp_path, getattr(frame, writer)(**limit))


@pytest.mark.parametrize("shape", SHAPES)
def test_frames_and_workbooks(shape, tmp_path):
    frame, options = SHAPES[shape]
    frame.to_excel(tmp_path / "a.xlsx")
    frame.to_excel(tmp_path / "b.xlsx", startrow=2, startcol=1)
    for data in (frame, tmp_path / "a.xlsx", tmp_path / "b.xlsx"):
        report, _ = checked(data, **options)
        assert report and cells_of(report) == CELLS


def test_every_sheet_is_read_or_named(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        pd.DataFrame({"machine": ["x"], "cores": [2]}).to_excel(book, sheet_name="about")
        for name, part in FRAME.groupby("problem"):
            part.drop(columns="problem").to_excel(book, sheet_name=name, index=False)
    report, remarks = checked(tmp_path / "a.xlsx")
    assert report and cells_of(report) == CELLS
    assert "sheet about" in remarks and "1 table left out" in report.summary()


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        iter(ROWS),
        [NAMES, *map(list, ROWS)],
        FRAME.to_dict("records"),
        FRAME.to_dict("list"),
        FRAME.to_dict(),
        FRAME.to_numpy(),
        FRAME.to_records(index=False),
        FRAME.itertuples(),
        (row for _, row in FRAME.iterrows()),
        FRAME.set_index(NAMES[:4])["value"],
        FRAME.convert_dtypes(),
        pd.DataFrame(ROWS),
        [namedtuple("Result", NAMES)(*row) for row in ROWS],
        [(*row[:4], Decimal(str(row[4]))) for row in ROWS],
        [(*row[:4], Fraction(row[4])) for row in ROWS],
        [exactsat.certify(*cell) for cell in CELLS],
        [(*cell, exactsat.certify(*cell)) for cell in CELLS],
    ],
    ids=lambda rows: type(rows).__name__,
)
def test_rows_in_python(rows):
    report, _ = checked(rows)
    assert report and cells_of(report) == CELLS


@pytest.mark.parametrize("digits", [2, 30])
def test_a_table_is_taken_back(digits):
    table = exactsat.table(
        problems="A2,B(e2,e4)",
        p=2,
        q=["p", "2p"],
        r=["2q", "inf"],
        digits=digits,
        aspect="1/3",
        jobs=1,
    )
    for data in (table, table.to_pandas(), list(table)):
        report, remarks = checked(data, rtol=0)
        assert report and len(report.rows) == 8 and not remarks


def test_a_nan_fails_in_a_list_and_is_a_gap_in_a_pivot():
    broken = FRAME.assign(value=FRAME.value.where(FRAME.index != 1))
    assert [row.line for row in checked(broken)[0].rows if not row.ok] == [2]
    report, remarks = checked(broken.pivot(index="problem", columns="p", values="value"), q="2p")
    assert len(report.rows) == 5 and len(report.skipped) == 1 and "NaN" in remarks


@pytest.mark.parametrize(
    "data", [3, b"a.csv", io.StringIO("a"), [], [1.04], [ROWS[0], 1], FRAME[:0], {}]
)
def test_what_is_no_table(data):
    with pytest.raises(InputError):
        checked(data)


def test_arrays(tmp_path):
    np.save(tmp_path / "a.npy", NUMBERS)
    np.savez(tmp_path / "a.npz", results=NUMBERS)
    savemat(tmp_path / "a.mat", {"results": NUMBERS})
    np.savetxt(tmp_path / "a.txt", NUMBERS)
    np.savetxt(tmp_path / "a.csv", NUMBERS, delimiter=",")
    (tmp_path / "print").write_text(str(NUMBERS))
    (tmp_path / "repr").write_text(repr(NUMBERS))
    for data in (NUMBERS, *tmp_path.iterdir()):
        report, _ = checked(data, **NUMBER_OPTIONS)
        assert report and cells_of(report) == CELLS[:3]
        with pytest.raises(InputError, match="--columns"):
            checked(data, problem="A2")


@pytest.mark.parametrize("header", ["p q r value", "p,q,r,S", "A run\np, q, r, value"])
@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_savetxt_with_a_header(header, delimiter, tmp_path):
    text = io.StringIO()
    np.savetxt(text, NUMBERS, header=header, delimiter=delimiter)
    assert_reads(tmp_path, text.getvalue(), CELLS[:3], problem="A2")


def test_a_shortened_array_is_refused(tmp_path):
    with pytest.raises(InputError, match="leaves out"):
        checked_text(tmp_path, str(np.tile(NUMBERS, (200, 1))), **NUMBER_OPTIONS)


def test_named_variables(tmp_path):
    columns = {name: np.array(FRAME[name].tolist()) for name in NAMES}
    structs = np.array(ROWS, dtype=[(name, object) for name in NAMES])
    np.savez(tmp_path / "columns.npz", **columns)
    np.save(tmp_path / "records.npy", np.rec.fromarrays(columns.values(), names=NAMES))
    savemat(tmp_path / "columns.mat", columns, oned_as="column", do_compression=True)
    savemat(tmp_path / "struct.mat", {"results": columns})
    savemat(tmp_path / "structs.mat", {"results": structs})
    savemat(tmp_path / "cell.mat", {"c": np.array([NAMES, *ROWS], dtype=object)})
    for path in tmp_path.iterdir():
        report, _ = checked(path)
        assert report and cells_of(report) == CELLS


def test_single_variables_hold_for_all_rows(tmp_path):
    savemat(tmp_path / "a.mat", {"problem": "A2", "p": [2, 3, 4], "S": NUMBERS[:, 3], "tol": 0.1})
    report, remarks = checked(tmp_path / "a.mat", q="2p")
    assert report and cells_of(report) == CELLS[:3] and "tol" in remarks
    savemat(tmp_path / "a.mat", {"problem": "A2", "p": [2, 3], "S": NUMBERS[:, 3]})
    with pytest.raises(InputError, match="3 values, but 2 of p"):
        checked(tmp_path / "a.mat", q="2p")
