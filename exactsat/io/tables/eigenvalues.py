"""A table of eigenvalues."""

from collections.abc import Mapping, Sequence
from typing import Any

from exactsat.errors import counted, listed
from exactsat.io.tables.plain import render_csv, render_json
from exactsat.io.tables.rows import is_plain, joined, proven_sentences, sheet_of
from exactsat.io.tables.sheet import Label
from exactsat.io.tables.style import Style
from exactsat.linalg.pencils.eigenvalue import Eigenvalue


def render_eigenvalues(
    results: Sequence[Eigenvalue],
    provenance: Mapping[str, Any],
    style: Style,
    command: str,
    *,
    order: int,
    as_list: bool,
) -> str:
    """For matrices of this `order`. In JSON, each object also has their `provenance`."""
    records = [result.to_dict() for result in results]
    if style.format == "json":
        objects = [{**record, **provenance} for record in records]
        return render_json(objects if as_list else objects[0])
    if style.format == "csv":
        for record in (record for record in records if "dropped" in record):
            record["dropped"] = " ".join(map(str, record["dropped"]))
        return render_csv(records)
    headings = [Label.formula("k"), Label("eigenvalue", r"$\lambda_k$")]
    rows: list[list[Any]] = [[Label.number(str(result.index)), result] for result in results]
    caveats = _caveats(results, order, provenance["symmetrize"])
    legend = []
    if any(result.index < 0 for result in results):
        legend.append("A negative index counts down from the largest.")
    if any("vector_error" in record for record in records):
        headings.append(Label.plain("vector error"))
        for row, record in zip(rows, records, strict=True):
            row.append(Label.number(record.get("vector_error", "")))
        legend.append(
            "The vector error bounds the sine of the angle to the eigenspace of its cluster."
        )
    mass = "B " * (len(provenance["inputs"]) > 1)
    subject = Label(f"Eigenvalues of A x = λ {mass}x.", rf"Eigenvalues of $A x = \lambda {mass}x$.")
    proven = proven_sentences(results, results[0].digits, "Each is proven, and")
    caption = joined(subject, proven, *caveats, *legend)
    sheet = sheet_of(headings, rows, caption, style, bool(caveats) or not is_plain(results))
    # Only the command tells `check` all the unknowns that were removed.
    return style.comment(command) * bool(results[0].dropped) + style.render_sheet(sheet, command)


def on_finite_count(count: int) -> str:
    """What the indices mean if B is singular."""
    if count == 1:
        return "only 1 eigenvalue is finite"
    return f"indices count the {count} finite eigenvalues"


def on_dropped(dropped: Sequence[int] | None) -> list[str]:
    """A line if the user asked to remove unknowns."""
    if not dropped:
        return [] if dropped is None else ["no unknown is removed"]
    return [f"removed from the matrices: {counted(len(dropped), 'unknown')} ({listed(dropped)})"]


def _caveats(results: Sequence[Eigenvalue], order: int, symmetrize: bool) -> list[str]:
    """Sentences without which the table would be misread."""
    caveats = []
    if symmetrize:
        caveats.append("Each matrix is replaced by its symmetric or Hermitian part.")
    caveats += [f"{line.capitalize()}." for line in on_dropped(results[0].dropped)]
    if results[0].size + len(results[0].dropped or ()) < order:
        caveats.append(f"The mass matrix is singular: {on_finite_count(results[0].size)}.")
    return caveats
