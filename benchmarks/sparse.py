"""`eig` on Q1 Laplace pencils in Matrix Market files, beside scipy's unproven `eigsh`.

Then a saddle point and two large kernels, as scikit-fem assembles them.
Arguments, such as `A.mtx B.mtx --index -1`, are timed as one more `eig` command.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from harness import command, script
from scipy import io, sparse

CASES = [(100, 6, 3), (317, 1, 1)]  # Unknowns along a side, eigenvalues, repeats.

BASELINE = """
from scipy.io import mmread
from scipy.sparse.linalg import eigsh
print(eigsh(mmread({a!r}).tocsc(), {count}, mmread({b!r}).tocsc(), sigma=0)[0])
"""


def write_pencil(side: int, folder: Path) -> tuple[str, str]:
    """Float64 stiffness and mass matrices on the unit square, with the unknowns shuffled."""
    h, shape = 1 / (side + 1), (side, side)
    stiffness = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape) / h
    mass = sparse.diags([1.0, 4.0, 1.0], [-1, 0, 1], shape) * (h / 6)
    pencil = sparse.kron(stiffness, mass) + sparse.kron(mass, stiffness), sparse.kron(mass, mass)
    order = np.random.default_rng(0).permutation(side**2)
    paths = str(folder / "A.mtx"), str(folder / "B.mtx")
    for path, matrix in zip(paths, pencil, strict=True):
        io.mmwrite(path, matrix.tocsr()[order][:, order], symmetry="symmetric")
    return paths


def assembled_cases() -> dict[str, tuple[list, str]]:
    sys.path.insert(0, str(Path(__file__).parents[1]))
    from tests.linalg.pencils import assembled

    stiffness, *_, mass = assembled.interior_penalty(assembled.square(11, 0.2))
    return {
        "Taylor-Hood": (assembled.inf_sup(20, -1e-10), "-2"),
        "Maxwell": (assembled.maxwell(assembled.square(21, 0.2)), "1"),
        "Broken stiffness": ([stiffness, mass], "1"),
    }


def main() -> None:
    for side, count, repeats in CASES:
        with tempfile.TemporaryDirectory() as folder:
            a, b = write_pencil(side, Path(folder))
            proven = command(f"eig {a} {b} --index 1-{count} --digits 30", repeats)
            baseline = script(BASELINE.format(a=a, b=b, count=count), repeats)
        ratio = proven.seconds / baseline.seconds
        print(f"n = {side**2}, 1 to {count}: {proven}; eigsh {baseline}; ratio {ratio:.1f}")
    for name, (pencil, index) in assembled_cases().items():
        with tempfile.TemporaryDirectory() as folder:
            for role, matrix in zip("AB", pencil, strict=True):
                sparse.save_npz(Path(folder, role), matrix.tocsr())
            run = command(f"eig {folder}/A.npz {folder}/B.npz --symmetrize --index {index}", 3)
        print(f"{name}, n = {matrix.shape[0]}, index {index}: {run}")
    if arguments := " ".join(sys.argv[1:]):
        run = command(f"eig {arguments} --digits 30", repeats=3)
        print(f"{arguments}: {run}\n{run.output}")


if __name__ == "__main__":
    main()
