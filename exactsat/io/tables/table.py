"""Tables of proven quantities."""

from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import Any

from exactsat.arithmetic.arguments import read_digits
from exactsat.arithmetic.exact import exact_text
from exactsat.arithmetic.lists import OneOrMore
from exactsat.errors import InputError
from exactsat.io.families import COEFFICIENT, family_named, new_opener
from exactsat.io.files.output import PathLike
from exactsat.io.files.spelling import output_encoding
from exactsat.io.store import open_store
from exactsat.io.tables.coefficients import coefficient_sheet
from exactsat.io.tables.families import arguments_of, family_sheet, record_of
from exactsat.io.tables.plain import data_frame
from exactsat.io.tables.style import Style, read_style
from exactsat.quantities.grid import Product, read_product, require_parameters
from exactsat.quantities.sweep import prove_all
from exactsat.saturation.cell import Aspect
from exactsat.saturation.presets import Grid, read_grid


@dataclass(frozen=True, repr=False)
class Table:
    """One result for each cell of `grid`. Iteration and indices give them in the grid's order."""

    __module__ = "exactsat"

    grid: Grid | Product
    digits: int
    _coefficients: tuple[Any, ...]
    _arguments: tuple[str, ...]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._coefficients)

    def __getitem__(self, index: int | slice) -> Any:
        return self._coefficients[index]

    def __len__(self) -> int:
        return len(self._coefficients)

    def __str__(self) -> str:
        return render_table(self, Style(encoding=output_encoding())).rstrip("\n")

    def __repr__(self) -> str:
        if isinstance(self.grid, Product):
            return f"<Table of {self.grid.family.name} in {len(self)} cells, digits={self.digits}>"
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
        if isinstance(self.grid, Product):
            return data_frame(self._records(as_text=True))
        return data_frame([cell.to_dict() | {"r": cell.r} for cell in self])

    def _repr_markdown_(self) -> str:
        return self.render("markdown")

    @property
    def _shape(self) -> tuple[int, ...]:
        if isinstance(self.grid, Product):
            return tuple(map(len, self.grid.axes.values()))
        return len(self.grid.rows), len(self.grid.columns)

    def _results(self) -> dict[Any, Any]:
        return dict(zip(self.grid.quantities, self, strict=True))

    def _records(self, as_text: bool) -> list[dict[str, Any]]:
        if isinstance(self.grid, Grid):
            return [cell.to_dict() for cell in self]
        return [record_of(*pair, as_text) for pair in zip(self.grid.quantities, self, strict=True)]


def render_table(table: Table, style: Style) -> str:
    if style.lists_records:
        return style.render_records(table._records(as_text=style.format == "csv"))
    command = style.command(["table", *table._arguments])
    if isinstance(table.grid, Grid):
        sheet = coefficient_sheet(table.grid, table._coefficients, table.digits, style)
        return style.render_sheet(sheet, command)
    sheet = family_sheet(table.grid, table._coefficients, table.digits, style)
    return style.comment(command) + style.render_sheet(sheet, command)


def table(
    preset: str = "paper",
    *,
    of: str = COEFFICIENT,
    problems: str | Iterable[str] | None = None,
    p: OneOrMore | None = None,
    q: OneOrMore | None = None,
    r: OneOrMore | None = None,
    digits: int | str = 5,
    aspect: Aspect = 1,
    jobs: int | str | None = None,
    store: PathLike | None = None,
    executor: Executor | None = None,
    **parameters: Any,
) -> Table:
    """Prove a family's members to `digits` significant digits, for lists of its `parameters`.

    For coefficients, `preset` is "paper" or "full", and each of `problems`, `p`, `q` and `r` that
    is given replaces the preset's choice. Cells run on `jobs` processes or on `executor`, and are
    kept in the file `store`. A cell that stays undecided raises nothing: it has its best enclosure,
    and `decided` is false.

    >>> [str(s) for s in table(problems="A1", p=[4, 12], q="p+4")]
    ['1.0017', '1.0344']
    >>> [str(c) for c in table(of="trace", element="interval", p="1-2")]
    ['1.7321', '2.4495']
    """
    named = {"problem": problems, "p": p, "q": q, "r": r, "aspect": None if aspect == 1 else aspect}
    if problems is not None and parameters.get("problem") is not None:
        raise InputError("problem and problems are one parameter; give only one")
    given = {name: x for name, x in [*named.items(), *parameters.items()] if x is not None}
    digits = read_digits(digits)
    return prove_table(*read_table_grid(of, preset, given), digits, jobs, store, executor)


def read_table_grid(of: str, preset: str, given: Mapping[str, Any]) -> tuple[Any, list[str]]:
    """The grid, and the options of a command line that asks for it."""
    family = family_named(of)
    require_parameters(family, given)
    if family.name == COEFFICIENT:
        grid = read_grid(preset, **given)
        return grid, _coefficient_arguments(grid, preset, given)
    if preset != "paper":
        raise InputError(f"presets are for coefficients; {family.name} has none")
    product = read_product(family, given, new_opener())
    return product, arguments_of(product)


def prove_table(
    grid: Grid | Product,
    arguments: list[str],
    digits: int,
    jobs: int | str | None,
    store: PathLike | None,
    executor: Executor | None,
) -> Table:
    cells = grid.quantities
    results = prove_all(cells, digits, jobs=jobs, store=open_store(store), executor=executor)
    return Table(
        grid, digits, tuple(map(results.get, cells)), (*arguments, "--digits", str(digits))
    )


def _coefficient_arguments(grid: Grid, preset: str, given: Mapping[str, Any]) -> list[str]:
    """Spelled from the grid, since what was given may be iterators or hold stray white space."""
    arguments = ["--preset", preset]
    if "problem" in given:
        arguments += ["--problems", ",".join(dict.fromkeys(row.problem for row in grid.rows))]
    if "p" in given:
        arguments += ["-p", ",".join(dict.fromkeys(str(column.p) for column in grid.columns))]
    if "q" in given:
        arguments += _repeated("-q", (column.q_rule for column in grid.columns))
    if "r" in given:
        arguments += _repeated("-r", (row.r_rule for row in grid.rows))
    return arguments if grid.aspect == 1 else [*arguments, "--aspect", exact_text(grid.aspect)]


def _repeated(flag: str, rules: Iterable[str]) -> list[str]:
    return [word for rule in dict.fromkeys(rules) for word in (flag, rule)]
