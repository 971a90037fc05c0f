"""The files, folders and functions that the manual names exist.

A path starts at the repository, at the package, or at a folder that its page names. So a bare
`ritz.py` needs a page that says `exactsat/linalg/sparse/`.
"""

import re

import pytest

from tests.project.test_docs import FENCE, PAGES, ROOT

FOLDER = re.compile(r"`((?:\w+/)+)`")
FILE = re.compile(r"`((?:\w+/)*\w+\.pyi?)`")
NAMES_AFTER_FILE = re.compile(r"`(?P<file>[\w/]+\.py)`: (?P<names>(?:`[\w.]+`,? ?)+)")
NAME_BEFORE_FILE = re.compile(r"(?P<names>`[\w.]+`) in `(?P<file>[\w/]+\.py)`")


def found(path, starts):
    return [start / path for start in starts if (start / path).exists()]


def missing_from(page):
    prose, users_files = FENCE.sub("", page), re.findall(r"<!-- file: (\S+) -->", page)
    starts = [ROOT, ROOT / "exactsat"]
    folders = FOLDER.findall(prose)
    for folder in folders:
        starts += [place for place in found(folder, starts) if place not in starts]
    paths = {*folders, *FILE.findall(prose)} - {*users_files}
    missing = [path for path in sorted(paths) if not found(path, starts)]
    for match in [*NAMES_AFTER_FILE.finditer(prose), *NAME_BEFORE_FILE.finditer(prose)]:
        source = "".join(file.read_text("utf-8") for file in found(match["file"], starts))
        defined = re.findall(r"(?m)(?:def |class |^(?=\w+ =))(\w+)", source)
        missing += [name for name in re.findall(r"\w+", match["names"]) if name not in defined]
    return missing


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_what_a_page_names_exists(page):
    assert missing_from(page.read_text("utf-8")) == []


@pytest.mark.parametrize(
    ("page", "missing"),
    [
        ("`exactsat/arithmetic/` has `rules.py`: `Rule`, `evaluate`", []),
        ("`rules.py`", ["rules.py"]),
        ("`bases/` and `mesh/rules.py`", ["bases/", "mesh/rules.py"]),
        ("`arithmetic/rules.py`: `Rule`, `Fraction`", ["Fraction"]),
        ("`certify` in `checker.py`", ["certify"]),
    ],
)
def test_a_stale_name_is_found(page, missing):
    assert missing_from(page) == missing
