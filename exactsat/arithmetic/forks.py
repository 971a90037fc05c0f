"""What lets a forked child compute, though another thread of its parent was in a call.

That thread does not exist in the child, so nothing there would release its locks.
"""

import os
import sys
import time
from collections.abc import Callable
from functools import cached_property
from types import FrameType

_IMPORT_PATIENCE_SECONDS = 20


def in_each_child(mend: Callable[[], None]) -> None:
    if sys.platform != "win32":
        os.register_at_fork(after_in_child=mend)


def guard_forks() -> None:
    """See to the locks that Python takes on our behalf."""
    if sys.platform != "win32":
        os.register_at_fork(before=_await_our_imports)
    if sys.version_info < (3, 12):
        in_each_child(_unlock_cached_properties)


def _await_our_imports() -> None:
    """A call imports what it needs, and a child could never finish a module that is half loaded."""
    deadline = time.monotonic() + _IMPORT_PATIENCE_SECONDS
    while _is_another_thread_importing() and time.monotonic() < deadline:
        time.sleep(0.01)


def _is_another_thread_importing() -> bool:
    own = sys._getframe()
    return any(_is_our_import(top) for top in sys._current_frames().values() if top is not own)


def _is_our_import(frame: FrameType | None) -> bool:
    """Whether the stack that ends in this frame has an import that our code began."""
    is_in_import = False
    while frame is not None:
        package = str(frame.f_globals.get("__name__")).partition(".")[0]
        # Between two of our modules, only the loader of the public names is on the stack.
        if package in ("exactsat", "lazy_loader") and (
            is_in_import or frame.f_code.co_name == "<module>"
        ):
            return True
        is_in_import = is_in_import or package == "importlib"
        frame = frame.f_back
    return False


def _unlock_cached_properties() -> None:
    """In Python 3.11 each has one lock for all instances."""
    from threading import RLock

    modules = [m for name, m in sys.modules.items() if name.startswith("exactsat.")]
    classes = {x for module in modules for x in vars(module).values() if isinstance(x, type)}
    for member in (member for owner in classes for member in vars(owner).values()):
        if isinstance(member, cached_property):
            vars(member)["lock"] = RLock()
