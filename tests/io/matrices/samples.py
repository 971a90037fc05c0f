"""Matrices as numpy has them, and as the readers should give them."""

import io

import numpy as np
from flint import fmpq, fmpq_mat

from exactsat.linalg.exact_sparse import ComplexMatrix


def exact(array):
    if np.iscomplexobj(array) and array.imag.any():
        return ComplexMatrix(exact(array.real), exact(array.imag))
    return fmpq_mat([[fmpq(*x.as_integer_ratio()) for x in row] for row in array.real.tolist()])


def written(write, *arguments, **options):
    stream = io.BytesIO()
    write(stream, *arguments, **options)
    return stream.getvalue()


def sample(dtype):
    """Unsymmetric, with zeros, and with few enough digits to be the same in decimal text."""
    real, imaginary = np.random.default_rng(3).integers(-40, 40, (2, 6, 6)).clip(0) / 4
    return (real + 1j * imaginary if np.dtype(dtype).kind == "c" else real).astype(dtype)
