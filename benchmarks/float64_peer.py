"""A2 in float64 with the reductions of docs/proofs/bounds.md, as fast as we can make it.

    python benchmarks/float64_peer.py P Q R

It proves nothing. In place of the shifts, whose weights cancel, it uses the trapezoidal rule on
1/(λ+μ) = (1/π) ∫ Re 1/((λ+iω)(μ-iω)) dω, over ω > 0.
"""

import sys

import numpy as np
from scipy.linalg import cholesky, solve_triangular

STEP, TAIL, LANCZOS_STEPS = 0.45, 1e9, 24


def quadrature(r):
    u = np.arange(STEP / 2, np.arcsinh(TAIL * float(r) ** 4), STEP)
    return 0.6j * np.sinh(u), 0.6 * np.cosh(u) * STEP / np.pi


def arm(lowest, n, z):
    admittance = 0 * z
    for k in reversed(range(lowest, n + 1, 2)):
        admittance = 1 / ((2 * k - 1) * z + 1 / (2 * k + 1 + admittance))
    return admittance


def seen_from_one_end(beyond, leaks, links):
    admittances = [beyond + leaks[0]]
    for leak, link in zip(leaks[1:], links, strict=True):
        admittances.append(leak + 1 / (link + 1 / admittances[-1]))
    return np.array(admittances)


def gram_halves(p, n, s, weights):
    """R on the loads e_a ⊗ L_m ± L_m ⊗ e_a that are independent."""
    k = np.array([*reversed(range(0, p + 1, 2)), *range(1, p + 1, 2)])
    leaks, lengths = 2.0 * k + 1, 2.0 * np.maximum(k[1:], k[:-1]) - 1
    links, before, after = lengths[:, None] / s, arm(k[0] + 2, n, 1 / s), arm(k[-1] + 2, n, 1 / s)
    left = seen_from_one_end(before, leaks, links)
    right = seen_from_one_end(after, leaks[::-1], links[::-1])[::-1]
    diagonal, ratios = 1 / (left + right - leaks[:, None]), 1 / (1 + links * left[:-1])
    first = diagonal * np.cumprod(np.vstack([s**0, ratios]), axis=0)
    last = diagonal[-1] * np.cumprod(np.vstack([s**0, ratios[::-1]]), axis=0)[::-1]

    ends, images = [np.ones(p + 1), (-1.0) ** k * k * (k + 1)], []
    for w in ends:
        fall = (w[0] - w[1]) / lengths[0] * s
        images.append(((before * w[0] + fall) * first + (after * w[-1] - fall) * last) * 2 / s)
    pairs = [(0, 0), (0, 1), (1, 1)]
    forms = np.array([((ends[b] * leaks) @ images[a]).conj() * weights * 2 / s for a, b in pairs])
    along, band, places = np.zeros((3, p + 1, p + 1)), diagonal, np.arange(p + 1)
    along[:, places, places] = np.outer(forms.real.sum(axis=1), 1 / leaks) / 2
    for offset in range(p + 1):
        sums = (forms @ band.T).real / (1 + (offset == 0))
        along[:, places[: len(band)], places[offset:]] -= sums
        band = band[1:] * ratios[: len(band) - 1]
    along += along.transpose(0, 2, 1)
    xx = np.block([[along[0], along[1]], [along[1], along[2]]])
    flat = [(image * np.sqrt(weights)).view(float) for image in images]
    xy = np.block([[flat[b] @ flat[a].T for b in (0, 1)] for a in (0, 1)])
    kept = [np.delete(np.arange(2 * p + 2), gone) for gone in ([-1], [p, p + 1, -1])]
    return [half[np.ix_(i, i)] for half, i in zip((xx + xy, xx - xy), kept, strict=True)]


def largest_eigenvalue(a, b):
    factor, basis = cholesky(b, check_finite=False), [np.ones(len(a)) / len(a) ** 0.5]
    images = []
    for _ in range(min(LANCZOS_STEPS, len(a) - 1)):
        x = solve_triangular(factor, basis[-1], check_finite=False)
        images.append(solve_triangular(factor, a @ x, trans="T", check_finite=False))
        fresh, known = images[-1], np.array(basis)
        for _ in range(2):
            fresh = fresh - known.T @ (known @ fresh)
        basis.append(fresh / np.linalg.norm(fresh))
    return np.linalg.eigvalsh(np.array(basis[:-1]) @ np.array(images).T)[-1]


if __name__ == "__main__":
    p, q, r = map(int, sys.argv[1:])
    halves = (gram_halves(p, n, *quadrature(r)) for n in (r, q))
    print(max(map(largest_eigenvalue, *halves)) ** 0.5)
