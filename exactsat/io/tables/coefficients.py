"""A table of saturation coefficients: its headings, caption, keys and command line."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.exact import exact_text
from exactsat.arithmetic.rules import Rule
from exactsat.io.tables.code import Series
from exactsat.io.tables.rows import entry_of, is_plain, joined, proven_sentences
from exactsat.io.tables.sheet import Heading, Label, Line, Sheet
from exactsat.io.tables.style import Style
from exactsat.io.tables.typeset import approx_width, breakable, latex_formula, paper_symbol
from exactsat.saturation.presets import Grid, Row

_WIDEST_RULE = 12  # In em. A wider rule is given a name, and spelled out in a note.
_DIGITS_THAT_SHOW_A_ROUNDING = 4  # With fewer, most coefficients look like an exact 1.
_INFINITY = Label("∞", r"$\infty$")


def render_grid(
    grid: Grid, results: Sequence[Enclosure], digits: int, style: Style, command: str
) -> str:
    """The `results` follow the grid row by row."""
    limits = {row.r_rule for n, row in enumerate(grid.rows) if grid.cells[n][0].r == math.inf}
    widest = math.inf if style.bare else _WIDEST_RULE  # A bare tabular has no place for notes.
    q_rules = [column.q_rule for column in grid.columns]
    r_rules = [row.r_rule for row in grid.rows if row.r_rule not in limits]
    q_labels, q_notes = _rule_labels(q_rules, "q", ["p"], widest)
    r_labels, r_notes = _rule_labels(r_rules, "r", ["p", "q"], widest)
    r_labels |= dict.fromkeys(limits, _INFINITY)
    has_aspects = grid.rows[0].aspect is not None
    problems = [
        (_problem_label(row.problem, style), *_aspect_labels(row), r_labels[row.r_rule])
        for row in grid.rows
    ]
    degrees = [
        (q_labels[x.q_rule], Label.number(str(x.p)), *[Label.number(str(cell.q))] * style.show_q)
        for x, cell in zip(grid.columns, grid.cells[0], strict=True)
    ]

    entries, width = tuple(map(entry_of, results)), len(grid.columns)
    rows = [entries[start : start + width] for start in range(0, len(entries), width)]
    if style.transpose:
        q, p, rule = Label.formula("q"), Label.formula("p"), Label.plain("rule")
        titles = [rule, p, q] if style.show_q else [q, p]
        headings = tuple(_problem_heading(*labels) for labels in problems)
        lines = tuple(map(Line, degrees, zip(*rows, strict=True)))
    else:
        # In print the names need no title, and a journal's page has no room for one.
        titles = [Label("problem", ""), *[Label.plain("aspect")] * has_aspects, Label.formula("r")]
        headings = tuple(_degree_heading(*labels) for labels in degrees)
        lines = tuple(map(Line, problems, rows))
    caption = _caption(grid, proven_sentences(results, digits), bool(limits), style.transpose)
    is_short = digits < _DIGITS_THAT_SHOW_A_ROUNDING
    is_needed = is_short or grid.aspect != 1 or has_aspects or not is_plain(results)
    notes = (*q_notes, *r_notes)
    sheet = Sheet(caption, tuple(titles), headings, lines, notes, is_needed, lines_form_bands=True)
    return style.render_sheet(sheet, command)


def keyed_values(grid: Grid, results: Sequence[Enclosure]) -> dict[str, Enclosure]:
    """Such as B4,4,8,16. Off the square, the aspect follows."""
    keys = (
        list(cell.labels().values())[: 4 if cell.aspect == 1 else 5] for cell in grid.quantities
    )
    return dict(zip(map(",".join, keys), results, strict=True))


def series_of(grid: Grid, results: Sequence[Enclosure]) -> tuple[Series, str]:
    """The results along p, by the problem and the rules."""
    series: dict[tuple[str, ...], dict[int, Enclosure]] = {}
    for (row, column), result in zip(product(grid.rows, grid.columns), results, strict=True):
        shape = [] if (aspect := row.aspect or grid.aspect) == 1 else [f"aspect_{aspect}"]
        words = (row.problem, f"q_{column.q_rule}", f"r_{row.r_rule}", *shape)
        series.setdefault(words, {})[column.p] = result
    return series, "p"


def _problem_label(problem: str, style: Style) -> Label:
    return Label(*paper_symbol(problem)) if style.paper_names else Label.plain(problem)


def _aspect_labels(row: Row) -> list[Label]:
    return [] if row.aspect is None else [Label.formula(exact_text(row.aspect))]


def _rule_labels(
    rules: list[str], name: str, variables: list[str], widest: float
) -> tuple[dict[str, Label], list[Label]]:
    """A label for each rule, and the notes that define the long ones."""
    labels: dict[str, Label] = {}
    notes: list[Label] = []
    for rule in dict.fromkeys(rules):
        formula = latex_formula(Rule.parse(rule, name, variables).tree)
        labels[rule] = Label(rule, f"${formula}$")
        if approx_width(formula) > widest:
            number = len(notes) + 1
            labels[rule] = Label(f"{name}{number}", f"${name}_{{{number}}}$")
            notes.append(Label(f"{name}{number} = {rule}", f"${name}_{{{number}}}={formula}$"))
    return labels, notes


def _problem_heading(name: Label, *labels: Label) -> Heading:
    *aspect, r = labels
    below = (Label(f"aspect={x.text}", f"aspect={x.latex}") for x in aspect)
    return Heading(_equation("r", r), name, *below)


def _degree_heading(rule: Label, p: Label, *q: Label) -> Heading:
    band = Label(f"q = {rule.text}", f"$q={rule.latex[1:]}")
    return Heading(_equation("p", p), band, *(_equation("q", x) for x in q))


def _equation(name: str, formula: Label) -> Label:
    """Without space around the sign, for a narrow column."""
    return Label(f"{name}={formula.text}", f"${name}{{=}}{formula.latex[1:]}")


def _caption(grid: Grid, proven: Label, has_limit: bool, transpose: bool) -> Label:
    shape = "the square" if grid.aspect == 1 else "a rectangle {} times as wide as it is high"
    if grid.rows[0].aspect is not None:
        shape = "rectangles"
    aspect = exact_text(grid.aspect)
    subject = Label(
        f"Saturation coefficients S(p, q, r) on {shape.format(aspect)}.",
        f"Saturation coefficients $S(p,q,r)$ on {shape.format(f'${breakable(aspect)}$')}.",
    )
    lines = "Columns" if transpose else "Rows"
    words = lines + " with {} hold the true coefficient, the limit over all {}."
    limit = Label(words.format("r = ∞", "r"), words.format(r"$r=\infty$", "$r$"))
    return joined(subject, proven, limit if has_limit else "")


def arguments_of(grid: Grid, preset: str, given: Mapping[str, Any]) -> list[str]:
    """Spelled from the grid, since what was given may be iterators or hold stray white space."""
    arguments = ["--preset", preset]
    if "problem" in given:
        arguments += ["--problems", ",".join(dict.fromkeys(row.problem for row in grid.rows))]
    degrees = _lists_by_rule((column.q_rule, str(column.p)) for column in grid.columns)
    is_alike = len(set(degrees.values())) == 1
    if "p" in given and is_alike:
        arguments += ["-p", *set(degrees.values())]
    if "q" in given:
        has_lists = "@" in str(given["q"]) and not ("p" in given and is_alike)
        arguments += _repeated("-q", degrees, has_lists)
    if "r" in given:
        problems = _lists_by_rule((row.r_rule, row.problem) for row in grid.rows)
        arguments += _repeated("-r", problems, "@" in str(given["r"]))
    aspects = ",".join(dict.fromkeys(exact_text(row.aspect or grid.aspect) for row in grid.rows))
    return arguments if aspects == "1" else [*arguments, "--aspect", aspects]


def _lists_by_rule(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    lists: dict[str, dict[str, None]] = {}
    for rule, item in pairs:
        lists.setdefault(rule, {})[item] = None
    return {rule: ",".join(items) for rule, items in lists.items()}


def _repeated(flag: str, lists: Mapping[str, str], with_lists: bool) -> list[str]:
    rules = (f"{rule}@{own}" if with_lists else rule for rule, own in lists.items())
    return [word for rule in rules for word in (flag, rule)]
