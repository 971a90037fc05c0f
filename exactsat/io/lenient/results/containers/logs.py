"""Lines of `name=value` pairs: logs, and prints of dictionaries and named tuples."""

import re
from collections import Counter
from dataclasses import replace

from exactsat.errors import listed
from exactsat.io.files.source import Source
from exactsat.io.lenient.results import vocabulary as words
from exactsat.io.lenient.results.containers.nested import Fields, grid_of_records
from exactsat.io.lenient.results.grid import Grid, Note, cut_short, require_rows
from exactsat.messages import remark

Pairs = list[tuple[str, str]]

_ENTRY = r"[-+−]?(?:[\d.]++(?:,\d++)?(?:[edq][-+]?\d++)?|nan|inf(?:inity)?|∞|-+(?=\s*$))"
# As in `S(A2, p=4, q=8) = 1.012` and `A2 p=4 q=8: 1.012 (converged)`, once the pairs are blanked.
_UNNAMED = re.compile(rf"(?i)(?:\)\s*[=≈]|:|->)\s*({_ENTRY})(?![\w:.])")
_LIKE_S = re.compile(r"(?i)(?<![\w:.])(\d+\.\d{3,}+(?! ?(?-i:m?s|sec\w*)\b)|nan\b)")
_PROBLEM = re.compile(
    r"(?<![\w°-])(?:[AB]\(e[e\d,]+\)|[ABEF]\d\b"
    r"|(?<!\bin )C\b(?![:\\+#/-]| (?![pqr]\b)[a-z]+\b(?! ?[=:])))"
)
_ANNOUNCED = re.compile(
    r"(?i:problem|case|(?:solv|runn|start|comput|switch|mov)ing(?: on)?(?: to)?|now|next:?"
    rf"|results for) ({_PROBLEM.pattern})"
)
_REFERENCE = re.compile(r"(?i)\b(expected|ref(?:erence)?|true|exact|paper|previous) (?=\w+ ?[=:])")
# What starts an item of YAML or a section of TOML, or else only sets lines apart.
_BOUNDARY = re.compile(r"\s*(?:(?P<item>- +(?=\S)|\[+[^\[\]=]*\]+$|---$)|[-=*{},\s]*$|\w+:$)")
_EMPTY = re.compile(r"\b(S|value) *[=:]\s*(?=$|\w+ ?=)()")
_SQUARE = re.compile(r"S(\^2|²)\s*\(")
_TUPLES = re.compile(r"\((\w+(?:, ?\w+)+)\) ?= ?\(([^()]*)\)")
_BARE_ASPECT = re.compile(r"(?i)\b(aspect(?:[ _]ratio)?) (?=\d)")
_NAME = re.compile(r"""\b(\w++)['"]? *+[=:≈]""")
_GAP = re.compile(r"(^|[\s,])(⋮|…|\.\.\.)\s*(,|$)")


def looks_like_log(lines: list[str]) -> bool:
    """Whether more lines give a value by name than end a row of a table, as in a caption."""
    sample = [line for line in lines if not _is_comment(line)]
    pairs = list(map(_pairs, sample))
    values = sum(map(_has_value, pairs))
    rows = (re.findall(r"[^\s|,;\[\]]+", line) for line in sample if "=" not in line)
    return values > sum(map(_ends_like_a_row, rows)) and any("p" in dict(_cell(x)) for x in pairs)


def _ends_like_a_row(cells: list[str]) -> bool:
    if len(cells) < 2 or cells[-2].endswith(":") or len(cells) > 2 and words.is_name(cells[-2]):
        return False
    return words.is_entry(cells[-1]) and words.is_known(cells[-2])


