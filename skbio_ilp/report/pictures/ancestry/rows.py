"""The genomes of a tree as rows of slots that line up, with what changed from each parent."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count, groupby, pairwise

from ....core.genome import Chromosome, Genome, bare, flip, keeping
from ....core.kinds import GenomeKind
from ....phylo.ancestors_result import Node
from ...histories import follow
from ...readings import Reading, backwards, doubts_of, edges
from ..genes import Arrow, Block, collapse, conserved_blocks, piece_arrow


@dataclass(frozen=True)
class GeneRow:
    """Arrows in their slots. Slot k lies between the boundaries k and k + 1.

    `bars` are stretches that were turned or copied, `wedges` the boundaries of new neighbours or
    of lost genes, and `crosses` the slots of lost genes. `doubts` are the boundaries of doubtful
    adjacencies, and `ends` those of linear chromosomes.
    """

    arrows: Sequence[Arrow]
    slots: Sequence[int]
    bars: Sequence[tuple[int, int]] = ()
    wedges: Sequence[int] = ()
    crosses: Sequence[int] = ()
    doubts: Sequence[int] = ()
    ends: Sequence[int] = ()


@dataclass(frozen=True)
class GeneTable:
    """A row for each node. If each column holds one gene, `headings` names them."""

    rows: Sequence[GeneRow]
    blocks: Sequence[Block] = ()
    headings: Sequence[str] = ()

    @property
    def slots(self) -> int:
        return max(len(self.headings), *(row.slots[-1] + 1 for row in self.rows if row.slots), 1)


def rearranged_tables(
    nodes: Sequence[Node],
    readings: Sequence[Reading],
    colours: Mapping[str, str],
    most_slots: int,
    *,
    signed: bool,
    kind: GenomeKind,
) -> Iterator[GeneTable]:
    """A table with conserved runs as blocks, if there are any, and then one gene by gene.

    A table with a row of over `most_slots` is left out.
    """
    orders = [reading.genome.genes for reading in readings]
    # No block hides a doubt, or the border of two chromosomes.
    parted = {
        (order[last], order[last + 1])
        for order, (genome, doubts) in zip(orders, readings, strict=True)
        for last in (*doubts, *(edges(genome)[1:] - 1).tolist())
        if 0 <= last < len(order) - 1
    }
    found = conserved_blocks(orders, signed, parted=parted)
    for blocks in [found, []] if found else [found]:
        if max(map(len, orders)) - sum(len(block.genes) - 1 for block in blocks) > most_slots:
            return
        rows = []
        for node, reading in zip(nodes, readings, strict=True):
            changed = _Changes(
                reading.genome, readings[node.parent or 0].genome, signed, not kind.has_direction
            )
            pieces = collapse(reading.genome.genes, blocks)
            arrows = [piece_arrow(piece, reading.genome.genes, colours, signed) for piece in pieces]
            row = _rearranged_row(arrows, [piece.start for piece in pieces], reading, changed)
            rows.append(row if kind.takes_chromosomes else replace(row, ends=()))
        yield GeneTable(rows, blocks)


def _rearranged_row(
    arrows: Sequence[Arrow], starts: Sequence[int], reading: Reading, changes: "_Changes"
) -> GeneRow:
    """A row whose arrows begin at the positions `starts`. An empty slot parts chromosomes."""
    slots, bars, wedges, doubts, ends = list[int](), list[tuple[int, int]](), [], [], []
    first = 0
    for gaps, own in enumerate(reading.genome.chromosomes if arrows else ()):
        at = [bisect_left(starts, first + place) + gaps for place in range(len(own) + 1)]
        breaks = changes.breaks(own)
        slots += range(at[0], at[-1])
        bars += [(at[start], at[stop]) for start, stop in changes.turned(own.genes, breaks)]
        wedges += [at[place] for place in breaks]
        doubts += [at[place + 1] for place in range(len(own)) if first + place in reading.doubts]
        ends += [] if own.circular else [at[0], at[-1]]
        first += len(own)
    return GeneRow(arrows, slots, bars, wedges, doubts=doubts, ends=ends)


class _Changes:
    """How a genome differs from its parent. What a partial record lacks is no change."""

    def __init__(self, genome: Genome, parent: Genome, signed: bool, undirected: bool) -> None:
        self._signed, self._partial = signed, genome.partial
        seen = [parent]
        if genome.partial:
            recorded = set(map(bare, genome))
            seen.append(keeping(parent, (bare(gene) in recorded for gene in parent)))
        framed = [_framed(own) for each in seen for own in each.chromosomes]
        self._forwards = {pair for genes in framed for pair in pairwise(genes)}
        self._backwards = {pair for genes in framed for pair in pairwise(backwards(genes, signed))}
        if undirected:
            self._backwards |= {_either_end(pair) for pair in self._backwards}
        self._inherited = set(parent)

    def breaks(self, chromosome: Chromosome) -> list[int]:
        """The boundaries between new neighbours."""
        pairs = enumerate(pairwise(_framed(chromosome)), start=int(chromosome.circular))
        return [
            place
            for place, pair in pairs
            if pair not in self._forwards and pair not in self._backwards
            if not self._partial or 0 < place < len(chromosome)
        ]

    def turned(self, genes: Sequence[str], breaks: Sequence[int]) -> Iterator[tuple[int, int]]:
        """The stretches between the breaks that read the other way in the parent."""
        for start, stop in pairwise(sorted({0, *breaks, len(genes)})):
            if self._signed:
                yield from self._flipped(genes, start, stop)
            elif stop - start > 1 and (genes[start], genes[start + 1]) not in self._forwards:
                yield start, stop

    def _flipped(self, genes: Sequence[str], start: int, stop: int) -> Iterator[tuple[int, int]]:
        """The runs that changed strand, ignoring genes that the parent has on both or neither."""
        known = self._inherited
        telling = [
            k for k in range(start, stop) if (genes[k] in known) != (flip(genes[k]) in known)
        ]
        for kept, run in groupby(telling, lambda k: genes[k] in known):
            if not kept:
                places = list(run)
                yield places[0], places[-1] + 1


def _framed(chromosome: Chromosome) -> Sequence[str]:
    """The genes with a circle's first repeated, or with a line's ends, named as no gene can be."""
    genes = chromosome.genes
    return genes + genes[:1] if chromosome.circular else ("+start", *genes, "+end")


def _either_end(pair: tuple[str, str]) -> tuple[str, str]:
    left, right = pair
    return "+start" if left == "-+end" else left, "+end" if right == "-+start" else right


def duploss_tables(nodes: Sequence[Node], arrow: Callable[[str], Arrow]) -> Iterator[GeneTable]:
    """A table with a column for each gene and its heirs, and then the same rows without gaps."""
    lineages = _Lineages(nodes)
    columns = {lineage: column for column, lineage in enumerate(lineages.in_order())}
    spread, packed = [], []
    for node, held, copied, lost in zip(
        nodes, lineages.held, lineages.copied, lineages.lost, strict=True
    ):
        arrows = list(map(arrow, node.genome))
        slots = [columns[lineage] for lineage in held]
        gone = sorted(columns[lineage] for lineage in lost)
        ends = [(columns[copy[0]], columns[copy[-1]] + 1) for copy in copied if copy]
        doubts = sorted(doubts_of(node))
        spread.append(
            GeneRow(arrows, slots, ends, crosses=gone, doubts=[slots[k] + 1 for k in doubts])
        )
        bars = [(bisect_left(slots, start), bisect_left(slots, stop)) for start, stop in ends]
        wedges = sorted({bisect_left(slots, column) for column in gone})
        bars = [(a, b) for a, b in bars if a < b]
        packed.append(
            GeneRow(arrows, range(len(arrows)), bars, wedges, doubts=[k + 1 for k in doubts])
        )
    yield GeneTable(spread, headings=[lineages.names[lineage] for lineage in columns])
    yield GeneTable(packed)


class _Lineages:
    """Numbers the root's genes and every later copy, and follows them down the tree."""

    def __init__(self, nodes: Sequence[Node]) -> None:
        self.names: list[str] = []
        self._following: dict[int | None, int | None] = {None: None}
        self.held = [self._found(nodes[0].genome, after=None)]
        self.copied: list[list[list[int]]] = [[]]
        self.lost: list[list[int]] = [[]]
        for node in nodes[1:]:
            assert node.parent is not None
            held = list(self.held[node.parent])
            copyings, lost = follow(held, node.events, count(len(self.names)))
            for origin, _, after, inverted in copyings:
                names = [self.names[k] for k in (origin[::-1] if inverted else origin)]
                self._found(names, after)
            self.held.append(held)
            self.copied.append([copying.copy for copying in copyings])
            self.lost.append(lost)

    def _found(self, genes: Iterable[str], after: int | None) -> list[int]:
        first = len(self.names)
        self.names += map(bare, genes)
        lineages = list(range(first, len(self.names)))
        for left, right in zip([after, *lineages], lineages, strict=False):
            self._following[right], self._following[left] = self._following[left], right
        return lineages

    def in_order(self) -> Iterator[int]:
        """An order of all lineages that every genome's order agrees with."""
        lineage = self._following[None]
        while lineage is not None:
            yield lineage
            lineage = self._following[lineage]
