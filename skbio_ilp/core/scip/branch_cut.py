"""Branch-and-cut over arrays: minimise ``costs @ x`` for x in [0, 1], under a budget."""

import math
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..limits import Budget
from ._search import Problem, Search, resolution
from .rows import Point, Rows

__all__ = ["Outcome", "Point", "Rows", "branch_and_cut", "ilp_bytes", "resolution"]

# Polling more often stops a search sooner, but takes the interpreter from the callbacks more often.
_POLL_SECONDS = 0.02
# A stopped search gets this long to end. A longer wait overruns the limit, and a shorter one leaves
# its thread running.
_GRACE_SECONDS = 0.4
_BYTES_PER_LINE = 2000
_BYTES_PER_ENTRY = 150


@dataclass(frozen=True, eq=False)
class Outcome:
    """The end of a search.

    Attributes
    ----------
    solution
        The best point found, if it beats the cutoff and everything the heuristic reported.
    bound
        No solution costs less. At most the cutoff; minus infinity if nothing is known.
    finished
        Whether the search was complete: `solution`, or else the caller's own best, is optimal.
        That is exact with a step, and holds to `resolution` without. If the costs span too many
        digits for either, the search is unfinished and the budget is out of precision.
    stats
        ``variables``, ``rows``, ``nodes``, ``root_bound`` (or None) and ``cuts`` by family.
    """

    solution: Point | None
    bound: float
    finished: bool
    stats: dict[str, Any]


def ilp_bytes(variables: int, rows: int, entries: int) -> int:
    """About what an ILP of this size takes in SCIP, its LP solver and their Python wrappers."""
    return _BYTES_PER_LINE * (variables + rows) + _BYTES_PER_ENTRY * entries


def branch_and_cut(
    costs: ArrayLike,
    rows: Sequence[Rows],
    separate: Callable[[Point], Iterable[Rows]],
    budget: Budget,
    *,
    cutoff: float = math.inf,
    continuous: ArrayLike | None = None,
    step: float | None = None,
    heuristic: Callable[[Point], float] | None = None,
    priorities: ArrayLike | None = None,
    eager_cuts: bool = False,
    most_nodes: int | None = None,
    describe: Callable[[float, float], str] | None = None,
) -> Outcome:
    """Find the cheapest point that satisfies `rows` and that `separate` accepts.

    The callbacks run in a worker thread, one at a time; an exception in one is raised here,
    except `Expired`, which leaves the search unfinished.

    Parameters
    ----------
    costs
        One for each variable.
    rows
        The constraints that are known from the start.
    separate
        Returns globally valid rows that a point violates (by more than 1e-5). It is also the
        feasibility check, so it must miss nothing at an integral point.
    budget
        Stops the search on time, memory or Ctrl-C, and shows its progress.
    cutoff
        Only solutions that cost strictly less are sought.
    continuous
        A mask of the variables that need not be 0 or 1.
    step
        A number that divides the cost of every solution, if there is one.
    heuristic
        Is shown each LP point, and returns the cost of the best solution that the caller holds.
        That becomes the cutoff, so the solution need not be expressible in the variables.
    priorities
        Integers; a fractional variable of the highest priority is branched on first.
    eager_cuts
        Whether to admit cuts that resemble each other, and to separate longer before branching.
    most_nodes
        Leaves the search unfinished after so many nodes.
    describe
        Words a line of progress from the best cost and the bound.
    """
    objective = np.asarray(costs, np.float64)
    count = len(objective)
    problem = Problem(
        costs=objective,
        rows=rows,
        separate=separate,
        binary=np.ones(count, bool) if continuous is None else ~np.asarray(continuous, bool),
        step=step,
        heuristic=heuristic,
        priorities=None if priorities is None else np.asarray(priorities, np.int64),
        eager_cuts=eager_cuts,
        most_nodes=most_nodes,
    )
    search = Search(problem, cutoff, budget)
    row_count = sum(map(len, rows))
    if ilp_bytes(count, row_count, sum(len(block.columns) for block in rows)) > budget.memory:
        budget.out_of_memory()
    elif not budget.expired():
        _supervise(search, budget, describe or "best {:g}, bound {:g}".format)
    solution, bound, finished = search.conclusion()
    stats = {
        "variables": count,
        "rows": row_count,
        "nodes": search.nodes,
        "root_bound": search.root_bound if math.isfinite(search.root_bound) else None,
        "cuts": dict(search.cuts),
    }
    return Outcome(solution, bound, finished, stats)


def _supervise(search: Search, budget: Budget, describe: Callable[[float, float], str]) -> None:
    """Run the search in a thread, since Python sees signals only in this one."""
    worker = threading.Thread(target=search.run, name="branch-and-cut", daemon=True)
    worker.start()
    try:
        while worker.is_alive() and not budget.expired():
            worker.join(min(_POLL_SECONDS, budget.remaining))
            budget.report(lambda: f"{describe(search.best, search.bound)}, {search.nodes} nodes")
    finally:
        # A worker that outlasts the grace makes no further callback, and frees its own ILP.
        for _ in range(round(_GRACE_SECONDS / _POLL_SECONDS)):
            if not worker.is_alive():
                break
            search.stop()
            worker.join(_POLL_SECONDS)
    if search.error is not None:
        raise search.error
