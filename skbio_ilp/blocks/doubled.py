"""Blocks across a whole-genome duplication, whose two regions each keep only some of the genes.

The unduplicated genomes alone give blocks. The one that the others follow best is the *guide*, and
gives each marker a *rank*. A *run* is a stretch of any genome that follows the ranks. Blocks are
cut wherever a run ends, and a part is kept if each genome has a run through it for every copy.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise, product
from operator import itemgetter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .chains import Blocks, find_blocks
from .markers import Integers, Markers

_LEAST_STEP = 5  # A run may skip so many ranks, or as many as the resolution if that is more.
_LONG_LOSS = 4  # Two runs that continue each other are joined over so many such steps.


class _Run(NamedTuple):
    """`sites` are places among one genome's sorted markers, with their `ranks`.

    The run stands for the ranks from `low` up to `high`, some of which it has lost.
    """

    chromosome: int
    sites: Integers
    ranks: Integers
    forward: bool
    low: int
    high: int


def _run(chromosome: int, sites: Integers, ranks: Integers, forward: bool) -> _Run:
    return _Run(chromosome, sites, ranks, forward, int(ranks.min()), int(ranks.max()) + 1)


def find_doubled_blocks(
    markers: Sequence[Markers], copies: Sequence[int], size: int, *, in_bases: bool
) -> tuple[Blocks, NDArray[np.float64], NDArray[np.float64]] | None:
    """As `find_blocks`, but each genome has every block as often as `copies` says."""
    markers = [_sorted(own) for own in markers]
    plain = [at for at, count in enumerate(copies) if count == 1]
    if not (found := find_blocks([markers[at] for at in plain], size, in_bases=in_bases)):
        return None
    firsts = np.cumsum([0, *(len(markers[at].chromosomes) for at in plain)])
    whole = {
        at: list(_members(markers[at], found[0], first))
        for at, first in zip(plain, firsts.tolist(), strict=False)
    }
    lengths = np.array([_length(own, in_bases) for own in markers], float)
    density = sum(len(markers[at].family) for at in plain) / lengths[plain].sum()
    least = max(2, round(size * density))
    step = max(_LEAST_STEP, least)
    families = 1 + max(int(own.family.max(initial=0)) for own in markers)

    def runs_along(guide: int) -> tuple[Integers, dict[int, list[_Run]]]:
        own, rank = markers[guide], np.full(families, -1)
        # Chromosomes lie too far apart for a run to pass from one to the next.
        rank[own.family] = np.arange(len(own.family)) + (_LONG_LOSS + 1) * step * own.chromosome
        rank[np.flatnonzero(np.bincount(own.family) > 1)] = -1
        doubled = (at for at in range(len(markers)) if at not in whole)
        return rank, {at: _runs(markers[at], rank, least, step) for at in doubled}

    def fit(guide: int) -> tuple[int, tuple[str, ...]]:
        each = chain(*runs_along(guide)[1].values())
        return sum(len(run.sites) - least for run in each), markers[guide].genome.genes

    guide = max(plain, key=fit)
    rank, followed = runs_along(guide)
    runs = [(at, run) for at, own in followed.items() for run in _widened(own, copies[at], step)]
    # A block across the origin of the guide's circle has two ranges of ranks.
    piece, is_forward = np.full(families, -1), {}
    for block, _, sites, is_forward[block] in whole[guide]:
        piece[markers[guide].family[sites]] = 2 * block + (sites < sites[0])
    piece[rank < 0] = -1
    for at, members in whole.items():
        family = markers[at].family
        for (block, chromosome, sites, forward), half in product(members, (0, 1)):
            if len(sites := sites[piece[family[sites]] == 2 * block + half]):
                ranks = rank[family[sites]]
                runs.append((at, _run(chromosome, sites, ranks, forward == is_forward[block])))
    runs.sort(key=itemgetter(0))

    offsets = np.cumsum([0, *(len(own.chromosomes) for own in markers)])
    rows, covered = [], np.zeros(len(markers))
    for block, (low, high, through) in enumerate(_parts(runs, copies, least)):
        for index in through:
            at, run = runs[index]
            own, sites = markers[at], run.sites[(low <= run.ranks) & (run.ranks < high)]
            total = np.count_nonzero(own.chromosome == run.chromosome)
            around = sites[-1] < sites[0]
            start, stop = (
                own.start[sites[0]],
                own.stop[sites[-1]] + around * own.circumference(run.chromosome),
            )
            covered[at] += stop - start if in_bases else (sites[-1] - sites[0]) % total + 1
            order = run.sites[0], low if run.forward else -low
            rows.append((offsets[at] + run.chromosome, *order, block, run.forward, start, stop))
    if not rows:
        return None
    homes, _, _, blocks, forwards, starts, stops = np.array(sorted(rows), np.int64).T
    return (
        Blocks(homes, blocks, forwards > 0, starts, stops),
        (covered / lengths).clip(0, 1),
        lengths,
    )


def _sorted(own: Markers) -> Markers:
    order = np.lexsort((own.start + own.stop, own.chromosome))
    family, chromosome, start, stop = (column[order] for column in own[:4])
    return Markers(family, chromosome, start, stop, own.chromosomes, own.genome)


def _length(own: Markers, in_bases: bool) -> int:
    if not in_bases:
        return len(own.family)
    each = (own.chromosome == number for number in np.unique(own.chromosome))
    return sum(int(own.stop[here].max() - own.start[here].min()) for here in each)


def _members(own: Markers, blocks: Blocks, first: int) -> Iterator[tuple[int, int, Integers, bool]]:
    """Each block with its chromosome, sites and direction. `first` numbers the first chromosome."""
    for number in np.unique(own.chromosome).tolist():
        here = np.flatnonzero(own.chromosome == number)
        middles = (own.start[here] + own.stop[here]) / 2
        # A block may reach across the origin of a circle.
        middles = np.append(middles, middles + own.circumference(number))
        for row in np.flatnonzero(blocks.chromosome == first + number):
            low, high = np.searchsorted(middles, (blocks.start[row], blocks.stop[row]))
            sites = here[np.arange(low, high) % len(here)]
            yield int(blocks.block[row]), number, sites, bool(blocks.forward[row])


def _runs(own: Markers, rank: Integers, least: int, step: int) -> list[_Run]:
    """The runs of a duplicated genome that span `least` ranks, once the strays are set aside."""
    ranks = rank[own.family]
    pieces = [np.flatnonzero(ranks >= 0)]
    for span in (2, least, 0):
        sites = np.concatenate([np.empty(0, np.int64), *pieces])
        cuts = (abs(np.diff(ranks[sites])) > step) | (np.diff(own.chromosome[sites]) != 0)
        pieces = np.split(sites, np.flatnonzero(cuts) + 1)
        pieces = [each for each in pieces if len(each) and np.ptp(ranks[each]) + 1 >= span]
    runs: list[_Run] = []
    for sites in pieces:
        steps = np.diff(ranks[sites])
        forward = bool((np.sign(steps).sum() or steps.sum()) > 0)
        chromosome = int(own.chromosome[sites[0]])
        if runs and (runs[-1].chromosome, runs[-1].forward) == (chromosome, forward):
            lower, upper = (runs[-1].ranks, ranks[sites])[:: 1 if forward else -1]
            if 0 < upper.min() - lower.max() <= _LONG_LOSS * step:
                sites = np.append(runs.pop().sites, sites)
        runs.append(_run(chromosome, sites, ranks[sites], forward))
    return runs


def _widened(runs: Sequence[_Run], copies: int, step: int) -> Iterator[_Run]:
    """A copy may have lost the genes at its ends, so runs grow where too few cover the ranks."""
    low, high = np.array([(run.low, run.high) for run in runs], np.int64).reshape(-1, 2).T
    for _ in range(2 * step):
        beside = np.array([low - 1, high])
        opened, closed = (np.searchsorted(np.sort(ends), beside, "right") for ends in (low, high))
        has_room = opened - closed < copies
        low, high = low - has_room[0], high + has_room[1]
    for run, start, stop in zip(runs, low.tolist(), high.tolist(), strict=True):
        yield run._replace(low=start, high=stop)


def _parts(
    runs: Sequence[tuple[int, _Run]], copies: Sequence[int], least: int
) -> Iterator[tuple[int, int, tuple[int, ...]]]:
    """The ranks from and up to which each final block reaches, and the runs through it."""
    ends = defaultdict(set)
    for index, (_, run) in enumerate(runs):
        ends[run.low].add(index)
        ends[run.high].add(index)
    wanted = [at for at, count in enumerate(copies) for _ in range(count)]
    reach: dict[tuple[int, ...], tuple[int, int]] = {}
    open_runs: set[int] = set()
    for low, high in pairwise(sorted(ends)):
        open_runs ^= ends[low]
        through = tuple(sorted(open_runs))
        if [runs[index][0] for index in through] == wanted:
            reach[through] = reach.get(through, (low,))[0], high
    for through, (low, high) in reach.items():
        own = [(runs[index][0], runs[index][1].ranks) for index in through]
        is_seen = all(((low <= ranks) & (ranks < high)).any() for _, ranks in own)
        # Two runs of one genome that only meet end to end are one broken copy, and not two.
        are_copies = all(
            a.min() <= b.max() and b.min() <= a.max() for (x, a), (y, b) in pairwise(own) if x == y
        )
        if high - low >= least and is_seen and are_copies:
            yield low, high, through
