"""`python -m proofs.envelope_picture FILE`: certified values at q = 2p, between the theorems."""

import sys
from fractions import Fraction

import exactsat
from exactsat.io.plots.figures import drawing
from exactsat.saturation.problems import read_problem
from exactsat.saturation.robustness.theorems import lower_square_of_a5, upper_square_of_cell

CERTIFIED = (*range(2, 17), 19, 23, 27, 33, 41, 49, 63)
DEGREES = range(2, 201)


def draw_envelopes(path: str, certified: tuple[int, ...] = CERTIFIED) -> None:
    with drawing(6.4, 2.7, path) as figure:
        for axes, name in zip(figure.subplots(1, 2, sharey=True), ("A5", "B4"), strict=True):
            problem = read_problem(name)
            uppers = [upper_square_of_cell(problem, p, 2 * p, Fraction(1)) for p in DEGREES]
            axes.loglog(DEGREES, [u**0.5 - 1 for u in uppers], label="Theorems 1 and 4")
            values = [exactsat.certify(name, p, "2p", "inf", digits=6) for p in certified]
            axes.loglog(certified, [float(s) - 1 for s in values], "ko", ms=2.5, label="certified")
            if name == "A5":
                lowers = [lower_square_of_a5(p, 2 * p) ** 0.5 - 1 for p in DEGREES]
                axes.loglog(DEGREES, lowers, label="Theorem 3")
                axes.set_ylabel("$S - 1$")
                figure.legend(loc="outside lower center", ncols=3)
            axes.set(title=f"{name}, $q = 2p$", xlabel="$p$")
            axes.grid()


if __name__ == "__main__":
    draw_envelopes(sys.argv[1])
