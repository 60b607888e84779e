"""From an objective to its best alignment: heuristic, bound, and one of two ways to close it."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..core.limits import Budget
from ._clock import Clock, Expired
from ._paths import best_paths
from ._penalties import Penalties
from ._problem import Problem
from ._search import Exhausted, Search
from .arrays import Ints, Layout
from .bands import Grid
from .heuristic import Heuristic, consensus
from .incumbent import Incumbent
from .objective import Objective
from .relaxation import Relaxation
from .tables import Tables, tabulate

METHODS = ("auto", "search", "branch-and-cut")
CUT_FAMILIES = ("order", "lifted mixed cycle", "generalized transitivity")


@dataclass(frozen=True)
class Parts:
    """Switches for tests and benchmarks. Every choice is exact, as long as order cuts stay."""

    heuristic: bool = True
    multipliers: bool = True
    forks: bool = True
    cuts: tuple[str, ...] = CUT_FAMILIES


ALL_PARTS = Parts()


@dataclass(frozen=True, eq=False)
class Solution:
    """`score` is None if the solver stopped before it could score anything."""

    layout: Layout
    score: float | None
    bound: float
    optimal: bool
    stats: dict[str, Any] = field(default_factory=dict)


def solve(objective: Objective, method: str, budget: Budget, parts: Parts = ALL_PARTS) -> Solution:
    flush_left = np.arange(max(objective.lengths)) < np.array(objective.lengths)[:, None]
    solver = None
    try:
        solver = _Solver(objective, tabulate(objective, budget), flush_left, budget, parts)
        solver.run(method)
    except Expired:
        pass
    except MemoryError:
        budget.out_of_memory()
    if solver is None:
        return Solution(flush_left, None, objective.ceiling(), False)
    best = solver.incumbent
    return Solution(best.layout, best.score, best.bound, best.proven, solver.stats)


class _Solver:
    def __init__(
        self, objective: Objective, tables: Tables, layout: Layout, budget: Budget, parts: Parts
    ) -> None:
        self._budget, self._parts, self._unit = budget, parts, tables.unit
        self._memory = budget.memory - tables.size
        self._clock = Clock(self._should_stop)
        self._problem = Problem(objective, tables.gaps, self._clock)
        self._grid = Grid(objective.lengths)
        self.incumbent = Incumbent(self._problem, tables, layout, objective.ceiling())
        self._heuristic = Heuristic(self._problem, self._grid, self.incumbent)
        self.stats: dict[str, Any] = {}

    def run(self, method: str) -> None:
        if self._parts.heuristic and not self.incumbent.proven:
            self._open()
        if self.incumbent.proven:
            return
        relaxation = Relaxation(
            self._problem, self._grid, self.incumbent, self._unit, self._memory, self._parts.forks
        )
        self.stats["pairwise_bound"] = relaxation.bound
        self.incumbent.limit(relaxation.bound)
        if method == "branch-and-cut":
            self._close_by_cuts(relaxation)
        else:
            self._close_by_search(relaxation)

    def _open(self) -> None:
        bands = self._grid.diagonal(max(20, 2_000_000 // int(self._grid.starts[-1])))
        no_penalties = Penalties(self._problem)
        values, places = best_paths(self._problem, no_penalties, bands)
        similarity = np.zeros((len(self._grid.lengths),) * 2)
        similarity[np.triu_indices(len(similarity), 1)] = values
        self._heuristic.refine(self._heuristic.build(places, similarity + similarity.T, 10), 5)

    def _close_by_cuts(self, whole: Relaxation) -> None:
        from .branch_cut import BranchAndCut

        closer = BranchAndCut(self.incumbent, self._budget, self._parts.cuts)
        try:
            closer.close(whole, lambda part: self._tighten(part, part is whole))
        finally:
            self.stats.update(closer.stats, cuts=dict(closer.stats["cuts"]))

    def _tighten(self, part: Relaxation, is_whole: bool) -> None:
        """Take subgradient steps, and try their paths as alignments, while the gap falls well."""
        room = math.inf
        while self._parts.multipliers and 0 <= part.room < 0.8 * room and room > self._unit:
            room = part.room
            for _ in range(4 + part.ascent.steps // 200):
                places = self._improve(part, 50) if is_whole else part.improve(50)
                if self._parts.heuristic:
                    self._heuristic.refine(consensus(self._grid, places))
                if part.room < 0:
                    return

    def _close_by_search(self, relaxation: Relaxation) -> None:
        steps, width = 30, 30
        while not self.incumbent.proven:
            if self._parts.multipliers:
                self._improve(relaxation, steps)
            if not self.incumbent.proven:
                self._sweep(relaxation, width)
            steps, width = steps * 2, width * 4

    def _improve(self, whole: Relaxation, steps: int) -> Ints:
        places = whole.improve(steps)
        self.incumbent.limit(whole.bound)
        self.stats.update(steps=whole.ascent.steps, lagrangian_bound=whole.bound)
        return places

    def _sweep(self, relaxation: Relaxation, width: int) -> None:
        needed = relaxation.room
        suffixes, cap = relaxation.suffixes(needed)
        search = Search(suffixes, relaxation.penalties, cap, width)
        try:
            layout = search.run(2**62, self._memory // 2)
        except Exhausted:
            raise MemoryError from None
        if layout is not None:
            self.incumbent.offer(layout)
        unseen = search.least_dropped if cap == needed else min(search.least_dropped, cap)
        self.incumbent.limit(relaxation.bound - unseen)
        self.stats.update(states=search.expanded, widest_level=search.widest)

    def _should_stop(self) -> bool:
        best = self.incumbent
        self._budget.report(lambda: f"score {best.score:g}, at most {best.bound:g}")
        return self._budget.expired()
