"""The reference is whole and fresh, the README stays short, and its links lead somewhere."""

import re
import runpy

import pytest

from tests.project.test_docs import FENCE, PAGES, ROOT, listed_commands

GENERATOR = runpy.run_path(str(ROOT / "docs" / "generate.py"))


@pytest.mark.parametrize(
    "name", ["commands", "api", pytest.param("questions", marks=pytest.mark.slow)]
)
def test_generated_pages_are_fresh(name):
    written = (ROOT / "docs" / "reference" / f"{name}.md").read_text("utf-8")
    assert written == GENERATOR["page"](name), "run python docs/generate.py"


def test_the_reference_has_the_commands_of_the_help(run):
    page = (ROOT / "docs" / "reference" / "commands.md").read_text("utf-8")
    names = [name for _, name in listed_commands(run)]
    assert re.findall(r"(?m)^## ([a-z-]+)$", page) == names
    for name in names:
        flags = re.findall(r"(?m)^  (?:-\w, )?(--?[\w-]+)", run(f"{name} --help").stdout)
        assert len(flags) > 1
        assert [flag for flag in flags if flag not in page] == []


def test_the_readme_stays_short():
    assert len((ROOT / "README.md").read_text("utf-8").splitlines()) < 130


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", FENCE.sub("", page.read_text("utf-8")))
    return {re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`|\$[^$]*\$", "", FENCE.sub("", page.read_text("utf-8")))
    broken = []
    for link in re.findall(r"\]\(([\w./#-]+)\)", prose):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or anchor and anchor not in anchors(target):
            broken.append(link)
    assert broken == []
