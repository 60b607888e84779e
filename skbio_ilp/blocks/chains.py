"""Find blocks by chaining markers that are neighbours, and dropping ever longer strays.

A *site* is a marker in one genome. Families that are neighbours in enough genomes are linked, and
links form *chains*. A *piece* is a run of sites that follows a chain. Each round decides everything
at once, so that neither names nor the order of the input break a tie.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .markers import Integers, Markers

Flags: TypeAlias = NDArray[np.bool_]

# A gap in a block is not covered if it exceeds the resolution and skips more markers than this.
_MOST_SKIPPED = 5


class Blocks(NamedTuple):
    """Every block in every genome, in order. Chromosomes are numbered through all genomes."""

    chromosome: Integers
    block: Integers
    forward: Flags
    start: Integers
    stop: Integers


class _Runs(NamedTuple):
    """The run of each item, and the first and the last item of each run."""

    of: Integers
    head: Integers
    tail: Integers


class _Pieces(NamedTuple):
    runs: _Runs
    chain: Integers
    forward: Flags
    span: Integers


def _bounds(group: Integers) -> tuple[Integers, Integers]:
    """The first and the last index of each run of equal values."""
    last = np.append(np.flatnonzero(group[1:] != group[:-1]), len(group) - 1)
    return np.append(0, last[:-1] + 1), last


def _successors(group: Integers, circular: Flags) -> Integers:
    """The next item in each one's group, or -1. `circular` has a flag for each item."""
    first, last = _bounds(group)
    after = np.arange(1, len(group) + 1)
    after[last] = np.where(circular[last], first, -1)
    return after


def _runs(group: Integers, onward: Flags) -> _Runs:
    """Gather items that are joined to their successors. A closed circle opens at its first item."""
    first, last = _bounds(group)
    wraps = onward[last] & ~np.logical_and.reduceat(onward, first)
    opens = np.append(True, ~onward[:-1])
    opens[first] = True
    run = np.cumsum(opens) - 1
    head, tail = _bounds(run)
    early, late = run[first[wraps]], run[last[wraps]]
    tail[late] = tail[early]
    kept = np.ones(len(head), bool)
    kept[early] = False
    number = np.cumsum(kept) - 1
    number[early] = number[late]
    return _Runs(number[run], head[kept], tail[kept])


def _chains(partner: Integers) -> tuple[Integers, Integers, Flags, Flags]:
    """Each item's chain, its rank and direction there, and whether that chain is closed.

    Item i has the ends 2i and 2i + 1, and `partner` gives the end that each is linked to, or -1.
    Every end looks twice as far along its chain in each step.
    """
    ends = np.arange(len(partner))
    ahead, steps, least = np.where(partner < 0, ends, partner ^ 1), (partner >= 0) * 1, ends
    for _ in range(len(partner).bit_length()):
        if not (further := steps[ahead]).any():
            break
        ahead, steps, least = ahead[ahead], steps + further, np.minimum(least, least[ahead])
    closed = partner[ahead] >= 0
    if closed.any():
        cut = np.flatnonzero(closed & (least == ends) & (ends % 2 == 0))
        opened = partner.copy()
        opened[cut] = opened[partner[cut]] = -1
        return *_chains(opened)[:3], closed[::2]
    forward = ahead[::2] < ahead[1::2]
    back = ends[::2] + ~forward
    return ahead[back], steps[back], forward, closed[::2]


