"""The numbers of an input that could be results, against those that a reader has accounted for.

It knows no format, so a reader's slip cannot hide a number from it.
"""

import dataclasses
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.errors import listed
from exactsat.io.check.named import command_in

Text = tuple[int, str]  # A line's number, and something that stands on it.

_NUMBER = r"(?<![\d.])\d*%s\d{3,}+(?:[edq][-+]?\d+)?|(?<![a-z])nan(?![a-z])"
_POINT, _POINT_OR_COMMA = (re.compile(_NUMBER % x, re.I) for x in (r"\.", r"(?:\.|(?<=\d),)"))
# Lengths and phantoms in LaTeX, times of day, versions and addresses.
_NO_RESULT = re.compile(
    r"\\[hv]?phantom\{[^{}]*\}|\.\d++ ?(?:\\(?:text|line|column)width|(?:pt|cm|mm|em|ex)\b)"
    r"|\.\d++in\b|\d\d:\d\d:\d\d[.,]\d+|(?<![\d.])\d++(?:\.\d++){2,}|(?i:https?:|arxiv:)\S+"
    r"|\b10\.\d{4,}/\S+"
)
_SPACING = re.compile(r"\\[,;!]|\{(?=[.,]\})|(?<=\{[.,])\}")
_MAX_DEPTH = 20
A_TABLE = "a table"


class LeftOut(NamedTuple):
    """A table, column, line or number that could be a result, and was not checked."""

    line: int
    what: str


@dataclasses.dataclass
class Account:
    """What the readers did with the input.

    Each of `used` explains one number. So does each of a part in `ignored`, which is then left out
    as a whole. A text in `fields` explains its numbers wherever they stand.
    """

    used: list[Text] = dataclasses.field(default_factory=list)
    ignored: dict[LeftOut, list[Text]] = dataclasses.field(default_factory=dict)
    fields: set[str] = dataclasses.field(default_factory=set)


def audit(texts: Iterable[Text], account: Account) -> list[LeftOut]:
    """What holds a NaN, or a number of three decimals or more, that is no claim or field."""
    has_commas = any(re.fullmatch(r"-?\d+,\d+([eE]\S+)?", text) for _, text in account.used)
    pattern = _POINT_OR_COMMA if has_commas else _POINT
    rest = _numbers((x for x in texts if not command_in(x[1])), pattern)
    claims = Counter(_numbers(account.used, pattern))
    parts = {part: Counter(_numbers(cells, pattern)) for part, cells in account.ignored.items()}
    left_out = set()
    # A reader may count lines otherwise, and joins a number that is wrapped.
    for key in (lambda x: x, lambda x: _figures(x[1]), lambda x: _figures(x[1])[1][:3]):
        rest, claims = _cancelled(rest, claims, key)
        for part, numbers in parts.items():
            before = len(rest)
            rest, parts[part] = _cancelled(rest, numbers, key)
            left_out |= {part} if len(rest) < before else set()
    fields = {_figures(x) for _, x in _numbers(((0, x) for x in account.fields), pattern)}
    lines = defaultdict(list)
    for line, number in rest:
        if number.lower() == "nan" or _figures(number) not in fields:
            lines[line].append(number)
    return sorted([*left_out, *(LeftOut(line, _described(x)) for line, x in lines.items())])


def _cancelled(
    found: list[Text], known: Counter[Text], key: Callable[[Text], object]
) -> tuple[list[Text], Counter[Text]]:
    """What remains of both, once those with the same key have been paired off."""
    if not found or not known:
        return found, known
    waiting = defaultdict(list)
    for number in known.elements():
        waiting[key(number)].append(number)
    rest = [x for x in found if not (partners := waiting.get(key(x))) or not partners.pop()]
    return rest, Counter(x for numbers in waiting.values() for x in numbers)


def texts_in(data: Any, line: int = 0, depth: int = 0) -> Iterator[Text]:
    """Each entry of Python data as it prints, with its row. Our own results claim nothing new."""
    if isinstance(data, Enclosure) or hasattr(data, "_records") or depth > _MAX_DEPTH:
        return
    if hasattr(data, "iloc") and data.ndim == 2:
        data = list(data.reset_index(allow_duplicates=True).itertuples(index=False, name=None))
    if dataclasses.is_dataclass(data):
        data = {field.name: getattr(data, field.name) for field in dataclasses.fields(data)}
    if isinstance(data, Mapping):
        yield from (x for item in data.values() for x in texts_in(item, line, depth + 1))
    elif type(data).__name__ in ("void", "record") or _is_list(data):
        for at, item in enumerate(data.tolist() if type(data).__name__ == "matrix" else data, 1):
            yield from texts_in(item, line or at, depth + 1)
    elif not isinstance(data, int):
        yield line, data.decode(errors="replace") if isinstance(data, bytes) else str(data)


def _is_list(data: Any) -> bool:
    is_single = isinstance(data, str | bytes) or getattr(data, "shape", None) == ()
    return isinstance(data, Iterable) and not isinstance(data, Iterator) and not is_single


def _numbers(texts: Iterable[Text], pattern: re.Pattern[str]) -> list[Text]:
    return [
        (line, number)
        for line, text in texts
        if not text.isdigit() and pattern.search(plain := _SPACING.sub("", text))
        for number in pattern.findall(_NO_RESULT.sub(" ", plain))
    ]


def _figures(number: str) -> tuple[str, str]:
    """Those before and after the point. LaTeX spells an exponent in its own way."""
    whole, decimals, *_ = *re.split(r"[.,edq]", number.lower()), ""
    return whole, decimals


def _described(numbers: list[str]) -> str:
    return f"the number{'s' * (len(numbers) > 1)} {listed(x[:40] for x in numbers)}"
