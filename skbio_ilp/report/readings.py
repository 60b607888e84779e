"""Genomes read in the order, direction and rotation that line them up with another genome."""

from bisect import bisect
from collections import Counter
from collections.abc import Sequence, Set
from itertools import chain, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..core.events import Reversal, unknown_event
from ..core.genome import Genome, altered, bare, checked_chromosome, flip, joined, parts_of
from ..phylo.ancestors_result import Node
from .karyotypes import mostly_copies
from .support import FIRM

Ints: TypeAlias = NDArray[np.intp]

_MOST_OPENINGS = 100


class MatchedBlocks(NamedTuple):
    """Block k is the `sizes[k]` genes from `in_a[k]` in one genome and from `in_b[k]` in the other.

    They are in the order of the first genome. An `inverted` one reads backwards in the second.
    """

    in_a: Ints
    in_b: Ints
    sizes: Ints
    inverted: NDArray[np.bool_]


def matched_blocks(a: Genome, b: Genome, matching: ArrayLike) -> MatchedBlocks:
    """The longest runs of matched genes that are neighbours in both. Circles are read as lines."""
    i, j, inverted = _pairs(a, b, matching)
    starts = np.ones(len(i), bool)
    starts[1:] = (
        (np.diff(i) != 1)
        | (np.diff(j) != np.where(inverted[1:], -1, 1))
        | (inverted[1:] != inverted[:-1])
        | (np.diff(_homes(a)[i]) != 0)
        | (np.diff(_homes(b)[j]) != 0)
    )
    firsts = np.flatnonzero(starts)
    sizes = np.diff(firsts, append=len(i))
    return MatchedBlocks(
        i[firsts], j[firsts] - inverted[firsts] * (sizes - 1), sizes, inverted[firsts]
    )


class Arranged(NamedTuple):
    """A genome read another way, with its `matching`, and the chromosomes that are `turned`.

    `places` has the position that each gene had before.
    """

    genome: Genome
    matching: Ints
    turned: Sequence[bool]
    places: Ints


def arranged(a: Genome, b: Genome, matching: ArrayLike) -> Arranged:
    """`b` with its chromosomes ordered, turned and, if circular, rotated to follow `a`."""
    i, j, inverted = _pairs(a, b, matching)
    partner, strand = np.full(len(b), -1), np.zeros(len(b), int)
    partner[j], strand[j] = i, np.where(inverted, -1, 1)
    found = []
    for own, places in zip(b.chromosomes, np.split(np.arange(len(b)), edges(b)[1:-1]), strict=True):
        turned = bool(strand[places].sum() < 0)
        places = places[::-1] if turned else places
        partners = partner[places]
        if own.circular and (partners >= 0).any():
            places = np.roll(places, -_opening(partners))
        genes = [flip(b.genes[k]) if turned else b.genes[k] for k in places.tolist()]
        middle = np.median(partners[partners >= 0]) if (partners >= 0).any() else len(a)
        found.append((middle, places, turned, checked_chromosome(genes, own.name, own.circular)))
    _, order, turns, chromosomes = zip(*sorted(found, key=lambda each: each[0]), strict=True)
    places = np.concatenate(order)
    moved = np.stack([i, np.argsort(places)[j]], 1)
    return Arranged(joined(chromosomes, b.name, signed=True), moved, turns, places)


