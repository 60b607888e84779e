"""The best signing found so far."""

from collections.abc import Callable

import numpy as np

from ._signs import Annealer, Signings
from .arrays import FREE, MINUS, PLUS, Floats, Signs
from .strips import Collapsed

_POLISH_SWEEPS = 150
_COLD = 0.06


def rounded(signs: Signs, support: Floats) -> Signs:
    """Complete a partial signing the way a fractional packing leans."""
    return np.where(signs == FREE, support[MINUS] > support[PLUS], signs).astype(np.int8)


class Incumbent:
    """Takes offers of full signings, and improves them by local search."""

    def __init__(self, problem: Collapsed, expired: Callable[[], bool]) -> None:
        self._fixed = problem.fixed
        self._expired = expired
        self._annealer = Annealer(problem.genes, problem.fixed)
        self.signings = Signings(problem.genes, problem.doubles)
        self.signs: Signs = np.where(problem.fixed == FREE, PLUS, problem.fixed).astype(np.int8)
        self.distance = self.signings.distance(self.signs)

    def offer(self, signs: Signs) -> None:
        """Keep the signing if it is better, after flipping any signs that clear its hurdles."""
        signs = signs.copy()
        distance = self.signings.distance(signs)
        for position in self.signings.by_hurdles(signs, self._fixed):
            if self._expired():
                break
            signs[position] ^= 1
            flipped = self.signings.distance(signs)
            if flipped < distance:
                distance = flipped
            else:
                signs[position] ^= 1
        if distance < self.distance:
            self.signs, self.distance = signs, distance

    def polish(self, start: Signs, most_cycles: int) -> None:
        """Look for more cycles among the edges that a good packing leaves unused."""
        self.offer(
            self._annealer.run(start, _POLISH_SWEEPS, _COLD, _COLD, most_cycles, self._expired)
        )

    def anneal(self, start: Signs, sweeps: int, most_cycles: int) -> None:
        """Anneal from `start`, stopping early at a known bound on the cycles."""
        # The more genes, the more ways a broken cycle has to get lost, so the colder it must be.
        hot = 1 / np.log(len(start) + 10)
        self.offer(
            self._annealer.run(start, sweeps, 1.1 * hot, 0.8 * hot, most_cycles, self._expired)
        )
