"""The order with the least sum of reversal distances to three others.

Orders are circles of the same genes; a linear order is a circle with a cap. A random walk finds a
good signed median, and branch-and-bound proves it (Caprara 2003). The unsigned median of a few
genes is found by trying every order, so it depends on no choice of flips.
"""

import sys
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import combinations, permutations
from typing import Final

import numpy as np
from numpy.typing import NDArray

from ..core.limits import Budget, Expired, Poll
from ._median import Condensed, MedianSearch, RandomWalk
from ._signed import signed_distance
from .arrays import Order
from .solve import best_signing

NO_GENES: Final = np.empty(0, dtype=np.intc)
# This temperature allows single steps uphill, which lead from one median to an equal one.
SIDEWAYS_TEMPERATURE: Final = 0.25
# A longer first walk gives the search a better incumbent, and leaves it less time.
_STEPS_PER_BLOCK = 100

# `short_median` takes at most this many genes, the cap included. Each further gene multiplies the
# orders that must be solved for its table.
LONGEST = 7


@dataclass(frozen=True)
class Median:
    """An order read from +0, its sum of distances, and a bound on that of any order."""

    order: Order
    score: int
    bound: int

    @property
    def proven(self) -> bool:
        return self.score == self.bound


def relative_to(order: Order, target: Order) -> Order:
    """Renumber the genes of `order` so that `target` is sorted."""
    slots = np.empty(2 * len(target), dtype=np.intc)
    slots[target] = np.arange(0, len(slots), 2)
    slots[target ^ 1] = np.arange(1, len(slots), 2)
    return slots[order]


def distance_between(order: Order, other: Order) -> int:
    return signed_distance(relative_to(order, other))


def signed_median(
    orders: Order,
    poll: Poll,
    *,
    incumbent: Order | None = None,
    most_work: int = sys.maxsize,
) -> Median:
    """Find a median of three rows, unless `poll` or `most_work` steps stop the search first.

    The answer is `incumbent` unless something beats it. Without one, a random walk provides it.
    """
    condensed = Condensed(orders)
    blocks = condensed.orders
    sides = [distance_between(a, b) for a, b in combinations(blocks, 2)]
    if incumbent is None:
        corner = blocks[2 - int(np.argmax(sides))]
        walk = RandomWalk(np.vstack([corner, blocks]), NO_GENES, 0)
        steps = _STEPS_PER_BLOCK * len(corner)
        with suppress(Expired):
            walk.run(steps, SIDEWAYS_TEMPERATURE, True, most_work, poll)
        incumbent = condensed.expand(walk.centre)
    search = MedianSearch(blocks, sum(distance_between(incumbent, order) for order in orders))
    # Each search that finds nothing raises the bound, so a stop still leaves one proven.
    bound = (sum(sides) + 1) // 2
    with suppress(Expired):
        while bound < search.score and search.search(bound, most_work, poll):
            bound = min(bound + 1, search.score)
    best = incumbent if search.order is None else condensed.expand(search.order)
    return Median(best, search.score, bound)


def short_median(orders: Order, *, circular: bool) -> tuple[Order, int]:
    """An order from +0 with the least sum of unsigned distances to the rows, and that sum."""
    size = orders.shape[1]
    every, distances = _table(size, circular)
    digits = size ** np.arange(size)[::-1]
    numbers, totals = every @ digits, np.zeros(len(every), np.int64)
    for order in orders:
        totals += distances[np.searchsorted(numbers, np.argsort(order)[every] @ digits)]
    return 2 * every[totals.argmin()], int(totals.min())


@cache
def _table(size: int, circular: bool) -> tuple[Order, NDArray[np.int64]]:
    """All orders from gene 0, sorted, and their distances from the first."""
    every = np.array([(0, *rest) for rest in permutations(range(1, size))], np.intc)
    signings = (best_signing(2 * row, Budget(), signed=False, circular=circular) for row in every)
    return every, np.array([signing.distance for signing in signings])
