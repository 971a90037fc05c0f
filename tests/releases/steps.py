"""Running the steps of a case in the current folder, as a user's script or shell would.

A step is a Python expression, or `$` and a command line. `x` is the case's pickled object.
"""

import base64
import csv
import io
import json
import math
import pickle
import re
import shlex
import warnings
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import redirect_stderr, redirect_stdout
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import flint
import mpmath
import numpy
import pandas
import scipy.sparse
import sympy

import exactsat
from exactsat.cli import main
from tests.releases.answers import describe, exported
from tests.releases.surface import flags_of, surface_of

PICKLE = "x.pickle"

_ENCLOSURE = re.compile(r"\[[^\[\]]*, [^\[\]]*\]")
_DECIMAL = re.compile(r"\d+\.\d+(?:e[-+]?\d+)?|\binf\b")


def command(line):
    """The exit code, and the data in what the command prints. Remarks may change freely."""
    printed = io.StringIO()
    with redirect_stdout(printed), redirect_stderr(io.StringIO()):
        code = main(shlex.split(line))
    return {"exit code": code, **data_in(printed.getvalue())}


def data_in(text):
    """JSON and CSV whole; of text for people, only the decimals outside enclosures."""
    if text.startswith(("{", "[\n", "[{")):
        return {"json": json.loads(text)}
    if re.match(r"[\w ]+(,[\w ]+)+\r?\n", text):
        rows = csv.DictReader(io.StringIO(text))
        return {"columns": dict(enumerate(rows.fieldnames)), "rows": list(rows)}
    return {"decimals": _DECIMAL.findall(_ENCLOSURE.sub("", text))}


def data_of(path):
    return data_in(Path(path).read_text("utf-8"))


def raised(call, *arguments, **options):
    """The exception of a call that must fail."""
    try:
        call(*arguments, **options)
    except Exception as error:
        return error
    return None


def repickled(value):
    return pickle.loads(pickle.dumps(value))


def evaluate(step):
    """The step's value. Every public name is at hand without its module."""
    if step.startswith("$ "):
        return command(step[2:])
    libraries = (exactsat, flint, math, mpmath, numpy, pandas, scipy, sympy)
    classes = (Decimal, Fraction, Path, ThreadPoolExecutor)
    tools = (command, data_in, data_of, flags_of, raised, repickled, surface_of)
    names = {path.rpartition(".")[2]: item for path, item in exported().items()}
    names |= {item.__name__: item for item in (*libraries, *classes, *tools)}
    if Path(PICKLE).exists():
        names["x"] = pickle.loads(Path(PICKLE).read_bytes())
    with warnings.catch_warnings(action="ignore"):
        return eval(step, names)


def answer(step, members):
    try:
        return describe(evaluate(step), members)
    except Exception as error:
        return {"raises": describe(error, members), "note": repr(error)}


def packed(content):
    """A file's bytes as JSON data: its text, unless it is binary or long."""
    if len(content) < 2000 and re.fullmatch(rb"[ -~\t\r\n]*", content):
        return content.decode()
    return {"zlib": base64.b64encode(zlib.compress(content, 9)).decode()}


def unpacked(data):
    return (
        data.encode() if isinstance(data, str) else zlib.decompress(base64.b64decode(data["zlib"]))
    )


def lay_out(files):
    for name, data in files.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_bytes(unpacked(data))
