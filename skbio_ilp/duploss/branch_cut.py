"""Branch-and-cut on the steps and matches that survive the reduction."""

from contextlib import suppress
from typing import Any

import numpy as np

from ..core.limits import Budget
from ..core.scip.branch_cut import Rows, branch_and_cut
from .arrays import Expired, Floats, Ints
from .heuristic import Heuristic
from .labelling import Method, is_integral
from .matching import Matching
from .space import Record, Space

_RESOLUTION = 1e5


def close_gap(
    space: Space,
    matches: Ints,
    known_rows: list[Rows],
    record: Record,
    heuristic: Heuristic,
    method: Method,
    budget: Budget,
) -> dict[str, Any]:
    """Improve `record` until it is proven or the budget is spent; return SCIP's statistics."""
    step_count = len(space.cost)
    matching = Matching(*space.sides, matches, step_count, space.poll)
    rows = [*(side.tiling() for side in space.sides), *matching.links(), *known_rows]
    if method.doubling:
        rows += [side.doubling() for side in space.sides]

    unit = record.step or _unit(space.cost)

    def separate(point: Floats) -> list[Rows]:
        cuts = []
        # The driver trusts no answer that it gets after the budget has run out.
        with suppress(Expired):
            if method.cliques or is_integral(point):
                cuts.append(matching.cliques(point))
            for side in space.sides:
                cuts += side.separate(point, method)
        return cuts

    def improve(point: Floats) -> float:
        with suppress(Expired):
            heuristic.round(space, point)
        return record.cost / unit

    def describe(cost: float, bound: float) -> str:
        return f"cost {cost * unit:g}, bound {max(bound * unit, record.bound):g}"

    outcome = branch_and_cut(
        np.concatenate([space.cost / unit, np.zeros(len(matches))]),
        rows,
        separate,
        budget,
        cutoff=record.cost / unit,
        step=1 if record.step else None,
        heuristic=None if method.force_ilp else improve,
        priorities=np.arange(step_count + len(matches)) < step_count,
        describe=describe,
    )
    if outcome.solution is not None:
        record.offer(space, outcome.solution[:step_count] > 0.5)
    record.raise_bound(record.cost if outcome.finished else outcome.bound * unit)
    root = outcome.stats["root_bound"]
    return outcome.stats | {"root_bound": None if root is None else root * unit}


def _unit(costs: Floats) -> float:
    """What to count costs in, so that SCIP's absolute tolerances hide no event or difference."""
    positive = costs[costs > 0]
    return float(min(positive.min(), positive.max() / _RESOLUTION)) if len(positive) else 1.0
