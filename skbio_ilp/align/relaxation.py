"""The Lagrangian relaxation: a bound, and the cells that a better alignment can still use."""

import math
from copy import copy
from typing import Self

import numpy as np

from ._ascent import Ascent
from ._paths import CELL_BYTES, best_paths
from ._penalties import Penalties
from ._problem import Problem
from ._suffixes import SUFFIX_BYTES, Suffixes
from ._survey import Survey
from .arrays import Ints
from .bands import Grid, halves
from .incumbent import Incumbent

_BYTES_PER_INEQUALITY = 250
_MOST_HALVINGS = 12
_STEPS_BEHIND_A_HALF = 400


class Relaxation:
    """`penalties` are the best multipliers so far, and `bound` is theirs.

    The bound covers the alignments that beat the incumbent, and after `split` only some of them.
    """

    def __init__(
        self,
        problem: Problem,
        grid: Grid,
        incumbent: Incumbent,
        unit: float,
        memory: int,
        forks: bool,
    ) -> None:
        self.grid = grid
        self._problem, self._incumbent, self._memory = problem, incumbent, memory
        self.ascent = Ascent(problem, unit, memory // 4 // _BYTES_PER_INEQUALITY, forks)
        self.penalties = self.ascent.penalties
        self._survey = self._surveyed(self.penalties, grid.full())

    @property
    def bound(self) -> float:
        return self._survey.bound

    @property
    def room(self) -> float:
        """The most that a better alignment can lose against the bound; negative if none can."""
        return self.bound - self._incumbent.target

    def improve(self, steps: int) -> Ints:
        """Take subgradient steps, and return the pairs' best paths at the last one."""
        safe = self._survey.bands_within(self.room)
        if self.grid.largest(safe) * CELL_BYTES > self._memory // 4:
            raise MemoryError
        best, least = self.penalties, math.inf
        for _ in range(steps):
            penalties = self.ascent.penalties
            values, places = best_paths(self._problem, penalties, safe)
            value = penalties.constant + values.sum()
            if value < least:
                best, least = penalties, value
            if value < self._incumbent.target:
                break
            self.ascent.step(places)
        survey = self._surveyed(best, safe)
        if survey.bound < self.bound:
            self.penalties, self._survey = best, survey
        return places

    def split(self) -> list[Self]:
        """Two halves, parted where the recent paths differ most; or none if they agree."""
        recent = self.ascent.recent_places
        middles = recent.mean(axis=2)
        spreads = np.abs(recent - middles[:, :, None]).mean(axis=2)
        offsets, starts = self.grid.offsets, self.grid.starts
        by_pair = [spreads[offsets[s] : offsets[s + 1], t] for s, t in self.grid.pairs]
        pair = int(np.argmax([spread.max() for spread in by_pair]))
        row, (s, t) = int(by_pair[pair].argmax()), self.grid.pairs[pair]
        column = int(middles[offsets[s] + row, t] - 1) // 2
        safe = self._survey.bands_within(self.room)
        parts = []
        for bands in halves(safe, slice(starts[pair], starts[pair + 1]), row, column):
            parts.append(copy(self))
            parts[-1].ascent = self.ascent.resumed(_STEPS_BEHIND_A_HALF)
            parts[-1]._survey = self._surveyed(self.penalties, bands)
        return parts

    def suffixes(self, cap: float) -> tuple[Suffixes, float]:
        """The tables for the alignments that lose at most `cap`, or less if memory is short."""
        for _ in range(_MOST_HALVINGS):
            bands = self._survey.bands_within(cap)
            if self.grid.cells(bands) * SUFFIX_BYTES <= self._memory // 3:
                return Suffixes(self._problem, self.penalties, bands), cap
            cap /= 2
        raise MemoryError

    def _surveyed(self, penalties: Penalties, bands: Ints) -> Survey:
        shift = (self.grid.cells(bands) * 8 // (self._memory // 16)).bit_length()
        return Survey(self._problem, penalties, bands, shift)
