"""A vector for each field, as Octave and MATLAB print them, and as Octave saves them."""

import re
from collections.abc import Iterator

from exactsat.io.files.source import Source
from exactsat.io.lenient.results import vocabulary as words
from exactsat.io.lenient.results.containers.nested import Fields, Items, nested_grids
from exactsat.io.lenient.results.grid import EXPORT, Grid, Note, require_rows

_NAME = re.compile(r"[#%] name: (\S+)|([^\W\d][\w^]*) *[=:]([^=:]*)")
_SAVED = re.compile(r"(?m)^[#%] type: (?!(\w+ )?(matrix|scalar|struct|cell)$|\w*string$)(.*)")
_UNSAID = re.compile(r"([#%] (type|rows|columns|elements|length): .*|Columns? \d+( \w+ \d+)?:?)?")


def vector_grids(lines: list[str], source: Source) -> list[Grid]:
    """A table for each vector of values, with the fields above it. None unless there is one."""
    notes: list[Note] = []
    variables = list(_variables(lines, notes))
    values = [items for name, items in variables if words.is_value_name(name)]
    is_saved = lines[values[0].line - 1].startswith(("# name", "% name")) if values else False
    if not is_saved and not any(sum(map(words.is_entry, map(str, x.items))) > 1 for x in values):
        return []
    require_rows(sum(len(x.items) for x in values), source)
    if other := _SAVED.search("\n".join(lines)):
        raise source.error(0, f"Octave's type {other[3]} is not read; {EXPORT}")
    if len(values) > 1 and variables[-1][1] is not values[-1]:
        raise source.error(variables[-1][1].line, "put each field above its values")
    grids, standing = [], dict[str, Items]()
    for name, vector in variables:
        if name in standing and len(values) == 1 and words.is_name(name):
            raise source.error(vector.line, f"there are two fields called {name}; remove one")
        standing[name] = vector
        if vector is variables[-1][1] or len(values) > 1 and words.is_value_name(name):
            line, entries = vector if len(values) > 1 else values[0]
            fields = [(x, _spread(items, len(entries))) for x, items in standing.items()]
            grids += nested_grids([Fields(line, list(fields))], source)
    for grid in grids:
        grid.notes += notes
    return grids


def _variables(lines: list[str], notes: list[Note]) -> Iterator[tuple[str, Items]]:
    """Each name with the entries beside and below it. Other lines go to the `notes`."""
    vector = None
    for number, line in enumerate(map(str.strip, lines), 1):
        named = _NAME.fullmatch(line)
        text = named[3] or "" if named else line
        cells = [words.unwrapped(cell) for cell in re.findall(r"[^\s,;\[\]{}]+", text)]
        is_list = named and (named[1] or words.is_name(named[2]) or all(map(words.is_entry, cells)))
        if named and is_list and named[1] != "<cell-element>":
            vector = Items(number, [*([text.strip(" ;")] if words.is_rule(text) else cells)])
            yield named[1] or named[2], vector
        elif _UNSAID.fullmatch(line) or named and named[1]:
            continue
        elif vector and not named and all(map(words.is_known, cells)) and line[0] != "-":
            vector.items.extend(cells)
        else:
            vector = None
            notes.append(Note(number, line.lstrip("#% ")))


def _spread(vector: Items, count: int) -> Items:
    return Items(vector.line, vector.items * (count if len(vector.items) == 1 else 1))
