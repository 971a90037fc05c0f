"""These tests read the same few cells in many layouts, so each cell is proven only once."""

from functools import cache

import pytest

from exactsat.saturation.certify import certify_cell

certify_once = cache(certify_cell)


@pytest.fixture(autouse=True)
def _remembered_cells(monkeypatch):
    monkeypatch.setattr("exactsat.saturation.certify.certify_cell", certify_once)
