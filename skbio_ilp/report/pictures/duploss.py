"""A duplication-loss alignment: the ancestor between both genomes, wrapped onto lines."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count, groupby

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from ...core.events import Duplication, Event, Loss
from ...core.genome import Genome, bare, has_reverse_strand
from ...core.words import counted, gene_order_model
from ...duploss.history import columns
from ...duploss.result import DuplossResult, describe_cuts
from ..histories import follow
from ..pairs import names_of
from ..summary import verdict
from .arcs import Arc, Arcs, Span, draw_arc, draw_copy, draw_origin, ink_of
from .genes import Arrow, draw_row, gene_arrow, gene_colours, room_for, turned_pitch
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

_CONTEXT = 2
_SHORTEST_FOLD = 3


_MOST_UNFOLDED = 320
_MOST_COLUMNS = 600
_MOST_ARCS = 80
_LONGEST_NAME = 70.0
_LONGEST_LABEL = 44.0
_NARROW_LABEL = 19.0
_WIDEST_COLUMN = 34.0
_ROW = 12.0
_LINK = 7.0
_GUTTER = 8.0
_CROSS = 2.6
_SAMPLE = 18.0
_MATCH = "#c8c8c8"


@dataclass(frozen=True, slots=True)
class Column:
    """One column: the genes of `a`, the ancestor and `b`, or a number of `folded` matches."""

    genes: tuple[str | None, str | None, str | None]
    folded: int = 0

    @property
    def matched(self) -> bool:
        return None not in self.genes


@dataclass(frozen=True, slots=True)
class Copy:
    """A duplication in `row` 0 or 2, with the columns that its two ends stretch over."""

    number: int
    row: int
    origin: range
    target: range
    inverted: bool


def trace(result: DuplossResult) -> tuple[list[Column], list[Copy]]:
    """The columns, and the duplications, numbered first on the way to `a` and then to `b`."""
    size = len(result.ancestor)
    pairs = columns(result.matches, len(result.a), len(result.b))
    inherited: dict[int, str] = {}
    copies: list[Copy] = []
    for side, events in enumerate((result.events_a, result.events_b)):
        identities = list(range(size))
        made, _ = follow(identities, events, count(size))
        places = (k for k, pair in enumerate(pairs) if pair[side] is not None)
        column = dict(zip(identities, places, strict=True))
        inherited |= {k: result.ancestor.genes[gene] for gene, k in column.items() if gene < size}
        for origin, target, _, inverted in made:
            ends = (range(column[genes[0]], column[genes[-1]] + 1) for genes in (origin, target))
            copies.append(Copy(len(copies) + 1, 2 * side, next(ends), next(ends), inverted))
    a, b = result.a.genes, result.b.genes
    return [
        Column((None if i is None else a[i], inherited.get(k), None if j is None else b[j]))
        for k, (i, j) in enumerate(pairs)
    ], copies


def fold(table: Sequence[Column], copies: Sequence[Copy]) -> tuple[list[Column], list[Copy]]:
    """Put one column for each stretch of matches that lies away from any event's ends."""
    marks = {0, len(table) - 1, *(k for k, column in enumerate(table) if not column.matched)}
    marks.update(copy.origin[end] for copy in copies for end in (0, -1))
    kept = {mark + offset for mark in marks for offset in range(-_CONTEXT, _CONTEXT + 1)}
    folded: list[Column] = []
    moved: dict[int, int] = {}
    for keep, group in groupby(range(len(table)), kept.__contains__):
        run = list(group)
        if keep or len(run) < _SHORTEST_FOLD:
            moved.update((k, len(folded) + offset) for offset, k in enumerate(run))
            folded += [table[k] for k in run]
        else:
            folded.append(Column((None, None, None), len(run)))

    def move(span: range) -> range:
        return range(moved[span[0]], moved[span[-1]] + 1)

    return folded, [replace(c, origin=move(c.origin), target=move(c.target)) for c in copies]


