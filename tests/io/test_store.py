"""A store loses nothing to damage, to a second writer or to a long aspect."""

import json
import os
import stat
import subprocess
import sys
import zlib
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import exactsat
from exactsat.arithmetic.exact import exact_text
from exactsat.io.certificates import write_certificates
from exactsat.io.files.output import open_locked, write_atomically
from exactsat.io.store import Store
from exactsat.messages import heard_by
from exactsat.saturation.cell import read_aspect, read_cell
from tests.marks import slow

SAMPLES = Path(__file__).parents[1] / "samples"
LINES = (SAMPLES / "store-v1.jsonl").read_bytes().splitlines(keepends=True)
LONG_ASPECT = "1." + "1234567" * 9 + "89"
WRITER = """
import sys, exactsat
from exactsat.io.store import Store
from exactsat.saturation.cell import read_cell
cells = [exactsat.certify("A1", 0, q, q) for q in range(int(sys.argv[2]), int(sys.argv[3]))]
print(flush=True)
for cell in cells:
    Store(sys.argv[1]).add(read_cell("A1", 0, cell.q, cell.q), cell)
"""


def opened(path):
    remarks = []
    with heard_by(remarks.append):
        return Store(path).known, remarks


def start_writer(path, first, count):
    command = [sys.executable, "-W", "error", "-c", WRITER, path, str(first), str(first + count)]
    return subprocess.Popen(command, stdout=subprocess.PIPE)


@pytest.mark.parametrize("others", [0, 1])
@pytest.mark.parametrize("stride", [17, slow(1)])  # An odd one meets all places in a byte.
def test_a_flipped_bit_costs_at_most_its_line(tmp_path, others, stride):
    path = tmp_path / "cells.jsonl"
    before, line, after = LINES[0] * others, LINES[2], LINES[1] * others
    path.write_bytes(before + line + after)
    whole, _ = opened(path)
    for bit in range(0, 8 * len(line), stride):
        flipped = (int.from_bytes(line) ^ 1 << bit).to_bytes(len(line))
        path.write_bytes(before + flipped + after)
        known, remarks = opened(path)
        assert all(whole[cell] == stored for cell, stored in known.items())
        assert len(whole) - len(known) == len(remarks) <= 1
        assert all("1 damaged line of" in text for text in remarks)


def test_damage_is_counted_on_standard_error(tmp_path, run):
    path = tmp_path / "cells.jsonl"
    path.write_bytes(b"".join(LINES).replace(b'"version": 1', b'"version": 3', 2))
    code, _, errors = run("table --problems A2 -p 2 -q 4 --store", path)
    assert code == 0 and errors.count("\n") == 1 and "2 damaged lines of 3" in errors


def test_an_intact_line_of_a_later_version_is_refused(tmp_path):
    record = json.loads(LINES[0]) | {"version": 2}
    del record["crc32"]
    record["crc32"] = zlib.crc32(json.dumps(record, sort_keys=True).encode())
    path, content = tmp_path / "cells.jsonl", (LINES[1].decode() + json.dumps(record))
    path.write_text(content, "utf-16")
    with pytest.raises(exactsat.InputError, match="another version"):
        Store(path)
    assert path.read_text("utf-16") == content


@pytest.mark.parametrize("tail", [LINES[2], b"\0" + LINES[2], b"\0\xd8" + LINES[2]])
def test_utf16_joined_with_utf8_opens_whole(tmp_path, tail):
    path = tmp_path / "cells.jsonl"
    path.write_bytes(b"".join(LINES[:2]).decode().encode("utf-16") + tail)
    assert len(opened(path)[0]) == len(opened(path)[0]) == 3


@pytest.mark.slow
def test_several_processes_share_a_store_saved_as_utf16(tmp_path):
    path = tmp_path / "cells.jsonl"
    path.write_bytes(b"".join(LINES).decode().encode("utf-16"))
    for writer in [start_writer(path, 1 + 30 * k, 30) for k in range(3)]:
        with writer:
            assert writer.wait() == 0
    assert len(list(map(json.loads, path.read_text().splitlines()))) == 93
    assert len(opened(path)[0]) == 93


def test_a_writer_waits_and_then_finds_the_replaced_file(tmp_path):
    path = tmp_path / "cells.jsonl"
    with open_locked(path):
        writer = start_writer(path, 1, 1)
        writer.stdout.readline()
        with pytest.raises(subprocess.TimeoutExpired):
            writer.wait(0.5)
        write_atomically(path, LINES[0])
    with writer:
        assert writer.wait() == 0
    assert len(opened(path)[0]) == 2


def test_new_names_are_synced_after_their_content(tmp_path, monkeypatch):
    synced = []

    def note(descriptor):
        is_folder = stat.S_ISDIR(os.fstat(descriptor).st_mode)
        synced.append(sorted(os.listdir(descriptor)) if is_folder else "content")

    monkeypatch.setattr(os, "fsync", note)
    write_atomically(tmp_path / "a", "text")
    Store(tmp_path / "b").add(read_cell("A1", 0, 2), exactsat.certify("A1", 0, 2))
    assert synced == ["content", ["a"], "content", ["a", "b"]]


decimals = st.from_regex(r"[1-9]\.[0-9]{0,94}(e-[1-6]|e[1-5])?", fullmatch=True)
fractions = st.integers(1, 10**123).flatmap(
    lambda bottom: st.integers(bottom // 9 + 1, 9 * bottom).map(lambda top: Fraction(top, bottom))
)


@given(decimals | fractions | st.floats(1e-6, 1e6))
@example("9." + "7" * 95 + "e-6")
@example("." + "7" * 99)
@example(1 + Fraction(1, 2**400))
def test_a_printed_aspect_reads_back(given_aspect):
    aspect = read_aspect(given_aspect)
    assert read_aspect(exact_text(aspect)) == read_aspect(str(aspect)) == aspect


@settings(max_examples=3)
@given(decimals | fractions)
@example(LONG_ASPECT)
@example("9." + "7" * 95 + "e-2")
@example(Fraction(10**124 + 1, 10**123 + 3))
def test_whatever_we_write_we_read(tmp_path_factory, aspect):
    folder = tmp_path_factory.mktemp("aspect")
    table = exactsat.table(problems="B1", p=1, q=3, aspect=aspect, store=folder / "store")
    (result,) = table
    assert opened(folder / "store")[0].keys() == {read_cell("B1", 1, 3, 6, aspect)}
    for format in ("json", "csv"):
        (folder / format).write_text(table.render(format))
        (row,) = exactsat.check(folder / format).rows
        assert row.truth.aspect == result.aspect
    assert exact_text(result.aspect) in table.render("latex")
    write_certificates(table._results(), folder / "proofs", jobs=1)
    (proof,) = (folder / "proofs").iterdir()
    assert f"aspect={exact_text(result.aspect)})" in exactsat.verify(proof).detail
    assert exactsat.verify(proof)


def test_a_store_with_a_long_aspect_as_a_fraction_opens():
    known, remarks = opened(SAMPLES / "store-v1-long-aspect.jsonl")
    assert [cell.aspect for cell in known] == [Fraction(LONG_ASPECT)] and not remarks
