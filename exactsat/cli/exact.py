"""`exactsat exact`."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import click

import exactsat
from exactsat.cli import options
from exactsat.cli.output import Fields, describe_coefficient, report
from exactsat.io.tables.plain import aligned


@click.command(
    "exact",
    short_help="Find a small coefficient as an algebraic number.",
    epilog=options.PROBLEMS_HELP,
)
@options.cell
@options.digits
@click.option("--matrices", is_flag=True, help="Also print the two rational Gram matrices.")
@options.as_json
def command(as_json: bool, matrices: bool, **request: Any) -> None:
    """Find S^2 for PROBLEM as an algebraic number, with its minimal polynomial.

    This assembles the problem directly in rational arithmetic and shares none of the reductions
    of certify, so it is a second opinion. It is for small degrees only.

    \b
    Example:
      exactsat exact A5 -p 1 -q 3 -r 5 --matrices
    """
    report("exact", lambda: exactsat.exact(**request).to_dict(matrices), _describe, as_json)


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
