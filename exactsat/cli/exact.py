"""`exactsat exact`."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import click
from click.core import ParameterSource

from exactsat.arithmetic.arguments import read_digits
from exactsat.cli import destinations, options
from exactsat.cli.output import Fields, describe_coefficient, interval_text, on_the_rounding
from exactsat.cli.progress import showing_progress
from exactsat.errors import InputError
from exactsat.io.families import COEFFICIENT, family_named, spelled_name
from exactsat.io.tables.plain import aligned, render_json

_FORMATS = ("text", "latex", "json")


@click.command(
    "exact",
    short_help="Find a small coefficient or constant as an algebraic number.",
    epilog=options.PROBLEMS_HELP,
)
@options.cell
@options.family
@options.digits("30")
@options.view
@click.option("--matrices", is_flag=True, help="Also print the two rational Gram matrices.")
@click.option(
    "--format", type=click.Choice(_FORMATS), default="text", help="How to write the answer."
)
@click.option("-o", "--output", metavar="FILE", help="Write text, .json or .tex to this file.")
@options.as_json
def command(of: str | None, matrices: bool, output: str | None, **request: Any) -> None:
    """Find S^2 for PROBLEM as an algebraic number, with its minimal polynomial.

    This assembles the problem directly in rational arithmetic and shares none of the reductions
    of certify, so it is a second opinion. With --of, it finds the square C^2 of a constant of an
    element; only saturation then takes -q and -r. It is for small degrees and a finite r only.

    \b
    Examples:
      exactsat exact A5 -p 1 -q 3 -r 5 --matrices
      exactsat exact --of nitsche --set element=triangle -p 2 -o nitsche.tex
    """
    from exactsat.io.exact import exact_member

    of, output = COEFFICIENT if of is None else of, None if output == "-" else output
    format, view = _take_format(request, output), options.take_view(request)
    if matrices and spelled_name(of) != COEFFICIENT:
        raise InputError(
            "--matrices prints the Gram matrices of a coefficient, so it takes no --of"
        )
    lists = options.take_parameters(request)
    if request["dirichlet"] is not None:
        lists.setdefault("dirichlet", []).append(request["dirichlet"])
    given = {name: options.only_value(name, values) for name, values in lists.items()}
    _require_stated(of, given)
    destinations.require_outputs({"-o": output}, {})
    with showing_progress("exact"):
        result = exact_member(of, given, read_digits(request["digits"]), view)
    destinations.deliver(_render(result, matrices, format), output)


for parameter in command.params:  # What must be given depends on --of, and the family says it.
    parameter.required = False


def _require_stated(of: str, given: dict[str, str]) -> None:
    """What has an option of its own. The family asks for the rest, which goes in --set."""
    ways = {"problem": "a PROBLEM, or --of with a constant", "p": "-p", "q": "-q"}
    for name, way in ways.items():
        if name not in given and name in family_named(of).parameters:
            raise InputError(f"exact is missing {way}; see 'exactsat exact --help'")


def _take_format(request: dict[str, Any], output: str | None) -> str:
    source = click.get_current_context().get_parameter_source("format")
    format, as_json = request.pop("format"), request.pop("as_json")
    if source is not ParameterSource.COMMANDLINE or as_json and format == "text":
        format = None
    choices = {"format": format, "as_json": as_json, "standalone": False}
    if (format := destinations.take_style("exact", choices, output).format) not in _FORMATS:
        raise InputError(f"exact writes text, .json and .tex, not the format {format} of {output}")
    return format


def _render(result: Any, matrices: bool, format: str) -> str:
    if format == "latex":
        from exactsat.io.tables.algebraic import render_algebraic

        return render_algebraic(result, matrices, "Written by exactsat exact.")
    fields = result.to_dict(matrices) if matrices else result.to_dict()
    return render_json(fields) if format == "json" else "\n".join(_describe(fields)) + "\n"


def _describe_constant(fields: Fields) -> Iterator[str]:
    yield fields["value"]
    yield f"C = {fields['constant']} = {fields['definition']}"
    name = "C^2" if "squared" in fields else "C"
    if fields["value"] == "inf":
        yield f"{name} is infinite"
    else:
        yield f"{name} lies in {interval_text(fields)}{on_the_rounding(fields)}"


def _describe(fields: Fields) -> Iterator[str]:
    letter = "C" if "constant" in fields else "S"
    yield from _describe_constant(fields) if letter == "C" else describe_coefficient(fields)
    if polynomial := fields.get("minimal_polynomial"):
        if len(polynomial) == 2:
            denominator = "" if polynomial[1] == "1" else f"/{polynomial[1]}"
            yield f"{letter}^2 = {polynomial[0].removeprefix('-')}{denominator}"
        yield f"minimal polynomial of {letter}^2: {_polynomial_text(polynomial)}"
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
