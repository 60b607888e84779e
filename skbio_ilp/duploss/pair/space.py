"""The labelled alignments that are still in question, and the best one known."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from ...core.incumbent import Incumbent
from ...core.limits import Poll
from ..arrays import Floats, Ints, Mask
from ..ilp.formulation import StepRows
from ..precision import PATH_TIE
from ._origins import Chronology
from ._recurrence import Moves, Table, band_within
from .candidates import Steps

BYTES_PER_CELL = 16  # A table and its narrowed successor exist side by side.


@dataclass(frozen=True, eq=False)
class Copy:
    """A duplication, in the positions of the finished genome. `origin` is its left end."""

    start: int
    stop: int
    origin: int
    inverted: bool


@dataclass(frozen=True, eq=False)
class Labels:
    """One genome's matched positions, and its copies in the order of time. The rest is lost."""

    kept: tuple[int, ...]
    copies: tuple[Copy, ...] = ()

    @classmethod
    def of(cls, tiling: Steps) -> Self:
        """Choose origins for the steps of a cycle-free labelling."""
        origins = tiling.origins
        start, stop = tiling.start[tiling.copied], tiling.stop[tiling.copied]
        rank, source = Chronology(origins, lambda: None).order(start, stop)
        copies = []
        for k in np.argsort(rank[start]):
            inverted = bool(origins.direction[source[k]] < 0)
            left = origins.anchor[source[k]] - (stop[k] - start[k] - 1 if inverted else 0)
            copies.append(Copy(int(start[k]), int(stop[k]), int(left), inverted))
        return cls(tuple(tiling.start[tiling.kept].tolist()), tuple(copies))


class PairIncumbent(Incumbent):
    """The best labelled alignment so far. `tilings` is None until one beats the first cost."""

    tilings: tuple[Steps, Steps] | None = None

    @property
    def tie(self) -> float:
        return PATH_TIE * self.cost

    def describe(self) -> str:
        return f"cost {self.cost:g}, bound {self.bound:g}"

    def offer(self, space: "Space", taken: Mask) -> None:
        """Keep a cycle-free solution if it is the best so far."""
        cost = math.fsum(space.cost[taken])
        if cost <= self.cutoff:
            self.tilings, self.cost = space.tilings(taken), cost
            self.raise_bound(self.bound)


class Space:
    """Two genomes' steps, a's before b's in every vector, and a band of the recurrence's table."""

    def __init__(self, a: Steps, b: Steps, low: Ints, high: Ints, poll: Poll) -> None:
        self.a, self.b, self.low, self.high, self.poll = a, b, low, high, poll
        self.sides = (StepRows(a, 0, poll), StepRows(b, len(a), poll))
        self.cost = np.concatenate([a.cost, b.cost])
        self.bytes = a.bytes + b.bytes + 8 * int(np.maximum(high - low, 0).sum())
        self._table = Table(low, high, len(b.genes), poll)

    def tilings(self, mask: Mask) -> tuple[Steps, Steps]:
        return self.a.subset(mask[: len(self.a)]), self.b.subset(mask[len(self.a) :])

    def matched(self, taken: Mask) -> tuple[Ints, Ints]:
        """The positions of a path's matches in each genome."""
        a, b = (s.steps.start[taken[s.columns] & s.steps.kept] for s in self.sides)
        return a, b

    def halves(self, row: int, column: int) -> Iterator["Space"]:
        """The paths that pass a cell on its right, and on its left. No path avoids both."""
        low, high = self.low.copy(), self.high.copy()
        low[row:], high[:row] = np.maximum(low[row:], column), np.minimum(high[:row], column)
        yield Space(self.a, self.b, low, np.maximum(self.high, low), self.poll)
        yield Space(self.a, self.b, np.minimum(self.low, high), high, self.poll)

    def _moves(self, prices: Floats) -> tuple[Moves, Moves]:
        return Moves(self.a, prices[: len(self.a)]), Moves(self.b, prices[len(self.a) :])

    def cheapest(self, prices: Floats) -> tuple[float, Mask]:
        """The least price when cycles are ignored, and the steps taken; infinite if none."""
        self.poll()
        return self._table.cheapest(*self._moves(prices))

    def narrowed(
        self, prices: Floats, limit: float, most_matches: int = 0
    ) -> tuple["Space", Mask, Ints | None]:
        """Drop all that lies on no path of price at most `limit`.

        Also returns the mask of the steps that stay, and the matches unless there are too many.
        """
        alive, low, high, matches = self._table.survivors(*self._moves(prices), limit, most_matches)
        return Space(*self.tilings(alive), low, high, self.poll), alive, matches


def space_within(a: Steps, b: Steps, limit: float, most_cells: int, poll: Poll) -> Space | None:
    """A space that holds every path of cost at most `limit`; None if it takes too many cells."""
    band = band_within(Moves(a, a.cost), Moves(b, b.cost), limit, most_cells, poll)
    return None if band is None else Space(a, b, *band, poll)
