"""An objective's gap costs as tables, and the scale of its scores."""

from dataclasses import dataclass

import numpy as np

from ..core.limits import Budget
from ._clock import Expired
from .arrays import Floats
from .gaps import GapPrices, GapTable
from .objective import Objective

_BYTES_PER_ROW = 60
_STEPS_PER_UNIT = (1, 2, 4, 5, 10, 20, 100)


@dataclass(frozen=True, eq=False)
class Tables:
    """
    Attributes
    ----------
    gaps
        Inner and end gaps, by the sequence with the residues and the one with the gap.
    size
        The bytes that they take.
    step
        A number that divides every alignment's score, if one was found.
    unit
        A typical difference between two ways to place a residue. It only steers the effort.
    gapless, gap_rate
        By pair: a path with g residues against gaps scores at most ``gapless - gap_rate * g``.
    """

    gaps: dict[tuple[int, int], tuple[GapTable, GapTable]]
    size: int
    step: float | None
    unit: float
    gapless: Floats
    gap_rate: Floats

    def most_gaps(self, least: Floats) -> Floats:
        """How many residues can stand against gaps on a path of each pair that scores `least`."""
        unlimited = np.full(len(least), np.inf)
        return np.asarray(
            np.divide(self.gapless - least, self.gap_rate, unlimited, where=self.gap_rate > 0)
        )


def tabulate(objective: Objective, budget: Budget) -> Tables:
    """Raises `Expired` or `MemoryError` if the budget does not allow for the tables."""
    lengths = objective.lengths
    kinds = list(dict.fromkeys([objective.inner_gaps, objective.end_gaps]))
    size = 8 * (len(lengths) - 1) * sum((length + 1) ** 2 for length in lengths)
    size *= sum(prices.positional for prices in kinds)
    if size + _BYTES_PER_ROW * len(lengths) * sum(lengths) // 2 > budget.memory // 2:
        raise MemoryError
    shared = {p: _by_length(p, max(lengths), budget) for p in kinds if not p.positional}
    free = GapTable.by_length(np.zeros(max(lengths) + 1))
    gaps = {}
    for pair in objective.pairs:
        for s, t in (pair, pair[::-1]):
            tables = [
                (shared.get(prices) or _by_position(prices, s, t, lengths[s], budget))
                if objective.weights[pair]
                else free
                for prices in kinds
            ]
            gaps[s, t] = tables[0], tables[-1]
    used = {table for both in gaps.values() for table in both}
    scores = [objective.matrix, *objective.pair_scores.values()]
    steps = _step([*scores, *(table.cost for table in used)]), _step([objective.weights])
    step = steps[0] * steps[1] if steps[0] and steps[1] else None
    unit = _unit(objective, [inner for inner, _ in gaps.values()])
    return Tables(gaps, size, step, unit, *_path_limits(objective, used))


def _path_limits(objective: Objective, used: set[GapTable]) -> tuple[Floats, Floats]:
    cheapest = min(
        0.0 if table.stride else (table.cost[1:] / np.arange(1, len(table.cost))).min()
        for table in used
    )
    first, second = np.array(objective.pairs).T
    lengths, weights = np.array(objective.lengths), objective.weights[first, second]
    highest = objective.matrix.max()
    own = {pair: scores.max() for pair, scores in objective.pair_scores.items()}
    half_match = np.array([own.get(pair, highest) for pair in objective.pairs]) / 2
    return weights * half_match * (lengths[first] + lengths[second]), weights * (
        half_match + cheapest
    )


def _by_length(prices: GapPrices, longest: int, budget: Budget) -> GapTable:
    cost = np.zeros(longest + 1)
    for length in range(1, longest + 1):
        if budget.expired():
            raise Expired
        cost[length] = prices.of_length(length)
    return GapTable.by_length(cost)


def _by_position(prices: GapPrices, s: int, t: int, length: int, budget: Budget) -> GapTable:
    cost = np.zeros((length + 1, length + 1))
    for start in range(length):
        for stop in range(start + 1, length + 1):
            if budget.expired():
                raise Expired
            cost[start, stop - start] = prices(s, start, stop, t)
    return GapTable.by_position(cost)


def _step(arrays: list[Floats]) -> float | None:
    for parts in _STEPS_PER_UNIT:
        scaled = (array * parts for array in arrays)
        if all(np.allclose(values, np.rint(values), rtol=1e-15, atol=0) for values in scaled):
            return 1 / parts
    return None


def _unit(objective: Objective, inner: list[GapTable]) -> float:
    weights = objective.weights[np.triu_indices(len(objective.weights), 1)]
    scores = next(iter(objective.pair_scores.values()), objective.matrix)
    spread = np.abs(scores - _middle(scores))
    opening = _middle(np.array([table.cost.flat[1] for table in inner]))
    typical = _middle(spread[spread > 0]) if spread.any() else opening
    return min(max(typical, opening / 5), 8 * typical) * float(weights.mean()) or 1.0


def _middle(values: Floats) -> float:
    # np.median would load numpy.ma, which takes longer than a small alignment.
    return float(np.partition(values, values.size // 2, axis=None)[values.size // 2])
