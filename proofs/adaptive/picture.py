"""`python -m proofs.adaptive.picture FILE`: the picture of docs/proofs/contraction.md."""

import sys

import numpy as np

from exactsat.io.files.output import PathLike
from exactsat.io.plots.figures import drawing
from exactsat.mesh import patch_types
from exactsat.mesh.shapes import edges_of
from proofs.adaptive.hats import hat_on_squares


def draw_idea(path: PathLike) -> None:
    """A hat on its refined patch, and what the two operators do along a chain."""
    kind = next(x for x in patch_types() if x.name == "interior 0001")
    hat, n, end = hat_on_squares(kind), 8, 16
    nodes = np.arange(0, 23, 2)
    t, flow = nodes * (nodes + 1) / 2, 1 + 0.35 * np.sin(nodes / 2.5)
    cut = flow * ((t[end // 2] - t) / (t[end // 2] - t[n // 2])).clip(0, 1)
    mirror = flow[(n - abs(nodes - n)).clip(0) // 2] * ((end - nodes) / (end - n)).clip(0, 1)
    with drawing(7.2, 2.9, path) as figure:
        left, right = figure.subplots(1, 2, width_ratios=(2, 3))
        for x, y in kind.shape.squares:
            values = [[float(hat[x + i, y + j]) for i in (0, 1)] for j in (0, 1)]
            shading = {"shading": "gouraud", "cmap": "Oranges", "vmin": 0, "vmax": 1.2}
            left.pcolormesh([x, x + 1], [y, y + 1], values, **shading)
            for edge in edges_of((x, y)):
                left.plot(*zip(*edge, strict=True), color="black", lw=0.6)
        left.plot(0, 0, "ko")
        left.set(aspect="equal", title="a hat on its refined patch")
        left.set_axis_off()
        right.axvspan(-1, n, color="0.92")
        right.plot(nodes, flow, "o-", color="0.5", label="the flow of $v$")
        right.plot(nodes, cut, "s-", ms=3, label=r"cut off ($\mu = 1$)")
        right.plot(nodes, mirror, "^-", ms=3, label=r"mirrored ($\mu = 2$)")
        right.set_xticks([0, n, end], ["0", "$n$", "$N$"])
        right.set(title="one chain: the shaded box holds the moments", yticks=[0], xlim=(-1, 23))
        right.legend(loc="lower left")


if __name__ == "__main__":
    draw_idea(sys.argv[1])
