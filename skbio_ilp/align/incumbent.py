"""The best alignment so far, the best bound, and how far floating point can tell them apart."""

import math
import sys
from collections.abc import Callable

import numpy as np

from ..core import incumbent
from .arrays import Floats, Layout
from .pairwise._problem import Problem
from .scoring._scores import pair_scores
from .scoring.tables import Tables

# Rounding may hide this share of the finest score from a proof.
_LARGEST_TIE = 1e-3
_ROUNDINGS_IN_A_TERM = 16


class Incumbent(incumbent.Incumbent):
    """`cost`, `bound` and `cutoff` are negated scores; every other number here is a score."""

    def __init__(
        self,
        problem: Problem,
        tables: Tables,
        layout: Layout,
        bound: float,
        allowed: Callable[[Layout], bool] = lambda _: True,
    ) -> None:
        self._problem, self._tables, self._allowed = problem, tables, allowed
        super().__init__(-self.score_of(layout, may_stop=False), divisor=tables.scale.step)
        self.layout, self._multipliers, self._least_limit = layout, 0.0, bound
        self.largest_tie = _LARGEST_TIE * tables.scale.finest
        additions = problem.residues + problem.pair_count + _ROUNDINGS_IN_A_TERM
        self._relative_error = additions * sys.float_info.epsilon
        self._round_again()

    def score_of(self, layout: Layout, *, may_stop: bool = True) -> float:
        return float(self.pair_scores(layout, may_stop=may_stop).sum())

    def pair_scores(self, layout: Layout, *, may_stop: bool = True) -> Floats:
        return pair_scores(self._problem, np.ascontiguousarray(layout).view(np.uint8), may_stop)

    def offer(self, layout: Layout) -> None:
        """Keep the alignment if it is better, and allowed."""
        score = self.score_of(layout, may_stop=False)
        if score >= self.target and self._allowed(layout):
            self.layout, self.cost = layout, -score
            self._round_again()

    def limit(self, bound: float) -> None:
        """Note that no alignment which beats the incumbent scores above `bound`."""
        self._least_limit = min(self._least_limit, bound)
        self._round_again()

    def allow_for(self, multipliers: float) -> None:
        """Note that multipliers with this sum take part in a bound, and in its error."""
        self._multipliers = max(self._multipliers, multipliers)
        self._round_again()

    def _round_again(self) -> None:
        """The error moves with the score and the multipliers, so no earlier rounding may stand."""
        self.bound = -math.inf
        self.raise_bound(-self._least_limit)

    @property
    def score(self) -> float:
        return -self.cost

    @property
    def target(self) -> float:
        """What an alignment must score to be better."""
        return -self.cutoff

    @property
    def size(self) -> float:
        """A limit on the sum of the gains, and of the losses, in an alignment this good.

        A huge cost that only forbids a choice does not raise it.
        """
        return max(self._tables.ceiling - min(self.score, 0), self.largest_tie)

    @property
    def error(self) -> float:
        """The largest error in a sum over an alignment this good."""
        return self._relative_error * (self.size + self._multipliers + self._tables.refundable)

    @property
    def proven(self) -> bool:
        return self.closed and (self.step is not None or 2 * self.error <= self.largest_tie)

    @property
    def upper_bound(self) -> float:
        return self.score if self.proven else self.open_bound

    @property
    def open_bound(self) -> float:
        """An upper bound that also covers what passes for a tie."""
        if step := self.step:
            return max(self.score + step, 0.0 - self.bound)  # Plain negation could give -0.0.
        return max(-self.bound, self.target) + self.error