def log_grid(lines: list[str], source: Source) -> Grid:
    """A row for each value. Fields on a line without a value hold for the lines below it."""
    require_rows(_result_count(lines), source)
    log, notes = _Log(source), []
    for number, (line, pairs) in enumerate(zip(lines, _by_record(lines), strict=True), 1):
        if item := re.match(r" *- ", line):
            log.standing = {x: log.standing[x] for x in log.standing if log.depths[x] < item.end()}
        if not _is_comment(line):
            _require_whole(line, pairs, number, source)
            if "problem" in log.standing:
                pairs = _below_a_problem(line, pairs, source.place(number))
        if not any(words.is_name(name) or words.may_shape_the_problem(name) for name, _ in pairs):
            notes += [Note(number, line.strip("#% \t"))] * (not _cell(_pairs(line)))
            continue
        for group in _groups(pairs):
            if _has_value(group):
                log.add_result(number, group)
            else:
                log.add_fields(number, group, depth=len(line) - len(line.lstrip(" -")))
    unfinished = list(log.awaited.values())
    for number in (n for n in unfinished if _LIKE_S.search(lines[n - 1])):
        raise source.error(number, "this cell gets no value; add S=..., or put # in front")
    return replace(grid_of_records(log.records, source), notes=notes, unfinished=unfinished)


