"""Splitting a median's space on its columns, and branch-and-cut on what splitting leaves.

Where the bound mixes two medians, a column is half present. Deciding it costs a few rounds of the
recurrences, far less than a node of an LP that must rebuild the alignments from cliques.
"""

import math

import numpy as np

from ...core.errors import SolverError
from ...core.incumbent import Incumbent
from ...core.limits import Budget, Expired
from ...core.scip.rows import Rows
from ..ablation import Ablation
from ..arrays import Floats
from ..ilp.formulation import BYTES_PER_MATCH, is_integral
from .relaxation import MedianRelaxation
from .space import ParentBranch

# A column is split on if its mean presence is this far from both 0 and 1. A larger distance leaves
# more to SCIP.
_UNDECIDED = 0.1
# Each half of a split is credited with at least this share of the gap. A smaller share favours
# splits that raise both bounds.
_LEAST_GAIN = 0.02

# A fractional step is rounded up from each of these values in turn, to search for cuts.
_ROUNDINGS = (0.01, 0.3, 0.6)
# A cut must be violated by this much. Less admits more cuts, which move the bound less.
_VIOLATED = 1e-4


def branch_and_bound(
    root: MedianRelaxation, budget: Budget, most_parts: float, *, hasty: bool
) -> bool:
    """Improve the incumbent; whether the space is proven to hold nothing better.

    After the first bound it splits or solves at most `most_parts` subproblems; if `hasty`, only
    until it finds a better median.
    """
    incumbent, first_cost = root.incumbent, root.incumbent.cost
    root.ascend(root=True)
    parts, gains = [root], _Gains(root.space.size)
    while parts := [part for part in parts if not part.closed]:
        if most_parts < 1 or (hasty and incumbent.cost < first_cost):
            return False
        most_parts -= 1
        fits = sum(part.space.bytes for part in parts) < budget.memory // 4
        part = parts.pop()
        part.reduce()
        if part.closed:
            continue
        column = gains.best_column(part) if fits else None
        if column is None:
            _close_part(part, budget)
            continue
        halves = [part.within(*half) for half in part.space.decided(column)]
        for half in halves:
            half.ascend()
        gains.note(column, part, halves)
        parts += sorted(halves, key=lambda half: -half.bound)
    return True


class _Gains:
    """What share of the gap the splits on each column have closed, to choose the next one by."""

    def __init__(self, size: int) -> None:
        self._sums, self._counts = np.zeros(size), np.zeros(size)

    def best_column(self, part: MedianRelaxation) -> int | None:
        doubt = np.minimum(part.usual, 1 - part.usual) * part.space.parent_branch.undecided()
        if doubt.max(initial=0) <= _UNDECIDED:
            return None
        typical = (self._sums.sum() + 1) / (self._counts.sum() + 1)
        expected = (self._sums + typical) / (self._counts + 1)
        return int(np.argmax((doubt > _UNDECIDED) * doubt * expected))

    def note(self, column: int, part: MedianRelaxation, halves: list[MedianRelaxation]) -> None:
        gap = part.incumbent.cost - part.bound
        if gap > 0:
            shares = (min(max((half.bound - part.bound) / gap, _LEAST_GAIN), 1) for half in halves)
            self._sums[column] += math.sqrt(math.prod(shares))
            self._counts[column] += 1


def _close_part(part: MedianRelaxation, budget: Budget) -> None:
    """Close a subproblem by branch-and-cut; raise Expired if a limit comes first.

    Each branch has a pair's two labellings and its matching; the columns tie the branches together.
    """
    # Most medians never get here, and need not wait for SCIP to load.
    from ..ilp.branch_cut import solve_ilp

    survivors = part.reduce(budget.memory // (BYTES_PER_MATCH * len(part.space.tables)))
    if part.closed:
        return
    space, incumbent, tables = part.space, part.incumbent, []
    for sides, matches in zip(space.sides, survivors, strict=True):
        if matches is None:
            budget.out_of_memory()
            raise Expired
        tables.append((*sides, matches))

    def separate(point: Floats) -> list[Rows]:
        below = [cuts for child in space.children for cuts in child.separate(point, Ablation())]
        return [*below, _origin_cuts(space.parent_branch, point)]

    doubling = [child.doubling() for child in space.children]
    outcome = solve_ilp(
        part,
        space.cost,
        tables,
        budget,
        separate=separate,
        improve=lambda point: part.attempt(point[: space.size] > 0.5),
        rows=[space.parent_branch.links(), *space.inheritance(), *doubling],
    )
    if outcome.solution is not None:
        claimed = float(space.cost @ outcome.solution)
        incumbent.offer(outcome.solution[: space.size] > 0.5, [0.0] * len(tables))
        budget.poll()
        # The ILP's sum charges every column a loss and refunds it, so it errs on that scale too.
        error = max(incumbent.error, Incumbent(space.loss * space.size).error)
        if incumbent.cost - claimed > 2 * error:
            raise SolverError(f"the median costs {incumbent.cost!r}, but {claimed!r} in its ILP")
    if not outcome.finished:
        raise Expired


def _origin_cuts(parent_branch: ParentBranch, point: Floats) -> Rows:
    roundings = (0.5,) if is_integral(point) else _ROUNDINGS
    presence = point[: len(parent_branch.steps.genes)]
    found = sorted(
        {own for least in roundings for own in parent_branch.islands(point, presence, least)}
    )
    violated = parent_branch.inflow(found).violation(point) > _VIOLATED
    return parent_branch.inflow([own for own, cut in zip(found, violated, strict=True) if cut])
