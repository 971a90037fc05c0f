"""The `exactsat` command: arguments in, text out. docs/reference/commands.md is its manual."""

import gc
import os
import sys
from collections.abc import Sequence
from functools import cache
from typing import Any

from exactsat.cli.exits import ExitCode, explain, say
from exactsat.cli.supervisor import go_on_supervised
from exactsat.messages import heard_by

_COMMANDS_THAT_SAVE_WORK = ("afem", "solve")


def main(arguments: Sequence[str] | None = None, program: tuple[Any, str] | None = None) -> int:
    """Run one command line (by default the process's own) and return its exit code.

    `program` is a click command with its name, to run in place of `exactsat`.
    """
    if arguments is not None:
        return _run(arguments, program)
    # Starting a pool of BLAS threads costs more than our small float64 steps gain from it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(1_000_000)  # Imports and matrices allocate much, and leave few cycles.
    code = _run(sys.argv[1:], program, is_whole_process=True)
    gc.freeze()  # Spares a last search for cycles on the way out.
    return code


def _run(
    arguments: Sequence[str], program: tuple[Any, str] | None, is_whole_process: bool = False
) -> int:
    try:
        if is_whole_process and arguments:
            go_on_supervised(saves_work=arguments[0] in _COMMANDS_THAT_SAVE_WORK)
        # Imported here, so that a Ctrl-C during start-up is as clean as a later one.
        from exactsat.cli.group import run

        with heard_by(cache(say)):  # Cached, so that each remark is made once.
            return int(run(arguments, *program or ()) or ExitCode.DONE)
    except (Exception, KeyboardInterrupt) as error:
        return int(explain(error))
