"""Pictures of the witnesses on patch types, edge orders and extensions."""

from __future__ import annotations

from typing import TYPE_CHECKING

from exactsat.io.files.output import PathLike
from exactsat.io.plots.figures import drawing
from exactsat.io.plots.patch_drawing import draw_shape
from exactsat.mesh import Mesh, PatchType, patch_types
from exactsat.mesh.orders import edge_order
from proofs.edge_cases import is_covered
from proofs.edge_steps import EdgeStep, paper_steps
from proofs.extension import build_cut_off
from proofs.paper_patches import PAPER_TYPES, paper_order

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_missing_types(path: PathLike) -> None:
    """For each type that the paper lacks, a mesh with the patch shaded, and the refined patch."""
    missing = _missing_types()
    with drawing(7.2, 2.1, path) as figure:
        panels = figure.subplots(1, 2 * len(missing))
        for kind, left, right in zip(missing, panels[::2], panels[1::2], strict=True):
            _draw_witness(left, kind.witness)
            left.set_title(f"{kind.vertex} vertex")
            draw_shape(right, kind.shape)
            right.set_title(f"refined: {len(kind.shape.squares)} squares")


def draw_edge_cases(path: PathLike) -> None:
    """For each local Dirichlet set outside the five cases, the smallest step that has it."""
    witnesses = _uncovered_steps()
    with drawing(7.2, 2.2, path) as figure:
        for axes, (position, step) in zip(
            figure.subplots(1, len(witnesses)), witnesses, strict=True
        ):
            labels = {edge: str(i) for i, (edge, _) in enumerate(paper_order(step.shape), 1)}
            draw_shape(axes, step.shape, labels, {step.square})
            sides = ", ".join(f"e_{side}" for side in sorted(step.local))
            axes.set_title(rf"type {position}, step {step.number}: $\{{{sides}\}}$")


def draw_extensions(path: PathLike) -> None:
    """The cut-offs at those steps, from 0 (white) to 1, with the edges still to come in red."""
    witnesses = _uncovered_steps()
    with drawing(7.2, 2.2, path) as figure:
        for axes, (position, step) in zip(
            figure.subplots(1, len(witnesses)), witnesses, strict=True
        ):
            draw_shape(axes, step.shape)
            _draw_cut_off(axes, step)
            axes.set_title(f"type {position}, step {step.number}")


def draw_repaired_orders(path: PathLike) -> None:
    """The edge orders of the types that the paper lacks."""
    missing = _missing_types()
    with drawing(7.2, 3.8, path) as figure:
        for axes, kind in zip(figure.subplots(1, len(missing)), missing, strict=True):
            order = edge_order(kind.shape)
            labels = {step.edge: str(i) for i, step in enumerate(order.steps, 1)}
            squares = {step.edge: step.square for step in order.steps}
            draw_shape(axes, order.shape, labels, toward=squares)
            axes.set_title(f"{kind.vertex} vertex, {len(order.steps)} steps")


def _missing_types() -> list[PatchType]:
    drawn = {shape.canonical() for shape in PAPER_TYPES}
    return [kind for kind in patch_types() if kind.shape.canonical() not in drawn]


def _uncovered_steps() -> list[tuple[int, EdgeStep]]:
    smallest: dict[frozenset[int], tuple[int, EdgeStep]] = {}
    for position, step in sorted(paper_steps(PAPER_TYPES), key=lambda x: len(x[1].shape.squares)):
        if not step.is_step_c and not is_covered(step):
            smallest.setdefault(step.local, (position, step))
    return list(smallest.values())


def _draw_witness(axes: Axes, mesh: Mesh) -> None:
    patch = next(patch for patch in mesh.patches() if patch.vertex == (0, 0))
    for index, element in enumerate(mesh.elements):
        x0, y0, x1, y1 = map(float, (element.x0, element.y0, element.x1, element.y1))
        shade = "#d6e4f2" if index in patch.elements else "white"
        axes.fill([x0, x1, x1, x0], [y0, y0, y1, y1], facecolor=shade, edgecolor="0.3", lw=0.6)
    axes.plot(0, 0, "ko")
    axes.set_aspect("equal")
    axes.set_axis_off()


def _draw_cut_off(axes: Axes, step: EdgeStep) -> None:
    import numpy as np

    cut_off = build_cut_off(step)
    ticks = np.linspace(0, 1, 13)
    hats = np.array([1 - ticks, ticks])
    for x, y in sorted({square for square, _ in cut_off}):
        corners = [[cut_off.get(((x, y), (x + i, y + j)), 0) for i in (0, 1)] for j in (0, 1)]
        values = hats.T @ np.array(corners) @ hats
        levels = np.linspace(0, 1.0001, 9)
        axes.contourf(x + ticks, y + ticks, values, levels, cmap="Blues", vmax=2, zorder=1.5)
    for start, end in sorted(step.dirichlet - step.shape.dirichlet_edges):
        axes.plot(*zip(start, end, strict=True), color="tab:red", linewidth=2, zorder=2.5)
    axes.text(step.square[0] + 0.5, step.square[1] + 0.5, "$v$", ha="center", va="center")
