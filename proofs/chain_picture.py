"""`python -m proofs.chain_picture FILE`: the chain of docs/proofs/robustness.md."""

import sys

import numpy as np

from exactsat.io.files.output import PathLike
from exactsat.io.plots.figures import drawing


def draw_chain(path: PathLike) -> None:
    """The even nodes at their places T_k, with a flow and its cut-off, for p = 5 and m = 11."""
    nodes = np.arange(0, 15, 2)
    t = nodes * (nodes + 1) / 2
    flow = 1 + 0.3 * np.sin(nodes / 2)
    with drawing(6.5, 2.6, path) as figure:
        axes = figure.subplots()
        axes.axvspan(-2, t[3], color="0.92")
        axes.text(t[3] / 2 - 1, 0.45, "the box", ha="center")
        axes.plot(t, flow, "o-", color="0.5", label="a flow $F$")
        cut = flow * ((t[6] - t) / (t[6] - t[3])).clip(0, 1)
        axes.plot(t, cut, "s-", ms=3, label=r"$\chi F$, of lower degree")
        axes.set_xticks(t, list(map(str, nodes)))
        axes.set(xlabel="node $k$, at $t = k(k+1)/2$", yticks=[0], xlim=(-2, 108))
        axes.legend(loc="center right")


if __name__ == "__main__":
    draw_chain(sys.argv[1])
