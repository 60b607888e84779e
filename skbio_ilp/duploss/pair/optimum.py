"""The exact solvers for a pair of genomes and for a directed branch, which share one search.

On a directed branch, the child's genes are inherited or are copied from its own genes, and the
parent's other genes are lost.
"""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...core.limits import Budget, Expired
from .._subsequences import common_subsequence
from ..ablation import Ablation
from ..arrays import Floats, Ints
from ..branch import Branch, Genes, linear
from ..costs import Costs, common_step
from ..history import branch_history, check_histories
from ..precision import PATH_TIE, Tiers, finest_difference, stands_out
from .branch_and_bound import BranchAndBound, PairRelaxation, counting_bound
from .candidates import Steps, encode, find_steps, parent_steps
from .heuristic import Heuristic, first_space
from .space import BYTES_PER_CELL, Labels, PairIncumbent, space_within

# After a limit, a common subsequence is matched in at most this many pieces. More pieces cover more
# distant genomes, but overrun the limit further.
_MOST_PIECES = 32
_BYTES_PER_SLIDE, _BYTES_PER_PIECE = 16, 2**24


@dataclass(frozen=True, eq=False)
class Solution:
    """A labelled alignment: the k-th kept gene of `a` is matched to the k-th of `b`."""

    a: Labels
    b: Labels
    cost: float
    bound: float
    stats: dict[str, Any]


def solve(
    a: Ints, b: Ints, costs: Costs, budget: Budget, *, inverted: bool, ablation: Ablation
) -> Solution:
    """Find the cheapest labelled alignment, or the best that the budget allows."""
    labels = _common_ends(a, b)
    lost = len(a) + len(b) - 2 * len(labels[0].kept)
    if costs.loss * lost == 0:
        return Solution(*labels, 0.0, 0.0, {})
    memory, poll = budget.memory // 3, budget.poll
    try:
        steps = [find_steps(g, costs, inverted=inverted, memory=memory, poll=poll) for g in (a, b)]
    except Expired:
        labels = _or_common_subsequence(labels, a, b, costs, budget)
        return Solution(*labels, _price(labels, len(a) + len(b), costs), 0.0, {})

    size, menu = len(a) + len(b), np.union1d(*(np.unique(side.cost) for side in steps))
    tiers = Tiers(menu, size)
    steps = [replace(side, cost=tiers.milder(side.cost)) for side in steps]
    loss = float(tiers.milder(np.array([costs.loss]))[0])
    incumbent = PairIncumbent(loss * lost)
    stats = search(steps[0], steps[1], loss, incumbent, ablation, budget)
    error = max(max(2 * PATH_TIE, size * math.ulp(1)) * incumbent.cost, stats.pop("tolerance", 0.0))
    _allow_for(error, incumbent, menu[tiers.milder(menu) <= incumbent.cost + error], budget)
    if incumbent.tilings is not None:
        labels = Labels.of(incumbent.tilings[0]), Labels.of(incumbent.tilings[1])
    if not incumbent.closed:
        labels = _or_common_subsequence(labels, a, b, costs, budget)
    cost = _price(labels, size, costs)
    unproven = min(tiers.given_bound(incumbent.bound), math.nextafter(cost, 0))
    return Solution(*labels, cost, cost if incumbent.closed else unproven, stats)


def _allow_for(error: float, incumbent: PairIncumbent, costs: Floats, budget: Budget) -> None:
    """Lower the bound by the search's error, unless costs differ by too much for it to matter."""
    blurred = not stands_out(finest_difference(costs), error)
    if blurred and incumbent.closed:
        budget.out_of_precision()
    if blurred or not (incumbent.closed or incumbent.step):
        incumbent.bound = max(0.0, incumbent.bound - error)


def _price(labels: tuple[Labels, Labels], genes: int, costs: Costs) -> float:
    lengths = [copy.stop - copy.start for side in labels for copy in side.copies]
    lost = genes - sum(lengths) - 2 * len(labels[0].kept)
    return math.fsum([*map(costs.duplication, lengths), *[costs.loss] * lost])


