"""Exit codes, and the one line on standard error that goes with each failure or remark."""

import os
import sys
from contextlib import suppress
from enum import IntEnum
from typing import TextIO

from exactsat.errors import InputError, Undecided
from exactsat.io.files.spelling import spelled

MAX_MESSAGE_LENGTH = 600


class ExitCode(IntEnum):
    DONE = 0
    CLAIM_FALSE = 1
    BAD_INPUT = 2
    UNDECIDED = 3
    INTERNAL_ERROR = 70  # Python's own code for a crash is 1, which would read as a refutation.
    INTERRUPTED = 130
    PIPE_CLOSED = 141


def explain(error: BaseException) -> ExitCode:
    """Tell the user why the command stopped, and return the exit code for it."""
    _flush_or_discard(sys.stdout)
    match error:
        case KeyboardInterrupt():
            say("interrupted")
            return ExitCode.INTERRUPTED
        case BrokenPipeError():
            return ExitCode.PIPE_CLOSED
        case Undecided():
            say(str(error))
            return ExitCode.UNDECIDED
        case InputError():
            say(str(error))
        case MemoryError():
            say("out of memory; ask for lower degrees or fewer digits")
        case OSError():
            say(f"{error.filename or 'input or output failed'}: {error.strerror or error}")
        case _:
            import traceback

            traceback.print_exception(error)
            say("internal error; nothing is proven or refuted by this run")
            return ExitCode.INTERNAL_ERROR
    return ExitCode.BAD_INPUT


def say(message: str) -> None:
    """One line on standard error."""
    line = "".join(c if c.isprintable() else "?" for c in " ".join(message.split()))
    if len(line) > MAX_MESSAGE_LENGTH:
        line = f"{line[: MAX_MESSAGE_LENGTH // 2]} ... {line[-MAX_MESSAGE_LENGTH // 2 :]}"
    if sys.stderr is not None:
        with suppress(OSError):
            print(f"exactsat: {spelled(line, sys.stderr.encoding or 'utf-8')}", file=sys.stderr)
    _flush_or_discard(sys.stderr)


def _flush_or_discard(stream: TextIO | None) -> None:
    """Leave nothing in the buffer, or Python fails on it again at exit and changes the code."""
    if stream is None:
        return
    try:
        stream.flush()
    except OSError:
        with suppress(OSError), open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
