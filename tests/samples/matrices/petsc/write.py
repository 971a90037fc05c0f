"""Writes the samples in this folder; it needs petsc4py.

Run it from here in a real build of PETSc, alone and under `mpiexec -n 2`, and in a complex build.
"""

import sys

import numpy as np
from petsc4py import PETSc

K = np.array([[4, 1 / 3, 0, 0.5], [1 / 3, 5, -1, 0], [0, -1, 6, 2], [0.5, 0, 2, 0]])
SKEW = np.triu(K, 1) - np.tril(K, -1)
Format = PETSc.Viewer.Format


def matrix(name, entries, kind="aij", block=1):
    result = PETSc.Mat().create()
    result.setSizes(len(entries), block)
    result.setType(kind)
    result.setUp()
    if kind == "sbaij":
        result.setOption(PETSc.Mat.Option.IGNORE_LOWER_TRIANGULAR, True)
    for row in range(*result.getOwnershipRange()):
        for column in np.flatnonzero(entries[row]):
            result[row, column] = entries[row, column]
    result.assemble()
    result.setName(name)
    return result


def write(path, objects, style):
    is_binary = path.endswith(".bin")
    viewer = (
        PETSc.Viewer().createBinary(path, "w") if is_binary else PETSc.Viewer().createASCII(path)
    )
    viewer.pushFormat(style)
    for each in objects:
        each.view(viewer)
    viewer.destroy()


def write_all(stem, entries):
    first = matrix("aij", entries)
    vector = first.createVecRight()
    vector.setName("load")
    objects = [first, vector, matrix("baij", entries, "baij", 2), matrix("dense", entries, "dense")]
    objects += [matrix("sbaij", K, "sbaij"), matrix("sbaij2", K, "sbaij", 2)]
    write(f"{stem}.bin", objects, Format.NATIVE)
    write(f"{stem}.m", objects, Format.ASCII_MATLAB)
    return first, vector


PETSc.Options()["viewer_binary_skip_info"] = True
if PETSc.ScalarType is np.complex128:
    write_all("complex", K + 1j * SKEW)
elif PETSc.COMM_WORLD.size > 1:
    write_all("parallel", np.tril(K, 1))
else:
    first, vector = write_all("serial", np.tril(K, 1))
    write("vector.bin", [vector], Format.DEFAULT)
    write("vector.m", [vector], Format.ASCII_MATLAB)
    write("view.txt", [first], Format.DEFAULT)
    # PETSc's own Python module writes for builds with other indices and scalars.
    sys.path.append(sys.prefix + "/lib/petsc/bin")
    import PetscBinaryIO as binary

    rows, columns = np.nonzero(K)
    for stem, precision, indices, is_complex in [
        ("long_indices", "double", "64bit", False),
        ("single", "single", "32bit", False),
        ("complex_single", "single", "32bit", True),
    ]:
        values = (K + 1j * SKEW if is_complex else K)[rows, columns]
        sparse = binary.MatSparse([K.shape, (np.searchsorted(rows, range(5)), columns, values)])
        objects = [np.arange(3).view(binary.IS), sparse, np.ones(4).view(binary.Vec)]
        binary.PetscBinaryIO(precision, indices, is_complex).writeBinaryFile(f"{stem}.bin", objects)
