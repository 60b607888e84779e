"""Cycle-free solutions, and the band of the recurrence's table that may hold better ones.

Rank each genome's genes in time, and allow only the copies that have an origin older than all of
their target. Then no cycle can form, and the recurrence finds the best alignment for that ranking.
"""

import math
from itertools import count

import numpy as np

from ...core.limits import Budget, Poll
from ..arrays import Floats, Ints, Mask
from ._origins import Chronology
from .candidates import Steps
from .space import PairIncumbent, Space, space_within

# A try that saves less than this share of the cost has failed, so rounding prolongs no repair.
_LEAST_GAIN = 1e-9
# A step's cost has this weight beside its distance from an LP point, so it only breaks ties.
_COST_WEIGHT = 0.01

# A table with at most this many cells is filled whole, which is quicker than finding a band.
SMALL_TABLE = 500_000
# The first band along the diagonal has this many cells in a row. A wider band gives a better first
# answer, but later.
_SKETCH_WIDTH = 200
# The first limit on the cost is this share of the cutoff. A smaller share makes more and thinner
# bands.
_FIRST_SHARE = 1 / 16


class Heuristic:
    """A source of cycle-free solutions for `incumbent`. Its random choices never vary."""

    def __init__(self, incumbent: PairIncumbent) -> None:
        self.incumbent = incumbent
        self._seeds = count()

    def left_to_right(self, space: Space) -> None:
        ranks = [np.arange(len(side.steps.genes), dtype=np.intc) for side in space.sides]
        self._best_for(space, ranks)

    def repair(self, space: Space, taken: Mask, patience: int = 0) -> None:
        """Break a solution's cycles, then re-rank it until `patience` tries in a row fail."""
        cost, taken = self._best_for(space, self._ranks(space, taken, lazy=False))
        failures, lazy = 0, True
        while failures < patience and cost < math.inf and not self.incumbent.closed:
            before = cost
            cost, taken = self._best_for(space, self._ranks(space, taken, lazy=lazy))
            failures = failures + 1 if cost >= before * (1 - _LEAST_GAIN) else 0
            lazy = not lazy

    def round(self, space: Space, point: Floats) -> None:
        """Repair the solution that agrees most with an LP point."""
        lengths = np.concatenate([side.steps.stop - side.steps.start for side in space.sides])
        tie_break = _COST_WEIGHT * space.cost / (space.cost.max(initial=0) or 1)
        price, taken = space.cheapest(lengths * (1 - point[: len(lengths)]) + tie_break)
        if price < math.inf:
            self.repair(space, taken, patience=1)

    def _ranks(self, space: Space, taken: Mask, *, lazy: bool) -> list[Ints]:
        ranks = []
        for side in space.sides:
            steps = side.steps
            copies = taken[side.columns] & steps.copied
            chronology = Chronology(steps.origins, space.poll)
            seed = next(self._seeds)
            ranks.append(chronology.order(steps.start[copies], steps.stop[copies], seed, lazy)[0])
        return ranks

    def _best_for(self, space: Space, ranks: list[Ints]) -> tuple[float, Mask]:
        prices = space.cost.copy()
        for side, rank in zip(space.sides, ranks, strict=True):
            steps = side.steps
            reach = Chronology(steps.origins, space.poll).reach(rank)
            too_long = steps.copied & (steps.stop - steps.start > reach[steps.start])
            prices[side.columns][too_long] = np.inf
        cost, taken = space.cheapest(prices)
        if cost < math.inf:
            self.incumbent.offer(space, taken)
        return cost, taken


def first_space(
    a: Steps, b: Steps, heuristic: Heuristic, cells: int, budget: Budget
) -> Space | None:
    """Improve the incumbent; return a space with every better solution, unless memory forbids.

    A large table is first sketched along its diagonal, so that a time limit finds a fair answer.
    Then a limit on the cost doubles, and only the cells within it are ever filled.
    """
    n, m, poll, incumbent = len(a.genes), len(b.genes), budget.poll, heuristic.incumbent
    complete = a.complete and b.complete
    sketch_cells = min(cells, max(SMALL_TABLE, _SKETCH_WIDTH * max(n, m)))
    whole = (n + 1) * (m + 1) <= sketch_cells
    sketch = _diagonal(a, b, sketch_cells, poll)
    heuristic.left_to_right(sketch)
    _explore(sketch, heuristic, math.inf if whole and complete else 0)
    if whole or incumbent.closed:
        return sketch if complete else None
    del sketch

    limit = incumbent.cutoff * _FIRST_SHARE or incumbent.cutoff
    while (space := space_within(a, b, limit, cells, poll)) is not None:
        budget.report(incumbent.describe)
        _explore(space, heuristic, limit if complete else 0)
        if limit >= incumbent.cutoff or incumbent.closed:
            return space if complete else None
        limit = min(2 * limit, incumbent.cutoff)
        del space
    _explore(_diagonal(a, b, cells, poll), heuristic, 0)
    return None


def _explore(space: Space, heuristic: Heuristic, limit: float) -> None:
    """Run the recurrence and repair its path, in a space with every path of cost up to `limit`."""
    incumbent = heuristic.incumbent
    if incumbent.closed:
        return
    cost, taken = space.cheapest(space.cost)
    # A path that the space lacks costs strictly more than the limit.
    incumbent.raise_bound(min(cost, math.nextafter(limit, math.inf)) if limit else 0)
    if not incumbent.closed and cost <= incumbent.cutoff:
        heuristic.repair(space, taken, patience=2)


def _diagonal(a: Steps, b: Steps, cells: int, poll: Poll) -> Space:
    """The whole table if it has at most `cells`; or else a connected band of about that many."""
    n, m = len(a.genes), len(b.genes)
    rows = np.arange(n + 1)
    margin = m if (n + 1) * (m + 1) <= cells else max(0, cells - m) // (2 * n + 2)
    low = np.maximum(rows * m // (n + 1) - margin, 0)
    high = np.minimum((rows + 1) * m // (n + 1) + margin, m) + 1
    return Space(a, b, low.astype(np.intc), high.astype(np.intc), poll)
