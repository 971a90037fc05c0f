"""Pictures of refined patches and their edge orders, through matplotlib or as TikZ."""

from __future__ import annotations

import textwrap
from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from exactsat.errors import InputError
from exactsat.io.files.output import PathLike, require_writable, write_atomically
from exactsat.io.plots.figures import drawing, require_drawable
from exactsat.mesh.orders import edge_order
from exactsat.mesh.shapes import Edge, PatchShape, Square
from exactsat.mesh.types import PatchType

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TIKZ_EXTENSIONS = (".tex", ".tikz")
_COLUMNS = 4
_INCHES_PER_SQUARE = 0.27
_LEGEND = (
    "Dot: the vertex. Thick: Dirichlet edges. "
    "Numbers: the edge order, each with an arrow toward the square of its step."
)
_STRETCHED = " Star: drawn as squares, but the mesh has other rectangles."


def require_patch_picture(path: PathLike) -> None:
    """Refuse, before any work, a picture that `draw_patch_types` could not save."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".png", ".pdf", ".svg", *_TIKZ_EXTENSIONS):
        raise InputError(f"cannot draw to {path}: end its name in .png, .pdf, .svg, .tex or .tikz")
    (require_writable if suffix in _TIKZ_EXTENSIONS else require_drawable)(path)


def draw_patch_types(types: Sequence[PatchType], path: PathLike) -> None:
    """Draw each type, in the orientation of its edge order and with the edges numbered.

    A .tex file is a whole document, and a .tikz file its pictures alone.
    """
    panels = [_Panel(patch_type) for patch_type in types]
    legend = _LEGEND + _STRETCHED * any(patch_type.stretch > 1 for patch_type in types)
    if (suffix := Path(path).suffix.lower()) in _TIKZ_EXTENSIONS:
        pictures = "\n".join(line for panel in panels for line in _tikz(panel))
        text = f"% Needs \\usepackage{{tikz}}. {legend}\n"
        text += f"\\begin{{center}}\n{pictures}\n\\end{{center}}\n"
        write_atomically(path, _document(text + legend) if suffix == ".tex" else text)
        return
    rows = [panels[start : start + _COLUMNS] for start in range(0, len(panels), _COLUMNS)]
    width = max(max(panel.size[0] for panel in panels), 5) + 0.6
    heights = [max(panel.size[1] for panel in row) + 0.6 for row in rows]
    size = len(rows[0]) * width * _INCHES_PER_SQUARE, sum(heights) * _INCHES_PER_SQUARE
    legend = textwrap.fill(legend, 28 * len(rows[0]))
    margin = 0.3 * len(rows) + max(0.6, 0.19 * len(legend.splitlines()))
    with drawing(size[0], size[1] + margin, path) as figure:
        grid = figure.add_gridspec(len(rows), len(rows[0]), height_ratios=heights)
        for place, panel in enumerate(panels):
            axes = figure.add_subplot(grid[divmod(place, _COLUMNS)])
            draw_shape(axes, panel.shape, panel.labels, toward=panel.toward)
            (x, y), height = panel.centre, heights[place // _COLUMNS]
            axes.set(xlim=(x - width / 2, x + width / 2), ylim=(y - height / 2, y + height / 2))
            axes.set_title(panel.title, fontsize=9)
        figure.supxlabel(legend, fontsize=8)


class _Panel:
    def __init__(self, patch_type: PatchType) -> None:
        order = edge_order(patch_type.shape)
        self.shape = order.shape
        self.title = patch_type.label
        self.labels = {step.edge: str(number) for number, step in enumerate(order.steps, 1)}
        self.toward = {step.edge: step.square for step in order.steps}
        spans = [(min(values), max(values) + 1) for values in zip(*self.shape.squares, strict=True)]
        self.size = [high - low for low, high in spans]
        self.centre = [(low + high) / 2 for low, high in spans]


def draw_shape(
    axes: Axes,
    shape: PatchShape,
    labels: Mapping[Edge, str] | None = None,
    marked: Collection[Square] = (),
    toward: Mapping[Edge, Square] | None = None,
) -> None:
    """Draw one shape. `marked` squares are tinted, and arrows point from edges `toward` squares."""
    for x, y in sorted(shape.squares):
        colour = "#f6c9a8" if (x, y) in marked else "0.95"
        axes.fill([x, x + 1, x + 1, x], [y, y, y + 1, y + 1], color=colour, linewidth=0)
    styles = [(shape.interior_edges, "0.6", 0.5), (shape.neumann_edges, "k", 0.7)]
    for edges, colour, width in [*styles, (shape.dirichlet_edges, "k", 2.6)]:
        for edge in sorted(edges):
            axes.plot(*zip(*edge, strict=True), color=colour, linewidth=width)
    for edge, square in (toward or {}).items():
        head = _arrowhead(edge, square)
        axes.fill(*zip(*head, strict=True), color="#c0392b", linewidth=0)
    box = {"facecolor": "white", "linewidth": 0, "boxstyle": "round,pad=0.08"}
    for edge, label in (labels or {}).items():
        axes.text(*_middle(edge), label, ha="center", va="center", fontsize=6, bbox=box)
    axes.plot(0, 0, "o", color="#1f77b4")
    axes.set_aspect("equal")
    axes.set_axis_off()


def _middle(edge: Edge) -> tuple[float, float]:
    return (edge[0][0] + edge[1][0]) / 2, (edge[0][1] + edge[1][1]) / 2


def _arrowhead(edge: Edge, square: Square) -> list[tuple[float, float]]:
    """A small triangle beside the edge's number, pointing into the square of its step."""
    x, y = _middle(edge)
    dx, dy = 2 * (square[0] + 0.5 - x), 2 * (square[1] + 0.5 - y)
    corners = [(0.24, 0.08), (0.24, -0.08), (0.39, 0)]
    return [(x + ahead * dx + aside * dy, y + ahead * dy + aside * dx) for ahead, aside in corners]


def _tikz(panel: _Panel) -> Iterator[str]:
    def at(point: tuple[float, float]) -> str:
        return f"({point[0]:g},{point[1]:g})"

    def draw(style: str, segments: Collection[tuple[tuple[float, float], ...]]) -> str:
        return rf"\draw[{style}] {' '.join(f'{at(a)}--{at(b)}' for a, b in sorted(segments))};"

    shape = panel.shape
    yield r"\begin{tikzpicture}[scale=0.8, baseline=(current bounding box.south), line cap=rect]"
    yield draw("gray, very thin", shape.interior_edges)
    yield draw("thin", shape.neumann_edges)
    yield draw("line width=2pt", shape.dirichlet_edges)
    for edge, square in panel.toward.items():
        yield rf"\fill[red!70!black] {'--'.join(map(at, _arrowhead(edge, square)))}--cycle;"
    for edge, label in panel.labels.items():
        yield rf"\node[fill=white, inner sep=0.5pt, font=\tiny] at {at(_middle(edge))} {{{label}}};"
    yield r"\fill[blue!70!black] (0,0) circle (0.11);"
    yield r"\node[below=2pt, inner ysep=6pt, font=\small] at (current bounding box.south)"
    yield f"  {{{panel.title}}};"
    yield r"\end{tikzpicture}\hspace{1.2em}"


def _document(body: str) -> str:
    preamble = "\\documentclass{article}\n\\usepackage[margin=2cm]{geometry}\n\\usepackage{tikz}\n"
    return f"{preamble}\\pagestyle{{empty}}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"