class _Log:
    """The results so far, and the fields that stand for those to come, each with its indent."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.records: list[Fields] = []
        self.standing: dict[str, tuple[str, str]] = {}
        self.depths: dict[str, int] = {}
        self.awaited: dict[frozenset[tuple[str, str]], int] = {}  # Cells that still lack a value.
        self._kinds: set[frozenset[str]] = set()  # The sets of fields that name such cells.
        self._are_results_whole = False

    def add_result(self, number: int, group: Pairs) -> None:
        own = _by_field(group)
        pairs = [*(pair for key, pair in self.standing.items() if key not in own), *group]
        self.records.append(Fields(number, [*pairs]))
        self._are_results_whole, cell = "p" in own, _plain(pairs)
        for names in self._kinds:
            self.awaited.pop(frozenset(pair for pair in cell if pair[0] in names), None)

    def add_fields(self, number: int, group: Pairs, depth: int) -> None:
        own = _by_field(group)
        late = (own.keys() - self.standing.keys()).intersection(words.CELL_FIELDS)
        if late and self.records and len(self.records[-1].pairs) == len(self.standing) + 1:
            raise self.source.error(
                number,
                f"{listed(sorted(late))} may belong to the value above or to the one below; "
                "put the value last, or each result on one line",
            )
        if "p" in (named := dict(_plain(group))) and own.keys() & {"problem", "q"}:
            self.awaited[frozenset(named.items())] = number
            self._kinds.add(frozenset(named))
        if not (self._are_results_whole and {"p", "problem"} <= own.keys()):
            self.standing |= own
            self.depths |= dict.fromkeys(own, depth)


def _by_field(pairs: Pairs) -> dict[str, tuple[str, str]]:
    return {words.field_of(name) or name: (name, text) for name, text in pairs}


def require_no_result(notes: list[Note], lines: list[str], source: Source) -> None:
    """A line of a log that stands beside a table is no prose."""
    for number, _, _ in notes:
        pairs = _pairs(line := lines[number - 1]) if "=" in lines[number - 1] else []
        is_cell = {"problem", "p", "q"} <= dict(_cell(pairs)).keys()
        if is_cell and _has_value(pairs) and re.match(r"\W*(\w+[=(]|[A-F]\d?,? p\b)", line):
            raise source.error(number, "this result stands apart; make it a row of the table")


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%"))


def _has_value(pairs: Pairs) -> bool:
    return any(words.is_value_name(name) for name, _ in pairs)


def _cell(pairs: Pairs) -> Pairs:
    return [(x, text) for name, text in pairs if (x := words.field_of(name)) in words.CELL_FIELDS]


def _plain(pairs: Pairs) -> Pairs:
    return [(name, text) for name, text in _cell(pairs) if name == "problem" or text.isdigit()]


def _by_record(lines: list[str]) -> list[Pairs]:
    """The pairs of each line. In a file of records, each has all on the line of its value."""
    pairs = list(map(_pairs, lines))
    starts = [at for at, line in enumerate(lines) if not at or _BOUNDARY.match(line)]
    moves = {}
    for block in map(range, starts, [*starts[1:], len(lines)]):
        values = [at for at in block if _has_value(pairs[at])]
        fields = [name for at in block for name, _ in _cell(pairs[at])]
        is_item = (start := _BOUNDARY.match(lines[block[0]])) and start["item"]
        is_whole = {"problem", "p", "q"} <= set(fields) and not (values and _cell(pairs[values[0]]))
        is_record = (is_item or is_whole) and not values[1:] and len(set(fields)) == len(fields)
        if values and not is_record:
            return pairs
        if is_record and (values or "p" in fields):
            moves[values[0] if values else block[0]] = block
    for target, block in moves.items():
        joined = [pair for at in block for pair in pairs[at]]
        pairs[block.start : block.stop] = [joined if at == target else [] for at in block]
    return pairs


def _require_whole(line: str, pairs: Pairs, number: int, source: Source) -> None:
    """Refuse a line that is cut short, or that has more results than were found."""
    if _GAP.search(line) and (line.strip()[0] in "⋮…." or "[" in line[:1]):
        raise cut_short(source, number)
    values = [text for name, text in pairs if words.is_value_name(name)]
    unnamed = _UNNAMED.findall(words.PAIR.sub(" ", line))
    following = [line.partition(text)[2].lstrip(" \t,;") for text in values if text]
    is_crowded = pairs and len(_LIKE_S.findall(line)) > max(len(values), 1)
    problems = set((_PROBLEM if is_crowded else _ANNOUNCED).findall(words.without_asides(line)))
    if len(problems) > 1 and (is_crowded or not pairs):
        raise source.error(number, f"this line speaks of {listed(sorted(problems))}; split it")
    if values and any(_LIKE_S.match(x) for x in [*unnamed, *following] if x not in values):
        raise source.error(number, "more than one number could be the value; write one, as S=...")


def _result_count(lines: list[str]) -> int:
    """A quick count of the values that have a name, or else end a line that gives p."""
    names = Counter(_NAME.findall("\n".join(lines)))
    if counts := [count for name, count in names.items() if words.is_value_name(name)]:
        return max(counts)
    return sum(1 for line in lines if "p" in _NAME.findall(line) and _UNNAMED.search(line))


def _pairs(line: str) -> Pairs:
    """The pairs of a line, with a value that stands without its name, and a problem that does."""
    if _is_comment(line):
        return []
    line = _REFERENCE.sub(r"\1_", _BARE_ASPECT.sub(r"\1=", _TUPLES.sub(_zipped, line)))
    pairs = words.pairs_of(line) + _EMPTY.findall(line)
    rest = words.PAIR.sub(";", line)
    if "p" in (cell := dict(_cell(pairs))) and not _has_value(pairs):
        numbers = _UNNAMED.findall(rest)
        for text in [*filter(_LIKE_S.match, numbers), *reversed(numbers)][:1]:
            pairs.append(("S²" if _SQUARE.search(line) else "value", text))
    if not _has_value(pairs) and (own := words.without_asides(line)) != line:
        return _pairs(own)
    is_label = words.facts_of(line.strip(" \t=-*#:[]"))
    if "problem" not in cell and (is_label or _has_value(pairs) or cell.keys() & {"p", "q"}):
        pairs[:0] = [("problem", x) for x in _PROBLEM.findall(words.without_asides(rest))[:1]]
    return pairs


def _zipped(tuples: re.Match[str]) -> str:
    """p=2 q=4 for (p,q)=(2,4)."""
    names, texts = tuples[1].split(","), tuples[2].split(",")
    if len(names) != len(texts):
        return tuples[0]
    return " ".join(f"{name}={text}" for name, text in zip(names, texts, strict=True))


def _below_a_problem(line: str, pairs: Pairs, place: str) -> Pairs:
    """`Now solving B1` ends the reach of the problem above. A mere mention does not."""
    if not pairs and (announced := _ANNOUNCED.search(words.without_asides(line))):
        remark(f"problem = {announced[1]} is taken from {place}")
        return [("problem", announced[1])]
    if _has_value(pairs) and pairs[0][0] == "problem" and pairs[0][1] in line:
        return pairs if re.search(rf"roblem|{re.escape(pairs[0][1])}.*[=:≈>]", line) else pairs[1:]
    return pairs


def _groups(pairs: Pairs) -> list[Pairs]:
    """A line holds several results if a field comes again."""
    groups: list[Pairs] = [[]]
    for name, text in pairs:
        if words.is_name(name) and any(name == other for other, _ in groups[-1]):
            groups.append([])
        groups[-1].append((name, text))
    return groups
