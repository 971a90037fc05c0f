"""Lines of `name=value` pairs: logs, and prints of dictionaries and named tuples."""

import re
from collections import Counter

from exactsat.errors import listed
from exactsat.io.files.source import Source
from exactsat.io.lenient.results import vocabulary as words
from exactsat.io.lenient.results.containers.nested import Fields, grid_of_records
from exactsat.io.lenient.results.grid import SAMPLE_LINES, Grid, Note, cut_short, require_rows
from exactsat.messages import remark

Pairs = list[tuple[str, str]]

# As in `S(A2, p=4, q=8) = 1.012` and `A2 p=4 q=8: 1.012`.
_LAST_NUMBER = re.compile(r"(?:\)\s*[=≈]|\S:|\s:|->)\s*([^\s:=≈>]++)>?\s*$")
_PROBLEM = re.compile(r"(?<![\w-])(?:[AB]\(e[e\d,]+\)|[ABEF]\d\b|C\b(?![:\\]))")
_SQUARE = re.compile(r"S(\^2|²)\s*\(")
_TUPLES = re.compile(r"\((\w+(?:, ?\w+)+)\) ?= ?\(([^()]*)\)")
_BARE_ASPECT = re.compile(r"(?i)\b(aspect(?:[ _]ratio)?) (?=\d)")
_DECIMALS = re.compile(r"(?<![\d:])\d+\.\d{4}")
_NAME = re.compile(r"""\b(\w++)['"]? *+[=:≈]""")
_GAP = re.compile(r"(^|[\s,])(⋮|…|\.\.\.)\s*(,|$)")


def looks_like_log(lines: list[str]) -> bool:
    """Whether more lines give a value by name than end a row of a table, as in a caption."""
    sample = [line for line in lines[:SAMPLE_LINES] if not line.lstrip().startswith(("#", "%"))]
    fields = [{words.field_of(name) for name, _ in _pairs(line)} for line in sample]
    values = sum(not names.isdisjoint(("value", words.SQUARE)) for names in fields)
    rows = (re.findall(r"[^\s|,;\[\]]+", line) for line in sample if "=" not in line)
    return values > sum(map(_ends_like_a_row, rows)) and any("p" in names for names in fields)


def _ends_like_a_row(cells: list[str]) -> bool:
    if len(cells) < 2 or cells[-2].endswith(":"):
        return False
    return words.is_entry(cells[-1]) and words.is_known(cells[-2])


def log_grid(lines: list[str], source: Source) -> Grid:
    """A row for each value. Fields on a line without a value hold for the lines below it."""
    require_rows(_result_count(lines), source)
    records: list[Fields] = []
    notes: list[Note] = []
    standing: dict[str, tuple[str, str]] = {}
    unused: dict[str, int] = {}
    lost = []
    for number, line in enumerate(lines, 1):
        is_comment = line.lstrip().startswith(("#", "%"))
        pairs = [] if is_comment else _pairs(line)
        if not pairs and "problem" in standing and not is_comment:
            pairs = _mentioned_problem(line, number, source)
        if pairs and _DECIMALS.search(_unread(line, pairs)):
            _require_one_result(line, number, source)
            lost.append(number)
        if _GAP.search(line) and not is_comment and (line.strip()[0] in "⋮…." or "[" in line[:1]):
            raise cut_short(source, number)
        if not any(words.is_name(name) or words.may_shape_the_problem(name) for name, _ in pairs):
            notes.append(Note(number, line.strip("#% \t")))
            lost += [number] * bool(not is_comment and not pairs and _DECIMALS.search(line))
            continue
        for group in _groups(pairs):
            own = {words.field_of(name) or name: (name, text) for name, text in group}
            lost += [unused.pop(key) for key in own if key in unused]
            if any(words.is_value_name(name) for name, _ in group):
                inherited = [pair for key, pair in standing.items() if key not in own]
                records.append(Fields(number, [*inherited, *group]))
                unused.clear()
                continue
            if records and len(records[-1].pairs) == len(standing) + 1:
                _require_no_afterthought(own.keys() - standing.keys(), number, source)
            are_results_whole = bool(records) and len(records[-1].pairs) > len(standing) + 1
            if are_results_whole and {"p", "problem"} <= own.keys():
                lost.append(number)  # A whole cell, whose run gave no value.
                continue
            standing |= own
            unused |= dict.fromkeys(own.keys() & set(words.CELL_FIELDS), number)
    if lost := sorted({*lost, *unused.values()}):
        remark(f"{source.name}: what gives no result is left out (line {listed(lost)})")
    grid = grid_of_records(records, source)
    grid.notes = notes
    return grid


def _result_count(lines: list[str]) -> int:
    """A quick count of the values that have a name, or else end a line that gives p."""
    names = Counter(_NAME.findall("\n".join(lines)))
    if counts := [count for name, count in names.items() if words.is_value_name(name)]:
        return max(counts)
    return sum(1 for line in lines if "p" in _NAME.findall(line) and _LAST_NUMBER.search(line))


def _require_no_afterthought(new: set[str], number: int, source: Source) -> None:
    if late := new.intersection(words.CELL_FIELDS):
        raise source.error(
            number,
            f"{listed(late)} may belong to the value above or to the one below; "
            "put the value last, or each result on one line",
        )


def _pairs(line: str) -> Pairs:
    """The pairs of a line, with a problem or a last number that stands without its name."""
    line = _BARE_ASPECT.sub(r"\1=", _TUPLES.sub(_zipped, line))
    pairs = words.pairs_of(line)
    fields = {words.field_of(name) for name, _ in pairs}
    rest = words.PAIR.sub(" ", line)
    is_label = bool(words.facts_of(line.strip(" \t=-*#:[]")))
    if "problem" not in fields and (is_label or not fields.isdisjoint(("p", "q", "value"))):
        pairs = [("problem", name) for name in _PROBLEM.findall(rest)[:1]] + pairs
    last = _LAST_NUMBER.search(line)
    lacks_value = "p" in fields and fields.isdisjoint(("value", words.SQUARE))
    if lacks_value and last and words.is_entry(last[1]) and last[1] in rest:
        pairs.append(("S²" if _SQUARE.search(line) else "value", last[1]))
    return pairs


def _zipped(tuples: re.Match[str]) -> str:
    """p=2 q=4 for (p,q)=(2,4)."""
    names, texts = tuples[1].split(","), tuples[2].split(",")
    if len(names) != len(texts):
        return tuples[0]
    return " ".join(f"{name}={text}" for name, text in zip(names, texts, strict=True))


def _unread(line: str, pairs: Pairs) -> str:
    for _, text in pairs:
        line = line.replace(text, "", 1) if _DECIMALS.search(text) else line
    return line


def _require_one_result(line: str, number: int, source: Source) -> None:
    if len(problems := set(_PROBLEM.findall(line))) > 1:
        raise source.error(
            number, f"this line speaks of {listed(sorted(problems))}; give each a line of its own"
        )


def _mentioned_problem(line: str, number: int, source: Source) -> Pairs:
    """Prose such as `Now solving B1` ends the reach of the problem above it."""
    _require_one_result(line, number, source)
    pairs = [("problem", name) for name in _PROBLEM.findall(line)[:1]]
    if pairs:
        remark(f"problem = {pairs[0][1]} is taken from {source.place(number)}")
    return pairs


def _groups(pairs: Pairs) -> list[Pairs]:
    """A line holds several results if a field comes again."""
    groups: list[Pairs] = [[]]
    for name, text in pairs:
        if words.is_name(name) and any(name == other for other, _ in groups[-1]):
            groups.append([])
        groups[-1].append((name, text))
    return groups
