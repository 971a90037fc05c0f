"""The headings and the caption of a table of saturation coefficients."""

import math
from collections.abc import Sequence

from exactsat.arithmetic.exact import exact_text
from exactsat.arithmetic.rules import Rule
from exactsat.io.tables.captions import joined, proven_sentences
from exactsat.io.tables.sheet import Heading, Label, Line, Sheet, entry_of
from exactsat.io.tables.style import Style
from exactsat.io.tables.typeset import approx_width, breakable, latex_formula
from exactsat.saturation.coefficient import Coefficient
from exactsat.saturation.presets import Grid

_WIDEST_RULE = 12  # In em. A wider rule is given a name, and spelled out in a note.
_DIGITS_THAT_SHOW_A_ROUNDING = 4  # With fewer, most coefficients look like an exact 1.
_INFINITY = Label("∞", r"$\infty$")


def coefficient_sheet(
    grid: Grid, coefficients: Sequence[Coefficient], digits: int, style: Style
) -> Sheet:
    """The sheet of `coefficients`, which follow the grid row by row."""
    limits = {
        row.r_rule
        for row, cells in zip(grid.rows, grid.cells, strict=True)
        if cells[0].r == math.inf
    }
    widest = math.inf if style.bare else _WIDEST_RULE  # A bare tabular has no place for notes.
    q_rules = [column.q_rule for column in grid.columns]
    r_rules = [row.r_rule for row in grid.rows if row.r_rule not in limits]
    q_labels, q_notes = _rule_labels(q_rules, "q", ["p"], widest)
    r_labels, r_notes = _rule_labels(r_rules, "r", ["p", "q"], widest)
    r_labels |= dict.fromkeys(limits, _INFINITY)
    problems = [(Label(row.problem, row.problem), r_labels[row.r_rule]) for row in grid.rows]
    degrees = [(q_labels[col.q_rule], Label(str(col.p), f"${col.p}$")) for col in grid.columns]

    entries, width = tuple(map(entry_of, coefficients)), len(grid.columns)
    rows = [entries[start : start + width] for start in range(0, len(entries), width)]
    if style.transpose:
        stub_titles = Label("q", "$q$"), Label("p", "$p$")
        headings = tuple(Heading(_tight_equation("r", r), problem) for problem, r in problems)
        lines = tuple(map(Line, degrees, zip(*rows, strict=True)))
    else:
        # In print the names need no title, and a journal's page has no room for one.
        stub_titles = Label("problem", ""), Label("r", "$r$")
        headings = tuple(Heading(_tight_equation("p", p), _equation("q", q)) for q, p in degrees)
        lines = tuple(map(Line, problems, rows))
    caption = _caption(grid, proven_sentences(coefficients, digits), bool(limits), style.transpose)
    is_short = digits < _DIGITS_THAT_SHOW_A_ROUNDING
    is_needed = is_short or grid.aspect != 1 or not all(s.decided for s in coefficients)
    notes = (*q_notes, *r_notes)
    return Sheet(caption, stub_titles, headings, lines, notes, is_needed, lines_form_bands=True)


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


def _equation(name: str, formula: Label) -> Label:
    return Label(f"{name} = {formula.text}", f"${name}={formula.latex[1:]}")


def _tight_equation(name: str, formula: Label) -> Label:
    return Label(f"{name}={formula.text}", f"${name}{{=}}{formula.latex[1:]}")


def _caption(grid: Grid, proven: Label, has_limit: bool, transpose: bool) -> Label:
    shape = "the square" if grid.aspect == 1 else "a rectangle {} times as wide as it is high"
    aspect = exact_text(grid.aspect)
    subject = Label(
        f"Saturation coefficients S(p, q, r) on {shape.format(aspect)}.",
        f"Saturation coefficients $S(p,q,r)$ on {shape.format(f'${breakable(aspect)}$')}.",
    )
    lines = "Columns" if transpose else "Rows"
    words = lines + " with {} hold the true coefficient, the limit over all {}."
    limit = Label(words.format("r = ∞", "r"), words.format(r"$r=\infty$", "$r$"))
    return joined(subject, proven, limit if has_limit else "")
