"""A scenario of reversals: a row of genes for each step, and a twist where a segment turns."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, groupby, pairwise

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import Polygon, Rectangle

from ...core.events import Reversal, apply_event
from ...core.genome import bare
from ...core.words import counted, gene_order_model
from ...reversals.result import ReversalResult
from ..summary import verdict
from .bases import resolution_note, unit_of
from .genes import (
    Arrow,
    Block,
    Piece,
    collapse,
    conserved_blocks,
    describe_block,
    draw_row,
    gene_colours,
    piece_arrow,
    room_for,
    turned_pitch,
)
from .sheet import (
    LEADING,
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
    wrap,
    write,
    write_notes,
    write_title,
)

Order = tuple[str, ...]

_MOST_STEPS = 60
_MOST_STRIPES = 400
_MOST_KEYED_IN_FULL = 400
_MOST_DROPPED_NAMED = 20
_LONGEST_NAME = 76.0
_LONGEST_LABEL = 52.0
_MOST_PADDING = 22.0
_ROW = 12.0
_TWIST = 11.0
_FRAME = 1.7
_GUTTER = 6.0
_MARK = "#bb2200"
_TINT = "#f8ddd5"


@dataclass(frozen=True)
class _Arrows:
    """Rows of labelled arrows. A piece is as wide in every row, so a segment turns in place."""

    blocks: list[Block]
    colours: Mapping[str, str]
    signed: bool
    widths: Mapping[str, float]
    height: float
    size: float
    turned: bool

    def edges(self, order: Order) -> dict[int, float]:
        """How far from the row's left end each position between two pieces lies."""
        pieces = collapse(order, self.blocks)
        widths = (self.widths[_name(piece, order)] for piece in pieces)
        return dict(zip([0, *(p.stop for p in pieces)], [0, *accumulate(widths)], strict=True))

    def span(self, order: Order, start: int, stop: int) -> tuple[float, float]:
        edges = self.edges(order)
        return edges[start], edges[stop]

    def draw(self, axes: Axes, order: Order, left: float, y: float) -> PolyCollection:
        arrows = _arrows(order, self.blocks, self.colours, self.signed)
        spans = pairwise(left + edge for edge in self.edges(order).values())
        return draw_row(axes, arrows, spans, y, self.height, self.size, turned=self.turned)


