"""`exactsat exact`."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import click

import exactsat
from exactsat.cli import options
from exactsat.cli.output import Fields, describe_coefficient, print_lines, report
from exactsat.cli.progress import showing_progress
from exactsat.errors import InputError
from exactsat.io.tables.plain import aligned


@click.command(
    "exact",
    short_help="Find a small coefficient as an algebraic number.",
    epilog=options.PROBLEMS_HELP,
)
@options.cell
@options.digits
@click.option("--matrices", is_flag=True, help="Also print the two rational Gram matrices.")
@click.option("--format", type=click.Choice(["text", "latex", "json"]), default="text")
@options.as_json
def command(as_json: bool, matrices: bool, format: str, **request: Any) -> None:
    """Find S^2 for PROBLEM as an algebraic number, with its minimal polynomial.

    This assembles the problem directly in rational arithmetic and shares none of the reductions
    of certify, so it is a second opinion. It is for small degrees only.

    \b
    Example:
      exactsat exact A5 -p 1 -q 3 -r 5 --matrices
    """
    if as_json and format == "latex":
        raise InputError("--json contradicts --format 'latex'; give only one")
    if format != "latex":
        is_json = as_json or format == "json"
        report("exact", lambda: exactsat.exact(**request).to_dict(matrices), _describe, is_json)
        return
    from exactsat.io.tables.algebraic import render_algebraic

    with showing_progress("exact"):
        result = exactsat.exact(**request)
    print_lines(render_algebraic(result, matrices, "Written by exactsat exact.").splitlines())


def _describe(fields: Fields) -> Iterator[str]:
    yield from describe_coefficient(fields)
    if polynomial := fields.get("minimal_polynomial"):
        if len(polynomial) == 2:
            denominator = "" if polynomial[1] == "1" else f"/{polynomial[1]}"
            yield f"S^2 = {polynomial[0].removeprefix('-')}{denominator}"
        yield f"minimal polynomial of S^2: {_polynomial_text(polynomial)}"
    for degree in "qr":
        if rows := fields.get(f"gram_{degree}"):
            yield f"Gram matrix of the loads at {degree} = {fields[degree]}:"
            yield from (f"  {line}" for line in aligned(rows, ">", widest=math.inf))


def _polynomial_text(coefficients: Sequence[str]) -> str:
    """The polynomial in x with these coefficients, lowest degree first.

    >>> _polynomial_text(["1", "-1", "0", "-12", "1"])
    'x^4 - 12*x^3 - x + 1'
    """
    terms = []
    for power, coefficient in enumerate(coefficients):
        monomial = "" if power == 0 else "x" if power == 1 else f"x^{power}"
        if monomial and coefficient in ("1", "-1"):
            terms.append(coefficient[:-1] + monomial)
        elif coefficient != "0":
            terms.append(f"{coefficient}*{monomial}" if monomial else coefficient)
    return " + ".join(reversed(terms)).replace("+ -", "- ")