class _Study:
    """The markers of all genomes along their chromosomes, and the sites that are still in play."""

    def __init__(self, markers: Sequence[Markers], in_bases: bool) -> None:
        self.count = len(markers)
        counts = [len(own.chromosomes) for own in markers]
        self.owner = np.repeat(np.arange(self.count), counts)
        listed = [each for own in markers for each in own.chromosomes]
        self.circular = np.array([circular for _, circular, _ in listed])
        offsets = np.cumsum([0, *counts[:-1]])
        chromosome = np.concatenate(
            [own.chromosome + offset for own, offset in zip(markers, offsets, strict=True)]
        )
        families, family = np.unique(
            np.concatenate([own.family for own in markers]), return_inverse=True
        )
        start = np.concatenate([own.start for own in markers]).astype(np.int64)
        stop = np.concatenate([own.stop for own in markers]).astype(np.int64)
        order = np.lexsort((start + stop, chromosome))
        chromosome, family, start, stop = (a[order] for a in (chromosome, family, start, stop))

        known = np.array([length or 0 for *_, length in listed])
        first, _ = _bounds(chromosome)
        lowest, highest = np.zeros((2, len(listed)), np.int64)
        lowest[chromosome[first]] = np.minimum.reduceat(start, first)
        highest[chromosome[first]] = np.maximum.reduceat(stop, first)
        self.bases = np.where(known, known, highest)

        # Different markers with one midpoint share a rank, and are left out, as they have no order.
        moved = np.append(True, (np.diff(start + stop) != 0) | (np.diff(chromosome) != 0))
        rank = np.cumsum(moved) - 1
        self.ranks = np.bincount(chromosome[moved], minlength=len(listed))
        tied = np.isin(rank, rank[1:][~moved[1:] & (np.diff(family) != 0)])
        family[tied] = len(families)

        # Neighbouring copies are one site, also across the origin of a circle.
        after = _successors(chromosome, self.circular[chromosome])
        copies = _runs(chromosome, (after >= 0) & (family[after] == family))
        self.chromosome, self.family = chromosome[copies.head], family[copies.head]
        around = copies.tail < copies.head
        self.start = start[copies.head]
        self.stop = stop[copies.tail] + around * self.bases[self.chromosome]
        self.first = rank[copies.head]
        self.after_last = rank[copies.tail] + 1 + around * self.ranks[self.chromosome]
        # These three are in the unit of the resolution.
        self.length = np.where(known, known, highest - lowest) if in_bases else self.ranks
        self.low = self.start if in_bases else self.first
        self.high = stop[copies.tail] if in_bases else rank[copies.tail] + 1
        self.high = self.high + around * self.length[self.chromosome]

        key = self.family * self.count + self.owner[self.chromosome]
        _, which, times = np.unique(key, return_inverse=True, return_counts=True)
        self.sites = np.flatnonzero((times[which] == 1) & (self.family < len(families)))

    def keep(self, kept: Flags) -> None:
        """Keep those of the marked sites whose families remain in most genomes."""
        sites = self.sites[kept]
        family = self.family[sites]
        common = 2 * np.bincount(family) > self.count
        self.sites = sites[common[family]]
        self.family[self.sites] = (np.cumsum(common) - 1)[self.family[self.sites]]

    def pieces(self, unanimous: bool) -> _Pieces:
        chromosome, family = self.chromosome[self.sites], self.family[self.sites]
        genome = self.owner[chromosome]
        # Two sites on a circle would be neighbours twice.
        circular = self.circular & (np.bincount(chromosome, minlength=len(self.owner)) > 2)
        after = _successors(chromosome, circular[chromosome])
        chain, rank, _, closed = _chains(self._links(family, genome, after, unanimous))
        line = np.lexsort((rank, chain))
        place = np.empty_like(line)
        place[line] = np.arange(len(line))

        # Each site x is paired with the next site y of its chain in the same genome.
        order = np.argsort(genome * len(line) + place[family])
        along = _successors((genome * 2 * len(line) + chain[family])[order], closed[family[order]])
        x, y = order[along >= 0], order[along[along >= 0]]
        ahead, behind = after[x] == y, after[y] == x
        if unanimous:
            apart = ~(ahead | behind) & (x != y)
            gaps = place[family[x[apart]]], place[family[y[apart]]]
            chain = _cut(chain[line], closed[line], *gaps)[place]
        together = chain[family[x]] == chain[family[y]]
        forward, onward = np.zeros((2, len(family)), bool)
        forward[x[ahead & together]] = onward[y[behind & together]] = True
        runs = _runs(chromosome, onward | forward)
        span = self._reach(runs.head, runs.tail, self.low, self.high, self.length)
        return _Pieces(runs, chain[family[runs.head]], forward[runs.head], span)

    def _links(
        self, family: Integers, genome: Integers, after: Integers, unanimous: bool
    ) -> Integers:
        """Link the families that are neighbours in all, or most, of the genomes that have both."""
        size = int(family.max()) + 1
        a, b = family[after >= 0], family[after[after >= 0]]
        pairs, votes = np.unique(np.minimum(a, b) * size + np.maximum(a, b), return_counts=True)
        a, b = np.divmod(pairs, size)
        present = np.zeros((size, self.count), bool)
        present[family, genome] = True
        bits = np.packbits(present, axis=1)
        voters = np.bitwise_count(bits[a] & bits[b]).sum(axis=1)
        links = np.column_stack((a, b))[votes == voters if unanimous else 2 * votes > voters]
        linked = links[(np.bincount(links.ravel(), minlength=size)[links] <= 2).all(axis=1)].ravel()
        ends = 2 * linked + 1
        ends[np.unique(linked, return_index=True)[1]] -= 1
        partner = np.full(2 * size, -1)
        partner[ends[::2]], partner[ends[1::2]] = ends[1::2], ends[::2]
        return partner

    def _reach(
        self, head: Integers, tail: Integers, low: Integers, high: Integers, length: Integers
    ) -> Integers:
        """From `low` of each head to `high` of its tail, which may lie across the origin."""
        head, tail = self.sites[head], self.sites[tail]
        around: Integers = (tail < head) * length[self.chromosome[head]]
        return high[tail] - low[head] + around

    def coverage(self, pieces: _Pieces, size: int) -> NDArray[np.float64]:
        """The share of each genome in pieces.

        Long gaps do not count, because a few chance matches can span a whole chromosome.
        """
        chromosome, runs = self.chromosome[self.sites], pieces.runs
        x = np.delete(np.arange(len(chromosome)), runs.tail)
        y = _successors(chromosome, self.circular[chromosome])[x]
        gap = self._reach(x, y, self.high, self.low, self.length)
        skipped = self._reach(x, y, self.after_last, self.first, self.ranks)
        genome = self.owner[chromosome]
        empty = np.bincount(genome[x], gap * ((gap > size) & (skipped > _MOST_SKIPPED)))
        covered = np.bincount(genome[runs.head], pieces.span) - empty
        return np.clip(covered / np.bincount(self.owner, self.length), 0, 1)

    def blocks(self, pieces: _Pieces) -> Blocks:
        """Join the chains that meet by the same ends in every genome."""
        chromosome = self.chromosome[self.sites[pieces.runs.head]]
        chains, chain = np.unique(pieces.chain, return_inverse=True)
        after = _successors(chromosome, self.circular[chromosome])
        entry, leaving = 2 * chain + ~pieces.forward, 2 * chain + pieces.forward
        meets, genome = np.full((self.count, 2 * len(chains)), -1), self.owner[chromosome]
        x = np.flatnonzero(after >= 0)
        meets[genome[x], leaving[x]] = entry[after[x]]
        meets[genome[x], entry[after[x]]] = leaving[x]
        partner = np.where((meets == meets[0]).all(axis=0), meets[0], -1)
        block, _, forward, _ = _chains(partner)
        _, first, last = _runs(chromosome, partner[leaving] >= 0)
        head, tail = pieces.runs.head[first], pieces.runs.tail[last]
        start = self.start[self.sites[head]]
        stop = start + self._reach(head, tail, self.start, self.stop, self.bases)
        same_way = pieces.forward == forward[chain]
        return Blocks(chromosome[first], block[chain[first]], same_way[first], start, stop)


