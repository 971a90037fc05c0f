"""Reading text and numbers as people save them."""

import bz2
import gzip
import io
import lzma
import math
import sys
from fractions import Fraction

import pytest

from exactsat import InputError
from exactsat.arithmetic.exact import read_finite, read_number
from exactsat.io.files.text import decode_text, plain_text, read_bytes


def read_text(path, **limit):
    return plain_text(read_bytes(path, **limit), "f")


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("end", ["\n", "\r", "\r\n", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_encodings_and_line_ends(mark, end, encoding):
    assert decode_text(f"{mark}S² ∞{end}1,2{end}".encode(encoding)) == "S² ∞\n1,2\n"


@pytest.mark.parametrize("text", ["1,−1\n−1,2\n", "2 −1", "S²\n1.04\n", "p;S²\n2;1,5\n", "1"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32-be"])
def test_short_files_of_numbers(text, encoding):
    assert decode_text(text.encode(encoding)) == text


@pytest.mark.parametrize("text", ["S²\n1.04\n", "p;S²\n2;1,5\n", "–1"])
def test_short_files_from_windows(text):
    assert decode_text(text.encode("cp1252")) == text


@pytest.mark.parametrize("packer", [gzip, bz2, lzma])
def test_a_compressed_file_is_unpacked(packer, tmp_path):
    (tmp_path / "f").write_bytes(packer.compress("S²".encode("utf-16")))
    assert read_text(tmp_path / "f") == "S²"


def test_a_legacy_code_page():
    assert decode_text("café – 1".encode("cp1252")) == "café – 1"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"PK\x03\x04abc", "spreadsheet"),
        (b"a line\nand a zero\0 byte", "line 2"),
        ("a\nbc".encode("utf-16")[:-1], "not text.*UTF-8"),
        (b"x" * 101, "past the limit"),
        (gzip.compress(b"x" * 101, mtime=0), "past the limit"),
        (gzip.compress(b"1 2", mtime=0)[:-5], "truncated or damaged gzip"),
        (gzip.compress(gzip.compress(b"1", mtime=0), mtime=0), "compressed twice"),
    ],
)
def test_what_is_not_text_is_refused(data, cause, tmp_path):
    (tmp_path / "f").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / "f", max_bytes=100)


def test_a_missing_file_and_a_folder(tmp_path):
    for path in (tmp_path / "absent", tmp_path):
        with pytest.raises(InputError, match="cannot read"):
            read_text(path)


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO("1\r\n".encode("utf-16"))))
    assert read_text("-") == "1\n"
    assert not sys.stdin.closed


@pytest.mark.parametrize(
    ("text", "value", "digits"),
    [
        ("1.0D+00", "1", 2),
        ("0.10120E+01", "1.012", 5),
        ("1.5-100", "1.5e-100", 2),
        ("−1,50e−3", "-0.0015", 3),
        ("\xa0+.5 ", "1/2", 1),
        ("１．２５", "5/4", 3),
        ("0.00", "0", 0),
        ("1.00000000000000000000001", "1.00000000000000000000001", 24),
    ],
)
def test_numbers_are_exact(text, value, digits):
    assert read_number(text, decimal_comma=True) == (Fraction(value), digits)


def test_long_and_special_numbers():
    assert read_number("1." + "0" * 9998 + "1") == (1 + Fraction(1, 10**9999), 10_000)
    assert read_number("∞").value == read_number("Infinity").value == -read_number("-inf").value
    assert all(math.isnan(read_number(text).value) for text in ("NaN", "-nan(ind)", "1.#QNAN"))


@pytest.mark.parametrize(
    "text",
    [
        "",
        ".",
        "1,5",
        "1.2.3",
        "1_0",
        "10²",
        "5-100",
        "1e99999999999",
        "nan",
        pytest.param("9" * 50_001, id="long"),
    ],
)
def test_bad_numbers_are_refused(text):
    with pytest.raises(InputError):
        read_finite(text)
