"""Marks that tests share."""

import os
import shutil

import pytest

# In CI a missing TeX fails the test.
needs_latex = pytest.mark.skipif(
    not shutil.which("pdflatex") and os.environ.get("CI", "").lower() != "true",
    reason="pdflatex is missing; install TeX Live to compile the tables",
)


def slow(*values):
    """Parameters that are left to the slow run."""
    return pytest.param(*values, marks=pytest.mark.slow)
