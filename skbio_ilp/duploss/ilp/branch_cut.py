"""Branch-and-cut on the steps and matches that survive the reduction, for a pair or a median."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ...core.limits import Budget
from ...core.scip.branch_cut import Outcome, Rows, branch_and_cut, resolution
from ..arrays import Floats, Ints
from ..lagrangian import LagrangianBound, padded
from .formulation import Matching, StepRows, is_integral

# The most expensive step costs at least this many units in SCIP. More units show finer differences,
# but strain the LP numerically.
_RESOLUTION = 1e5


def solve_ilp(
    relaxation: LagrangianBound,
    cost: Floats,
    tables: Sequence[tuple[StepRows, StepRows, Ints]],
    budget: Budget,
    *,
    separate: Callable[[Floats], list[Rows]],
    improve: Callable[[Floats], None] | None,
    rows: Sequence[Rows] = (),
    cliques: bool = True,
    describe: Callable[[float, float], str] = "cost {:g}, bound {:g}".format,
) -> Outcome:
    """Seek a solution that beats the incumbent. The outcome's statistics include its tolerance.

    Each table is two labellings and their matches. `cost` prices the variables up to the last
    step, and those of the matches follow. Tilings, links and cliques are added to the caller's
    `rows` and cuts. `improve` may offer the incumbent a solution near an LP point.
    """
    incumbent, matchings, count = relaxation.incumbent, [], len(cost)
    for a, b, matches in tables:
        matchings.append(Matching(a, b, matches, count, budget.poll))
        count += len(matches)
    unit = incumbent.divisor or _cost_unit(np.abs(cost))

    def cuts(point: Floats) -> list[Rows]:
        crossing = matchings if cliques or is_integral(point) else []
        return [matching.cliques(point) for matching in crossing] + separate(point)

    def heuristic(point: Floats) -> float:
        if improve:
            improve(point)
        return incumbent.cost / unit

    # SCIP decides a median's columns first, then the steps, then the matches.
    variables, first_step = np.arange(count), tables[0][0].offset
    outcome = branch_and_cut(
        padded(cost / unit, count),
        [
            *(side.tiling() for a, b, _ in tables for side in (a, b)),
            *(links for matching in matchings for links in matching.links()),
            *rows,
            relaxation.penalties.active(),
        ],
        cuts,
        budget,
        cutoff=incumbent.cost / unit,
        step=1 if incumbent.divisor else None,
        heuristic=heuristic,
        priorities=np.sum([variables < first_step, variables < len(cost)], axis=0),
        eager_cuts=True,
        describe=lambda best, bound: describe(best * unit, bound * unit),
    )
    # Where the reduction has left no variable, SCIP has compared no costs.
    is_exact = incumbent.divisor or not count
    outcome.stats["tolerance"] = 0.0 if is_exact else unit * resolution(cost / unit)
    solution = None if outcome.solution is None else outcome.solution[: len(cost)]
    return replace(outcome, solution=solution, bound=outcome.bound * unit)


def _cost_unit(costs: Floats) -> float:
    """What to count costs in, so that SCIP's absolute tolerances hide no event or difference."""
    positive = costs[costs > 0]
    return float(min(positive.min(), positive.max() / _RESOLUTION)) if len(positive) else 1.0
