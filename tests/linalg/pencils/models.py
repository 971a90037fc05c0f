"""Pencils whose eigenvalues have closed forms, and random ones with every known difficulty."""

import mpmath
import numpy as np
from scipy import sparse

MP = mpmath.MPContext()
MP.dps = 80


def line(size, neumann=False):
    """Integer multiples of the stiffness and mass matrices of hat functions; their spectrum."""
    ones = np.ones(size, np.int64)
    ends = 2 * ones
    ends[[0, -1]] -= neumann
    stiffness = sparse.diags([-ones[1:], ends, -ones[1:]], [-1, 0, 1], dtype=np.int64)
    mass = sparse.diags([ones[1:], 2 * ends, ones[1:]], [-1, 0, 1], dtype=np.int64)
    cells = size + 1 - 2 * neumann
    cosines = [MP.cospi(MP.mpf(k + 1 - neumann) / cells) for k in range(size)]
    return stiffness.tocsr(), mass.tocsr(), [(1 - c) / (2 + c) for c in cosines]


def box(*sizes, neumann=False):
    """Q1 elements on a grid of these sizes."""
    a, b, values = line(sizes[0], neumann)
    for size in sizes[1:]:
        stiffness, mass, own = line(size, neumann)
        a, b = sparse.kron(a, mass) + sparse.kron(b, stiffness), sparse.kron(b, mass)
        values = [x + y for x in values for y in own]
    return a.tocsr(), b.tocsr(), sorted(values)


def encloses(result, value):
    """Up to the reference's own rounding."""
    lower, upper = (MP.mpf(x.numerator) / x.denominator for x in (result.lower, result.upper))
    return lower - MP.mpf(10) ** -70 <= value <= upper + MP.mpf(10) ** -70


DIFFICULTIES = (
    "plain",
    "scaled",
    "copies",
    "near copies",
    "penalty",
    "massless",
    "singular blocks",
    "neumann",
    "indefinite",
    "loose",
    "complex",
)


def random_pencil(difficulty, seed, size=24):
    """Float matrices on a random graph. Their entries are small integers times powers of two."""
    rng = np.random.default_rng(seed)
    weights = np.triu(rng.integers(1, 9, (size, size)) * (rng.random((size, size)) < 2 / size), 1)
    weights[range(size - 1), range(1, size)] = rng.integers(1, 9, size - 1)
    weights = (weights + weights.T).astype(float)
    laplacian, some = np.diag(weights.sum(axis=0)) - weights, rng.random(size) < 0.3
    some[:2] = True, False
    a = laplacian + np.diag(rng.integers(1, 4, size))
    b = weights + np.diag(weights.sum(axis=0) + (rng.random(size) < 0.5) + some)
    if difficulty == "scaled":
        scales = 2.0 ** rng.integers(-60, 60, size)
        a, b = a * scales * scales[:, None] * 2.0**200, b * scales * scales[:, None]
    elif difficulty in ("copies", "near copies"):
        a, b = (np.kron(np.eye(3), x[: size // 3, : size // 3]) for x in (a, b))
        a[0, 0] += (difficulty == "near copies") * 2.0 ** -rng.integers(10, 46)
    elif difficulty == "penalty":
        a += np.diag(some * 2.0**100)
    elif difficulty == "massless":
        b = b * some * some[:, None]
    elif difficulty == "singular blocks":
        b = np.kron(np.diag(rng.integers(1, 5, size // 2)), [[1.0, 2], [2, 4]])
    elif difficulty == "neumann":
        a = np.kron(np.eye(2), np.diag(weights[::2, ::2].sum(axis=0)) - weights[::2, ::2])
    elif difficulty == "indefinite":
        a = weights * rng.choice([-1, 1], size) if seed % 2 else weights
        a = a + a.T
    elif difficulty == "loose":
        a, b = (x * ~some * ~some[:, None] for x in (a, b))
        a, b = a + np.diag(some * 1.0), b + np.diag(some * rng.integers(0, 4, size))
    elif difficulty == "complex":
        a, b = (
            x + 1j * k * (np.triu(weights) - np.tril(weights)) for x, k in ((a, 1), (b, 1 / 64))
        )
        b += np.diag(weights.sum(axis=0)) / 64
    return a, b