def _common_ends(a: Ints, b: Ints) -> tuple[Labels, Labels]:
    """The first answer: match the common prefix and suffix."""

    def agreement(x: Ints, y: Ints) -> int:
        size = min(len(x), len(y))
        return int(np.argmin(np.append(x[:size] == y[:size], False)))

    prefix = agreement(a, b)
    suffix = agreement(a[prefix:][::-1], b[prefix:][::-1])
    first, second = (Labels((*range(prefix), *range(n - suffix, n))) for n in (len(a), len(b)))
    return first, second


def _or_common_subsequence(
    labels: tuple[Labels, Labels], a: Ints, b: Ints, costs: Costs, budget: Budget
) -> tuple[Labels, Labels]:
    """Return `labels`, unless losing all genes outside a common subsequence costs less."""
    if budget.memory < min(_BYTES_PER_SLIDE * len(a) * len(b), _BYTES_PER_PIECE):
        return labels
    masks = common_subsequence(a, b, _MOST_PIECES)
    first, second = (Labels(tuple(np.flatnonzero(mask).tolist())) for mask in masks)
    return min(labels, (first, second), key=lambda own: _price(own, len(a) + len(b), costs))


def search(
    a: Steps, b: Steps, loss: float, incumbent: PairIncumbent, ablation: Ablation, budget: Budget
) -> dict[str, Any]:
    """Improve `incumbent` over the alignments of two genomes' steps, and return statistics.

    It ends when the incumbent is proven or the budget is spent. With `parent_steps` on one side and
    steps without losses on the other, the optimum is the cost of a directed branch.
    """
    stats: dict[str, Any] = {"candidates": int(a.copied.sum() + b.copied.sum())}
    incumbent.divisor = common_step({*np.unique(a.cost).tolist(), *np.unique(b.cost).tolist()})
    complete, heuristic, poll = a.complete and b.complete, Heuristic(incumbent), budget.poll
    cells = max(budget.memory - a.bytes - b.bytes, budget.memory // 3) // BYTES_PER_CELL
    with suppress(Expired):
        if ablation.force_ilp:
            space = space_within(a, b, math.inf, cells, poll) if complete else None
        else:
            if complete:
                incumbent.raise_bound(counting_bound(a, b, loss, poll))
            space = first_space(a, b, heuristic, cells, budget)
            stats["recurrence_bound"] = incumbent.bound
        if incumbent.closed:
            return stats
        if space is None:
            budget.out_of_memory()
            return stats
        root = PairRelaxation(space, heuristic, budget)
        # Without this reference, the first reduction frees the whole table.
        del space
        BranchAndBound(heuristic, ablation, budget, stats).close(root)
    return stats


def cheapest_branch(
    parent: Genes,
    child: Genes,
    costs: Costs,
    budget: Budget,
    *,
    inverted: bool,
    below: float = math.inf,
    ablation: Ablation | None = None,
) -> tuple[Branch | None, bool]:
    """The best history found that costs less than `below`, if any, and whether that is proven.

    A parent may be unable to explain a child at any cost.
    """
    if below <= 0:
        return None, True
    if parent == child:
        return Branch((), 0.0), True
    above, own = encode(parent, child)
    if not np.isin(own >> inverted, above >> inverted).all():
        return None, True
    try:
        steps = find_steps(
            own,
            costs,
            inverted=inverted,
            memory=budget.memory // 3,
            poll=budget.poll,
            losses=False,
        )
    except Expired:
        return None, False
    inherited = parent_steps(above, costs)
    dearest = costs.loss * len(parent) + steps.cost.max(initial=0) * len(child)
    ceiling = min(below, 2 * dearest or 1.0)
    # The incumbent would take a cost just above a multiple of the step for that multiple.
    if step := common_step({*np.unique(steps.cost).tolist(), costs.loss}):
        ceiling = step * math.ceil(ceiling / step)
    incumbent = PairIncumbent(ceiling)
    search(inherited, steps, costs.loss, incumbent, ablation or Ablation(), budget)
    if incumbent.tilings is None or incumbent.cost >= below:
        return None, incumbent.closed
    kept, labels = (Labels.of(tiling) for tiling in incumbent.tilings)
    fates = dict(zip(kept.kept, labels.kept, strict=True))
    events = branch_history([fates.get(k) for k in range(len(parent))], labels, len(child))
    check_histories(
        linear(parent), [(events, linear(child))], incumbent.cost, costs, inverted=inverted
    )
    return Branch(events, costs.of(events)), incumbent.closed
