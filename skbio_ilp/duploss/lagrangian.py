"""Lagrangian relaxation for pairs and medians. This goes beyond the paper.

`Penalties` prices inequalities, such as the islands of the paper's Theorem 1, into the steps of the
recurrence. Subgradient ascent then searches for the multipliers that give the highest bound. Each
of its rounds is one run of the recurrence, and gives a valid bound.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import ClassVar, TypeAlias, TypeVar

import numpy as np

from ..core.incumbent import Incumbent
from ..core.scip.rows import Rows
from .arrays import Floats, Mask

Name: TypeAlias = tuple[int, tuple[int, ...]]
Island = TypeVar("Island", bound=tuple[int, ...])

# A round counts as progress if it closes this share of the gap. A smaller share prolongs the
# ascent.
_PROGRESS = 0.01
# The ascent ends when the squared length of its direction falls below this.
_FLAT = 1e-9


class Penalties:
    """Rows ``A @ x >= lower`` over a space's steps, each with a multiplier.

    An island's row is named by its side and genes; the others have no name.
    """

    def __init__(self) -> None:
        self.rows = self.columns = np.empty(0, np.int64)
        self.values = self.lower = self.weights = np.empty(0)
        self.names: list[Name | None] = []

    def add(self, block: Rows, names: Sequence[Name] = ()) -> None:
        self.names += names[: len(block)] or [None] * len(block)
        rows = len(self.lower) + np.repeat(np.arange(len(block)), np.diff(block.starts))
        self.rows = np.concatenate([self.rows, rows])
        self.columns = np.concatenate([self.columns, block.columns])
        self.values = np.concatenate([self.values, block.values])
        self.lower = np.concatenate([self.lower, block.lower])
        self.weights = padded(self.weights, len(self.lower))

    def add_islands(
        self, side: int, islands: list[Island], inflow: Callable[[list[Island]], Rows]
    ) -> None:
        """Add the rows of the islands that are not in the pool yet."""
        known = set(self.names) if islands else set()
        if new := [island for island in islands if (side, island) not in known]:
            self.add(inflow(new), [(side, island) for island in new])

    def restrict(self, alive: Mask) -> None:
        stays = alive[self.columns]
        self.rows, self.values = self.rows[stays], self.values[stays]
        self.columns = (np.cumsum(alive) - 1)[self.columns[stays]]

    def prices(self, costs: Floats) -> tuple[Floats, float]:
        """Each step's price, and the constant that turns a path's price into a bound."""
        rebates = np.bincount(self.columns, self.values * self.weights[self.rows], len(costs))
        return costs - rebates, float((self.weights * self.lower).sum())

    def deflected(self, taken: Mask, momentum: Floats) -> Floats:
        """The subgradient plus `momentum`, less the entries that would lower a zero multiplier."""
        slope = self.shortfall(taken)
        direction = slope + padded(momentum, len(slope))
        direction[(self.weights <= 0) & (direction < 0)] = 0
        return direction

    def shortfall(self, taken: Mask) -> Floats:
        used = taken[self.columns]
        return self.lower - np.bincount(self.rows[used], self.values[used], len(self.lower))

    def active(self) -> Rows:
        """The rows with a positive multiplier."""
        active = self._subset(self.weights > 0)
        return Rows.from_entries(
            "penalised", len(active.lower), active.rows, active.columns, active.values, active.lower
        )

    def thinned(self) -> "Penalties":
        """A copy without the islands whose multiplier is 0, which separation can find again."""
        return self._subset((self.weights > 0) | np.array([not name for name in self.names], bool))

    def _subset(self, stays: Mask) -> "Penalties":
        subset, entries = Penalties(), stays[self.rows]
        subset.rows = (np.cumsum(stays) - 1)[self.rows[entries]]
        subset.columns, subset.values = self.columns[entries], self.values[entries]
        subset.lower, subset.weights = self.lower[stays], self.weights[stays]
        subset.names = list(compress(self.names, stays))
        return subset


def padded(vector: Floats, size: int) -> Floats:
    return np.concatenate([vector, np.zeros(size - len(vector))])


@dataclass(frozen=True)
class Schedule:
    """How an ascent spends its time. No setting makes a bound invalid.

    Attributes
    ----------
    most_rounds, smallest_pace
        Either limit ends the ascent. A longer ascent leaves less to split, or to solve in SCIP.
    root_patience, patience
        After so many rounds without progress the step size (`pace`) halves. A subproblem starts
        from its parent's multipliers, so it needs fewer rounds than the root.
    deflection
        The share of the last direction that is kept. More damps zigzags, but turns later.
    least_norm
        A floor on the direction's squared length, which keeps the steps short near the optimum.
    heuristic_every, islands_every, reduce_every
        The rounds between two tries for a better incumbent, two separations and two reductions.
        Each costs a round or more, and makes the later rounds better aimed, tighter or cheaper.
    most_entries
        Beyond this no island is added, since a round would take too long to be worth its rows.
    """

    most_rounds: int
    smallest_pace: float
    root_patience: int
    patience: int
    deflection: float
    least_norm: float
    heuristic_every: int
    islands_every: int
    reduce_every: int
    most_entries: int


class LagrangianBound(ABC):
    """A relaxation bounds the solutions in a space, and drops those that cannot beat `incumbent`.

    Attributes
    ----------
    bound
        No better solution in this space costs less.
    """

    schedule: ClassVar[Schedule]

    def __init__(self, incumbent: Incumbent, bound: float) -> None:
        self.incumbent, self.bound, self.penalties = incumbent, bound, Penalties()

    @property
    def closed(self) -> bool:
        return self.bound > self.incumbent.cutoff or self.incumbent.closed

    def ascend(self, *, root: bool = False) -> int:
        """Search for good multipliers, leave the best in `penalties`, and count the rounds."""
        schedule, penalties = self.schedule, self.penalties
        patience = schedule.root_patience if root else schedule.patience
        best, best_weights, direction = -math.inf, penalties.weights, np.empty(0)
        pace, stalled, rounds = 1.0, 0, 0
        for rounds in range(1, schedule.most_rounds + 1):
            bound, taken = self._solve()
            if not self.closed and rounds % schedule.heuristic_every == 0:
                self._improve(taken)
            if self.closed:
                return rounds
            gap = self.incumbent.cost - bound
            stalled = 0 if bound > best + _PROGRESS * gap else stalled + 1
            if bound > best:
                best, best_weights = bound, penalties.weights
            if stalled >= patience:
                pace, stalled = pace / 2, 0
            if pace < schedule.smallest_pace:
                break

            if rounds % schedule.islands_every == 0 and len(penalties.rows) <= self._most_entries:
                self._add_islands(taken.astype(np.float64))
            direction = penalties.deflected(taken, schedule.deflection * direction)
            norm = max(float(np.square(direction).sum()), schedule.least_norm)
            if norm < _FLAT:
                self._improve(taken)
                break
            weights = np.maximum(penalties.weights + pace * gap / norm * direction, 0)
            if rounds % schedule.reduce_every == 0:
                self.reduce()
            penalties.weights = weights
        penalties.weights = padded(best_weights, len(penalties.lower))
        return rounds

    @property
    def _most_entries(self) -> int:
        return self.schedule.most_entries

    @abstractmethod
    def reduce(self) -> object:
        """Drop the variables that the present multipliers rule out."""

    @abstractmethod
    def _solve(self) -> tuple[float, Mask]:
        """Raise `bound` by the present multipliers; return their bound and its variables."""

    @abstractmethod
    def _improve(self, taken: Mask) -> None:
        """Offer the incumbent a solution near this one."""

    @abstractmethod
    def _add_islands(self, point: Floats) -> None:
        """Add the islands that an integral point violates to `penalties`."""
