"""Our own tables read back whole, with nothing skipped or left out."""

import pytest

PENCIL = "--of eigenvalue --set A=K.txt"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "K.txt").write_text("2.125 -1\n-1 2\n")


@pytest.mark.parametrize("path", ["t.tex", "t.md", "t.txt", "t.csv"])
@pytest.mark.parametrize(
    ("command", "options", "count"),
    [
        ("table --problems B4 --aspect 1,2,1/3 -p 2 -q 2p", "", 3),
        ("table --problems B4 --aspect 1.125,2 -p 2 -q 2p --transpose", "", 2),
        ("table --problems B4 -p 2,3 -q 2p --show-q", "", 2),
        (f"table {PENCIL} --set index=1-2", "", 2),
        ("eig K.txt --index 1-2", PENCIL, 2),
        ("patches -p 1 -q 2p --digits 4", "", 15),
    ],
)
def test_a_table_of_ours_is_complete(run, command, options, count, path):
    assert run(f"{command} -o {path}").code == 0
    outcome = run(f"check {path} --complete --jobs 1 {options}")
    assert outcome.code == 0, outcome.stdout + outcome.stderr
    assert f"{count} checked, 0 wrong" in outcome.stdout
