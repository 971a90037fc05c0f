"""Ctrl-C in the middle of a long call to FLINT, SuperLU or LAPACK.

Python acts on a signal only when such a call returns, which can take minutes. So the command runs
in a child process, and its parent ends it if it does not answer in time. That loses no file: a
store grows by single lines, an output is replaced in one step, and a command that has workers
only waits for them, so it always answers.
"""

import os
import signal
import sys
from contextlib import suppress
from typing import NoReturn

from exactsat.cli.exits import explain, say

_RELAY_SECONDS = 0.2
_PATIENCE_SECONDS = 1.5
_SET_SIGNAL_AT_PARENTS_DEATH = 1  # PR_SET_PDEATHSIG
_ERASE_LINE = "\r\x1b[K"


def go_on_supervised(saves_work: bool) -> None:
    """Return in a child, whose exit code becomes that of this process. It needs Linux.

    A command that `saves_work` at Ctrl-C is given time for that, until the second Ctrl-C.
    """
    if sys.platform != "linux" or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        return
    parent, events = os.getpid(), {signal.SIGINT, signal.SIGUSR1, signal.SIGCHLD}
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)  # If it were ignored, none would come.
    blocked_before = signal.pthread_sigmask(signal.SIG_BLOCK, events)
    try:
        child = os.fork()
    except OSError:  # At a limit on processes, the command still runs.
        pass
    else:
        if child:
            _supervise(child, events, saves_work)
        _answer_to(parent)
    signal.pthread_sigmask(signal.SIG_SETMASK, blocked_before)


def _answer_to(parent: int) -> None:
    """Tell the parent when Ctrl-C has got through, and do not outlive it."""
    import ctypes

    def interrupt(*_: object) -> NoReturn:
        os.kill(parent, signal.SIGUSR1)
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    ctypes.CDLL(None).prctl(_SET_SIGNAL_AT_PARENTS_DEATH, signal.SIGKILL)
    if os.getppid() != parent:
        signal.raise_signal(signal.SIGKILL)


def _supervise(child: int, events: set[signal.Signals], saves_work: bool) -> NoReturn:
    while True:
        event = signal.sigwait(events)
        has_ended, status = os.waitpid(child, os.WNOHANG)
        if has_ended:
            _end_alike(os.waitstatus_to_exitcode(status))
        if event != signal.SIGINT:
            continue
        is_heeded = _is_heeded(child)
        if not is_heeded and not saves_work:
            _stop(child)
        if not is_heeded:
            _erase_progress()
            say("waiting for the running step, to save the work so far; Ctrl-C again gives it up")
        saves_work = False


def _is_heeded(child: int) -> bool:
    """A terminal signals the child too. `kill` does not, so then we pass the signal on."""
    if signal.sigtimedwait({signal.SIGUSR1}, _RELAY_SECONDS):
        return True
    os.kill(child, signal.SIGINT)
    if signal.sigtimedwait({signal.SIGUSR1}, _PATIENCE_SECONDS):
        return True
    return os.waitid(os.P_PID, child, os.WEXITED | os.WNOHANG | os.WNOWAIT) is not None


def _stop(child: int) -> NoReturn:
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)
    _erase_progress()
    os._exit(explain(KeyboardInterrupt()))


def _erase_progress() -> None:
    if sys.stderr is not None and sys.stderr.isatty():
        with suppress(OSError):
            sys.stderr.write(_ERASE_LINE)


def _end_alike(code: int) -> NoReturn:
    """With the child's exit code, or by the signal that ended it."""
    if code < 0:
        with suppress(OSError):  # SIGKILL has no handler to reset.
            signal.signal(-code, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_SETMASK, ())
        signal.raise_signal(-code)
    os._exit(code)
