"""MATLAB's and numpy's files, whole and damaged."""

import random
import struct

import numpy as np
import pytest
import scipy.sparse
from scipy.io import savemat

from exactsat.errors import InputError
from exactsat.io.check.reading import read_results
from exactsat.io.check.subjects import Options
from exactsat.io.matrices.matlab import load_variables
from tests.io.lenient.samples import CELLS, NAMES, ROWS, cells_of, checked
from tests.io.matrices.samples import written

COLUMNS = dict(zip(NAMES, map(np.array, zip(*ROWS, strict=True)), strict=True))
STRUCTS = np.array(ROWS, dtype=[(name, object) for name in NAMES])
FILES = {
    "columns": written(savemat, COLUMNS),
    "compressed": written(savemat, COLUMNS, do_compression=True),
    "structs": written(savemat, {"results": STRUCTS}),
    "cell": written(savemat, {"c": np.array([NAMES, *ROWS], dtype=object)}),
    "npy": written(np.save, np.rec.fromarrays(COLUMNS.values(), names=NAMES)),
    "npz": written(np.savez, **COLUMNS),
}


@pytest.mark.parametrize("kind", FILES)
def test_altered_bytes_give_rows_or_a_message(kind, tmp_path):
    rng, path, refused = random.Random(1), tmp_path / "results", 0
    for _ in range(200):
        damaged = bytearray(FILES[kind])
        damaged[rng.randrange(len(damaged))] = rng.choice([0, 1, 14, 127, 255])
        path.write_bytes(damaged)
        try:
            read_results(path, Options())
        except InputError:
            refused += 1
    assert refused > 10


@pytest.mark.parametrize("kind", FILES)
def test_a_truncated_file_is_refused(kind, tmp_path):
    (tmp_path / "results").write_bytes(FILES[kind][:-30])
    with pytest.raises(InputError, match="truncated|cannot be read"):
        checked(tmp_path / "results")


def test_pickles_are_not_loaded(tmp_path):
    np.save(tmp_path / "a.npy", STRUCTS)
    with pytest.raises(InputError, match="never loaded"):
        checked(tmp_path / "a.npy")


def test_other_variables_are_named_and_left_out(tmp_path):
    others = {"K": scipy.sparse.eye(3), "none": [], "title": "größe", "z": 1j, "options": {}}
    savemat(tmp_path / "a.mat", COLUMNS | others)
    report, remarks = checked(tmp_path / "a.mat")
    assert cells_of(report) == CELLS
    assert "K, none, title, z, options" in remarks


def test_text_in_two_bytes_a_letter_as_matlab_writes_it():
    content = written(savemat, {"names": np.array([[65, 50], [66, 49]], np.uint16)})
    as_text = content.replace(struct.pack("<3I", 6, 8, 11), struct.pack("<3I", 6, 8, 4))
    assert load_variables(as_text, "file", print) == {"names": ["A2", "B1"]}
