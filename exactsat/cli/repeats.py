"""An option that takes one value keeps the last one given, and the user hears of the others."""

from collections.abc import Sequence
from typing import Any

import click

from exactsat.errors import quoted
from exactsat.messages import remark

_TAKE_A_LIST = ("--index", "--dirichlet", "--columns")


def remark_on_repeats(command: click.Command, arguments: Sequence[str]) -> None:
    """One remark for each single-valued option that is given different values."""
    options = [x for x in command.params if isinstance(x, click.Option) and not x.is_flag]
    given = _all_values(options, arguments)
    for option in options:
        values, flag = given[str(option.name)] or [], option.opts[0]
        dropped = dict.fromkeys(value for value in values if value != values[-1])
        if dropped and not option.multiple:
            advice = f"; for all, write {flag} {','.join(values)}" if flag in _TAKE_A_LIST else ""
            remark(
                f"only the last {flag} counts: {quoted(values[-1])}, "
                f"not {', '.join(map(quoted, dropped))}{advice}"
            )


def _all_values(options: list[click.Option], arguments: Sequence[str]) -> dict[str, Any]:
    """click forgets all values but the last, so a twin of the command collects them."""
    twin = click.Command(
        None,
        params=[
            click.Option([*option.opts, str(option.name)], multiple=True) for option in options
        ],
        context_settings={"ignore_unknown_options": True},
    )
    return twin.make_context(None, list(arguments), resilient_parsing=True).params
