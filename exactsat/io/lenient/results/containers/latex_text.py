"""The text that a piece of LaTeX shows. Nothing is run.

Only commands known to leave the meaning alone are dropped. Any other stays in the text, so that
an entry that depends on it is refused rather than misread.
"""

import re

GROUP = r"\{(?:\\.|[^{}\\])*+\}"
for _ in range(8):  # Regular expressions cannot count, so the depth is fixed.
    GROUP = rf"\{{(?:\\.|[^{{}}\\]|{GROUP})*+\}}"
OPTION = r"(?:\s*\[[^\[\]]*+\])"
END = r"(?![A-Za-z])"

_MAX_ROUNDS = 8
_MAX_GROWTH = 100_000
_SPACE = "\x00"  # A blank that math mode keeps.

_UNSEEN = re.compile(
    r"\\(?:[hv]?phantom|[hv]space|color|cellcolor|rowcolor|textcolor|colorbox|label|footnote"
    r"|tnote|overbrace|noalign|cline|hhline|rotatebox|arrayrulecolor|cite|ref|SetCell|SetRow)"
    rf"{END}\*?{OPTION}*\s*{GROUP}"
    rf"|\\(?:cmidrule{OPTION}?\s*(?:\([^()]*(?:{GROUP})?\))?|(?:rule|fontsize|setlength){OPTION}?\s*{GROUP}"
    rf"|specialrule{GROUP}{GROUP})\s*{GROUP}"
    rf"|\\(?:(?:top|mid|bottom)rule|addlinespace|footnotemark|num|tablenum|makecell|thead"
    rf"|shortstack|hdashline){END}{OPTION}?"
    r"|\^\s*(?:\*|\\(?:ast|star|d?dagger)|\{(?:\*|\\(?:ast|star|d?dagger))+\})",
    re.DOTALL,
)
_STYLE = re.compile(
    r"\\(?:text(?:bf|it|rm|sf|tt|sc|normal)?|math(?:bf|it|rm|sf|tt|cal|scr|bin)|emph|underline|bm"
    r"|boldsymbol|boldmath|mbox|[rlc]lap|operatorname|ensuremath|(?:bf|md)series|itshape|bf|it|rm"
    r"|tiny|(?:script|footnote|normal)size|small|[Ll]arge|centering|ragged(?:left|right)|par"
    r"|(?:display|text)style|left|right|[Bb]igg?[lr]?|allowbreak|hline|strut|hfill|relax|protect"
    rf"|selectfont|noindent|(?:small|med|big)skip|end(?:firsthead|head|foot|lastfoot)){END}\s*"
)
_SIGNS = {
    "infty": "∞",
    "cdot": "*",
    "times": "*",
    "max": "max",
    "min": "min",
    "approx": "≈",
    "lceil": "ceil(",
    "rceil": ")",
    "lfloor": "floor(",
    "rfloor": ")",
    "backslash": " / ",
    "textasciicircum": "^",
    "textendash": "-",
    "textemdash": "-",
    "textbackslash": " / ",
    **dict.fromkeys(("dots", "ldots", "cdots", "vdots", "ddots"), "…"),
    **dict.fromkeys(("quad", "qquad", " ", "\\", "newline"), _SPACE),
    **dict.fromkeys(",;:!", ""),
    "_": "_",
    "%": "%",
    "&": "&",
    "#": "#",
    "{": "(",
    "}": ")",
}
_POWER_OF_TEN = re.compile(r"(?<!\s)\s*\\(?:times|cdot)\s*10\s*\^\s*(?:\{\s*([-+]?\d+)\s*\}|(\d))")
_DEFINITION = re.compile(
    r"\\(?:(?:re)?newcommand|providecommand|def)\*?\s*\{?\\([A-Za-z]+)\}?"
    rf"\s*(?:\[(\d)\]|((?:#\d)*))\s*({GROUP})",
    re.DOTALL,
)

Macros = dict[str, tuple[int, str]]


def macros_of(source: str) -> Macros:
    """The commands that a document defines, each with its number of arguments and its body."""
    return {
        name: (int(count or len(marks) // 2), body[1:-1])
        for name, count, marks, body in _DEFINITION.findall(source)
    }


def expanded(source: str, macros: Macros) -> str:
    """The source with the document's own commands written out, to a bounded depth and length."""
    limit = len(source) + _MAX_GROWTH
    for _ in range(_MAX_ROUNDS):
        used = macros.keys() & set(re.findall(r"\\([A-Za-z]+)", source))
        for name in sorted(used):
            count, body = macros[name]
            uses, marks = source.count("\\" + name), body.count("#")
            if len(source) * (marks + 1) + uses * len(body) > limit:
                return source

            def filled(call: re.Match[str], body: str = body) -> str:
                for number, argument in enumerate(call.groups(), 1):
                    body = body.replace(f"#{number}", argument[1:-1])
                return body

            source = re.sub(rf"\\{name}{END}" + rf"\s*({GROUP})" * count, filled, source)
        if not used:
            break
    return source


def text_of(source: str) -> str:
    r"""Plain text in the notation of exactsat's options.

    >>> text_of(r"$q = p + \lceil p/7 \rceil$"), text_of(r"\textbf{\num{1.25}}$\times 10^{3}$")
    ('q=p+ceil(p/7)', '1.25e3')
    """
    text = _STYLE.sub("", _UNSEEN.sub("", source))
    text = re.sub(r"\\[dt]?frac\s*(\d)\s*(\d)", r"(\1/\2)", text)
    text = re.sub(rf"\\(?:[dts]|nice)?frac\s*({GROUP})\s*({GROUP})", _fraction, text)
    text = re.sub(rf"\\(?:diagbox|backslashbox){OPTION}?({GROUP})({GROUP})", r"\1/\2", text)
    text = _POWER_OF_TEN.sub(r"e\1\2", text)
    text = re.sub(r"\\[()]", "$", text)
    text = re.sub(r"\\([A-Za-z]+|.)", lambda name: _SIGNS.get(name[1], name[0]), text)
    text = re.sub(rf"\^\s*({GROUP})", lambda power: "^" + _bracketed(power[1]), text)
    parts = re.sub(r"[{}]", "", text).split("$")
    parts[1::2] = ["".join(formula.split()) for formula in parts[1::2]]
    return " ".join("".join(parts).replace("~", " ").replace(_SPACE, " ").split())


def _fraction(parts: re.Match[str]) -> str:
    return f"({_bracketed(parts[1])}/{_bracketed(parts[2])})"


def _bracketed(group: str) -> str:
    inside = group[1:-1].strip()
    return inside if re.fullmatch(r"\d+|\w", inside) else f"({inside})"
