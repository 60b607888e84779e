"""Approximate solutions of a large linear program, which prove nothing until they are certified.

The method is the restarted, reflected Halpern iteration of Lu and Yang (2024), "Restarted Halpern
PDHG for linear programming", with the diagonal steps of Pock and Chambolle (2011).
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from ...core.limits import Poll
from ..arrays import Floats, Mask
from ._halpern import Side

_STEP = 0.99
# Shorter dual steps than the usual balance give a better dual, which is all that a bound needs.
_BIAS = 0.6
_BETWEEN_CHECKS = 40


@dataclass
class Rows:
    """``matrix @ x >= floors``, with equality where `equal` is set."""

    matrix: csr_array
    floors: Floats
    equal: Mask


class Halpern:
    """Minimises ``costs @ x`` for ``0 <= x <= highs``, from a given primal and dual point.

    `weight` is the ratio of the dual's steps to the primal's, which each restart adjusts.
    """

    def __init__(
        self, rows: Rows, costs: Floats, highs: Floats, start: tuple[Floats, Floats], weight: float
    ) -> None:
        matrix, sizes = rows.matrix, abs(rows.matrix)
        self._sums = [np.maximum(sizes.sum(axis), 1) for axis in (0, 1)]
        lows, tops = np.where(rows.equal, -np.inf, 0), np.full(len(rows.equal), np.inf)
        self._sides = (
            Side(matrix.T.tocsr(), costs, 0 * costs, highs, 1 / self._sums[0], start[0]),
            Side(-matrix, -rows.floors, lows, tops, 1 / self._sums[1], start[1]),
        )
        self.solution, self.weight = list(start), weight
        self._age = self._steps = 0
        self._first = self._last = math.inf

    def run(self, steps: int, poll: Poll) -> None:
        """Improve `solution`, the primal and the dual point."""
        for _ in range(steps // _BETWEEN_CHECKS):
            if not self._age:
                self._first, self._last = self._measured_step(poll), math.inf
            for _ in range(_BETWEEN_CHECKS - 1):
                self._step(poll)
            residual = self._measured_step(poll)
            stalled = self._last < residual < 0.8 * self._first
            if residual < 0.2 * self._first or stalled or self._age > 0.36 * (self._steps + 200):
                self._restart()
            self._last = residual

    def _step(self, poll: Poll) -> None:
        poll()
        (primal, dual), pull = self._sides, 1 / (self._age + 2)
        primal.step(dual.point, _STEP / self.weight, pull)
        dual.step(primal.reflection, _STEP * self.weight, pull)
        self._age += 1
        self._steps += 1

    def _measured_step(self, poll: Poll) -> float:
        before = [np.array(side.point) for side in self._sides]
        self._step(poll)
        self.solution = [
            (old + side.reflection) / 2 for old, side in zip(before, self._sides, strict=True)
        ]
        primal, dual = self._squared_distances(before)
        return math.sqrt(self.weight * primal + dual / self.weight)

    def _squared_distances(self, points: list[Floats]) -> list[float]:
        sides = zip(self._sums, self.solution, points, strict=True)
        return [float((sums * (own - other) ** 2).sum()) for sums, own, other in sides]

    def _restart(self) -> None:
        primal, dual = self._squared_distances([np.asarray(side.anchor) for side in self._sides])
        if min(primal, dual) > 1e-8:
            self.weight = math.sqrt(self.weight * _BIAS * math.sqrt(dual / primal))
        for side, own in zip(self._sides, self.solution, strict=True):
            np.asarray(side.point)[:] = np.asarray(side.anchor)[:] = own
        self._age = 0
