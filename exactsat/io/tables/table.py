"""Tables of proven quantities."""

from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Any

from exactsat.arithmetic.arguments import read_digits
from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.lists import OneOrMore, list_items
from exactsat.arithmetic.shown import Shown, View, read_view
from exactsat.errors import InputError, counted
from exactsat.io.families import COEFFICIENT, family_named, new_opener
from exactsat.io.files.output import PathLike
from exactsat.io.files.spelling import output_encoding
from exactsat.io.store import open_store
from exactsat.io.tables import coefficients, families
from exactsat.io.tables.code import render_header, render_macros
from exactsat.io.tables.plain import data_frame
from exactsat.io.tables.style import Style, read_style
from exactsat.quantities.grid import (
    Product,
    has_parameters,
    joined_products,
    read_product,
    require_parameters,
)
from exactsat.quantities.showing import show_all
from exactsat.quantities.sweep import prove_all
from exactsat.saturation.cell import Aspect
from exactsat.saturation.presets import Grid, read_grid


@dataclass(frozen=True, repr=False)
class Table:
    """A table of proven results, which iteration and indices give in the order of its `grid`."""

    __module__ = "exactsat"

    grid: Grid | Product
    digits: int
    _coefficients: tuple[Any, ...]
    _arguments: tuple[str, ...]
    _view: View = View()

    @classmethod
    def _of(
        cls,
        grid: Grid | Product,
        arguments: list[str],
        shown: Mapping[Any, Any],
        digits: int,
        view: View,
    ) -> "Table":
        results = tuple(shown[quantity] for quantity in grid.quantities)
        return cls(grid, digits, results, (*arguments, "--digits", str(digits)), view)

    def at(self, name: str | None = None, /, **parameters: Any) -> Any:
        """The one cell with these parameters, as in `at("B4", p=4, q=8, r="inf")`.

        `name` is a problem, a family or an element. What the table does not vary may be left out.
        """
        distinct = dict(zip(self.grid.quantities, self, strict=True))
        found = [x for x in distinct if has_parameters(x, name, parameters)]
        if len(found) != 1:
            given = ", ".join(filter(None, [name, *(f"{k}={x}" for k, x in parameters.items())]))
            advice = f"; say more, as of {found[0]}" if found else ""
            raise InputError(f"the table has {counted(len(found), 'cell')} at ({given}){advice}")
        return distinct[found[0]]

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
        round: str | None = None,
        squared: bool | None = None,
        **layout: Any,
    ) -> str:
        """The table as a file's contents, in text, latex, markdown, csv, json, c or macros.

        LaTeX is a `table`, a whole document with `standalone`, or a `tabular` with `bare`. The
        `layout` has the command's further options: width, wide, names and show_q.
        `round` and `squared` replace those of `table`, and may prove more digits.
        """
        layout |= {"transpose": transpose, "caption": caption, "label": label, "bare": bare}
        style = read_style(format, standalone, **layout)
        view = read_view(
            round or self._view.side, self._view.squared if squared is None else squared
        )
        if view == self._view:
            return render_table(self, style)
        shown = show_all(self._results(), self.digits, view)
        results = tuple(shown[quantity] for quantity in self.grid.quantities)
        return render_table(replace(self, _coefficients=results, _view=view), style)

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
        """Neither squared nor rounded to a side."""
        plain = (x.source if isinstance(x, Shown) else x for x in self)
        return dict(zip(self.grid.quantities, plain, strict=True))

    def _records(self, as_text: bool) -> list[dict[str, Any]]:
        if isinstance(self.grid, Grid):
            return [cell.to_dict() for cell in self]
        pairs = zip(self.grid.quantities, self, strict=True)
        return [families.record_of(*pair, as_text) for pair in pairs]


def render_table(table: Table, style: Style) -> str:
    if style.lists_records:
        return style.render_records(table._records(as_text=style.format == "csv"))
    command = style.command(["table", *table._arguments, *table._view.arguments()])
    grid, results = table.grid, table._coefficients
    kind = coefficients if isinstance(grid, Grid) else families  # They have the same functions.
    if style.format == "macros":
        return render_macros(kind.keyed_values(grid, results), table.digits, command)
    if style.format == "c":
        series, index = kind.series_of(grid, results)
        return render_header(series, index, table._view, style, command)
    return kind.render_grid(grid, results, table.digits, style, command)


def require_renderable(grid: Grid | Product, style: Style) -> None:
    """Refuse, before any work, a grid that a header or macros cannot name."""
    if style.format in ("c", "macros"):
        zero = Enclosure(Fraction(0), Fraction(0), 1)
        render_table(Table._of(grid, [], dict.fromkeys(grid.quantities, zero), 1, View()), style)


def table(
    preset: str = "paper",
    *,
    of: str = COEFFICIENT,
    problems: str | Iterable[str] | None = None,
    p: OneOrMore | None = None,
    q: OneOrMore | None = None,
    r: OneOrMore | None = None,
    digits: int | str = 5,
    aspect: Aspect | Iterable[Aspect] = 1,
    round: str = "nearest",
    squared: bool = False,
    jobs: int | str | None = None,
    store: PathLike | None = None,
    executor: Executor | None = None,
    **parameters: Any,
) -> Table:
    """Prove a family's members to `digits` significant digits, for lists of its `parameters`.

    For coefficients, `preset` is "paper" or "full", and each of `problems`, `p`, `q` and `r` that
    is given replaces the preset's choice. Cells run on `jobs` processes or on `executor`, and are
    kept in the file `store`. A cell that stays undecided raises nothing: it has its best enclosure,
    and `decided` is false. `round` and `squared` are those of `certify`.

    >>> [str(s) for s in table(problems="A1", p=[4, 12], q="p+4")]
    ['1.0017', '1.0344']
    >>> [str(c) for c in table(of="trace", element="interval", p="1-2")]
    ['1.7321', '2.4495']
    """
    shape = None if str(aspect) == "1" else aspect
    named = {"problem": problems, "p": p, "q": q, "r": r, "aspect": shape}
    if problems is not None and parameters.get("problem") is not None:
        raise InputError("problem and problems are one parameter; give only one")
    given = {name: x for name, x in [*named.items(), *parameters.items()] if x is not None}
    digits, view = read_digits(digits), read_view(round, squared)
    return prove_table(*read_table_grid(of, preset, given), digits, view, jobs, store, executor)


def read_table_grid(of: Any, preset: str, given: Mapping[str, Any]) -> tuple[Any, list[str]]:
    """The grid, and the options of a command line that asks for it."""
    named = list(dict.fromkeys(map(family_named, list_items(of, "the families"))))
    for family in named:
        require_parameters(family, given)
    if [family.name for family in named] == [COEFFICIENT]:
        grid = read_grid(preset, **given)
        return grid, coefficients.arguments_of(grid, preset, given)
    if preset != "paper":
        raise InputError(f"presets are for coefficients; {named[0].name} has none")
    opener = new_opener()
    product = joined_products([read_product(family, given, opener) for family in named])
    return product, families.arguments_of(product)


def prove_table(
    grid: Grid | Product,
    arguments: list[str],
    digits: int,
    view: View,
    jobs: int | str | None,
    store: PathLike | None,
    executor: Executor | None,
) -> Table:
    prove = partial(prove_all, jobs=jobs, store=open_store(store), executor=executor)
    shown = show_all(prove(list(grid.quantities), digits), digits, view, prove)
    return Table._of(grid, arguments, shown, digits, view)