def _cut(chain: Integers, closed: Flags, start: Integers, stop: Integers) -> Integers:
    """Number the chains anew, without the links from each place in `start` to that in `stop`."""
    first, last = _bounds(chain)
    around = np.searchsorted(last, start[stop < start])
    opened = np.bincount(np.append(start, first[around]), minlength=len(chain) + 1)
    ended = np.bincount(np.append(stop, last[around] + 1), minlength=len(chain) + 1)
    onward = np.cumsum(opened - ended)[:-1] == 0
    onward[last] &= closed[last]
    return _runs(chain, onward).of


def find_blocks(
    markers: Sequence[Markers], size: int, *, in_bases: bool
) -> tuple[Blocks, NDArray[np.float64], NDArray[np.float64]] | None:
    """The blocks, if any, with each genome's coverage and its length in the unit of `size`."""
    if not all(len(own.family) for own in markers):
        return None
    study = _Study(markers, in_bases)
    study.keep(np.ones(len(study.sites), bool))
    thresholds = [0, *(size / 2**n for n in range(6, 0, -1) if in_bases or size / 2**n >= 2), size]

    # A short piece first leaves only its own genome, so that noise does not add up over genomes.
    for threshold in thresholds if study.count > 2 else ():
        if len(study.sites):
            runs, _, _, span = study.pieces(unanimous=False)
            study.keep(((span >= threshold) & (runs.head != runs.tail))[runs.of])

    while len(study.sites):
        threshold = thresholds.pop(0) if thresholds else size
        runs, chain, _, span = pieces = study.pieces(unanimous=True)
        copies = np.bincount(chain)[chain]
        # A chain must be long enough in most genomes, so that one large insertion cannot save it.
        long_enough = np.bincount(chain, span >= threshold)[chain]
        kept = (2 * long_enough > copies) & (runs.head != runs.tail)
        if not thresholds and kept.all():
            kept = copies == study.count
            if kept.all():
                lengths = np.bincount(study.owner, study.length).astype(np.float64)
                return study.blocks(pieces), study.coverage(pieces, size), lengths
        study.keep(kept[runs.of])
    return None
