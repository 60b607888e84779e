"""The Lagrangian relaxation: a bound, and the cells that a better alignment can still use."""

import math

from ._ascent import Ascent
from ._order import Penalties
from ._paths import CELL_BYTES, best_paths
from ._problem import Problem
from ._suffixes import SUFFIX_BYTES, Suffixes
from ._survey import Survey
from .arrays import Ints
from .bands import Grid
from .incumbent import Incumbent

_BYTES_PER_INEQUALITY = 250
_MOST_HALVINGS = 12


class Relaxation:
    """`penalties` are the best multipliers so far, and `bound` is theirs.

    `places` are the pairs' best paths at the last step, once there was one.
    """

    def __init__(
        self, problem: Problem, grid: Grid, incumbent: Incumbent, unit: float, memory: int
    ) -> None:
        self.grid = grid
        self._problem, self._incumbent, self._memory = problem, incumbent, memory
        self.ascent = Ascent(problem, unit, memory // 4 // _BYTES_PER_INEQUALITY)
        self.penalties = self.ascent.penalties
        self.places: Ints | None = None
        self._survey = self._surveyed(self.penalties, grid.full())

    @property
    def bound(self) -> float:
        return self._survey.bound

    def improve(self, steps: int) -> None:
        safe = self._survey.bands_within(self.bound - self._incumbent.target)
        if self.grid.largest(safe) * CELL_BYTES > self._memory // 4:
            raise MemoryError
        best, least = self.penalties, math.inf
        for _ in range(steps):
            penalties = self.ascent.penalties
            values, self.places = best_paths(self._problem, penalties, safe)
            value = penalties.constant + values.sum()
            if value < least:
                best, least = penalties, value
            if value < self._incumbent.target:
                break
            self.ascent.step(self.places)
        survey = self._surveyed(best, safe)
        if survey.bound < self.bound:
            self.penalties, self._survey = best, survey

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
        survey = Survey(self._problem, penalties, bands, shift)
        self._incumbent.limit(survey.bound)
        return survey
