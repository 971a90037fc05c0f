"""Where output goes: never over a store, and never to a file that was not meant."""

import builtins
import errno
import os
from pathlib import Path

import pytest

import exactsat
from exactsat.quantities import sweep as sweeps

STORE = (Path(__file__).parents[1] / "samples" / "store-v1.jsonl").read_bytes()
TABLE = "table --problems B1 -p 1,2 -q 4"
CONSTANT = "constant trace --element square -p 1"
TO_STANDARD_OUTPUT = [TABLE, CONSTANT, "afem square --steps 0", "eig a.txt"]
FILE_OPTIONS = {
    **{f"{line} -o": "s.jsonl" for line in TO_STANDARD_OUTPUT},
    "certify A2 -p 1 -q 3 --certificate": "s.jsonl",
    f"{CONSTANT} --certificate": "s.jsonl",
    "eig a.txt --certificate": "s.jsonl",
    "eig a.txt --vectors": "s.csv",
    "afem square --save-mesh": "s.json",
    "afem square --draw": "s.png",
    "solve square --save-mesh": "s.json",
    "solve square -o": "s.vtu",
    "plot -o": "s.svg",
    "patches --draw": "s.tex",
}


@pytest.fixture(autouse=True)
def folder_with_a_matrix(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.txt").write_text("2 1\n1 2\n")


@pytest.mark.parametrize(("line", "name"), FILE_OPTIONS.items())
def test_no_output_replaces_a_store(run, line, name):
    Path(name).write_bytes(STORE)
    code, output, message = run(line, name)
    assert (code, output) == (2, "")
    assert "it is a store" in message
    assert Path(name).read_bytes() == STORE


@pytest.mark.parametrize(
    "data", [STORE[9:], b"\n# mine\n" + STORE, STORE.decode().encode("utf-16")]
)
def test_no_function_replaces_a_store_however_it_was_saved(data):
    Path("s.json").write_bytes(data)
    with pytest.raises(exactsat.InputError, match="it is a store"):
        exactsat.write_mesh(exactsat.mesh.Mesh.grid([0, 1], [0, 1]), "s.json")
    assert Path("s.json").read_bytes() == data


def test_other_files_are_replaced(run):
    Path("t.jsonl").write_text('{"format": "mine"}\n')
    assert run(f"{TABLE} -o t.jsonl").code == 0
    assert Path("t.jsonl").read_text() == run(TABLE).stdout


@pytest.mark.parametrize("line", TO_STANDARD_OUTPUT)
def test_a_dash_is_standard_output(run, line):
    assert run(f"{line} -o -")[:2] == (0, run(line).stdout)
    assert os.listdir() == ["a.txt"]


@pytest.mark.parametrize(
    "line",
    [f"{TABLE} --store", f"{TABLE} --certificates", "plot -o a.svg --store"]
    + list(FILE_OPTIONS)[len(TO_STANDARD_OUTPUT) :],
)
def test_a_dash_is_refused_for_other_files(run, line):
    code, _, message = run(line, "-")
    assert code == 2
    assert "standard output" in message
    assert os.listdir() == ["a.txt"]


@pytest.mark.parametrize("line", [*FILE_OPTIONS, f"{TABLE} --store"])
@pytest.mark.parametrize("name", ["new/", "new/.", "a.txt/"])
def test_the_name_of_a_folder_makes_no_file(run, line, name):
    code, _, message = run(line, name)
    assert code == 2
    assert "names a folder" in message
    assert os.listdir() == ["a.txt"]


@pytest.fixture
def table_in_read_only_store(run, monkeypatch):
    """File modes do not bind root, so `open` and `access` answer as a read-only disk would."""
    table, real_open = run(f"{TABLE} --store s.jsonl").stdout, open

    def open_to_read(path, mode="r", *arguments, **options):
        if str(path) == "s.jsonl" and set(mode) & set("wax+"):
            raise OSError(errno.EROFS, "Read-only file system")
        return real_open(path, mode, *arguments, **options)

    monkeypatch.setattr(builtins, "open", open_to_read)
    monkeypatch.setattr(os, "access", lambda path, mode: not mode & os.W_OK)
    monkeypatch.setattr(sweeps, "_enclose_batch", lambda *_, **__: pytest.fail("work was started"))
    return table


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_read_only_store_is_read(run, table_in_read_only_store, encoding):
    data = Path("s.jsonl").read_text().encode(encoding)
    Path("s.jsonl").write_bytes(data)
    assert run(f"{TABLE} --store s.jsonl") == (0, table_in_read_only_store, "")
    assert Path("s.jsonl").read_bytes() == data


def test_cells_that_a_read_only_store_lacks_are_refused_at_once(run, table_in_read_only_store):
    code, _, message = run(f"{TABLE} -p 3 --store s.jsonl")
    assert code == 2
    assert "lacks 1 of the cells" in message
