"""Genes as rows of coloured arrows, in which conserved runs may be collapsed into lettered blocks.

Colours follow from the names of genes alone, and suit colour-blind readers.
"""

import zlib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, pairwise, product
from string import ascii_uppercase

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_hex, to_rgb

from ...core.genome import bare, flip
from .sheet import INK, SMALLEST_TEXT, text_width, write

_TIP = 3.0
_GAP = 0.8
_PADDING = 1.6
# Narrower arrows would be all outline, so they are drawn as bare stripes.
_NARROWEST_ARROW = 2.5
# A turned label is shifted by this many ems, which keeps an underscore inside its arrow.
_DESCENT = 0.1


# The palette is Paul Tol's light and muted schemes, without their greys.
_PALETTE = (
    *("#77aadd", "#ee8866", "#eedd88", "#ffaabb", "#99ddff", "#44bb99", "#bbcc33", "#aaaa00"),
    *("#cc6677", "#332288", "#117733", "#882255", "#aa4499"),
)
_RAMP = "viridis"
_MOST_DIGITS = 18
# Above this luminance, black contrasts better than white.
_LIGHT = 0.179


@dataclass(frozen=True, slots=True)
class Arrow:
    """A gene, or a `block` of genes, which has a heavy outline and a bold label.

    `direction` is 1 for rightwards, -1 for leftwards and 0 for a plain box.
    """

    label: str
    colour: str
    direction: int
    block: bool = False


def gene_arrow(gene: str, colours: Mapping[str, str], signed: bool) -> Arrow:
    """The arrow of a gene such as ``-nad6``; `colours` come from `gene_colours`."""
    name = bare(gene)
    return Arrow(name, colours[name], (1 if name == gene else -1) if signed else 0)


def room_for(arrow: Arrow, size: float = SMALLEST_TEXT) -> float:
    """The least width at which `draw_row` writes the arrow's label."""
    return text_width(arrow.label, size, arrow.block) + _PADDING + _GAP + _TIP / 2


def draw_row(
    axes: Axes,
    arrows: Sequence[Arrow],
    spans: Iterable[tuple[float, float]],
    y: float,
    height: float,
    size: float = SMALLEST_TEXT,
    *,
    turned: bool = False,
) -> PolyCollection:
    """Draw each arrow over its (left, right) span, centred on `y`, all as one collection.

    A label is written only where it fits. `turned` labels read upwards, and need a span of just
    ``turned_pitch(size)``, but a `height` of ``room_for(arrow)``.
    """
    outlines, weights = [], []
    for arrow, (left, right) in zip(arrows, spans, strict=True):
        width = right - left
        if width < _NARROWEST_ARROW:
            outlines.append(_outline(left, right, y, height, 0))
            weights.append(0.0)
            continue
        outlines.append(_outline(left + _GAP / 2, right - _GAP / 2, y, height, arrow.direction))
        weights.append(0.9 if arrow.block else 0.25)
        along, across = (height, width) if turned else (width, height)
        if arrow.label and along + 1e-6 >= room_for(arrow, size) and across + 1e-6 >= size * 1.25:
            shift = arrow.direction * _TIP / 4 + (_DESCENT * size if turned else 0)
            write(
                axes,
                (left + right) / 2 - shift,
                y,
                arrow.label,
                size,
                color=ink_on(arrow.colour),
                weight="bold" if arrow.block else "normal",
                rotation=90 if turned else 0,
                rotation_mode="anchor",
                ha="center",
                va="center_baseline",
            )
    faces = [arrow.colour for arrow in arrows]
    row = PolyCollection(outlines, facecolors=faces, edgecolors=INK, linewidths=weights)
    axes.add_collection(row, autolim=False)
    return row


def turned_pitch(size: float = SMALLEST_TEXT) -> float:
    """The width of an arrow that holds a turned label with a little room to spare."""
    return size * 1.25 + _GAP + _TIP / 2


def _outline(
    left: float, right: float, y: float, height: float, direction: int
) -> list[tuple[float, float]]:
    back, front = (right, left) if direction < 0 else (left, right)
    neck = front - direction * min(_TIP, (right - left) / 2)
    top, bottom = y - height / 2, y + height / 2
    return [(back, top), (neck, top), (front, y), (neck, bottom), (back, bottom)]


