"""Proven digits for the constants of high-order finite elements.

The names in `__init__.pyi` and docs/reference/api.md are public; the rest is internal.
"""

import sys

import lazy_loader

from exactsat.arithmetic.forks import guard_forks
from exactsat.io.pickles import OldModules

__version__ = "0.3.0"

# Loaded on first use, so that a command pays only for the libraries that it needs.
__getattr__, _, _NAMES = lazy_loader.attach_stub(__name__, __file__)
# `from exactsat import *` must not replace a user's `mesh` by the module.
__all__ = [name for name in _NAMES if name not in ("afem", "bases", "forms", "mesh", "testing")]


def __dir__() -> list[str]:
    return [*_NAMES, "__version__"]


guard_forks()
sys.meta_path.append(OldModules())
