"""The best alignment so far, and the best bound."""

import math

import numpy as np

from ._join import sum_of_pairs
from ._problem import Problem
from .arrays import Layout
from .tables import Tables

# Scores that differ by less than this share are equal up to rounding.
_ROUNDING = 1e-12
_STEP_MARGIN = 1e-3


class Incumbent:
    def __init__(self, problem: Problem, tables: Tables, layout: Layout, bound: float) -> None:
        self._problem, self.step, self._unit = problem, tables.step, tables.unit
        self.layout, self.score = layout, self.score_of(layout)
        self._bound = bound

    def score_of(self, layout: Layout) -> float:
        return sum_of_pairs(self._problem, np.ascontiguousarray(layout).view(np.uint8))

    def offer(self, layout: Layout) -> None:
        """Keep the alignment if it is better."""
        score = self.score_of(layout)
        if score >= self.target:
            self.layout, self.score = layout, score

    def limit(self, bound: float) -> None:
        """Record that no alignment which beats the incumbent scores above `bound`."""
        self._bound = min(self._bound, bound)

    @property
    def target(self) -> float:
        """What an alignment must score to be better."""
        rounding = _ROUNDING * max(abs(self.score), self._unit)
        return self.score + ((1 - _STEP_MARGIN) * self.step if self.step else rounding)

    @property
    def proven(self) -> bool:
        return self._bound < self.target

    @property
    def bound(self) -> float:
        if self.proven:
            return self.score
        if self.step is None:
            return self._bound
        return (
            self.score
            + math.floor((self._bound - self.score) / self.step + _STEP_MARGIN) * self.step
        )