def gene_colours(genes: Iterable[str]) -> dict[str, str]:
    """A colour for each name, keyed without its strand.

    Pass all the genes of the data, dropped ones too; order and repeats do not matter. If all are
    numbers, they run from dark to light, so that an inversion shows as a turned gradient.
    Otherwise each name picks its own colour from a palette, and several names share one.
    """
    names = {bare(gene) for gene in set(genes)}
    if not names or not all(name.isdecimal() and len(name) <= _MOST_DIGITS for name in names):
        return {name: _named_colour(name) for name in names}
    lowest, highest = min(map(int, names)), max(map(int, names))
    ramp = colormaps[_RAMP]
    shades = [to_hex(ramp(shade)) for shade in range(ramp.N)]
    span = max(highest - lowest, 1)
    return {name: shades[(int(name) - lowest) * (ramp.N - 1) // span] for name in names}


def _named_colour(name: str) -> str:
    return _PALETTE[zlib.crc32(name.encode(errors="backslashreplace")) % len(_PALETTE)]


@lru_cache(maxsize=1024)
def ink_on(colour: str) -> str:
    """Black or white, whichever reads better on `colour`: a WCAG contrast of 4.5 or more."""
    red, green, blue = (
        part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4
        for part in to_rgb(colour)
    )
    return "#000000" if 0.2126 * red + 0.7152 * green + 0.0722 * blue > _LIGHT else "#ffffff"


@dataclass(frozen=True, slots=True)
class Block:
    """A conserved run. `genes` read as in the first order; no gene is named like the `label`."""

    label: str
    genes: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Piece:
    """What stands at ``order[start:stop]``: one gene, or a block, `forward` if as in its key."""

    start: int
    stop: int
    block: Block | None = None
    forward: bool = True


def conserved_blocks(
    orders: Sequence[Sequence[str]],
    signed: bool,
    shortest: int = 3,
    parted: Set[tuple[str, str]] = frozenset(),
) -> list[Block]:
    """The maximal runs of `shortest` genes or more that every order holds, either way round.

    Orders are read as lines, so that a block never spans a row's ends. Their content may differ:
    only genes that occur exactly once in each go into blocks. No block holds a `parted` pair.
    """
    first = orders[0]
    joined = set(pairwise(first)) - parted
    joined -= {(flip(y), flip(x)) if signed else (y, x) for x, y in parted}
    names: set[str] = set()
    for order in orders:
        copies = Counter(map(bare, order))
        names.update(copies)
        joined &= {*pairwise(order), *pairwise(map(flip, order[::-1]) if signed else order[::-1])}
        joined = {(x, y) for x, y in joined if copies[bare(x)] == copies[bare(y)] == 1}
    breaks = [k for k, pair in enumerate(pairwise(first), start=1) if pair not in joined]
    labels = _letters(names)
    return [
        Block(next(labels), tuple(first[start:stop]))
        for start, stop in pairwise([0, *breaks, len(first)])
        if stop - start >= max(shortest, 2)
    ]


def _letters(taken: Set[str]) -> Iterator[str]:
    words = ("".join(word) for size in count(1) for word in product(ascii_uppercase, repeat=size))
    return (word for word in words if word not in taken)


def collapse(order: Sequence[str], blocks: Sequence[Block]) -> list[Piece]:
    """One of the orders that `blocks` were found in, as blocks and single genes."""
    by_end = {bare(block.genes[end]): block for block in blocks for end in (0, -1)}
    pieces = []
    start = 0
    while start < len(order):
        block = by_end.get(bare(order[start]))
        stop = start + (len(block.genes) if block else 1)
        pieces.append(Piece(start, stop, block, not block or order[start] == block.genes[0]))
        start = stop
    return pieces


def piece_arrow(
    piece: Piece, order: Sequence[str], colours: Mapping[str, str], signed: bool
) -> Arrow:
    """A block has its middle gene's colour, and points the way its key reads, even if unsigned."""
    if piece.block is None:
        return gene_arrow(order[piece.start], colours, signed)
    middle = piece.block.genes[len(piece.block.genes) // 2]
    return Arrow(piece.block.label, colours[bare(middle)], 1 if piece.forward else -1, block=True)


def describe_block(block: Block, most_words: int = 9) -> str:
    """A block's genes, such as ``1..15 -76..-56``. A long list keeps its ends and a count."""
    genes = block.genes
    steps = [k for k, pair in enumerate(pairwise(genes), start=1) if not _consecutive(*pair)]
    words: list[str] = []
    for start, stop in pairwise([0, *steps, len(genes)]):
        words += [f"{genes[start]}..{genes[stop - 1]}"] if stop - start > 2 else genes[start:stop]
    if len(words) > most_words:
        words = [*words[:3], "…", *words[-3:], f"({len(genes)} genes)"]
    return " ".join(words)


def _consecutive(gene: str, following: str) -> bool:
    numbers = all(bare(name).isdecimal() and len(name) < 19 for name in (gene, following))
    return numbers and abs(int(following) - int(gene)) == 1
