"""A lower bound on a node's medians, and the reduction that it allows.

The rows that tie the branches together, and the islands that their paths violate, are priced into
the steps. So each bound is one run of the recurrence for each branch.
"""

import math
from collections.abc import Callable
from copy import copy
from typing import Self

import numpy as np

from ...core.incumbent import Incumbent
from ..arrays import Floats, Ints, Mask
from ..costs import common_step
from ..lagrangian import LagrangianBound, Schedule
from .space import MedianSpace

# A column's mean presence keeps this share of its value in each round. A larger share is steadier,
# but slower to follow the paths.
_INERTIA = 0.9


class MedianIncumbent(Incumbent):
    """The best median so far.

    `price` takes a choice of columns and a bound for each branch, and returns the best cost so far.
    """

    def __init__(
        self, space: MedianSpace, cost: float, price: Callable[[Mask, list[float]], float]
    ) -> None:
        super().__init__(cost, divisor=common_step(np.unique(np.abs(space.cost)).tolist()))
        self._price = price

    def offer(self, present: Mask, bounds: list[float]) -> None:
        self.cost = self._price(present, bounds)


class MedianRelaxation(LagrangianBound):
    """The relaxation of one subproblem of a median's search.

    Attributes
    ----------
    usual
        Each column's mean presence in the latest paths.
    """

    incumbent: MedianIncumbent
    schedule = Schedule(
        most_rounds=400,
        smallest_pace=0.05,
        root_patience=15,
        patience=5,
        deflection=0.7,
        least_norm=1,
        heuristic_every=5,
        islands_every=3,
        reduce_every=20,
        most_entries=1_000_000,
    )

    def __init__(self, space: MedianSpace, incumbent: MedianIncumbent) -> None:
        super().__init__(incumbent, -math.inf)
        self.space = space
        self.usual = np.full(space.size, 0.5)
        for rows in space.inheritance():
            self.penalties.add(rows)
        # At these prices every branch gains the same from a column that all of them have.
        self.penalties.weights += space.loss * (1 - 1 / len(space.tables))
        self._tried: set[bytes] = set()

    def within(self, space: MedianSpace, alive: Mask) -> Self:
        """The relaxation of a part of the space, from the same multipliers."""
        part = copy(self)
        part.space, part.penalties = space, self.penalties.thinned()
        part.penalties.restrict(alive)
        part._tried = set()
        return part

    def attempt(self, present: Mask) -> None:
        """Price a choice of columns in full, unless the recurrences rule it out."""
        if present.tobytes() not in self._tried:
            self._tried.add(present.tobytes())
            bounds = self.space.bounds_for(present)
            if sum(bounds) <= self.incumbent.cutoff:
                self.incumbent.offer(present, bounds)

    def reduce(self, most_matches: int = 0) -> list[Ints | None]:
        """Narrow the space unless it is closed; return each table's matches if they are few."""
        prices, constant = self.penalties.prices(self.space.cost)
        least = self.space.least(prices)
        self.bound = max(self.bound, sum(least) + constant)
        if self.closed:
            return []
        spare = self.incumbent.cutoff - sum(least) - constant
        limits = [price + spare for price in least]
        self.space, alive, matches = self.space.narrowed(prices, limits, most_matches)
        self.penalties.restrict(alive)
        return matches

    def _solve(self) -> tuple[float, Mask]:
        prices, constant = self.penalties.prices(self.space.cost)
        price, taken = self.space.cheapest(prices)
        self.bound = max(self.bound, price + constant)
        self.usual = _INERTIA * self.usual + (1 - _INERTIA) * taken[: self.space.size]
        return price + constant, taken

    def _improve(self, taken: Mask) -> None:
        self.attempt(taken[: self.space.size])
        self.attempt(self.usual > 0.5)

    def _add_islands(self, point: Floats) -> None:
        above = self.space.parent_branch
        self.penalties.add_islands(-1, above.islands(point, self.usual), above.inflow)
        for number, child in enumerate(self.space.children):
            self.penalties.add_islands(number, child.islands(point), child.inflow)
