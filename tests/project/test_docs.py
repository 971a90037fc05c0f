"""Run the examples of README.md and the manual.

A ```pycon block is a doctest. In a ```console block, each `$ exactsat ...` line is run and must
print the lines below it (standard output, then standard error); `...` stands for any text. It
must also exit with 0, unless `$ echo $?` and the code follow. `> FILE` and `$ cat FILE` work too,
and so does `$ python ...`, which finds the gallery in examples/. Any block that follows
`<!-- file: NAME -->` is saved under that name.

A page's blocks run in order, in one temporary folder and one namespace. A block that follows
`<!-- slow -->` runs only under the slow marker, which runs its whole page.
"""

import doctest
import re
import shlex
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(
    r"(?:(?P<slow><!-- slow -->)\s*?|<!-- file: (?P<file>\S+) -->\s*?)?"
    r"^(?P<indent> *)```(?P<kind>\w*)[^\n]*\n(?P<body>.*?)^ *```",
    re.MULTILINE | re.DOTALL,
)


class Block(NamedTuple):
    kind: str
    body: str
    line: int
    slow: bool
    file: str | None


def example_blocks(text):
    return [
        Block(
            match["kind"],
            re.sub(f"(?m)^{match['indent']}", "", match["body"]),
            text.count("\n", 0, match.start("body")),
            bool(match["slow"]),
            match["file"],
        )
        for match in FENCE.finditer(text)
        if match["kind"] in ("console", "pycon") or match["file"]
    ]


def run_blocks(blocks, name, run):
    namespace = {}
    for block in blocks:
        if block.file:
            Path(block.file).write_text(block.body, encoding="utf-8")
        elif block.kind == "console":
            run_console(block, name, run)
        else:
            namespace = run_pycon(block, name, namespace)


def run_pycon(block, name, namespace):
    test = doctest.DocTestParser().get_doctest(block.body, namespace, name, name, block.line)
    failures = []
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    results = runner.run(test, out=failures.append, clear_globs=False)
    assert results.attempted, f"{name}:{block.line} has no example"
    assert not results.failed, "".join(failures)
    return test.globs


def run_console(block, name, run):
    where = f"{name}:{block.line}"
    preamble, *steps = re.split(r"(?m)^\$ ", block.body.replace("\\\n", " "))
    assert steps and not preamble, f"{where} must start with '$ '"
    code = 0
    for step in steps:
        line, _, expected = step.partition("\n")
        assert code == 0 or line == "echo $?", f"{where}: exit code {code} before `{line}`"
        match shlex.split(line, comments=True):
            case ["echo", "$?"]:
                code, printed = 0, str(code)
            case ["cat", path]:
                printed = Path(path).read_text(encoding="utf-8")
            case ["exactsat", *arguments, ">", path]:
                code, output, printed = run("", *arguments)
                Path(path).write_text(output, encoding="utf-8")
            case ["exactsat", *arguments]:
                code, output, errors = run("", *arguments)
                printed = output + errors
            case ["python", *arguments]:
                code, printed = run_python(arguments)
            case _:
                raise AssertionError(f"{where}: cannot run `{line}`; use a ```sh block for it")
        assert matches(expected, printed), f"{where}: `{line}` printed\n{printed}"
    assert code == 0, f"{where}: exit code {code}"


def run_python(arguments):
    placed = [ROOT / word if word.startswith("examples/") else word for word in arguments]
    done = subprocess.run([sys.executable, *placed], capture_output=True, encoding="utf-8")
    return done.returncode, done.stdout + done.stderr


def matches(expected, printed):
    want, got = (re.sub(r"(?m) +$", "", text).rstrip() for text in (expected, printed))
    return doctest.OutputChecker().check_output(want + "\n", got + "\n", doctest.ELLIPSIS)


def pages_with_examples():
    for page in PAGES:
        blocks = example_blocks(page.read_text(encoding="utf-8"))
        quick = [block for block in blocks if not block.slow]
        name = page.relative_to(ROOT).as_posix()
        if quick:
            yield pytest.param(name, quick, id=name)
        if quick != blocks:
            yield pytest.param(name, blocks, id=f"{name}-slow", marks=pytest.mark.slow)


@pytest.mark.parametrize(("name", "blocks"), list(pages_with_examples()))
def test_examples(name, blocks, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run_blocks(blocks, name, run)


@pytest.mark.parametrize(
    "page",
    [
        "```pycon\n>>> 1 + 1\n3\n```",
        "```pycon\n1 + 1\n```",
        "```console\n$ exactsat --version\nanother ...\n```",
        "```console\n$ exactsat --version\n```",
        "```console\n$ exactsat nothing\n...\n```",
        "```console\n$ exactsat nothing\n...\n$ echo $?\n0\n```",
        "```console\n$ make\n```",
        "```console\n$ python -c 'raise SystemExit(1)'\n```",
    ],
)
def test_a_wrong_example_fails(page, run):
    with pytest.raises(AssertionError):
        run_blocks(example_blocks(page), "page", run)


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.name)
def test_the_gallery_runs_every_script(script):
    gallery = (ROOT / "docs" / "gallery.md").read_text(encoding="utf-8")
    assert f"$ python examples/{script.name}\n" in gallery


def listed_commands(run):
    """(use, command) in the order of `exactsat --help`."""
    groups = re.findall(r"(?m)^(?!Options)(\w.*):\n((?:  .*\n)+)", run("--help")[1])
    return [(use, name) for use, rows in groups for name in re.findall(r"(?m)^  (\S+)", rows)]


def test_slow_blocks_are_told_apart():
    block = "```pycon\n>>> 1\n1\n```\n"
    page = f"{block}\n<!-- slow -->\n{block}\n```sh\nls\n```\n<!-- slow -->\n\n{block}{block}"
    assert [block.slow for block in example_blocks(page)] == [False, True, True, False]
