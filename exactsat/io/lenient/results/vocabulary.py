"""What a piece of text in a table can be: a field's name, a problem, a number, a label."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache

from exactsat.arithmetic.exact import FIGURES
from exactsat.io.check.claims import DASH, WHOLE
from exactsat.io.lenient.results.grid import Printed

REQUIRED = ("problem", "p", "q", "r", "value")
CELL_FIELDS = ("problem", "p", "q", "r", "aspect", "dirichlet")
ENCLOSURE_FIELDS = ("digits", "lower", "upper")
FIELDS = (*CELL_FIELDS, "value", *ENCLOSURE_FIELDS)
ABBREVIATIONS = ("ar", "asp")  # Of the aspect.
SQUARE = "square"  # Stands for the field "value" where that holds S².

# Matched against a heading's letters and digits, in lower case.
_VALUE = r"(s(pqr)?|sat|saturation|(sat|saturation)?(coeff?|coefficient|const|constant)s?|values?)"
_SYNONYMS = {
    "problem": r"(ref|reference)?(problem|prob)(s|name|id)?",
    "p": r"(load|polynomial)?(degree|deg)p?|p(degree|deg)?",
    "q": r"(degree|deg)q|q(p|rule|degree|deg)?",
    "r": r"(degree|deg)r|r(q|rule|degree|deg|ref|max|fine)?",
    "aspect": r"asp(ect)?(ratio)?|ar",
    "dirichlet": r"dirichlet(edges|set)?",
    SQUARE: rf"{_VALUE}(2|sq|sqr|squared?)(pqr)?|squared{_VALUE}",
    "value": rf"{_VALUE}(s|spqr|value)?|val|result|computed|claimed",
}
_QUALIFIED_VALUE = re.compile(
    r"(s|value|coefficient)[ _.(]+[a-z]\w*\)?|(my|computed|approx|exact|numerical)[ _]?(s|value)"
)
_OTHER_QUANTITY = re.compile(r"err|diff|time|dev|std|min(?!e)|max|low|up|inv|sq|log|rel|abs|digit")
MEASUREMENT = re.compile(
    r"(?i)(?<![a-z])(\w*tim(e|ing)|sec(ond)?|cpu|wall|elapsed|speed-?up|memory|cost|iter(ation)?"
    r"|dof|unknown|cond(ition)?|err(or)?|residual|difference|deviation|rate|digit|duration|flop"
    r"|effectivity|efficiency|storage|throughput|size|non-?zero)s?(?![a-z])"
)
_NEAR_VALUE = re.compile(rf"(?<![a-z(\[])({_VALUE}|result|computed|my|mine|ours?)(?![a-z])")
_IN_HEADING = re.compile(
    r"(?i)(?:s|value)[ _^(]*(?:p, ?q, ?)?(?:(?:r ?[=_]? ?)?(?P<inf>inf(?:ty|inity)?|∞|lim(?:it)?)"
    r"|(?P<name>[qr]|aspect) ?[=_]? ?(?P<text>\d+)|(?P<rule>\d+q))\)?"
)
# A clause that points elsewhere, and the end of one that draws a comparison.
_ASIDE = re.compile(
    r"(?i)\b(see|cf|compare[ds]?|unlike|versus|vs|instead of|rather than|not)\b\.?"
    r"((?!\. )[^,;)])*|(^|(?<=[;(])|(?<=\. ))(?=\s*for [^;(]*\bsee\b|((?!\. )[^;(])*?\b(elsewhere"
    r"|later|similar|will|would|in (the \w+ )?(table|fig(ure)?|sec(tion)?|appendix))\b)"
    r"((?!\. )[^;)])*"
)
_MAY_SHAPE_THE_PROBLEM = re.compile(
    r"aspect|ratio$|^(bcs?|([hl][xy])+|[wh])$|width|height|stretch|aniso|bound[ac]|dirichlet"
    r"|neumann|edge|squar|domain|shape|elong"
)
_ANONYMOUS = re.compile(r"(v|var|column|col\.? ?|f)\d+|unnamed: \d+(_level_\d+)?|\[,\d+\]|none")

_PROBLEM = re.compile(r"(?i)[abef]\d|c|[ab]\s*[({][e\d,; ]*[)}]")
_TYPESET_PROBLEM = re.compile(
    r"S\^\(*(?:C\)*|[AB]\)*_\\?(?P<set>[EF])_?(?P<index>\d))[_,]?(?:p,q,r)?"
    r"|(?i:(?:problem |s[_ ]?\(?|\()?\\?(?P<name>[abef]_?\d|c)\)?)"
)

BRACKETS = r"\([^()]*+\)"
for _ in range(8):  # Regular expressions cannot count, so the depth is fixed.
    BRACKETS = rf"\((?:[^()]|{BRACKETS})*+\)"
_WORD = rf"""(?:[^\s,;:()=\[\]{{}}|'"]|(?<=\d)[,:](?=\d)|(?<=e\d),(?=e\d)|{BRACKETS})++"""
_NEXT_TERM = rf"(?:\s*[-+*/^]\s*|(?<=[-+*/^])\s+)(?=[\d(]|[pq]\b|ceil|floor|m(?:ax|in)){_WORD}"
_FACTOR = r"(?<=\d) [pq]\b(?!\s*[=:≈\d(])"  # As in r = 4 q.
PAIR = re.compile(
    rf"""(?<![\w^/])(?P<name>(?i:aspect\ ratio|s\(p,\ ?q,\ ?r\))|q\(p\)|[^\W\d][\w^]*+)['"]?"""
    rf"""\s*(?:=>|[=≈]|:(?!:))\s*(?![^\W\d]\w*+\s*=)"""
    rf"""(?P<text>"[^"]*"|'[^']*'|:?{_WORD}(?:{_NEXT_TERM}(?!\s*=)|{_FACTOR})*+)"""
)
_WRAPPED = re.compile(
    r"""="(.*)"|\{?\s*'(.*)'\s*\}?|"(.*)"|\{\[(.*)\]\}|(?:np|numpy)\.\w+\((.*)\)|:([A-Za-z]\w*)"""
)

Facts = tuple[tuple[str, str], ...]


def _test_for(pattern: str | re.Pattern[str]) -> Callable[[str], bool]:
    matches = re.compile(pattern).fullmatch
    return lambda text: matches(text) is not None


is_number = _test_for(rf"(?i)[-+−]?(\d+,\d+|{FIGURES})([edq]?[-+]\d+|[edq]\d+)?")
is_whole = _test_for(WHOLE)  # As a degree would be written.
is_dash = _test_for(DASH)
is_ellipsis = _test_for(r"\.{2,}|[…⋮⋯⋱:]")
is_rule = _test_for(r"(?=.*[pq])(ceil|floor|max|min|[pq\d\s.,+\-*/^()])+|q_\d+")
_lacks_figures = _test_for(r"(?i)[-+]?(inf|infinity|∞|nan)|\[[^,]+,[^,]+\]")


def exact_name(heading: str) -> str:
    """A heading without its letter case, padding, quotes or comment sign."""
    return heading.strip().strip("#'\"").strip().lower()


def _letters(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.lower().replace("²", "2"))


@lru_cache(4096)
def field_of(heading: str) -> str | None:
    """The field that a heading names.

    >>> [field_of(text) for text in ("Aspect ratio", "S(p,q,r)", "S^2", "S_mine", "S_error")]
    ['aspect', 'value', 'square', 'value', None]
    """
    name = exact_name(heading)
    if name in FIELDS:
        return name
    if _IN_HEADING.fullmatch(name):
        return "value"
    if not name[:1].isalpha() or re.search(r"[=<>]|[-+/\\]\s*(\w\b|\d)", name):
        return None
    letters = _letters(name)
    for field, pattern in _SYNONYMS.items():
        if re.fullmatch(pattern, letters):
            return field
    is_qualified = _QUALIFIED_VALUE.fullmatch(name) and not _OTHER_QUANTITY.search(name)
    return "value" if is_qualified and not problem_of(name) else None


def is_false_friend(heading: str, cells: list[str], has_named_problems: bool) -> bool:
    """Whether a synonym of an optional field is an extra field instead.

    A name such as A2 already gives the edges, and an abbreviation needs numbers to back it.
    """
    name = exact_name(heading)
    if name in ABBREVIATIONS:
        return not any(re.match(r"\(?[0.,]*[1-9]", cell) for cell in cells)
    return has_named_problems and field_of(name) == "dirichlet" != name


def corner_of(heading: str) -> tuple[str, str] | None:
    r"""The fields of the rows and of the columns, in a corner such as p\q."""
    fields = [field_of(part) for part in re.split(r"[\\/]", heading)]
    if len(fields) == 2 and fields[0] in CELL_FIELDS and fields[1] in CELL_FIELDS:
        return fields[0], fields[1]
    return None


def is_name(text: str) -> bool:
    return bool(field_of(text) or corner_of(text)) if text[:1] not in "0123456789" else False


def is_value_name(text: str) -> bool:
    return field_of(text) in ("value", SQUARE)


def is_other_quantity(heading: str) -> bool:
    return bool(_OTHER_QUANTITY.search(heading.lower()) or MEASUREMENT.search(heading))


def may_name_the_value(heading: str) -> bool:
    """Whether a heading has a word for the value in it, as `S (my code)` has."""
    return bool(_NEAR_VALUE.search(heading.lower())) and not is_other_quantity(heading)


def without_asides(prose: str) -> str:
    """Without what it says about other results, as in `see Table 3 for aspect 4`."""
    return _ASIDE.sub("", prose) if len(prose) < 2000 else prose


def is_anonymous(heading: str) -> bool:
    """Whether a program made the heading up, as V1 or Unnamed: 0."""
    return bool(_ANONYMOUS.fullmatch(heading.lower())) and not problem_of(heading)


def may_shape_the_problem(heading: str) -> bool:
    return bool(_MAY_SHAPE_THE_PROBLEM.search(_letters(heading)))


@lru_cache(4096)
def problem_of(text: str) -> str | None:
    """The problem's name in a label, which may be written as in the paper.

    >>> problem_of("S^((B))_F_3,p,q,r"), problem_of("A_2"), problem_of("time")
    ('F3', 'A2', None)
    """
    if _PROBLEM.fullmatch(text):
        return text
    if not (match := _TYPESET_PROBLEM.fullmatch(text)):
        return None
    if match["set"]:
        return match["set"] + match["index"]
    return (match["name"] or "C").replace("_", "")


@lru_cache(4096)
def facts_of(label: str) -> Facts:
    """The fields that a label fixes, if it says nothing else.

    >>> facts_of("q = p + 4, p=2"), facts_of("Problem A2 (r=4q)"), facts_of("p=2 is hard")
    ((('q', 'p + 4'), ('p', '2')), (('r', '4q'), ('problem', 'A2')), ())
    """
    if problem := problem_of(label):
        return (("problem", problem),)
    if degree := re.fullmatch(r"(?:S_)?p_?(\d+)", label):
        return (("p", degree[1]),)
    if own := _IN_HEADING.fullmatch(label):
        return (((own["name"] or "r").lower(), own["text"] or own["rule"] or "inf"),)
    facts = [(field_of(name) or "", text) for name, text in pairs_of(label)]
    rest = PAIR.sub(" ", label)
    for word in re.findall(rf"[AB]{BRACKETS}|[^\s,;:.()]+", rest):
        if problem := problem_of(word):
            facts.append(("problem", problem))
        elif field_of(word) not in ("problem", "value"):
            return ()
    return tuple(facts) if all(field in CELL_FIELDS for field, _ in facts) else ()


def pairs_of(text: str) -> list[tuple[str, str]]:
    """Each `name = value` or `name: value` in the text."""
    return [(pair["name"], unwrapped(pair["text"].rstrip("."))) for pair in PAIR.finditer(text)]


def unwrapped(cell: str) -> str:
    """Without padding, and without what programs put around a value: ="1.5", {'A2'}, :A2."""
    text = cell.strip()
    while (match := _WRAPPED.fullmatch(text)) and match.lastindex:
        text = match[match.lastindex].strip()
    return text.strip("'")


def ascend(texts: Iterable[str]) -> bool:
    return (degrees := [float(text) for text in texts if is_whole(text)]) == sorted(degrees)


def count_up(texts: list[str], *firsts: int) -> bool:
    """Whether the texts number rows or columns, from one of the `firsts` on."""
    return any(texts == list(map(str, range(first, first + len(texts)))) for first in firsts)


def has_decimals(text: str) -> bool:
    return is_number(text) and not is_whole(text)


def is_entry(text: str) -> bool:
    """Whether the text may stand for a value: a number, ∞, NaN, an interval or a dash."""
    return is_number(text) or is_dash(text) or _lacks_figures(text)


def is_known(text: str) -> bool:
    """Whether the text means something in a table of results."""
    return all(
        is_entry(part) or is_name(part) or is_rule(part) or facts_of(part)
        for part in tuple_parts(text)
    )


def tuple_parts(cell: str) -> list[str]:
    """The parts of a tuple such as ('A2', 4), or else the cell itself."""
    if cell[:1] != "(" or not re.fullmatch(rf"(?=.*,){BRACKETS}", cell):
        return [cell]
    if isinstance(cell, Printed):
        return cell.origin
    return [unwrapped(part) for part in re.findall(rf"(?:{BRACKETS}|[^,])+", cell[1:-1])] or [cell]


def with_rules_marked(cells: list[str], titles: list[str]) -> list[str]:
    """The row with 1p for a p under the title q, and so on: a rule, which is then no name."""
    variables = {"q": ("p",), "r": ("p", "q")}
    rules = {
        at for at, title in enumerate(titles[: len(cells)]) if cells[at] in variables.get(title, ())
    }
    return ["1" + cell if at in rules else cell for at, cell in enumerate(cells)]


def looks_like_result(cells: list[str]) -> bool:
    """Whether a row has a problem's name, and three numbers or more."""
    has_problem = any(problem_of(cell) or cell.upper() in ("A", "B") for cell in cells)
    return has_problem and sum(is_entry(cell) and not is_dash(cell) for cell in cells) >= 3


def names_all_required(cells: list[str]) -> bool:
    """Whether a row is the plainest header, which needs no synonym and no option."""
    return set(REQUIRED) <= set(map(exact_name, cells))
