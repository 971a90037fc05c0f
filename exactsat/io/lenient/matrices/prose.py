"""Headings and comments, which may hold a factor that belongs to the matrix."""

import re

from exactsat.errors import quoted
from exactsat.io.files.source import Lines, Source

_MOST_HEADING_CHARACTERS = 2**16
_MOST_COMMENT_NOTES = 3

# Spreadsheets write errors as #N/A or #DIV/0!, and old C libraries write 1.#INF.
COMMENT = re.compile(r"(?m)(?:^|[ \t])(?:%|//|!|#(?![A-Z/0]+[!?]|N/A)).*")
# MATLAB's and Octave's marks for a block of comments, each on a line of its own.
_BLOCK_MARK = re.compile(r"(?m)^[ \t]*[%#]([{}])[ \t]*$")
_PYTHON_OPERATOR = re.compile(r"(?m)[\])][ \t]+((?:%|//)[ \t]*[\d.]+)[ \t;)]*$")
# Mathematica's `{{...}} // Inverse`. Its ways to display a matrix leave the entries alone.
_POSTFIX_FUNCTION = re.compile(
    r"""
    \}\s*\} [)\]\ \t]*+ (?= // )
    (?: //\ * (?:[A-Z][a-z]+Form | Grid | N | Normal | (?:Full)?Simplify) \b \ * )*+
    ( //\ * (?: [A-Z]\w* \ * (?:[\[;] | // | $) | .*& ) .* )
    """,
    re.MULTILINE | re.VERBOSE,
)

_DISPLAY_FACTOR = re.compile(
    r"(?im)(?:^|=)[ \t]*1\.0+[ed][+-]\d\d+ \*[ \t]*$|^[ \t]*common scal\w+ factor"
)
_STARTS_AS_ROW = re.compile(r"""[\s,;|"]*[-+−]?\.?\d""")
_ENDS_IN_OPERATOR = re.compile(r"(?:=.*|[\d\s)]|^)(?<![-*/+])[-+*/\\×·−]$|\($")
_TITLE_WITH_DASH = re.compile(r"[^\W\d_]{3}[\w ,.:]*\w -")
_FACTOR_OF_ONE = re.compile(r"(?:(?<=[:=]) ?|(?<=[a-z]) )1(?:\.0*)?(?: (?:s|m|kg))?$")
_STARTS_WITH_OPERATOR = re.compile(r"[/^)×·]|\.?\*(?!\*\*)|\.?'$")
_SCALING = re.compile(
    r"""
      \b (?:(?:pre)?factor | scal(?:e|ed|ing) | times | multiplier | divisor | denominator) \b
        (?:\W+(?:by|with|of|is))? \W* (?:\d | [a-z]\ ?[*/^])     # scale: 1e-3, factor h/6
    | \b (?:multipl|divid)\w+ \ (?:\w+\ ){0,3} by \b             # divided by six
    | (?:^|[a-z(\[,]) \ * [*×·] \ * \.?\d                        # K × 1000, but not 3 × 3
    | (?:^|[a-z,]\ |\() x (?:\ \.?\d | 1e | 10\^) | \(x10        # (x1e6), but not labels x1, x2
    | \d \ * [*×·] \W* $                                         # (1/6 *)
    | \b units\ of\ \.?\d
    | \b (?:inv | minus | (?:inverse|negative)\ of) :? $
    """,
    re.IGNORECASE | re.VERBOSE,
)
_DEFINITION = re.compile(
    r"""
    (?:[ABKMS](?:_?\w)? | (?i:mass|stiffness|matrix)) \ * :?= \ *+   # not h = 1/4 or n = 3
    (?! \d+\ ?[x×]\ ?\d+\b | [A-Za-z]{3,} (?:,|\ +[A-Za-z(]) )       # not a size or a sentence
    .* [\d*/^(¼-¾⅐-⅞²³√]
    | [ABKMS]\w* \ * :?= [\ (]* \d+/\d                               # Kloc = (1/6)
    """,
    re.VERBOSE,
)
# At the end of a row: `% / h`, `# * 1e3`, or the denominator in Julia's `1 // 8`.
_OPERATION_IN_COMMENT = re.compile(
    r"(?<=[\d.\]);])[ \t](?:[%#!]+[ \t]*|(?=// ?\d))((?:\.?[*/]|//) ?[\w.(][^\s]*)[ \t]*"
)
_NUMBER_OR_FORMULA = re.compile(r"(?<![\w.])\.?\d|= *\S")


