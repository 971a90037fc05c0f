"""Files as their own libraries write them are told apart by their first bytes."""

import bz2
import gzip
import io
import lzma
import tarfile
from functools import partial

import numpy as np
import pytest
from scipy.io import savemat

from exactsat.errors import InputError
from exactsat.io.files.kinds import Kind, kind_of
from exactsat.io.files.text import plain_text


def written(write, data):
    file = io.BytesIO()
    write(file, data)
    return file.getvalue()


MAT = written(savemat, {"a": np.eye(2)})
HDF5 = b"\x89HDF\r\n\x1a\n\0"


@pytest.mark.parametrize(
    ("data", "kind"),
    [
        (written(np.save, np.eye(2)), Kind.NPY),
        (written(np.savez, np.eye(2)), Kind.ZIP),
        (MAT, Kind.MATLAB),
        (MAT.replace(b"5.0 MAT", b"by\nhand"), Kind.MATLAB),
        (MAT.replace(b"5.0", b"7.3"), Kind.MATLAB_HDF5),
        (MAT[:124] + b"\x00\x02IM", Kind.MATLAB_HDF5),
        (written(partial(savemat, format="4"), {"a": np.eye(2)}), Kind.MATLAB_4),
        ("1 0 0\n0 1 0\n".encode("utf-32-le"), None),
        (gzip.compress(b"1"), Kind.GZIP),
        (bz2.compress(b"1"), Kind.BZIP2),
        (lzma.compress(b"1"), Kind.XZ),
        (tarfile.TarInfo("BZh.txt").tobuf(), Kind.TAR),
        (b"MATLAB results".ljust(126) + b"MIN MAX", None),
        ("1 2".encode("utf-16"), None),
        (b"", None),
        (HDF5, Kind.HDF5),
        (b"Run 7".ljust(2048, b"\0") + HDF5, Kind.HDF5),
        (b"Run 7".ljust(600, b"\0") + HDF5, None),
        (b"HDF5-based Julia Data Format".ljust(512, b"\0") + HDF5, Kind.JULIA_DATA),
    ],
    ids=range(19),
)
def test_kinds(data, kind):
    assert kind_of(data) is kind


def test_what_is_no_text_is_called_by_its_kind():
    with pytest.raises(InputError, match="file is an HDF5 file"):
        plain_text(HDF5, "file")
    assert plain_text(b"BZh results", "file") == "BZh results"