def _opening(partners: Ints) -> int:
    """The border of blocks from which a circle's genes lie nearest to their partners."""
    size, matched = len(partners), np.flatnonzero(partners >= 0)
    wanted = partners[matched].argsort().argsort() * size / len(matched)
    borders = np.flatnonzero(abs(partners - np.roll(partners, 1)) > 1)
    tried = [0, matched[wanted.argmin()], *borders[:: len(borders) // _MOST_OPENINGS + 1]]
    return int(min(tried, key=lambda start: abs((matched - start) % size - wanted).sum()))


def with_names(genome: Genome) -> Genome:
    """The genome with unnamed chromosomes called by their place. A lone one gets no name."""
    own = genome.chromosomes
    names = [c.name or f"#{k}" for k, c in enumerate(own, 1)] if len(own) > 1 else [""]
    named = (checked_chromosome(c, name, c.circular) for c, name in zip(own, names, strict=True))
    return joined(named, genome.name, signed=True)


def edges(genome: Genome) -> Ints:
    """The position at which each chromosome starts, and then the number of genes."""
    return np.cumsum([0, *(size for _, size, _ in parts_of(genome))])


def _homes(genome: Genome) -> Ints:
    return np.repeat(np.arange(genome.chromosome_count), np.diff(edges(genome)))


def _pairs(a: Genome, b: Genome, matching: ArrayLike) -> tuple[Ints, Ints, NDArray[np.bool_]]:
    """The matched positions in `a` and `b`, in the order of `a`, and whether strands differ."""
    pairs = np.asarray(matching, np.intp).reshape(-1, 2)
    i, j = pairs[pairs[:, 0].argsort()].T
    in_a, in_b = (np.array([gene[0] == "-" for gene in own.genes], bool) for own in (a, b))
    return i, j, in_a[i] != in_b[j]


class Reading(NamedTuple):
    """A genome as it is drawn, and the positions of the genes whose next neighbour is doubtful."""

    genome: Genome
    doubts: Set[int]


def doubts_of(node: Node) -> set[int]:
    """The positions of the genes whose next neighbour is doubtful, in the genome as written."""
    if node.shares is None:
        return set()
    lefts = [
        first + place
        for first, (_, size, circular) in zip(
            edges(node.genome).tolist(), parts_of(node.genome), strict=False
        )
        for place in range(size - 1 + circular if size else 0)
    ]
    return {left for left, share in zip(lefts, node.shares, strict=True) if share < FIRM}


def whole_genome_readings(nodes: Sequence[Node], given: Sequence[Genome]) -> list[Reading]:
    """Each genome arranged to follow its parent.

    Circles are opened at one gene, near where most of the `given` genomes start.
    """
    root = Reading(with_names(nodes[0].genome), doubts_of(nodes[0]))
    if root.genome.circular and root.genome.chromosome_count == 1:
        starts = Counter(own.genes[:1] for own in given)
        root = following(max(given, key=lambda own: (starts[own.genes[:1]], len(own))), nodes[0])
    readings = [root]
    for node in nodes[1:]:
        readings.append(following(readings[node.parent or 0].genome, node))
    anchor = _steadiest_family(nodes, readings)
    return readings if anchor is None else [_opened(reading, anchor) for reading in readings]


def _steadiest_family(nodes: Sequence[Node], readings: Sequence[Reading]) -> str | None:
    """The root's first single-copy family among those that are least often turned or missing."""
    faults = dict.fromkeys(_single_copies(readings[0].genome), 0)
    for node, (genome, _) in zip(nodes, readings, strict=True):
        single, inherited = _single_copies(genome), set(readings[node.parent or 0].genome)
        for family in faults if any(circular for *_, circular in parts_of(genome)) else ():
            faults[family] += family not in single or genome.genes[single[family]] not in inherited
    return min(faults, key=faults.__getitem__, default=None)


def _opened(reading: Reading, family: str) -> Reading:
    """The reading with the circle that holds the family's only copy first, and opened there."""
    genome, doubts = reading
    if (place := _single_copies(genome).get(family)) is None:
        return reading
    borders, chromosomes = edges(genome).tolist(), list(genome.chromosomes)
    home = bisect(borders, place) - 1
    circle, (start, stop) = chromosomes.pop(home), borders[home : home + 2]
    if not circle.circular:
        return reading
    genes = genome.genes[place:stop] + genome.genes[start:place]
    opened = joined([checked_chromosome(genes, circle.name, True), *chromosomes], signed=True)
    before = chain(range(place, stop), range(start, place), range(start), range(stop, len(genome)))
    moved = {new for new, old in enumerate(before) if old in doubts}
    return Reading(altered(opened, partial=genome.partial), moved)


def following(guide: Genome, node: Node) -> Reading:
    """The node's genome arranged to follow the guide. Doubled chromosomes come side by side."""
    theirs = dict(reversed(_landmarks(guide)))
    matching = [(theirs[name], place) for name, place in _landmarks(node.genome) if name in theirs]
    found = arranged(guide, with_names(node.genome), matching)
    doubts, lefts = doubts_of(node), list[int]()
    for (start, stop), turned in zip(pairwise(edges(found.genome)), found.turned, strict=True):
        # On a turned chromosome, an adjacency was written after the gene that now follows it.
        lefts += np.roll(found.places[start:stop], -turned).tolist()
    genome = altered(found.genome, partial=node.genome.partial)
    return Reading(genome, {place for place, left in enumerate(lefts) if left in doubts})


def _landmarks(genome: Genome) -> list[tuple[str, int]]:
    """The families and places of the single copies, or of all genes if the genome is doubled."""
    if mostly_copies(genome):
        return [(bare(gene), place) for place, gene in enumerate(genome)]
    return list(_single_copies(genome).items())


def _single_copies(genome: Genome) -> dict[str, int]:
    copies = Counter(map(bare, genome))
    return {bare(gene): place for place, gene in enumerate(genome) if copies[bare(gene)] == 1}


def reversal_readings(nodes: Sequence[Node], signed: bool, circular: bool) -> list[Reading]:
    readings = []
    for node, order in zip(nodes, lined_up(nodes, signed, circular), strict=True):
        support = (node.adjacency_support or {}).items()
        weak = {frozenset(map(bare, pair)) for pair, share in support if share < FIRM}
        pairs = enumerate(pairwise(map(bare, [*order, *order[:circular]])))
        doubts = {place for place, pair in pairs if frozenset(pair) in weak}
        readings.append(Reading(altered(node.genome, genes=tuple(order)), doubts))
    return readings


def lined_up(nodes: Sequence[Node], signed: bool, circular: bool) -> list[Sequence[str]]:
    """Each node's order under reversals. Circles start at one gene, and read the same way."""
    if not circular or not nodes[0].genome.genes:
        return [node.genome.genes for node in nodes]
    anchor = _steadiest_gene(nodes)
    orders: list[Sequence[str]] = []
    for node in nodes:
        genes = node.genome.genes
        readings = [
            (*reading[(start := reading.index(anchor)) :], *reading[:start])
            for reading in (genes, backwards(genes, signed))
            if anchor in reading
        ]
        if len(readings) > 1 and node.parent is not None:
            places = {gene: place for place, gene in enumerate(orders[node.parent])}
            moved = [sum(abs(places[gene] - k) for k, gene in enumerate(way)) for way in readings]
            readings = [readings[moved.index(min(moved))]]
        orders.append(readings[0])
    return orders


def backwards(genes: Sequence[str], signed: bool) -> Sequence[str]:
    return tuple(map(flip, genes[::-1])) if signed else genes[::-1]


def _steadiest_gene(nodes: Sequence[Node]) -> str:
    """The root's gene that is least often on a reversal's short side, which would turn its row."""
    root = nodes[0].genome.genes
    places = {bare(gene): place for place, gene in enumerate(root)}
    turns = np.zeros(len(root), dtype=int)
    for node in nodes:
        if node.parent is not None:
            order = np.array([places[bare(gene)] for gene in nodes[node.parent].genome])
            for event in node.events:
                if not isinstance(event, Reversal):
                    raise unknown_event(event)
                span = order[event.start : event.stop]
                turns[span] += 1 if 2 * len(span) <= len(root) else -1
                span[:] = span[::-1].copy()
    return root[int(turns.argmin())]
