"""A distance matrix as a heat map, in the order of its neighbour-joining tree."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from ...phylo.distances_result import DistancesResult, describe_model, describe_proofs
from ...phylo.models import model_named
from ...phylo.trees.clades import Clade, as_clade, standard_order
from ...phylo.trees.joining import neighbour_joining
from ...phylo.trees.rooting import choose_root
from ..summary import number
from .genes import ink_on
from .sheet import (
    INK,
    MARGIN,
    NARROWEST,
    SMALLEST_TEXT,
    WIDEST,
    Caption,
    Sheet,
    new_sheet,
    shorten,
    text_width,
    write,
)
from .trees import depths, draw_branches, draw_leaders, leaf_rows

# The lightness of this colour map falls steadily, so it reads in greyscale too.
_SHADES = colormaps["YlGnBu"]
_TREE_WIDTH, _LONGEST_NAME, _WIDEST_CELL = 90, 110, 30
_BAR_WIDTH, _BAR_HEIGHT = 180, 38
_LINE_SPACING = 1.25
# Neighbour joining takes cubic time, and a page has no room for more genomes than this.
_MOST_GENOMES = 1500


def draw_distances(result: DistancesResult) -> Sheet:
    """The heat map with its tree; cells that are not proven have a marked corner."""
    clades = _joined(result)
    places = {name: place for place, name in enumerate(result.names)}
    order = [places[clade.name] for clade in clades if not clade.children]
    if not clades:
        order = list(range(len(places)))[:: math.ceil(len(places) / _MOST_GENOMES)]
    cells = np.ix_(order, order)
    values = result.values[cells]
    unproven = result.bounds[cells] < values

    size = 7.5 if len(order) <= 30 else SMALLEST_TEXT
    names = [shorten(result.names[place], _LONGEST_NAME, size) for place in order]
    names_width = max(text_width(name, size) for name in names) + 8
    left = MARGIN + _TREE_WIDTH * bool(clades) + names_width
    cell = min((WIDEST - MARGIN - left) / len(order), _WIDEST_CELL)
    side = cell * len(order)
    stride = math.ceil(size * _LINE_SPACING / cell)
    width = min(max(left + side + MARGIN, NARROWEST), WIDEST)

    events = model_named(result.metric).events_name
    model = f"{events}, {describe_model(result)}"
    if result.dropped_genes:
        model += f", shared genes only ({len(result.dropped_genes)} dropped)"
    answer, _, widest_gap = describe_proofs(result).partition(" (")
    subtitle = f"{model}; {widest_gap[:-1]}" if widest_gap else model
    notes = _notes(result, len(order), stride)
    caption = Caption(f"Distances: {answer}", subtitle, notes, width - 2 * MARGIN)
    top = MARGIN + caption.top_height + names_width
    bottom = top + side + _BAR_HEIGHT
    sheet, axes = new_sheet(width, bottom + caption.notes_height + MARGIN)
    caption.draw(axes, MARGIN, MARGIN, bottom)

    highest = float(result.values.max()) or 1
    _draw_shades(axes, values / highest, left, top, side, side)
    if clades:
        _draw_tree(axes, clades, top, cell)
    for row in range(0, len(order), stride):
        middle = (row + 0.5) * cell
        write(axes, left - names_width + 4, top + middle, names[row], size)
        write(axes, left + middle, top - 4, names[row], size, rotation=90, rotation_mode="anchor")
    _write_values(axes, values, highest, left, top, cell)
    _mark_unproven(axes, unproven, stride, left, top, cell)
    _draw_bar(axes, values, highest, left, top + side + 10)
    return sheet


def _joined(result: DistancesResult) -> list[Clade]:
    """The tree in preorder, or nothing if there are too few or too many genomes."""
    if not 2 <= len(result.names) <= _MOST_GENOMES:
        return []
    root, _ = choose_root(as_clade(neighbour_joining(result.matrix)), (), keep=False)
    return standard_order(root)


def _notes(result: DistancesResult, drawn: int, stride: int) -> str:
    notes = []
    if drawn < len(result.names):
        notes.append(f"Only {drawn} genomes are drawn, evenly picked in the order given; no tree.")
    elif drawn > 1:
        notes.append("The tree is by neighbour joining, rooted at its midpoint.")
    if stride > 1:
        notes.append(f"One name in {stride} is written.")
    if not result.optimal and stride > 1:
        notes.append(f"A marked square of {stride} by {stride} cells holds an unproven pair.")
    elif not result.optimal:
        notes.append("A marked corner means not proven: the distance may be less than shown.")
    return " ".join(notes)


def _draw_shades(
    axes: Axes, shares: NDArray[np.float64], left: float, top: float, width: float, height: float
) -> None:
    extent = (left, left + width, top + height, top)
    pixels = _SHADES(shares, bytes=True)
    axes.imshow(pixels, extent=extent, origin="upper", aspect="auto", interpolation="none")
    corners = [(left, top), (left + width, top), (left + width, top + height), (left, top + height)]
    frame = PolyCollection([corners], facecolors="none", edgecolors=INK, linewidths=0.4)
    axes.add_collection(frame, autolim=False)


def _draw_tree(axes: Axes, clades: Sequence[Clade], top: float, cell: float) -> None:
    places: dict[Clade | None, int] = {clade: place for place, clade in enumerate(clades)}
    parents = [places.get(clade.parent) for clade in clades]
    reach = depths(parents, [max(clade.length or 0, 0) for clade in clades])
    scale = _TREE_WIDTH / (max(reach) or 1)
    xs = [MARGIN + depth * scale for depth in reach]
    ys = [top + (row + 0.5) * cell for row in leaf_rows(parents)]
    draw_branches(axes, parents, xs, ys, min(max(cell / 8, 0.25), 0.9))
    if cell >= SMALLEST_TEXT:
        tips = [(x, y) for x, y, clade in zip(xs, ys, clades, strict=True) if not clade.children]
        draw_leaders(axes, tips, MARGIN + _TREE_WIDTH + 1)


def _write_values(
    axes: Axes, values: NDArray[np.float64], highest: float, left: float, top: float, cell: float
) -> None:
    """Write the distances in their cells, but only if all of them fit."""
    if cell < SMALLEST_TEXT * _LINE_SPACING:
        return
    widest = max(text_width(number(value), 1) for value in np.unique(values))
    size = min((cell - 2) / widest, cell / 2, 8)
    if size >= SMALLEST_TEXT:
        for (row, column), value in np.ndenumerate(values):
            x, y = left + (column + 0.5) * cell, top + (row + 0.5) * cell
            ink = ink_on(to_hex(_SHADES(value / highest)))
            write(axes, x, y, number(value), size, color=ink, ha="center", va="center_baseline")


def _mark_unproven(
    axes: Axes, unproven: NDArray[np.bool_], stride: int, left: float, top: float, cell: float
) -> None:
    """Mark unproven cells in white with a dark edge. Cells too small for a mark share one."""
    starts = np.arange(0, len(unproven), stride)
    tiles = np.logical_or.reduceat(np.logical_or.reduceat(unproven, starts), starts, axis=1)
    leg = max(cell * stride * 0.3, 5)
    corners = np.argwhere(tiles)[:, ::-1] * stride * cell + (left, top)
    marks = [[(x, y), (x + leg, y), (x, y + leg)] for x, y in corners]
    axes.add_collection(
        PolyCollection(marks, facecolors="white", edgecolors=INK, linewidths=0.4, gid="unproven"),
        autolim=False,
    )


def _draw_bar(
    axes: Axes, values: NDArray[np.float64], highest: float, left: float, top: float
) -> None:
    _draw_shades(axes, np.linspace(0, 1, _SHADES.N)[np.newaxis], left, top, _BAR_WIDTH, 8)
    write(axes, left + _BAR_WIDTH + 6, top + 4, "distance", 7)
    ticks = MaxNLocator(5, integer=bool((values % 1 == 0).all())).tick_values(0, highest)
    for tick in ticks:
        if 0 <= tick <= highest:
            x = left + _BAR_WIDTH * tick / highest
            axes.plot([x, x], [top + 8, top + 10.5], color=INK, linewidth=0.4)
            write(axes, x, top + 16, f"{tick:g}", 6.5, ha="center")
