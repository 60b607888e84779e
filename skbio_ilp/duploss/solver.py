"""The exact solver for a pair of encoded genomes."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..core.limits import Budget
from .arrays import Expired, Ints, poller
from .bound import Relaxation, counting_bound
from .candidates import find_steps
from .costs import Costs, common_step
from .heuristic import Heuristic
from .labelling import Method
from .space import Labels, Record, Space, diagonal_band

_BYTES_PER_CELL = 16  # A table and its narrowed successor exist side by side.
_BYTES_PER_MATCH = 2000


@dataclass(frozen=True, eq=False)
class Solution:
    """A labelled alignment: the k-th kept gene of `a` is matched to the k-th of `b`."""

    a: Labels
    b: Labels
    cost: float
    bound: float
    optimal: bool
    stats: dict[str, Any]


def solve(
    a: Ints, b: Ints, costs: Costs, budget: Budget, *, inverted: bool, method: Method
) -> Solution:
    """Find the cheapest labelled alignment, or the best that the budget allows."""
    labels = _common_ends(a, b)
    record = Record(costs.loss * (len(a) + len(b) - 2 * len(labels[0].kept)))
    stats: dict[str, Any] = {}
    if not record.proven:
        with suppress(Expired):
            _search(a, b, costs, inverted, record, method, budget, stats)
    if record.tilings is not None:
        labels = Labels.of(record.tilings[0]), Labels.of(record.tilings[1])
    return Solution(*labels, record.cost, record.bound, record.proven, stats)


def _common_ends(a: Ints, b: Ints) -> tuple[Labels, Labels]:
    """The answer when there is no time for any other: match the common prefix and suffix."""

    def agreement(x: Ints, y: Ints) -> int:
        size = min(len(x), len(y))
        return int(np.argmin(np.append(x[:size] == y[:size], False)))

    prefix = agreement(a, b)
    suffix = agreement(a[prefix:][::-1], b[prefix:][::-1])
    first, second = (Labels((*range(prefix), *range(n - suffix, n))) for n in (len(a), len(b)))
    return first, second


def _search(
    genes_a: Ints,
    genes_b: Ints,
    costs: Costs,
    inverted: bool,
    record: Record,
    method: Method,
    budget: Budget,
    stats: dict[str, Any],
) -> None:
    poll, n, m = poller(budget), len(genes_a), len(genes_b)
    a, b = (
        find_steps(genes, costs, inverted=inverted, memory=budget.memory // 3, poll=poll)
        for genes in (genes_a, genes_b)
    )
    stats["candidates"] = int(a.copied.sum() + b.copied.sum())
    record.step = common_step({*np.unique(a.cost).tolist(), *np.unique(b.cost).tolist()})
    cells = max(budget.memory - a.bytes - b.bytes, budget.memory // 3) // _BYTES_PER_CELL
    heuristic = Heuristic(record)
    relaxation = Relaxation(
        Space(a, b, *diagonal_band(n, m, cells), poll), record, heuristic, budget
    )
    complete = a.complete and b.complete
    if complete and not method.force_ilp:
        record.raise_bound(counting_bound(a, b, costs.loss, inverted=inverted))
    exact = complete and (n + 1) * (m + 1) <= cells
    if not method.force_ilp:
        bound = _first_solutions(relaxation.space, record, heuristic, exact=exact)
        stats["recurrence_bound"] = bound if exact else None
    if record.proven:
        return
    if not exact:
        budget.out_of_memory()
        return

    if method.lagrangian and not method.force_ilp:
        relaxation.reduce()
        relaxation.ascend(method)
        stats.update(lagrangian_bound=record.bound, lagrangian_rounds=relaxation.rounds)
        if record.proven:
            return
    matches = relaxation.reduce(budget.memory // _BYTES_PER_MATCH)
    if matches is None:
        budget.out_of_memory()
        return
    # Most pairs end above, and need not wait for SCIP to load.
    from .branch_cut import close_gap

    rows = [relaxation.penalties.active()]
    stats.update(close_gap(relaxation.space, matches, rows, record, heuristic, method, budget))


def _first_solutions(space: Space, record: Record, heuristic: Heuristic, *, exact: bool) -> float:
    """Run the plain recurrence and the heuristic; return the recurrence's value."""
    heuristic.left_to_right(space)
    if record.proven:
        return record.bound
    bound, taken = space.cheapest(space.cost)
    if exact:
        record.raise_bound(bound)
    if not record.proven:
        heuristic.repair(space, taken, patience=2)
    return bound
