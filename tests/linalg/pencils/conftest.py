import pytest

from exactsat.linalg.pencils.request import Request
from tests.linalg.pencils.routes import ROUTES, only


@pytest.fixture(params=ROUTES)
def route(request):
    with only(request.param):
        yield request.param


@pytest.fixture
def sparse_route():
    with only("sparse"):
        yield


@pytest.fixture
def as_if_large(monkeypatch):
    """From order 4 on, the sparse route comes first, and the dense one stays as a fall back."""
    monkeypatch.setattr(Request, "prefers_sparse", lambda _, size: size >= 4)
