"""The probability of each match of two sequences, within a band.

The bands of long or many sequences follow a `Guide` of quick alignments. They decide which matches
exist, so a guide must never depend on a time or memory limit.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ...core.limits import Poll
from ..arrays import Ints, Layout, Longs
from ..pairwise._clock import Clock
from ..progressive._profile import Profile
from ..progressive.aligner import Path, ProgressiveAligner
from ..scoring.objective import Objective
from ..trace.graph import Edges
from ._probabilities import forward_backward
from .model import Description, Model, Singles

#: Less likely matches are left out. A lower limit makes every later step slower.
LEAST_CHANCE = 0.01
# This many rows share their columns, so that one matrix product scores them. Larger blocks waste
# more cells.
_BLOCK = 32
_MOST_SCORE = 40  # This cap is far above any real match's score, and far below an overflow.


# One merge of a guide fills at most this many cells; with charged ends, this many for each residue.
_MOST_CELLS, _END_TO_END_WIDTH = 100_000_000, 500


@dataclass(frozen=True, eq=False)
class Band:
    """Row i has the columns `lows[i]:highs[i]`. They change only after a `block` of rows."""

    lows: Longs
    highs: Longs
    block: int

    @classmethod
    def whole(cls, rows: int, columns: int) -> Self:
        return cls(np.zeros(rows, np.int64), np.full(rows, columns), rows)

    @classmethod
    def around(cls, places: Longs, columns: int, radius: int) -> Self:
        """The cells near a path that has passed `places[i]` columns before row i."""
        rows = len(places)
        tops = np.arange(0, rows, _BLOCK)
        lows = places[np.maximum(tops - radius // 2, 0)] - radius // 2
        highs = places[np.minimum(tops + _BLOCK + radius // 2, rows - 1)] + radius // 2 + 1
        lows, highs = np.clip(lows, 0, columns - 1), np.minimum(highs, columns)
        return cls(lows.repeat(_BLOCK)[:rows], highs.repeat(_BLOCK)[:rows], _BLOCK)

    @cached_property
    def ends(self) -> Longs:
        """The cells up to and including each row."""
        return np.cumsum(self.highs - self.lows)

    @cached_property
    def origins(self) -> Longs:
        return self.ends - self.highs

    def margins(self, rows: Ints, columns: Ints, width: int) -> Longs:
        """How far cells are from the band's sides, where those are not the table's."""
        lows, highs = self.lows[rows], self.highs[rows]
        left = np.where(lows > 0, columns - lows, width)
        return np.minimum(left, np.where(highs < width, highs - 1 - columns, width))


@dataclass(frozen=True, eq=False)
class Pair:
    these: Description
    those: Description
    band: Band

    def odds(self, model: Model) -> Singles:
        band, scores = self.band, np.empty(self.band.ends[-1], np.float32)
        weighted = self.these.vectors * model.metric
        for top in range(0, len(weighted), band.block):
            rows = weighted[top : top + band.block]
            columns = self.those.vectors[band.lows[top] : band.highs[top]]
            cells = scores[band.origins[top] + band.lows[top] :][: len(rows) * len(columns)]
            np.matmul(rows, columns.T, out=cells.reshape(len(rows), len(columns)))
        return np.asarray(
            np.exp(np.clip(scores, -_MOST_SCORE, _MOST_SCORE, out=scores), out=scores)
        )

    def matches(self, model: Model, clock: Clock) -> tuple[float, Edges]:
        """The logarithm of the sum over the band, and the likely matches by their positions."""
        band = self.band
        factors = self.these.factors, self.those.factors
        total, chances, _ = forward_backward(
            self.odds(model), band.origins, band.lows, band.highs, *factors, clock
        )
        cells = np.flatnonzero(chances >= LEAST_CHANCE)
        rows = np.searchsorted(band.ends, cells, "right")
        columns = cells - band.origins[rows]
        return total, (rows.astype(np.intc), columns.astype(np.intc), chances[cells])


@dataclass(frozen=True, eq=False)
class Guide:
    """One or two quick alignments, and the first `radius` of the bands around them."""

    layouts: list[Layout]
    radius: int

    @classmethod
    def of(cls, quick: Objective, radius: int, poll: Poll, memory: int) -> Self:
        """Cheap end gaps join overlapping reads, but also slide distant sequences apart.

        So an alignment in which two rows overhang each other is joined by one with charged ends.
        """
        layouts = [_Aligner(quick, _MOST_CELLS, poll, memory).layout]
        if _stagger(layouts[0]) > radius:
            charged = replace(quick, end_gaps=quick.inner_gaps)
            most_cells = min(_END_TO_END_WIDTH * max(quick.lengths), _MOST_CELLS)
            layouts.append(_Aligner(charged, most_cells, poll, memory).layout)
        return cls(layouts, radius)

    @cached_property
    def _before(self) -> list[Longs]:
        """For each layout, how many residues of a row come before each column."""
        return [layout.cumsum(axis=1) - layout for layout in self.layouts]

    def paths(self, s: int, t: int) -> list[Longs]:
        """The pair's path in the first layout, and in any other that strays far from that one."""
        first, *others = (
            before[t, layout[s]] for before, layout in zip(self._before, self.layouts, strict=True)
        )
        return [first, *(path for path in others if np.abs(path - first).max() > self.radius)]


class _Aligner(ProgressiveAligner):
    """A progressive alignment that fails when short of memory, and never narrows a merge."""

    def __init__(self, objective: Objective, most_cells: int, poll: Poll, memory: int) -> None:
        super().__init__(objective, np.ones(len(objective.codes), np.int64), poll, memory)
        self._most_cells, self._table_bytes = most_cells, memory
        self.build()

    def _merge(self, upper: Profile, lower: Profile, band: Ints) -> Path:
        if (band[1] - band[0] + 1).sum(dtype=np.int64) > self._table_bytes:
            raise MemoryError
        return super()._merge(upper, lower, band)


def _stagger(layout: Layout) -> int:
    """The most columns by which one row both starts and ends before another."""
    starts, ends = layout.argmax(axis=1), -layout[:, ::-1].argmax(axis=1)
    return int(np.minimum(starts[:, None] - starts, ends[:, None] - ends).max())