def without_comments(text: str, source: Source) -> str:
    """The text with the same line numbers, and without comments or Markdown's code fences."""
    if "```" in text:
        text = re.sub(r"(?m)^```+[ \t]*(?:[A-Za-z][^\n\[{`]*+)?$", "", text)
    if not any(mark in text for mark in ("#", "%", "//", "!")):
        return text
    text = _without_block_comments(text)
    if operator := _PYTHON_OPERATOR.search(text) or _POSTFIX_FUNCTION.search(text):
        raise source.error(
            Lines(text).at(operator.start()),
            f"{quoted(operator[1])} may be a "
            "comment or an operator; remove it, or save the resulting matrix",
        )
    return COMMENT.sub("", text)


def _without_block_comments(text: str) -> str:
    """Blocks may be nested. One that is never closed hides nothing."""
    pieces, position, opened = [], 0, []
    for mark in _BLOCK_MARK.finditer(text) if "%{" in text or "#{" in text else ():
        if mark[1] == "{":
            opened.append(mark.start())
        elif opened:
            start = opened.pop()
            if not opened:
                pieces += [text[position:start], "\n" * text.count("\n", start, mark.end())]
                position = mark.end()
    return "".join([*pieces, text[position:]])


def comment_notes(text: str) -> tuple[str, ...]:
    """Notes on the comments at either end of a file that seem to speak of a factor."""
    notes: dict[str, None] = {}
    for start in (0, max(0, len(text) - _MOST_HEADING_CHARACTERS)):
        for comment in COMMENT.finditer(text, start, start + _MOST_HEADING_CHARACTERS):
            words = comment[0].strip(" \t#%/!")[:200]
            if is_operation := _OPERATION_IN_COMMENT.fullmatch(text, *comment.span()):
                words = is_operation[1]
            if len(notes) < _MOST_COMMENT_NOTES and (is_operation or _may_change_matrix(words)):
                line = Lines(text).at(comment.start())
                notes[f"the comment {quoted(words)} on line {line} is not applied"] = None
    return tuple(notes)


def split_operations(text: str, source: Source) -> tuple[str, str, str]:
    """A line like `K = 1/6 *` above a table, the text without it, and one like `/ 6` below it."""
    if display := _DISPLAY_FACTOR.search(text, 0, _MOST_HEADING_CHARACTERS):
        line_number = Lines(text).at(display.start())
        raise source.error(line_number, "a display with a common factor has lost digits")
    before = after = ""
    for line in re.finditer(r"(?m)^.+", text):
        words = line[0].strip(' \t,;"')
        if _ends_in_operator(words):
            before, text = words, text[: line.start()] + text[line.end() :]
            break
        if _STARTS_AS_ROW.match(words) or line.end() > _MOST_HEADING_CHARACTERS:
            break
    rest, _, last = text.rstrip().rpartition("\n")
    if _STARTS_WITH_OPERATOR.match(words := last.strip(' \t,;"')):
        after, text = words, rest + "\n"
    return before, text, after


def heading_note(heading: str, line: int, source: Source) -> str:
    """What to say of a skipped heading. InputError if skipping it may change the matrix."""
    if _may_change_matrix(heading[:1000]):
        raise source.error(
            line,
            f"the heading {quoted(heading)} may change the matrix; write a "
            "factor as 'K = 1/6 *' above the rows, or put # before a mere title",
        )
    content = f" ({quoted(heading)})" if _NUMBER_OR_FORMULA.search(heading) else ""
    return f"line {line} is skipped as a heading{content}"


def _may_change_matrix(words: str) -> bool:
    words = _FACTOR_OF_ONE.sub("", words)
    return bool(_SCALING.search(words) or _DEFINITION.match(words) or _ends_in_operator(words))


def _ends_in_operator(words: str) -> bool:
    return bool(_ENDS_IN_OPERATOR.search(words[-200:])) and not _TITLE_WITH_DASH.fullmatch(words)
