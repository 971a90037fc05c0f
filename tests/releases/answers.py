"""Answers as JSON data, and the ways in which a later one breaks the promise of an earlier one.

A later answer may have more fields, and more columns at the right. It may word a sentence
differently, decide what was undecided, enclose a number by other ends, and differ in the last
digits of an unproven float. Everything else must stay.
"""

import math
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cache

import numpy as np

import exactsat

SENTENCES = {"reason", "note", "notes", "detail", "witness"}
UNPROVEN = {"estimator", "oscillation", "float64", "mpmath"}
ABSENT = "(absent)"


@cache
def exported():
    """Each public name with its import path: the package's own, and those of its modules."""
    names = {f"exactsat.{name}": getattr(exactsat, name) for name in dir(exactsat)}
    for path, module in list(names.items()):
        if isinstance(module, type(exactsat)):
            names |= {f"{path}.{name}": getattr(module, name) for name in module.__all__}
    return names


def describe(value, members):
    """The value as JSON data. Of exactsat's objects, only these members are looked at."""
    if isinstance(value, np.ndarray | np.generic):
        return describe(value.tolist(), members)
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if value is None or isinstance(value, int | float | str):
        return value
    if isinstance(value, Fraction | Decimal):
        return str(value)
    if isinstance(value, Exception) or type(value).__module__.startswith("exactsat"):
        return _describe_object(value, members)
    if isinstance(value, Mapping):
        return {str(key): describe(item, members) for key, item in value.items()}
    if isinstance(value, set | frozenset):
        return sorted((describe(item, members) for item in value), key=str)
    if isinstance(value, list | tuple):
        return [describe(item, members) for item in value]
    if hasattr(value, "tolist"):
        return describe(value.tolist(), members)
    return str(value) if _is_maths(value) else "an object"


def _is_maths(value):
    return type(value).__module__.partition(".")[0] in ("flint", "sympy", "mpmath")


def _describe_object(value, members):
    kinds = {
        path.rpartition(".")[2]: True
        for path, kind in exported().items()
        if isinstance(kind, type) and isinstance(value, kind)
    }
    for kind in (ValueError, ArithmeticError, AssertionError, Exception, tuple):
        if isinstance(value, kind):
            kinds[kind.__name__] = True
    found = {name: getattr(value, name) for name in dir(value) if name in members}
    data = {name: describe(item, members) for name, item in found.items() if not callable(item)}
    return {"is a": kinds, **data}


def differences(old, new, place="answer", *, same_ends=False):
    """A line for each break. With `same_ends`, enclosures must not merely meet, but be equal."""
    if isinstance(old, dict) and isinstance(new, dict):
        yield from _field_differences(old, new, place, same_ends)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{place}[{index}]", same_ends=same_ends)
    elif not (_is_close(old, new) if type(old) is type(new) is float else _is_same(old, new)):
        yield _line(place, old, new)


def _field_differences(old, new, place, same_ends):
    for key, was in old.items():
        now = new.get(key, ABSENT)
        if key not in new:
            kept = False
        elif key in SENTENCES:
            kept = type(was) is type(now)
        elif key in UNPROVEN and isinstance(was, str) and was:
            kept = isinstance(now, str) and _is_close(float(was), float(now))
        elif key == "(most required)":
            kept = now <= was
        elif key == "decimals":
            remaining = iter(now)
            kept = all(decimal in remaining for decimal in was)
        elif key.endswith(("lower", "upper")) and isinstance(was, str) and was and not same_ends:
            kept = _ends_meet(old, new, key)
        else:
            yield from differences(was, now, f"{place}.{key}", same_ends=same_ends)
            continue
        if not kept:
            yield _line(f"{place}.{key}", was, now)


def _ends_meet(old, new, key):
    """Two enclosures of one number overlap, and a finite end has not become infinite."""
    was, now = old[key], new[key]
    if not isinstance(now, str) or not now or ("inf" in now and now != was):
        return False
    if key.endswith("lower"):
        return _number(now) <= _number(old[key.removesuffix("lower") + "upper"])
    return _number(now) >= _number(old[key.removesuffix("upper") + "lower"])


def _number(text):
    return float(text) if "inf" in text else Fraction(text)


def _is_close(old, new):
    return math.isclose(old, new, rel_tol=1e-7, abs_tol=1e-12)


def _is_same(old, new):
    return type(old) is type(new) and old == new


def _line(place, old, new):
    return f"{place}: was {old!r:.300}, is {new!r:.300}"
