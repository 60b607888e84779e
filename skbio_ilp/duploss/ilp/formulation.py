"""The rows of the integer program, which has a variable for each step and for each match.

`StepRows` formulates one genome's labelling and knows nothing of other genomes. A pair, a directed
branch or a median ties the kept steps of two genomes together by a `Matching`.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ...core.limits import Poll
from ...core.scip.rows import Rows
from ..ablation import Ablation
from ..arrays import Floats, Ints
from ..pair.candidates import Steps
from ._separation import Islands, crossing_cliques, spanning_cliques

# The search for an island from one gene backtracks this often. More finds more islands, slowly.
_RETRIES = 30
# One round adds at most this many cuts of a kind. More cuts save rounds, but enlarge the LP.
_MOST_CUTS = 2000
# One block of rows has about this many entries at most, so that long rows do not swell the LP.
_MOST_ENTRIES = 1_000_000
# Smaller gene families would add many doubling rows that raise the bound little.
_SMALLEST_DOUBLING_FAMILY = 4

# SCIP needs about this much memory for each match.
BYTES_PER_MATCH = 2000


class StepRows:
    """Rows and cuts over one genome's steps, whose variables begin at column `offset`."""

    def __init__(self, steps: Steps, offset: int, poll: Poll) -> None:
        self.steps = steps
        self.offset = offset
        self.columns = slice(offset, offset + len(steps))
        self._islands = Islands(steps, poll)
        self._poll = poll

    def tiling(self) -> Rows:
        """Each gene lies in exactly one step, written as a unit flow to keep the rows short."""
        count, steps = len(self.steps.genes), self.steps
        columns, inner = self.offset + np.arange(len(steps)), steps.stop < count
        supply = np.arange(count) == 0
        return Rows.from_entries(
            "tiling",
            count,
            np.concatenate([steps.start, steps.stop[inner]]),
            np.concatenate([columns, columns[inner]]),
            np.concatenate([np.ones(len(steps)), -np.ones(inner.sum())]),
            lower=supply,
            upper=supply,
        )

    def islands(self, point: Floats) -> list[tuple[int, ...]]:
        """Sets of genes with too little inflow. None is missed at an integral point."""
        return self._islands.find(point[self.columns], _RETRIES, _MOST_CUTS)

    def cycles(self, point: Floats) -> list[tuple[int, ...]]:
        """The genes of violated lifted duplication cycles.

        The cycle inequality says that some gene on it is made without its predecessor. The island
        row of the same genes has a subset of those terms, so it is added instead.
        """
        return self._islands.cycles(point[self.columns], _MOST_CUTS)

    def inflow(self, islands: list[tuple[int, ...]], family: str = "island") -> Rows:
        """The rows of the first islands, as many as fit a block and at least one."""
        starts, columns = self._islands.rows(islands, _MOST_ENTRIES)
        return Rows(family, starts, columns + self.offset, lower=1)

    def separate(self, point: Floats, ablation: Ablation) -> list[Rows]:
        cycles = self.cycles(point) if ablation.cycles else []
        islands = self.islands(point) if ablation.islands or is_integral(point) else []
        islands = sorted(set(islands).difference(cycles))
        return [self.inflow(cycles, "cycle"), self.inflow(islands)]

    def doubling(self) -> Rows:
        """A copy at most doubles a gene family, so few ancestral members need many copies."""
        steps = self.steps
        sizes = np.bincount(steps.families(steps.genes))
        columns, values, lower, entries = [], [], [], 0
        for family in np.flatnonzero(sizes >= _SMALLEST_DOUBLING_FAMILY).tolist():
            self._poll()
            if entries > _MOST_ENTRIES:
                break
            members = steps.members(family)
            # If no step holds two members, the rows follow from the tiling.
            if members.max(initial=0) < 2:
                continue
            touching = np.flatnonzero(members)
            for per_copy, per_member, least in _doubling_lines(int(sizes[family])):
                columns.append(touching + self.offset)
                values.append(np.where(steps.copied[touching], per_copy, per_member) / per_copy)
                lower.append(least / per_copy)
                entries += len(touching)
        return Rows.from_lists("doubling", columns, values, lower)


def is_integral(point: Floats) -> bool:
    return bool(np.all(np.abs(point - np.rint(point)) < 1e-5))


def _doubling_lines(size: int) -> Iterator[tuple[int, int, int]]:
    """The convex hull of ``members * 2**copies >= size``, as p * copies + q * members >= r."""
    hull: list[tuple[int, int]] = []
    for copies in range((size - 1).bit_length(), -1, -1):
        members = -(-size >> copies)
        while len(hull) > 1:
            (m0, c0), (m1, c1) = hull[-2:]
            if (c1 - c0) * (members - m0) < (copies - c0) * (m1 - m0):
                break
            hull.pop()
        hull.append((members, copies))
    for (m0, c0), (m1, c1) in pairwise(hull):
        yield m1 - m0, c0 - c1, (m1 - m0) * c0 + (c0 - c1) * m0


class Matching:
    """Ties the kept genes of two labellings together through matches that do not cross.

    `matches` has a row (i, j) for each variable, the first of which is column `offset`.
    """

    def __init__(self, a: StepRows, b: StepRows, matches: Ints, offset: int, poll: Poll) -> None:
        self._sides = [
            _Side(a, matches[:, 0], matches[:, 1], len(b.steps.genes), offset),
            _Side(b, matches[:, 1], matches[:, 0], len(a.steps.genes), offset),
        ]
        self._poll = poll

    def links(self) -> list[Rows]:
        return [side.links() for side in self._sides]

    def cliques(self, point: Floats) -> Rows:
        """Violated maximal cliques. No crossing is missed at an integral point."""
        cliques = self._sides[0].crossing(point)
        for side in self._sides:
            cliques += side.spanning(point, self._poll)
        distinct = dict.fromkeys(tuple(sorted(clique)) for clique in cliques)
        return Rows.from_lists("clique", list(distinct), upper=1)


class _Side:
    """The matches as one genome sees them: by rising own position, then falling partner."""

    def __init__(self, labelling: StepRows, own: Ints, partner: Ints, width: int, offset: int):
        order = np.lexsort((-partner, own))
        self._labelling, self._width = labelling, width
        self._own, self._partner, self._columns = own[order], partner[order], order + offset

    def links(self) -> Rows:
        """A gene is kept exactly if it is matched."""
        steps = self._labelling.steps
        kept = np.flatnonzero(steps.kept)
        genes, rows = np.unique(np.concatenate([steps.start[kept], self._own]), return_inverse=True)
        columns = np.concatenate([kept + self._labelling.offset, self._columns])
        values = np.concatenate([-np.ones(len(kept)), np.ones(len(self._own))])
        return Rows.from_entries("link", len(genes), rows, columns, values, lower=0, upper=0)

    def crossing(self, point: Floats) -> list[list[int]]:
        cliques = crossing_cliques(self._partner, point[self._columns], self._width)
        return [self._columns[clique].tolist() for clique in cliques]

    def spanning(self, point: Floats, poll: Poll) -> list[list[int]]:
        steps, values = self._labelling.steps, point[self._labelling.columns]
        used = steps.copied & (values > 1e-6)
        found = spanning_cliques(
            self._own,
            self._partner,
            point[self._columns],
            self._width,
            steps.start[used],
            steps.stop[used],
            values[used],
            poll,
        )
        cliques = []
        for matches, first, last in found:
            copies = np.flatnonzero(steps.copied & (steps.start <= first) & (steps.stop > last))
            columns = np.concatenate([self._columns[matches], copies + self._labelling.offset])
            cliques.append(columns.tolist())
        return cliques