@dataclass(frozen=True)
class _Grid:
    """Where the columns lie on each line."""

    left: float
    pitch: float
    per_line: int
    height: float
    turned: bool

    def span(self, columns: range, line: int) -> Span | None:
        """The part of the columns that is on this line, if any."""
        first = line * self.per_line
        start, stop = max(columns.start - first, 0), min(columns.stop - first, self.per_line)
        if start >= stop:
            return None
        return self.left + start * self.pitch, self.left + stop * self.pitch

    def line_of(self, columns: range) -> int:
        """The line on which an arc meets these columns."""
        return columns[len(columns) // 2] // self.per_line


def draw_duploss(result: DuplossResult) -> Sheet:
    """Draw both genomes and their ancestor. Of a very long alignment, only the start is drawn."""
    table, copies = trace(result)
    if len(table) > _MOST_UNFOLDED:
        table, copies = fold(table, copies)
    shown = table[:_MOST_COLUMNS]
    visible = [copy for copy in copies if copy.target.start < len(shown)]
    arcs = [c for c in visible if max(c.origin.stop, c.target.stop) <= len(shown)][:_MOST_ARCS]
    genes = {*result.a.genes, *result.b.genes}
    signed = result.a.signed or result.b.signed or has_reverse_strand(genes)
    arrows = _arrows(shown, gene_colours(genes), signed)
    names = names_of(result)
    heads = [shorten(head, _LONGEST_NAME, TEXT) for head in (names[0], "ancestor", names[1])]
    grid = _lay_out(shown, arrows, MARGIN + max(text_width(h, TEXT) for h in heads) + _GUTTER)

    sheet, axes = new_sheet(PAGE, PAGE)
    subject = f"Duplication-loss alignment of {title_name(names[0])} and {title_name(names[1])}"
    model = f"{len(result.a)} and {counted(len(result.b), 'gene')}, "
    model += gene_order_model(signed, result.circular)
    top = write_title(axes, subject, f"{model}: {verdict('cost', result.cost, result)}")
    for line, start in enumerate(range(0, len(shown), grid.per_line)):
        above, below = (_arcs_on(line, row, arcs, grid) for row in (0, 2))
        top += above.height
        above.draw(axes, top, -1)
        bottom = _draw_line(axes, shown[start : start + grid.per_line], arrows, heads, grid, top)
        below.draw(axes, bottom, 1)
        for copy in visible:
            if span := grid.span(range(copy.target.start, min(copy.target.stop, len(shown))), line):
                base, side = (bottom, 1) if copy.row else (top, -1)
                draw_copy(axes, span, base, side, ink_of(copy.number))
        top = bottom + below.height + _GUTTER
    if shown:
        top = _draw_legend(axes, top + _GUTTER, any(copy.inverted for copy in arcs))
    notes = [*_totals(result, names), *_remarks(table, copies, arcs, grid)]
    trim_sheet(sheet, write_notes(axes, top, notes) + MARGIN)
    return sheet


def _arrows(table: Sequence[Column], colours: Mapping[str, str], signed: bool) -> dict[str, Arrow]:
    genes = {gene for column in table for gene in column.genes if gene}
    return {
        gene: replace(
            gene_arrow(gene, colours, signed),
            label=shorten(bare(gene), _LONGEST_LABEL, SMALLEST_TEXT),
        )
        for gene in genes
    }


def _fold_arrow(column: Column) -> Arrow:
    return Arrow(f"+{column.folded}", "#ffffff", 0, block=True)


def _lay_out(table: Sequence[Column], arrows: Mapping[str, Arrow], left: float) -> _Grid:
    """Lines of equal length. Labels are turned unless they are short or all fit on one line."""
    width = PAGE - MARGIN - _GUTTER - left
    folds = (_fold_arrow(column) for column in table if column.folded)
    room = max([_ROW, *map(room_for, [*arrows.values(), *folds])])
    count = max(len(table), 1)
    turned = room > _NARROW_LABEL and room * count > width
    lines = math.ceil(count / (width // (turned_pitch() if turned else room)))
    per_line = math.ceil(count / lines)
    pitch = min(width / per_line, max(room, _WIDEST_COLUMN))
    return _Grid(left, pitch, per_line, room if turned else _ROW, turned)


def _arcs_on(line: int, row: int, copies: Sequence[Copy], grid: _Grid) -> Arcs:
    """The arcs on one line. An arc to another line leaves by the edge that leads towards it."""
    edges = grid.left - _GUTTER / 2, grid.left + grid.per_line * grid.pitch + _GUTTER
    arcs, tails = [], []
    for copy in (copy for copy in copies if copy.row == row):
        origin, target = grid.span(copy.origin, line), grid.span(copy.target, line)
        source, goal = grid.line_of(copy.origin), grid.line_of(copy.target)
        arc = Arc(copy.number, copy.inverted, origin, target, edges[max(source, goal) > line])
        if line in (source, goal):
            ends = origin if line == source else None, target if line == goal else None
            arcs.append(replace(arc, origin=ends[0], copy=ends[1]))
        if origin and line != source:
            tails.append(arc)
    return Arcs(arcs, tails)


def _draw_line(
    axes: Axes,
    table: Sequence[Column],
    arrows: Mapping[str, Arrow],
    heads: Sequence[str],
    grid: _Grid,
    top: float,
) -> float:
    """Draw the three rows with their links and losses, and return their lower edge."""
    ys = [top + grid.height / 2 + row * (grid.height + _LINK) for row in range(3)]
    placed = [(grid.left + (k + 0.5) * grid.pitch, column) for k, column in enumerate(table)]
    for row, y in enumerate(ys):
        write(axes, grid.left - _GUTTER, y, heads[row], TEXT, ha="right")
        cells = {x: arrows[gene] for x, column in placed if (gene := column.genes[row])}
        cells |= {x: _fold_arrow(column) for x, column in placed if column.folded}
        spans = [(x - grid.pitch / 2, x + grid.pitch / 2) for x in cells]
        drawn = draw_row(axes, list(cells.values()), spans, y, grid.height, turned=grid.turned)
        drawn.set_gid(f"row-{row}-at-{y:.0f}")
    matches = [x for x, column in placed if column.matched or column.folded]
    _draw_matches(axes, matches, grid.pitch * 0.55, ys[0], ys[2])
    lost = [(x, 2 if c.genes[0] else 0) for x, c in placed if c.genes[1] and not c.matched]
    links = [[(x, ys[1]), (x, ys[2 - row])] for x, row in lost]
    axes.add_collection(LineCollection(links, colors=FAINT, linewidths=0.8, zorder=0), False)
    _draw_losses(axes, [(x, ys[row]) for x, row in lost])
    return ys[2] + grid.height / 2


def _draw_matches(axes: Axes, xs: Sequence[float], width: float, top: float, bottom: float) -> None:
    sides = [(x - width / 2, x + width / 2) for x in xs]
    bands = [[(left, top), (right, top), (right, bottom), (left, bottom)] for left, right in sides]
    matches = PolyCollection(bands, facecolors=_MATCH, linewidths=0, zorder=0, label="matches")
    axes.add_collection(matches, autolim=False)


def _draw_losses(axes: Axes, places: Sequence[tuple[float, float]]) -> None:
    strokes = [
        [(x - _CROSS, y - slant), (x + _CROSS, y + slant)]
        for x, y in places
        for slant in (-_CROSS, _CROSS)
    ]
    crosses = LineCollection(strokes, colors=INK, linewidths=1.1, label="losses")
    axes.add_collection(crosses, autolim=False)


def _draw_legend(axes: Axes, y: float, inverted: bool) -> float:
    x = MARGIN

    def entry(meaning: str) -> Span:
        """Write the meaning, and return the room for its sample."""
        nonlocal x
        sample = x, x + _SAMPLE
        write(axes, sample[1] + 3, y, meaning, TEXT)
        x = sample[1] + text_width(meaning, TEXT) + 2 * _GUTTER
        return sample

    _draw_matches(axes, [sum(entry("inherited by both")) / 2], 7, y - 4, y + 4)
    _draw_losses(axes, [(sum(entry("lost")) / 2, y)])
    draw_origin(axes, entry("origin"), y - 1, -1)
    draw_copy(axes, entry("copy"), y + 2, -1)
    for meaning in ["duplication", *(["inverted duplication"] if inverted else [])]:
        left, right = entry(meaning)
        draw_arc(axes, (left, y + 4), (right - 2, y + 5), y - 4, dashed=meaning != "duplication")
    return y + _GUTTER + 2


def _totals(result: DuplossResult, names: tuple[str, str]) -> Iterator[str]:
    a, b = map(title_name, names)
    yield (
        f"The ancestor has {counted(len(result.ancestor), 'gene')}, {len(result.matches)} of them "
        f"inherited by both. To {a}: {_tally(result.events_a)}. To {b}: {_tally(result.events_b)}."
    )
    if result.circular:
        named = replace(result, a=Genome(result.a, a), b=Genome(result.b, b))
        yield f"The circles are cut to read {describe_cuts(named)}."


def _tally(events: Sequence[Event]) -> str:
    losses = sum(isinstance(event, Loss) for event in events)
    copies = counted(sum(isinstance(event, Duplication) for event in events), "duplication")
    return f"{counted(losses, 'loss', 'losses')}, {copies}"


def _remarks(
    table: Sequence[Column], copies: Sequence[Copy], arcs: Sequence[Copy], grid: _Grid
) -> Iterator[str]:
    if arcs:
        yield "Each genome's duplications are numbered in an order in which they can have happened."
    if any(grid.line_of(copy.origin) != grid.line_of(copy.target) for copy in arcs):
        yield "An arc that runs off a line goes on, under the same number, on another."
    if any(column.folded for column in table[:_MOST_COLUMNS]):
        yield "A white box +n stands for n genes that both inherited."
    if rest := sum(column.folded or 1 for column in table[_MOST_COLUMNS:]):
        total = sum(column.folded or 1 for column in table)
        yield f"Not drawn: the last {rest} of the alignment's {total} columns."
    if len(arcs) < len(copies):
        yield f"Not drawn: the arcs of {len(copies) - len(arcs)} of the {len(copies)} duplications."
