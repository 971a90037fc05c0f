"""The file arguments of `eig`, and the account of how they were read."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from exactsat.cli.output import Fields
from exactsat.errors import InputError
from exactsat.io.files.text import source_name
from exactsat.io.matrices.reading import file_of, read_labelled_matrix
from exactsat.linalg.pencils.matrix import pencil_size, require_confirmed
from exactsat.messages import remark

Paths = Mapping[str, str]  # The argument for "A", and that for "B" if there is one.

_READINGS = {
    "decimal": "decimal text or fractions, exactly as written",
    "binary": "binary floats, at their exact values",
    "integer": "integers",
}


@dataclass(frozen=True)
class MatrixFiles:
    """The matrices, and the JSON fields that say how they were read."""

    matrices: list[Any]
    provenance: Fields

    @property
    def order(self) -> int:
        return pencil_size(self.matrices[0], None)

    def readings(self) -> list[str]:
        """A line for each file."""
        return list(map(self._reading, self.provenance["inputs"]))

    def remark_on_notes(self) -> None:
        """For outputs that have no place for what a reader assumed or left out."""
        for source in self.provenance["inputs"]:
            if source["notes"]:
                remark(self._reading(source))

    def _reading(self, source: Fields) -> str:
        clauses = [f"read as {_READINGS[source['reading']]}", *source["notes"]]
        if self.provenance["symmetrize"]:
            clauses.append("its symmetric part is used")
        return f"{source['matrix']} ({source_name(source['file'])}): {'; '.join(clauses)}"


def files_to_keep(paths: Paths) -> dict[str, str]:
    """The files that no output may replace, by the words with which a refusal names them."""
    if list(paths.values()) == ["-", "-"]:
        raise InputError("only one matrix can come from standard input; give the other as a file")
    files = {role: "/dev/stdin" if path == "-" else file_of(path) for role, path in paths.items()}
    return {f"{role}, in": file for role, file in files.items() if os.path.isfile(file)}


def read_files(paths: Paths, symmetrize: bool) -> MatrixFiles:
    files, unknowns = {}, {}
    for role, path in paths.items():
        files[role], unknowns[role] = read_labelled_matrix(path)
    require_confirmed(*((files[role].matrix, unknowns[role]) for role in paths))
    inputs = [
        {"matrix": role, "file": paths[role], "reading": file.reading, "notes": list(file.notes)}
        for role, file in files.items()
    ]
    provenance = {"symmetrize": symmetrize, "inputs": inputs}
    return MatrixFiles([file.matrix for file in files.values()], provenance)
