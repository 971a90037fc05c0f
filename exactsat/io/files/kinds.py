"""The kind of a file, told from its first bytes. Each reader decides what to do with a kind.

A new format needs a member of `Kind` and a line in `_SIGNATURES`. These stand here because the
libraries that sniff a file's type know neither .npy, nor .mat, nor PETSc's files.
"""

import re
from enum import Enum

from exactsat.errors import InputError


class Kind(Enum):
    """The value completes the sentence "The file is ..."."""

    NPY = "a .npy file"
    ZIP = "a spreadsheet, .npz or zip archive"
    GZIP = "compressed with gzip"
    TAR = "a tar archive"
    OFFICE = "a spreadsheet"
    MATLAB_HDF5 = "a MATLAB file of version 7.3"
    MATLAB = "a MATLAB file"
    HDF5 = "an HDF5 file"
    BZIP2 = "compressed with bzip2"
    XZ = "compressed with xz"
    PDF = "a PDF"
    MATLAB_4 = "a MATLAB file of version 4"
    OCTAVE_BINARY = "in Octave's binary format"
    JULIA_DATA = "a JLD or JLD2 file of Julia"
    PETSC = "a PETSc binary file"
    R_DATA = "a data file of R"
    PICKLE = "a Python pickle"
    NETCDF = "a NetCDF file"
    PARQUET = "a Parquet file"
    ZSTD = "compressed with zstd"
    SEVEN_ZIP = "a 7z archive"


_USER_BLOCK = b"|".join(b".{%d}" % 2**power for power in range(9, 18))

# The first match counts. A tar archive starts with a file's name, so it precedes the kinds whose
# signatures are printable.
_SIGNATURES = {
    Kind.NPY: rb"\x93NUMPY",
    Kind.ZIP: rb"PK\x03\x04",
    Kind.GZIP: rb"\x1f\x8b",
    Kind.TAR: rb".{257}ustar[\x00 ]",
    Kind.OFFICE: rb"\xd0\xcf\x11\xe0",
    Kind.MATLAB_HDF5: rb"MATLAB (7\.3 MAT|.{117}(\x00\x02IM|\x02\x00MI))",
    # The title is free text. The version and the byte order follow it, from byte 124 on.
    Kind.MATLAB: rb"MATLAB (5\.0 MAT|.{117}(\x00.IM|.\x00MI))",
    Kind.BZIP2: rb"BZh[1-9]",
    Kind.XZ: rb"\xfd7zXZ",
    Kind.PDF: rb"%PDF-",
    # No title: a type, two sizes, a flag for complex entries, the length of a name, and the name.
    Kind.MATLAB_4: (
        rb"([\x00-\x34]\x00{3}.{8}[\x00\x01]\x00{3}.\x00{3}"
        rb"|\x00\x00[\x03\x04].{9}\x00{3}[\x00\x01]\x00{3}.)[ -~]+\x00"
    ),
    Kind.OCTAVE_BINARY: rb"Octave-1-[LB]",
    Kind.JULIA_DATA: rb"HDF5-based Julia Data Format|Julia data file \(HDF5\)",
    Kind.PETSC: rb"(\x00{4})?\x00\x12\x7b[\x4d-\x59]",
    Kind.R_DATA: rb"(RDX[23]\n)?X\n\x00{3}[\x02\x03]",
    Kind.PICKLE: rb"\x80[\x02-\x05]",
    Kind.NETCDF: rb"CDF[\x01\x02\x05]",
    Kind.PARQUET: rb"PAR1\x15",
    Kind.ZSTD: rb"\x28\xb5\x2f\xfd",
    Kind.SEVEN_ZIP: rb"7z\xbc\xaf",
    # A block of the user's may come first, as in MATLAB's and Julia's files, which stand above.
    Kind.HDF5: rb"\x89HDF|(%b)\x89HDF\r\n\x1a\n" % _USER_BLOCK,
}
_ADVICE = {
    Kind.ZIP: "save it as CSV, or unpack it",
    Kind.MATLAB_HDF5: "load it in MATLAB, and save it again with save(FILE, '-v7')",
    Kind.OCTAVE_BINARY: "save it again with save -v7 or save -text",
    Kind.PICKLE: "pickles are never loaded, so use numpy.save or scipy.sparse.save_npz",
    **dict.fromkeys((Kind.TAR, Kind.ZSTD, Kind.SEVEN_ZIP), "unpack it first"),
    **dict.fromkeys((Kind.GZIP, Kind.BZIP2, Kind.XZ), "it is compressed twice, so unpack it first"),
}


def kind_of(head: bytes) -> Kind | None:
    r"""The kind of the file that starts with `head`, or None if it bears no known signature.

    >>> kind_of(b"%PDF-1.7"), kind_of(b"1 2\n2 1\n")
    (<Kind.PDF: 'a PDF'>, None)
    """
    matches = (kind for kind, start in _SIGNATURES.items() if re.match(start, head, re.DOTALL))
    return next(matches, None)


def wrong_kind(kind: Kind, name: str, advice: str) -> InputError:
    """The refusal of unpacked content. `advice` is for a kind that has none of its own."""
    return InputError(f"{name} is {kind.value}; {_ADVICE.get(kind, advice)}")
