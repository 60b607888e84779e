"""A pair with a partial genome, which may have more copies than it shows and has no telomeres.

Its distance is the least over all matchings and all joins of loose ends, as `matching` counts it.
Here a matching is turned into the two genomes that a scenario of that length runs between.
"""

from collections.abc import Iterator
from itertools import accumulate, islice, pairwise

import numpy as np

from ..core.chromosomes.ends import TELOMERE, adjacencies, assembled, assembly, left_ends
from ..core.genome import Genome, altered, bare, keeping, parts_of, with_topology
from .arrays import NONE, Ints

Pairs = dict[int, int]


def known_parts(a: Genome, b: Genome, partner: Ints) -> tuple[Genome, Genome, Ints]:
    """The two genomes that a scenario runs between, and the partners of their genes.

    The genes that a partial genome hides are left out, and its pieces are joined.
    """
    if not (a.partial or b.partial):
        return a, b, partner
    pairs = {i: j - len(a) for i, j in enumerate(partner[: len(a)].tolist()) if j != NONE}
    if b.partial:
        a, pairs = _only_paired(a, pairs)
    if a.partial:
        b, back = _only_paired(b, _swapped(pairs))
        a, pairs = _rejoined(a, b, _swapped(back))
    if b.partial:
        b, back = _rejoined(b, a, _swapped(pairs))
        pairs = _swapped(back)
    ours, theirs = list(pairs), [len(a) + j for j in pairs.values()]
    partner = np.full(len(a) + len(b), NONE, np.intc)
    partner[ours], partner[theirs] = theirs, ours
    return a, b, partner


def _swapped(pairs: Pairs) -> Pairs:
    return {j: i for i, j in pairs.items()}


def _only_paired(genome: Genome, pairs: Pairs) -> tuple[Genome, Pairs]:
    """The genome without its unpaired genes, and the pairs with their new positions."""
    if len(pairs) == len(genome):
        return genome, pairs
    kept = keeping(genome, (i in pairs for i in range(len(genome))))
    return kept, {new: pairs[i] for new, i in enumerate(sorted(pairs))}


def _rejoined(own: Genome, other: Genome, pairs: Pairs) -> tuple[Genome, Pairs]:
    """The genome with its loose ends joined, and the pairs with their new positions."""
    lefts = left_ends(own.genes).tolist()
    beside, joins = adjacencies(own).tolist(), 0
    for one, another in _joins(own, other, pairs, lefts):
        beside[one], beside[another] = another, one
        joins += 1
    if not joins:
        return own, pairs
    if own.chromosome_count == 1:
        return with_topology(own, circular=True), pairs
    places = (end >> 1 for ends, _ in assembly(beside, lefts) for end in ends)
    whole = assembled(list(map(bare, own.genes)), beside, lefts, own.name)
    return altered(whole, partial=True), {n: pairs[i] for n, i in enumerate(places) if i in pairs}


def _joins(own: Genome, other: Genome, pairs: Pairs, lefts: list[int]) -> Iterator[tuple[int, int]]:
    """The loose ends to join, each of which saves an event. Every gene of `other` is paired."""
    here, there, back = adjacencies(own).tolist(), adjacencies(other).tolist(), _swapped(pairs)

    def follow(end: int) -> tuple[int | None, bool]:
        """Follow a path: its far loose end, if any, and whether it passed an unpaired gene."""
        run = False
        while True:
            if end >> 1 not in pairs:
                end, run = end ^ 1, True
            elif (end := there[2 * pairs[end >> 1] + end % 2]) == TELOMERE:
                return None, run
            else:
                end = 2 * back[end >> 1] + end % 2
            if here[end] == TELOMERE:
                return end, run
            end = here[end]

    _, sizes, circular = zip(*parts_of(own), strict=True)
    stranded, unpaired = [], 0
    for (start, stop), ring in zip(pairwise(accumulate(sizes, initial=0)), circular, strict=True):
        if ring or start == stop:
            continue
        if pairs.keys().isdisjoint(range(start, stop)):
            unpaired += 1
            continue
        for end in (lefts[start], lefts[stop - 1] ^ 1):
            far, run = follow(end)
            if far is not None and end < far:
                yield end, far
            elif far is None and run:
                stranded.append(end)
    # A path between two telomeres of `other` lets an unpaired piece share the indel of its run.
    if unpaired and len(stranded) > 1:
        tips = (2 * back[end >> 1] + end % 2 for end, far in enumerate(there) if far == TELOMERE)
        starts = [here[end] for end in tips if here[end] != TELOMERE]
        shared = sum(follow(end) == (None, True) for end in starts) // 2
        yield from islice(
            zip(stranded[::2], stranded[1::2], strict=False), max(0, unpaired - shared)
        )
