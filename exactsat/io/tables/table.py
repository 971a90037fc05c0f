"""Tables of proven saturation coefficients."""

from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any, overload

from exactsat.arithmetic.arguments import read_digits
from exactsat.arithmetic.exact import exact_text
from exactsat.arithmetic.lists import OneOrMore
from exactsat.errors import InputError
from exactsat.io.files.output import PathLike
from exactsat.io.files.spelling import output_encoding
from exactsat.io.tables.coefficients import coefficient_sheet
from exactsat.io.tables.style import Style, read_style
from exactsat.quantities.sweep import certify_cells
from exactsat.saturation.cell import Aspect
from exactsat.saturation.coefficient import Coefficient
from exactsat.saturation.presets import Grid, read_grid


@dataclass(frozen=True, repr=False)
class Table:
    """One Coefficient for each cell of `grid`. Iteration and indices give them row by row."""

    __module__ = "exactsat"

    grid: Grid
    digits: int
    _coefficients: tuple[Coefficient, ...]
    _arguments: tuple[str, ...]

    def __iter__(self) -> Iterator[Coefficient]:
        return iter(self._coefficients)

    @overload
    def __getitem__(self, index: int) -> Coefficient: ...

    @overload
    def __getitem__(self, index: slice) -> tuple[Coefficient, ...]: ...

    def __getitem__(self, index: int | slice) -> Coefficient | tuple[Coefficient, ...]:
        return self._coefficients[index]

    def __len__(self) -> int:
        return len(self._coefficients)

    def __str__(self) -> str:
        return render_table(self, Style(encoding=output_encoding())).rstrip("\n")

    def __repr__(self) -> str:
        shape = f"{len(self.grid.rows)} x {len(self.grid.columns)}"
        return f"<Table of {shape} coefficients, digits={self.digits}>"

    def render(
        self,
        format: str = "text",
        standalone: bool = False,
        *,
        transpose: bool = False,
        caption: str | None = None,
        label: str | None = None,
        bare: bool = False,
    ) -> str:
        """The contents of a file in text, latex, markdown, csv or json.

        LaTeX is a `table`, a whole document with `standalone`, or a `tabular` with `bare`.
        `transpose` runs the degrees down the page. `caption` is plain text.
        """
        style = read_style(
            format, standalone, transpose=transpose, caption=caption, label=label, bare=bare
        )
        return render_table(self, style)

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each cell. Its decimals stay text, so no digit is lost."""
        try:
            import pandas
        except ImportError:
            raise InputError("to_pandas needs pandas; run: pip install pandas") from None
        return pandas.DataFrame([cell.to_dict() | {"r": cell.r} for cell in self])

    def _repr_markdown_(self) -> str:
        return self.render("markdown")


def render_table(table: Table, style: Style) -> str:
    if style.lists_records:
        return style.render_records([cell.to_dict() for cell in table])
    sheet = coefficient_sheet(table.grid, table._coefficients, table.digits, style)
    return style.render_sheet(sheet, style.command(["table", *table._arguments]))


def table(
    preset: str = "paper",
    *,
    problems: str | Iterable[str] | None = None,
    p: OneOrMore | None = None,
    q: OneOrMore | None = None,
    r: OneOrMore | None = None,
    digits: int | str = 5,
    aspect: Aspect = 1,
    jobs: int | str | None = None,
    store: PathLike | None = None,
    executor: Executor | None = None,
) -> Table:
    """Prove S to `digits` significant digits on a grid of problems, degrees and rules.

    `preset` is "paper" or "full". Each of `problems`, `p`, `q` and `r` that is given replaces
    the preset's choice. Cells run on `jobs` processes or on `executor`, and are kept in the
    file `store`. A cell that stays undecided raises nothing: it has its best enclosure, and
    `decided` is false.

    >>> [str(s) for s in table(problems="A1", p=[4, 12], q="p+4")]
    ['1.0017', '1.0344']
    """
    digits = read_digits(digits)
    grid = read_grid(preset, problems, p, q, r, aspect)
    cells = [cell for row in grid.cells for cell in row]
    results = certify_cells(cells, digits, jobs=jobs, store=store, executor=executor)

    # Spelled from the grid, since the arguments may be iterators or hold stray white space.
    arguments = ["--preset", preset]
    if problems is not None:
        arguments += ["--problems", ",".join(dict.fromkeys(row.problem for row in grid.rows))]
    if p is not None:
        arguments += ["-p", ",".join(dict.fromkeys(str(column.p) for column in grid.columns))]
    if q is not None:
        arguments += _repeated("-q", (column.q_rule for column in grid.columns))
    if r is not None:
        arguments += _repeated("-r", (row.r_rule for row in grid.rows))
    if grid.aspect != 1:
        arguments += ["--aspect", exact_text(grid.aspect)]
    arguments += ["--digits", str(digits)]
    return Table(grid, digits, tuple(results[cell] for cell in cells), tuple(arguments))


def _repeated(flag: str, rules: Iterable[str]) -> list[str]:
    return [word for rule in dict.fromkeys(rules) for word in (flag, rule)]
