"""Hold `eig` to one route, so that the fall back to the other hides no failure."""

from contextlib import contextmanager

import pytest

from exactsat import Undecided
from exactsat.linalg.pencils.dense import DenseSpectrum
from exactsat.linalg.pencils.request import Request

ROUTES = ("sparse", "dense")


def _unavailable(*_):
    raise Undecided("the sparse route gave up")


@contextmanager
def only(route):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Request, "prefers_sparse", lambda *_: route == "sparse")
        if route == "sparse":
            patch.setattr(DenseSpectrum, "__init__", _unavailable)
        yield