@dataclass(frozen=True)
class _Stripes:
    """Rows with too many pieces to label: genes to scale, the reverse strand below the forward."""

    colours: Mapping[str, str]
    signed: bool
    width: float
    height: float = _ROW

    def span(self, order: Order, start: int, stop: int) -> tuple[float, float]:
        return self.width * start / len(order), self.width * stop / len(order)

    def draw(self, axes: Axes, order: Order, left: float, y: float) -> PolyCollection:
        count = min(len(order), _MOST_STRIPES)
        sample = (order[(2 * k + 1) * len(order) // (2 * count)] for k in range(count))
        outlines, faces = [], []
        for (colour, reverse), alike in groupby(
            (self.colours[bare(gene)], gene[0] == "-") for gene in sample
        ):
            right = left + len(list(alike)) * self.width / count
            top = y if reverse else y - self.height / 2
            bottom = top + (self.height / 2 if self.signed else self.height)
            outlines.append([(left, top), (right, top), (right, bottom), (left, bottom)])
            faces.append(colour)
            left = right
        row = PolyCollection(outlines, facecolors=faces, linewidths=0, antialiaseds=False)
        axes.add_collection(row, autolim=False)
        return row


def draw_reversals(result: ReversalResult) -> Sheet:
    """Draw the scenario from `a` down to `b`. A very long one skips its later steps."""
    events = result.events[:_MOST_STEPS]
    orders = _replayed(result, events)
    source = result.a.name or "a"
    target = result.b.name or ("sorted" if _is_sorted(result.b.genes) else "b")
    subject = f"Reversals from {title_name(source)} to {title_name(target)}"
    source, target = (shorten(name, _LONGEST_NAME, TEXT) for name in (source, target))
    heads = [source, *map(str, range(1, len(orders)))]
    apart = len(events) < result.distance or orders[-1] != result.b.genes
    if apart or not events:
        orders.append(result.b.genes)
        heads.append(target)
    else:
        heads[-1] += f" = {target}"
    left = MARGIN + max(text_width(head, TEXT) for head in heads) + _GUTTER
    right = PAGE - MARGIN - text_width(f"{len(result.a)}-{len(result.a)}", SMALLEST_TEXT) - _GUTTER
    colours = gene_colours([*result.a.genes, *result.dropped_genes])
    rows = _lay_out(orders, colours, result.signed, right - left)

    sheet, axes = new_sheet(PAGE, PAGE)
    size = counted(len(result.a), unit_of(result.a))
    model = f"{size}, {gene_order_model(result.signed, result.circular)}"
    top = write_title(axes, subject, f"{model}: {verdict('distance', result.distance, result)}")
    for step, (head, order) in enumerate(zip(heads, orders, strict=True)):
        if apart and step > len(events):
            write(axes, left, top, _leap(result), TEXT, style="italic")
            top += _TWIST
        y = top + rows.height / 2
        write(axes, left - _GUTTER, y, head, TEXT, ha="right")
        rows.draw(axes, order, left, y).set_gid(f"row-{step}")
        if step < len(events):
            _mark(axes, rows, order, events[step], step + 1, left, top)
        top += rows.height + _TWIST
    if isinstance(rows, _Arrows) and rows.blocks:
        top = _write_key(axes, top, rows.blocks) + _GUTTER
    notes = [*resolution_note([result.a, result.b]), *_notes(result, rows)]
    trim_sheet(sheet, write_notes(axes, top, notes) + MARGIN)
    return sheet


def _replayed(result: ReversalResult, events: Sequence[Reversal]) -> list[Order]:
    genes = list(result.a.genes)
    # Sharing the strings keeps each further row to a pointer a gene.
    shared: dict[str, str] = {}
    orders = [result.a.genes]
    for event in events:
        apply_event(genes, event, result.signed)
        orders.append(tuple(map(shared.setdefault, genes, genes)))
    return orders


def _is_sorted(order: Order) -> bool:
    sizes = [(len(gene), gene) for gene in order]
    return all(map(str.isdecimal, order)) and sizes == sorted(sizes)


def _lay_out(
    orders: Sequence[Order], colours: Mapping[str, str], signed: bool, width: float
) -> _Arrows | _Stripes:
    """The most readable rows that fit: level labels before turned ones, then the fewest blocks."""
    first = orders[0]
    most_pieces = width / turned_pitch()
    # If the first and last rows alone have too many pieces, the others need not be searched.
    if len(collapse(first, conserved_blocks([first, orders[-1]], signed, 2))) > most_pieces:
        return _Stripes(colours, signed, width)
    choices = [[], *(conserved_blocks(orders, signed, shortest) for shortest in (4, 2))]
    for turned in (False, True):
        for blocks in choices:
            pieces = collapse(first, blocks)
            if len(pieces) > most_pieces:
                continue
            arrows = _arrows(first, blocks, colours, signed)
            for size in (TEXT, SMALLEST_TEXT):
                rooms = [room_for(arrow, size) for arrow in arrows]
                least = [turned_pitch(size)] * len(rooms) if turned else rooms
                if sum(least) <= width:
                    widths = _widen(pieces, first, least, width)
                    height = max([_ROW, *rooms]) if turned else _ROW
                    return _Arrows(blocks, colours, signed, widths, height, size, turned)
    return _Stripes(colours, signed, width)


def _widen(
    pieces: Sequence[Piece], order: Order, least: Sequence[float], width: float
) -> dict[str, float]:
    """Share out the spare width; longer blocks get more of it."""
    shares = [math.sqrt(piece.stop - piece.start) for piece in pieces]
    padding = min((width - sum(least)) / max(sum(shares), 1), _MOST_PADDING)
    return {
        _name(piece, order): needed + share * padding
        for piece, needed, share in zip(pieces, least, shares, strict=True)
    }


def _name(piece: Piece, order: Order) -> str:
    return piece.block.label if piece.block else bare(order[piece.start])


def _arrows(
    order: Order, blocks: Sequence[Block], colours: Mapping[str, str], signed: bool
) -> list[Arrow]:
    arrows = (piece_arrow(piece, order, colours, signed) for piece in collapse(order, blocks))
    return [replace(a, label=shorten(a.label, _LONGEST_LABEL, SMALLEST_TEXT)) for a in arrows]


def _mark(
    axes: Axes,
    rows: _Arrows | _Stripes,
    order: Order,
    event: Reversal,
    step: int,
    left: float,
    top: float,
) -> None:
    """Frame the segment, and lead each of its ends to where it lands in the next row."""
    start, stop = (left + x for x in rows.span(order, event.start, event.stop))
    height = rows.height + 2 * _FRAME
    frame = Rectangle((start, top - _FRAME), stop - start, height, fill=False, ec=_MARK, lw=1.3)
    above, below = top + rows.height + _FRAME, top + rows.height + _TWIST - _FRAME
    corners = [(start, above), (stop, above), (start, below), (stop, below)]
    twist = Polygon(corners, fc=_TINT, ec=_MARK, lw=0.4, zorder=0)
    axes.add_artist(frame).set_gid(f"reversal-{step}")
    axes.add_artist(twist)
    places = f"{event.start + 1}-{event.stop}" if event.stop - event.start > 1 else str(event.stop)
    end = left + rows.span(order, 0, len(order))[1]
    write(axes, end + _GUTTER, top + rows.height / 2, places, SMALLEST_TEXT, color=_MARK)


def _leap(result: ReversalResult) -> str:
    """Why the target has a row of its own."""
    if result.distance > _MOST_STEPS:
        rest = counted(result.distance - _MOST_STEPS, "more reversal")
        return f"Not drawn: {rest}, leading to the target below."
    return "The row above is the target below, up to rotation or reflection of the circle."


def _write_key(axes: Axes, top: float, blocks: Sequence[Block]) -> float:
    indent = max(text_width(block.label, TEXT, bold=True) for block in blocks) + _GUTTER
    in_full = sum(len(block.genes) for block in blocks) <= _MOST_KEYED_IN_FULL
    contents = [describe_block(b, len(b.genes)) if in_full else describe_block(b) for b in blocks]
    width = PAGE - 2 * MARGIN
    widest = indent + max(text_width(content, TEXT) for content in contents) + 2 * _GUTTER
    columns = max(int(width // widest), min(len(blocks), 2))
    per_column = math.ceil(len(blocks) / columns)
    top = write_notes(axes, top, ["Blocks of genes that stay together, read along their arrows:"])
    bottom = top
    for column, start in enumerate(range(0, len(blocks), per_column)):
        x, y = MARGIN + column * width / columns, top
        for k in range(start, min(start + per_column, len(blocks))):
            write(axes, x, y + TEXT * LEADING / 2, blocks[k].label, TEXT, weight="bold")
            for line in wrap(contents[k], width / columns - indent - _GUTTER, TEXT):
                write(axes, x + indent, y + TEXT * LEADING / 2, line, TEXT)
                y += TEXT * LEADING
        bottom = max(bottom, y)
    return bottom


def _notes(result: ReversalResult, rows: _Arrows | _Stripes) -> Iterator[str]:
    if result.events:
        yield "The framed segment is reversed to give the next row; its positions are on the right."
    else:
        yield "No reversal is needed."
    if isinstance(rows, _Stripes):
        sampled = len(result.a) > _MOST_STRIPES
        shown = f"{_MOST_STRIPES} evenly spaced genes of each row" if sampled else "the genes"
        strands = ", the forward strand above the reverse" if result.signed else ""
        yield f"Too many genes move to name them: the stripes are {shown}{strands}."
    if dropped := result.dropped_genes:
        named = [shorten(gene, _LONGEST_NAME, TEXT) for gene in dropped[:_MOST_DROPPED_NAMED]]
        rest = f" and {len(dropped) - len(named)} more" if len(dropped) > len(named) else ""
        yield f"Left out, and not counted in positions: {', '.join(named)}{rest}."
