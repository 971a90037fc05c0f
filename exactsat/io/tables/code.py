"""Proven values for a program or a manuscript to use: a C header, and LaTeX macros."""

import math
import re
import zlib
from collections.abc import Mapping

from exactsat.arithmetic.enclosure import Enclosure
from exactsat.arithmetic.rounding import latex_number
from exactsat.arithmetic.shown import View, safe_double
from exactsat.errors import InputError, Undecided, quoted
from exactsat.io.tables.rows import proven_sentences
from exactsat.io.tables.style import Style

# By the words of its name: each array's values by degree.
Series = Mapping[tuple[str, ...], Mapping[int, Enclosure]]

_MACROS = r"""\begingroup\makeatletter
\gdef\provenname#1{proven@\detokenize\expandafter{\expanded{\zap@space#1 \@empty}}}
\gdef\provenerror#1#2{\PackageError{exactsat}{The key \detokenize{#1} #2}{}}
\gdef\proven#1{\ifcsname\provenname{#1}\endcsname\csname\provenname{#1}\expandafter\endcsname
  \else\provenerror{#1}{is unknown}\fi}
\gdef\provenset#1#2{\begingroup\def\proven@new{\ensuremath{#2}}
  \ifcsname\provenname{#1}\endcsname\expandafter\ifx\csname\provenname{#1}\endcsname\proven@new
    \else\def\proven@new{\provenerror{#1}{has two values}}\fi\fi
  \global\expandafter\let\csname\provenname{#1}\endcsname\proven@new\endgroup}
\endgroup"""


def render_macros(results: Mapping[str, Enclosure], digits: int | None, comment: str) -> str:
    """Each key gets its digits, or its interval, which can stand in text and in mathematics."""
    values = {re.sub(r"[^A-Za-z0-9,;:./()+*=-]", "", key): x for key, x in results.items()}
    if len(values) < len(results):
        raise InputError("two of these values would get the same key; write them to two files")
    comments = [comment, proven_sentences(list(values.values()), digits).text, "The keys:"]
    comments += [rf"  \proven{{{key}}} is {result}" for key, result in values.items()]
    settings = (rf"\provenset{{{key}}}{{{x._latex()}}}%" for key, x in values.items())
    preamble = [f"{line}%" for line in _MACROS.splitlines()]
    plain = (line.replace("∞", latex_number("inf")) for line in comments)
    return "\n".join([*(f"% {line}" for line in plain), *preamble, *settings]) + "\n"


def render_header(series: Series, index: str, view: View, style: Style, comment: str) -> str:
    """An array for each series, which all run over the same whole numbers, called `index`.

    Without an index, each is a single number.
    """
    prefix = style.label or "exactsat"
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", prefix):
        raise InputError(f"in a header the label starts each name, and {quoted(prefix)} cannot")
    first, last = _common_range(series, index)
    results = [result for values in series.values() for result in values.values()]
    if not all(result.decided for result in results):
        raise Undecided("a header needs every value, but some are undecided; change --digits")
    body = ["#include <math.h>", ""] * any(result.upper == math.inf for result in results)
    for end, n in (("FIRST", first), ("LAST", last)) if index else ():
        body.append(f"#define {prefix.upper()}_{end}_{index.upper()} {n if n >= 0 else f'({n})'}")
    names = [_identifier([prefix, *words, *["squared"] * view.squared]) for words in series]
    if len(set(names)) < len(names):
        raise InputError("two rows would get the same name in C; write them to two headers")
    for name, values in zip(names, series.values(), strict=True):
        if not index:
            body.append(f"static const double {name} = {_literal(values[first])};")
            continue
        entries = (f"    {_literal(values[n])}, /* {index} = {n} */" for n in sorted(values))
        body += ["", f"static const double {name}[{len(values)}] = {{", *entries, "};"]
    guard = f"{prefix.upper()}_H_{zlib.crc32(' '.join(body).encode()):08X}"
    prose = [comment, proven_sentences(results, results[0].digits).text.replace("∞", "HUGE_VAL")]
    prose += ["Each double lies on that side of the exact value too."] * (view.side != "nearest")
    head = [f"/* {line.replace('*/', '* /').replace('/*', '/ *')} */" for line in prose]
    return "\n".join([*head, f"#ifndef {guard}", f"#define {guard}", "", *body, "", "#endif\n"])


def _common_range(series: Series, index: str) -> tuple[int, int]:
    numbers = {n for values in series.values() for n in values}
    first, last = min(numbers), max(numbers)
    if any(len(values) != last - first + 1 for values in series.values()):
        raise InputError(
            f"a header is indexed by {index}, so give one range without gaps, such as 1-8"
        )
    return first, last


def _identifier(words: list[str]) -> str:
    spelled = "_".join(words).replace("+", "_plus_").replace("/", "_over_")
    return re.sub(r"[^A-Za-z0-9]+", "_", spelled).strip("_")


def _literal(result: Enclosure) -> str:
    """The shortest decimal that a compiler rounds to the very double."""
    if math.isinf(double := safe_double(result)):
        return "HUGE_VAL" if double > 0 else "-HUGE_VAL"
    return repr(double)
