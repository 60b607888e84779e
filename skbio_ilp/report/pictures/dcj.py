"""The conserved blocks of two whole genomes: ribbons if they are few, or else a dot plot."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import Rectangle
from numpy.typing import NDArray

from ...core.genome import Genome, bare, parts_of
from ...core.words import counted
from ...dcj.result import DcjResult
from ..pairs import describe_chromosomes, describe_dropped, names_of
from ..readings import Ints, MatchedBlocks, arranged, edges, matched_blocks, with_names
from ..summary import verdict
from .genes import Arrow, draw_row, gene_arrow, gene_colours, room_for
from .sheet import (
    FAINT,
    INK,
    MARGIN,
    PAGE,
    SMALLEST_TEXT,
    TEXT,
    Sheet,
    new_sheet,
    shorten,
    text_width,
    title_name,
    trim_sheet,
    write,
    write_notes,
    write_title,
)

_Points: TypeAlias = NDArray[np.floating[Any]]

_WIDTH = PAGE - 2 * MARGIN
_MOST_RIBBONS, _MOST_RIBBON_CHROMOSOMES = 80, 12
_MOST_VECTORS = 5_000
_FORWARD, _INVERTED, _UNMATCHED = "#4477aa", "#ee7733", "#ffffff"
_NARROWEST_NAMED = 7.6
_LONGEST_GENE, _LONGEST_CHROMOSOME = 52.0, 80.0
_LINE, _BAR, _RIBBON, _GAP = 11.0, 14.0, 110.0, 8.0
_SQUARE = 540.0
_NARROWEST_RULED = 3.0


class _Side(NamedTuple):
    """A genome as it is drawn, with a label for each chromosome."""

    genome: Genome
    heading: str
    labels: Sequence[str]


def draw_dcj(result: DcjResult) -> Sheet:
    names = [title_name(name) for name in names_of(result)]
    genomes = [with_names(result.a), with_names(result.b)]
    # Contigs have no order of their own, so they follow the genome that is better assembled.
    moved = int(2 * result.b.chromosome_count >= result.a.chromosome_count)
    columns = slice(None, None, 1 if moved else -1)
    first, second = genomes[columns]
    found = arranged(first, second, np.reshape(result.matching, (-1, 2))[:, columns])
    genomes[moved] = found.genome
    blocks = matched_blocks(genomes[0], genomes[1], found.matching[:, columns])
    a, b = (
        _side(genome, name, found.turned if k == moved else [False] * genome.chromosome_count)
        for k, (genome, name) in enumerate(zip(genomes, names, strict=True))
    )
    sheet, axes = new_sheet(PAGE, PAGE)
    split = f"{counted(result.rearrangements, 'rearrangement')}, {counted(result.indels, 'indel')}"
    answer = f"DCJ {verdict('distance', result.distance, result)}: {split}"
    top = write_title(axes, f"{names[0]} and {names[1]}", answer)
    chromosomes = max(genome.chromosome_count for genome in genomes)
    few = len(blocks.sizes) <= _MOST_RIBBONS and chromosomes <= _MOST_RIBBON_CHROMOSOMES
    top, key = (_ribbons if few else _dot_plot)(axes, a, b, blocks, top)
    notes = [
        f"{counted(len(result.matching), 'matched gene')} in "
        f"{counted(len(blocks.sizes), 'conserved block')}. {key} Lengths count genes, not bases."
    ]
    if found.genome.genes != second.genes:
        notes.append(
            f"The chromosomes of {names[moved]} are ordered, turned (rev.) and, if circular, "
            f"rotated to follow {names[1 - moved]}; that takes no step."
        )
    if any(label.startswith("#") for label in (*a.labels, *b.labels)):
        notes.append("Chromosomes without a name are numbered (#) in the order of the input.")
    if result.dropped_genes:
        notes.append(f"The comparison {describe_dropped(result)}.")
    trim_sheet(sheet, write_notes(axes, top + _GAP, notes) + MARGIN)
    return sheet


def _side(genome: Genome, name: str, turned: Sequence[bool]) -> _Side:
    labels = [
        f"{shorten(own or '', _LONGEST_CHROMOSOME, SMALLEST_TEXT)}{' (rev.)' * back}".strip()
        for (own, _, _), back in zip(parts_of(genome), turned, strict=True)
    ]
    heading = f"{name}: {counted(len(genome), 'gene')} on {describe_chromosomes(genome)}"
    return _Side(genome, heading, labels)


def _ribbons(
    axes: Axes, a: _Side, b: _Side, blocks: MatchedBlocks, top: float
) -> tuple[float, str]:
    """Draw one genome above the other. Return the next free y, and the key in words."""
    pitch = min(
        (_WIDTH - _GAP * (len(side.labels) - 1)) / max(len(side.genome), 1) for side in (a, b)
    )
    pitch = min(pitch, _LONGEST_GENE)
    named = pitch >= _NARROWEST_NAMED
    rows = _gene_rows(a, b, blocks) if named else _block_rows(a.genome, blocks)
    room = max((room_for(arrow) for row in rows for arrow, _, _ in row), default=0)
    turned = named and room > pitch
    height = max(room, _BAR) if turned else _BAR
    upper = top + _LINE * (1 + any(a.labels)) + height
    lower = upper + _RIBBON
    bottom = lower + height + _LINE * (1 + any(b.labels))
    lefts = [_lefts(side.genome, pitch) for side in (a, b)]
    levels = [
        (top + _LINE / 3, upper - height - _LINE / 2, upper - height / 2),
        (bottom - _LINE / 3, lower + height + _LINE / 2, lower + height / 2),
    ]
    for side, row, left, (heading_y, label_y, y) in zip((a, b), rows, lefts, levels, strict=True):
        write(axes, MARGIN, heading_y, side.heading, TEXT, weight="bold")
        for label, (start, stop) in zip(side.labels, pairwise(edges(side.genome)), strict=True):
            if start < stop:
                width = (stop - start) * pitch
                axes.plot([left[start], left[start] + width], [y, y], color=INK, lw=0.6, zorder=0)
                if text_width(label, SMALLEST_TEXT) < width + _GAP / 2:
                    write(axes, left[start], label_y, label, SMALLEST_TEXT)
        spans = [(left[start], left[start] + size * pitch) for _, start, size in row]
        draw_row(axes, [arrow for arrow, _, _ in row], spans, y, height, turned=turned)
    starts = lefts[0][blocks.in_a], lefts[1][blocks.in_b]
    _draw_ribbons(axes, blocks, starts, pitch, upper + 1, lower - 1)
    rest = "White genes" if named else "Arrows are blocks, and the genes on the bare line"
    return bottom, (
        "A blue ribbon joins a block that reads the same way in both, and a twisted orange one a "
        f"block that is inverted. {rest} have no partner: they are deleted or inserted."
    )


def _lefts(genome: Genome, pitch: float) -> _Points:
    """Where each gene starts, with a gap between chromosomes."""
    places = np.arange(len(genome))
    lefts: _Points = (
        MARGIN + pitch * places + _GAP * edges(genome)[1:].searchsorted(places, "right")
    )
    return lefts


#: Each arrow with the position of its first gene, and its number of genes.
_Row = list[tuple[Arrow, int, int]]


def _gene_rows(a: _Side, b: _Side, blocks: MatchedBlocks) -> list[_Row]:
    colours = gene_colours([*a.genome, *b.genome])

    def row(genome: Genome, starts: Ints) -> Iterator[tuple[Arrow, int, int]]:
        runs = zip(starts, blocks.sizes, strict=True)
        matched = {place for start, size in runs for place in range(start, start + size)}
        for place, gene in enumerate(genome):
            arrow = gene_arrow(gene, colours, signed=True)
            label = shorten(arrow.label, _LONGEST_GENE, SMALLEST_TEXT)
            colour = arrow.colour if place in matched else _UNMATCHED
            yield replace(arrow, label=label, colour=colour), place, 1

    return [list(row(a.genome, blocks.in_a)), list(row(b.genome, blocks.in_b))]


def _block_rows(a: Genome, blocks: MatchedBlocks) -> list[_Row]:
    """A block is labelled with its outer genes, and points right in the first genome."""
    rows: list[_Row] = [[], []]
    for in_a, in_b, size, inverted in zip(*(column.tolist() for column in blocks), strict=True):
        ends = [bare(a.genes[place]) for place in sorted({in_a, in_a + size - 1})]
        way, colour = (-1, "#f6bb99") if inverted else (1, "#aac4e0")
        rows[0].append((Arrow(" … ".join(ends), colour, 1), in_a, size))
        rows[1].append((Arrow(" … ".join(ends[::way]), colour, way), in_b, size))
    return rows


def _draw_ribbons(
    axes: Axes,
    blocks: MatchedBlocks,
    starts: tuple[_Points, _Points],
    pitch: float,
    top: float,
    bottom: float,
) -> None:
    down = np.linspace(0, 1, 25)
    across, ys = down**2 * (3 - 2 * down), top + (bottom - top) * down
    inset = min(0.5, pitch / 4)
    outlines = []
    for above, below, size, inverted in zip(*starts, blocks.sizes, blocks.inverted, strict=True):
        offsets = [inset, size * pitch - inset]
        left, right = (
            np.stack([above + x + (below + other - above - x) * across, ys], 1)
            for x, other in zip(offsets, offsets[:: -1 if inverted else 1], strict=True)
        )
        outlines.append(np.concatenate([left, right[::-1]]))
    colours = [_INVERTED if inverted else _FORWARD for inverted in blocks.inverted]
    ribbons = PolyCollection(outlines, color=colours, linewidths=0.3, alpha=0.4)
    axes.add_collection(ribbons, autolim=False)


def _dot_plot(
    axes: Axes, a: _Side, b: _Side, blocks: MatchedBlocks, top: float
) -> tuple[float, str]:
    """Draw `a` rightwards against `b` downwards. Return the next free y, and the key in words."""
    x_scale, y_scale = (_SQUARE / max(len(side.genome), 1) for side in (a, b))
    xs, ys = edges(a.genome) * x_scale, edges(b.genome) * y_scale
    across, down = list(_spaced(a.labels, xs)), list(_spaced(b.labels, ys))
    x_room, y_room = (
        max((text_width(label, SMALLEST_TEXT) for label, _ in own), default=0)
        for own in (across, down)
    )
    turned = x_room + 2 > np.diff([place for _, place in across]).min(initial=_SQUARE)
    left = (PAGE - _SQUARE + y_room + _LINE) / 2
    bold = {"weight": "bold", "ha": "center"}
    write(axes, left + _SQUARE / 2, top + _LINE / 3, a.heading, TEXT, **bold)
    top += _LINE + (x_room + 4 if turned else _LINE * bool(across))
    write(axes, left - y_room - _LINE, top + _SQUARE / 2, b.heading, TEXT, rotation=90, **bold)
    for label, x in across:
        style = {"rotation": 90 * turned, "ha": "center", "va": "bottom"}
        write(axes, left + x, top - 3, label, SMALLEST_TEXT, **style)
    for label, y in down:
        write(axes, left - 3, top + y, label, SMALLEST_TEXT, ha="right")
    rules = [[(left + x, top), (left + x, top + _SQUARE)] for x in _ruled(xs)]
    rules += [[(left, top + y), (left + _SQUARE, top + y)] for y in _ruled(ys)]
    axes.add_collection(LineCollection(rules, colors="#d5d5d5", linewidths=0.4), autolim=False)
    axes.add_patch(Rectangle((left, top), _SQUARE, _SQUARE, fill=False, ec=FAINT, lw=0.6))
    # Larger blocks come last, so that where strokes overlap, the colour is that of most genes.
    in_a, in_b, sizes, inverted = (column[blocks.sizes.argsort(kind="stable")] for column in blocks)
    across_a = left + x_scale * np.stack([in_a, in_a + sizes], 1)
    down_b = top + y_scale * np.stack([in_b + sizes * inverted, in_b + sizes * ~inverted], 1)
    many = len(sizes) > _MOST_VECTORS
    strokes = LineCollection(
        np.stack([across_a, down_b], 2).tolist(),
        colors=np.array([to_rgb(_FORWARD), to_rgb(_INVERTED)])[inverted.astype(int)].tolist(),
        linewidths=0.8 if many else 1.4,
        capstyle="round",
        snap=False,
        rasterized=many,
    )
    axes.add_collection(strokes, autolim=False)
    return top + _SQUARE, (
        "A block is blue if it reads the same way in both, and orange if it is inverted. Grey "
        "lines separate the chromosomes, which are named where there is room."
    )


def _spaced(labels: Sequence[str], borders: _Points) -> Iterator[tuple[str, float]]:
    """The labels that have room, each with the middle of its chromosome."""
    last = -np.inf
    for label, (start, stop) in zip(labels, pairwise(borders), strict=True):
        middle = (start + stop) / 2
        if label and stop - start >= _NARROWEST_RULED and middle - last >= _NARROWEST_NAMED:
            yield label, (last := middle)


def _ruled(borders: _Points) -> _Points:
    wide = np.diff(borders) >= _NARROWEST_RULED
    return borders[1:-1][wide[:-1] | wide[1:]]
