"""Closes the proof in SCIP, on the arcs that the Lagrangian bound leaves."""

import math
from collections import Counter
from collections.abc import Callable, Collection
from typing import Any

from ...core.limits import Budget, Expired
from ...core.scip.branch_cut import Point, Rows, branch_and_cut, ilp_bytes, resolution
from ..arrays import Arcs
from ..incumbent import Incumbent
from ..lagrangian.relaxation import ANY_LOSS, Relaxation
from ._reduction import consistent_arcs, surviving_arcs
from .program import FAMILIES, Program

# The LPs are slow, so a subproblem with more arcs than this is split first.
_EASY_ARCS_PER_ROW, _EASY_ARCS = 2, 1000
_MOST_OPEN_SUBPROBLEMS = 12  # Each open subproblem holds its own tables.
# A program takes the first of these shares of the room that leaves few enough arcs, and the next
# may have `_GROWTH` times as many. Finer steps solve smaller programs, but more of them.
_SHARES, _GROWTH = (1, 0.7, 0.5, 0.3, 0.2, 0.1, 0.03), 4
# The reduction starts from at most this many times the arcs wanted. A longer list is slow, and
# seldom shrinks enough.
_BEFORE_REDUCTION = 8
_ENTRIES_PER_ARC = 20
_BYTES_PER_CELL = 64
_BYTES_PER_PLACEMENT = 100
_MOST_STEPS_IN_A_SCORE = 1e6  # Beyond this, SCIP's tolerance could blur a step.


class TooFine(Exception):
    """SCIP's tolerances would hide differences that matter."""


class BranchAndCut:
    def __init__(self, incumbent: Incumbent, budget: Budget, families: Collection[str]) -> None:
        self._incumbent, self._budget, self._families = incumbent, budget, families
        self._open_bound = -math.inf
        self.stats: dict[str, Any] = {"splits": 0, "models": 0, "nodes": 0, "cuts": Counter()}

    def close(self, whole: Relaxation, tighten: Callable[[Relaxation], None]) -> None:
        """Split the alignments into subproblems with few arcs, depth first, and solve each."""
        subproblems, easy = [whole], _EASY_ARCS_PER_ROW * whole.grid.rows + _EASY_ARCS
        while subproblems:
            subproblem = subproblems.pop()
            self._open_bound = max((other.bound for other in subproblems), default=-math.inf)
            self._limit(subproblem.bound)
            tighten(subproblem)
            if subproblem.room < 0:
                continue
            is_large = self._reduced_arcs(subproblem, subproblem.room, easy)[0] is None
            halves = (
                subproblem.split() if is_large and len(subproblems) < _MOST_OPEN_SUBPROBLEMS else []
            )
            if halves:
                subproblems += sorted(halves, key=lambda half: half.bound)
                self.stats["splits"] += 1
            else:
                self._solve(subproblem, easy)
        self._incumbent.limit(-math.inf)

    def _limit(self, bound: float) -> None:
        self._incumbent.limit(max(bound, self._open_bound))

    def _solve(self, subproblem: Relaxation, most: int) -> None:
        """Solve over ever more arcs, until those left out cannot be in a better alignment.

        A small program is quick, and the better incumbent that it finds keeps the next one small.
        """
        searched = -math.inf
        while searched < subproblem.room >= 0:
            if ilp_bytes(most, most, _ENTRIES_PER_ARC * most) > self._budget.memory:
                raise MemoryError
            room = subproblem.room
            for share in _SHARES:
                arcs, cap = self._reduced_arcs(subproblem, share * room, most)
                if arcs is not None:
                    self._solve_arcs(
                        subproblem, arcs, -math.inf if cap == room else subproblem.bound - cap
                    )
                    searched = cap
                    break
            most *= _GROWTH

    def _solve_arcs(self, subproblem: Relaxation, arcs: Arcs, bound_outside: float) -> None:
        if len(set(arcs["pair"])) == len(subproblem.grid.pairs):
            incumbent, step = self._incumbent, self._incumbent.step
            if step and abs(arcs["score"]).max() > _MOST_STEPS_IN_A_SCORE * step:
                step = None
            if not step and resolution(arcs["score"]) + incumbent.error > incumbent.largest_tie:
                raise TooFine
            placements = arcs["last_row"] - arcs["row"] + arcs["last_column"] - arcs["column"]
            if _BYTES_PER_PLACEMENT * int(placements.sum()) > self._budget.memory // 2:
                raise MemoryError
            program = Program(subproblem.grid, arcs)

            def separate(point: Point) -> list[Rows]:
                fractional = program.fractional_point(point)
                return [FAMILIES[name](program, fractional) for name in self._families]

            outcome = branch_and_cut(
                -program.scores,
                program.flow_rows(),
                separate,
                self._budget,
                cutoff=incumbent.cost,
                step=step,
                describe=lambda cost, _: f"score {-cost:g}, at most {incumbent.upper_bound:g}",
            )
            if outcome.solution is not None:
                incumbent.offer(program.layout(outcome.solution))
            self.stats["models"] += 1
            self.stats["nodes"] += outcome.stats["nodes"]
            self.stats["cuts"].update(outcome.stats["cuts"])
            if not outcome.finished:
                self._limit(max(-outcome.bound, bound_outside))
                raise TooFine if self._budget.stopped_by == "precision" else Expired
        self._limit(bound_outside)

    def _reduced_arcs(
        self, subproblem: Relaxation, cap: float, most: int
    ) -> tuple[Arcs | None, float]:
        """The arcs that lose at most the cap returned, or None if there are over `most`."""
        suffixes, cap = subproblem.suffixes(cap, _BYTES_PER_CELL)
        loss = cap + 4 * self._incumbent.error if subproblem.reducing else ANY_LOSS
        arcs = surviving_arcs(suffixes, subproblem.penalties, loss, _BEFORE_REDUCTION * most)
        if arcs is not None:
            arcs = consistent_arcs(suffixes, subproblem.penalties, arcs, subproblem.bound - loss)
        return (arcs if arcs is not None and len(arcs) <= most else None), cap
