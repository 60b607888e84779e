"""The best signing found so far."""

from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from ...core.incumbent import Incumbent
from ...core.limits import Expired, Poll
from ..arrays import FREE, MINUS, PLUS, Floats, Signs
from ._signs import Annealer, Signings
from .strips import Collapsed

# A flip can cost a pass over the whole order, so on a long one annealing would hold up the LP.
_MOST_ANNEALING_WORK, _FEWEST_PASSES = 10**8, 3
# Annealing cools between these multiples of 1 / log(genes + _SMALL_ORDER). The more genes, the more
# ways a broken cycle has to get lost, so the colder it must be.
_HOT, _COLD, _SMALL_ORDER = 1.1, 0.8, 10
# Polishing takes a step for so many genes, and so many times more while it rivals the best signing.
# More steps get more out of one packing, and leave time for fewer packings.
_GENES_PER_STEP, _PERSISTENCE = 12, 5
# Each step reworks a number of cycles in this range: more allow more, but are harder to regain.
_RELEASED_CYCLES = (12, 32)
# Noise of up to this many red edges varies the cycles that are released, at the price of releasing
# shorter ones.
_LENGTH_NOISE = 10
# One step's passes and temperature suffice to rebuild the released cycles, but not to scatter them.
_POLISH_PASSES, _WARM = 300, 0.18


def rounded(signs: Signs, support: Floats) -> Signs:
    """Complete a partial signing the way a fractional packing leans."""
    return np.where(signs == FREE, support[MINUS] > support[PLUS], signs).astype(np.int8)


class BestSigning(Incumbent):
    """Takes offers of full signings, and improves them by local search. `cost` is the distance.

    Local search that the budget stops still offers what it has reached.
    """

    cost: int
    bound: int

    def __init__(self, problem: Collapsed, poll: Poll) -> None:
        self._fixed = problem.fixed
        self._free: NDArray[np.bool_] = problem.fixed == FREE
        self._poll = poll
        self._annealer = Annealer(problem.genes)
        self._rng = np.random.default_rng(0)
        self.signings = Signings(problem.genes, problem.doubles)
        self.signs: Signs = np.where(self._free, PLUS, problem.fixed).astype(np.int8)
        super().__init__(self.signings.distance(self.signs), bound=0, divisor=1)

    def offer(self, signs: Signs) -> None:
        """Keep the signing if it is better, after flipping any signs that clear its hurdles."""
        signs = signs.copy()
        distance = self.signings.distance(signs)
        with suppress(Expired):
            for position in self.signings.by_hurdles(signs, self._fixed):
                self._poll()
                signs[position] ^= 1
                flipped = self.signings.distance(signs)
                if flipped < distance:
                    distance = flipped
                else:
                    signs[position] ^= 1
        if distance < self.cost:
            self.signs, self.cost = signs, distance

    def polish(self, start: Signs) -> None:
        """Rework the long cycles of a good signing, and keep at it if that rivals the best."""
        signs, size = start.copy(), len(start)
        steps = size // _GENES_PER_STEP + 1
        with suppress(Expired):
            for step in range(_PERSISTENCE * steps):
                distance = self.signings.distance(signs)
                if distance <= self.bound or (step >= steps and distance > self.cost):
                    break
                self._poll()
                movable = self._within_long_cycles(signs)
                self._annealer.run(signs, movable, _POLISH_PASSES, _WARM, _WARM, size, self._poll)
        self.offer(signs)

    def _within_long_cycles(self, signs: Signs) -> NDArray[np.bool_]:
        """The free positions that only some of the longest cycles pass, chosen with noise."""
        labels = self.signings.cycle_labels(signs)
        _, cycle, lengths = np.unique(labels, return_inverse=True, return_counts=True)
        longest = np.argsort(-lengths - _LENGTH_NOISE * self._rng.random(len(lengths)))
        released = np.zeros(len(lengths), dtype=np.bool_)
        released[longest[: self._rng.integers(*_RELEASED_CYCLES)]] = True
        return released[cycle] & np.roll(released[cycle], 1) & self._free

    def anneal(self, start: Signs, passes: int, most_cycles: int) -> None:
        """Anneal from `start`, stopping early at a known bound on the cycles."""
        signs, size = start.copy(), len(start)
        affordable = _MOST_ANNEALING_WORK // (size * int(self._free.sum()))
        passes = min(passes, _FEWEST_PASSES + affordable)
        scale = 1 / np.log(size + _SMALL_ORDER)
        hot, cold = _HOT * scale, _COLD * scale
        with suppress(Expired):
            self._annealer.run(signs, self._free, passes, hot, cold, most_cycles, self._poll)
        self.offer(signs)
