"""The first step: the tables in a file or in Python data, as grids of text.

The content decides the format. No reader here interprets a field or rounds a number.
"""

import re

from exactsat.errors import InputError
from exactsat.io.files.source import Source
from exactsat.io.lenient.results.containers import (
    author,
    brackets,
    html_tables,
    json_text,
    latex,
    logs,
    plain,
    vectors,
)
from exactsat.io.lenient.results.grid import SAMPLE_LINES, Grid

_SAMPLE_WIDTH = 100_000  # Python prints a whole list on one line.
_INVISIBLE = re.compile("[\u200b-\u200f\u2060]|\x1b\\[[\\d;]*m")
_FENCES_AND_COMMENTS = re.compile(r"^[ \t]*(```\w*[ \t]*|//.*)$", re.MULTILINE)


def text_grids(text: str, source: Source) -> list[Grid]:
    text = _FENCES_AND_COMMENTS.sub("", _INVISIBLE.sub("", text))
    if not text.strip():
        raise InputError(f"{source.name} has no rows to check: it is empty")
    if literal := brackets.literal_grid(text, source):
        return [literal]
    text = json_text.with_json_quotes(text)
    if json_text.looks_like_json(text):
        return json_text.json_grids(text, source)
    text = text.replace(r"\u221e", "inf")  # What a terminal that lacks the sign ∞ shows for it.
    lines = text.split("\n")
    if author.looks_like_author_format(lines):
        return [author.author_grid(lines, source)]
    is_latex = latex.looks_like_latex(text)
    if (is_latex or html_tables.looks_like_html(text)) and not plain.only_mentions_markup(lines):
        return latex.latex_grids(text, source) if is_latex else html_tables.html_grids(text, source)
    sample = [line[:_SAMPLE_WIDTH] for line in lines[:SAMPLE_LINES]]
    if plain.find_plain_header(sample) is None:
        if grids := vectors.vector_grids(lines, source):
            return grids
        if logs.looks_like_log(sample):
            return [logs.log_grid(lines, source)]
        if brackets.looks_like_array(text):
            return [brackets.array_grid(text, source)]
    return plain.plain_grids(lines, source)
