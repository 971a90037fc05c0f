"""Results on standard output, as text or as JSON."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from exactsat.io.files.spelling import output_encoding, spelled

Fields = Mapping[str, Any]


def print_lines(lines: Iterable[str]) -> None:
    # Flushed now, while a full disk or a closed pipe can still set the exit code.
    print(spelled("\n".join(lines), output_encoding()), flush=True)


def print_json(data: object) -> None:
    print_lines([json.dumps(data, indent=2)])


def show(fields: Any, describe: Callable[[Any], Iterable[str]], as_json: bool) -> None:
    """Print JSON fields, or their description."""
    if as_json:
        print_json(fields)
    else:
        print_lines(describe(fields))


def interval_text(fields: Fields) -> str:
    return f"[{fields['lower']}, {fields['upper']}]"


def on_the_rounding(fields: Fields) -> str:
    return f", and is rounded {fields['round']}" if "round" in fields else ""


def describe_coefficient(fields: Fields) -> Iterator[str]:
    """The value alone on a line (the interval, if undecided), then what was proven."""
    interval = interval_text(fields)
    yield fields["value"] or interval
    shape = "" if fields["aspect"] == "1" else ", aspect={aspect}"
    name = ("S({problem}, p={p}, q={q}, r={r}" + shape + ")").format_map(fields)
    name += "^2" * ("squared" in fields)
    if "reason" in fields:
        verdict = "infinite" if fields["value"] == "inf" else "exactly 1"
        yield f"{name} is {verdict}: {fields['reason']}"
    else:
        yield f"{name} lies in {interval}{on_the_rounding(fields)}"
