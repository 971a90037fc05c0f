"""Record what a release offers and answers, for test_replay.py. From the repository's root:

    git worktree add ../release COMMIT
    python tests/releases/record.py ../release COMMIT

First add the release's new calls to cases/. The script prints the steps that it leaves out because
the release refuses them, so read that list for typing errors. Never record a release again to make
a test pass: an answer that was wrong goes into corrections.py.
"""

import json
import pickle
import re
import sys
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

HERE = Path(__file__).resolve().parent

if __name__ == "__main__":
    # The modules below must be ours, and the exactsat that they import must be the release's.
    sys.path[0] = str(HERE.parents[1])
    __import__("tests.releases")
    sys.path[0] = str(Path(sys.argv[1]).resolve())

import exactsat  # noqa: E402
from tests.releases import steps, surface  # noqa: E402
from tests.releases.answers import exported  # noqa: E402

MUST_FAIL = "! "
MUST_HOLD = "+ "
# The manual shows these two in its tracebacks, so programs import them from there.
ERROR_PATHS = ("exactsat.errors.InputError", "exactsat.errors.Undecided")


def documented_members(release):
    """The attributes that the release's manual names as code. Only their values are promised."""
    pages = [page for page in release.glob("docs/**/*.md") if page.name != "layout.md"]
    manual = "".join(page.read_text("utf-8") for page in pages)
    return set(re.findall(r"(?<=`)[a-z]\w*(?=`)|(?<=[\w)\]]\.)[a-z]\w*", manual))


def read_cases(name):
    """Each line at the margin, with the indented lines below it."""
    text = re.sub(r"(?m)^ *#.*\n", "", (HERE / "cases" / name).read_text("utf-8"))
    blocks = re.findall(r"(?m)^(\S.*)\n((?: +\S.*\n)*)", text)
    return [(first, [line.strip() for line in rest.splitlines()]) for first, rest in blocks]


def is_refusal(answer):
    return isinstance(answer, dict) and ("raises" in answer or answer.get("exit code") in (2, 70))


def answers_to(lines, members):
    answers = {}
    for line in lines:
        if line.startswith(MUST_HOLD):
            answers[line.removeprefix(MUST_HOLD)] = True
            continue
        step = line.removeprefix(MUST_FAIL)
        answer = steps.answer(step, members)
        lacks_a_name = "NameError(" in str(answer)
        if is_refusal(answer) == line.startswith(MUST_FAIL) and not lacks_a_name:
            answers[step] = answer
        else:
            print(f"left out: {step}: {answer!s:.200}")
    return answers


def files_here():
    paths = sorted(path for path in Path().rglob("*") if path.is_file())
    return {path.as_posix(): steps.packed(path.read_bytes()) for path in paths}


def record_calls(first, rest, members):
    answers = answers_to([first], members)
    return {"files": {}, "answers": answers and answers | answers_to(rest, members)}


def record_written(first, rest, members):
    is_written = answers_to([first], members)
    return {"files": files_here(), "answers": is_written and answers_to(rest, members)}


def record_pickle(first, rest, members):
    try:
        Path(steps.PICKLE).write_bytes(pickle.dumps(steps.evaluate(first)))
    except Exception as error:
        print(f"left out: the pickle of {first}: {error!r}")
        return {"answers": {}}
    always = ["x", "bool(repr(x) and str(x))"]
    if steps.answer("{x} == {repickled(x)}", members) is True:
        always.append("{x} == {repickled(x)}")
    return {"files": files_here(), "answers": answers_to([*always, *rest], members)}


def record_read(name, sample, members):
    steps.lay_out(sample["files"])
    return {"files": sample["files"], "answers": answers_to([sample["step"]], members)}


def planned_cases():
    """(kind, name, the function that records it, that function's second argument)."""
    for path in [*exported(), *ERROR_PATHS]:
        yield "name", f"surface_of({path!r})", record_calls, []
    for name in ["", *surface.command_names()]:
        yield "flags", f"flags_of({name!r})", record_calls, []
    for kind in ("call", "command"):
        for first, rest in read_cases(f"{kind}s.txt"):
            yield kind, first, record_calls, rest
    for first, rest in read_cases("written.txt"):
        yield "written", first, record_written, rest
    for first, rest in read_cases("pickles.txt"):
        yield "pickle", first, record_pickle, rest
    for line in (HERE / "cases" / "read.jsonl").read_text("utf-8").splitlines():
        sample = json.loads(line)
        yield "read", sample["name"], record_read, sample


def record(release, name):
    """Write one line with the documented members, and one for each case."""
    if not Path(exactsat.__file__).is_relative_to(release):
        raise SystemExit(f"{release} holds no package exactsat")
    members = documented_members(release)
    lines = [{"members": sorted(members)}]
    for kind, first, record_case, rest in planned_cases():
        with TemporaryDirectory() as folder, chdir(folder):
            case = record_case(first, rest, members)
        if case["answers"]:
            lines.append({"name": f"{kind}: {first.removeprefix(MUST_FAIL)}", **case})
    text = "".join(json.dumps(line, separators=(",", ":")) + "\n" for line in lines)
    (HERE / "records" / f"{name}.jsonl").write_text(text, "utf-8")


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve(), sys.argv[2])
