"""A bare linear program for column generation."""

from collections import Counter
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from pyscipopt import LP, SCIP_LPPARAM

from ..incumbent import round_up
from ..limits import Budget

Column: TypeAlias = list[tuple[int, float]]

# The solver cannot be interrupted, so it gets this many rows times pivots at a go.
_WORK_PER_CALL = 200_000
_FEWEST_PIVOTS = 10


class PackingLP:
    """Maximise the sum of x subject to ``A x <= 1`` and ``x >= 0``, as columns are added.

    Answers hold within floating-point tolerances only: derive proofs from the duals.
    """

    def __init__(self, rows: int) -> None:
        self._lp = LP(sense="maximize")
        self._lp.addRows([[]] * rows, [-self._lp.infinity()] * rows, [1.0] * rows)
        self._pivots_per_call = max(_FEWEST_PIVOTS, _WORK_PER_CALL // rows)
        self._lp.setIntParam(SCIP_LPPARAM.LPITLIM, self._pivots_per_call)
        self._lp.setIntParam(SCIP_LPPARAM.PRESOLVING, 0)
        self._lp.setIntParam(SCIP_LPPARAM.SCALING, 0)

    def add_columns(self, columns: list[Column]) -> None:
        """Append columns, each a list of (row, positive coefficient) with no row twice."""
        if columns:
            self._lp.addCols(columns, [1.0] * len(columns))

    def solve(self, expired: Callable[[], bool]) -> bool:
        """Return whether an optimum was reached; if not, time ran out or the solver gave up."""
        while not expired():
            try:
                self._lp.solve(dual=False)
            except Exception as error:
                # PySCIPOpt reports numerical trouble as a bare Exception.
                if type(error) is not Exception:
                    raise
                return False
            if self._lp.isOptimal():
                return True
            if self._lp.getNIterations() < self._pivots_per_call:
                return False
        return False

    def values(self) -> NDArray[np.float64]:
        return np.array(self._lp.getPrimal(), dtype=np.float64)

    def duals(self) -> NDArray[np.float64]:
        return np.array(self._lp.getDual(), dtype=np.float64)


def best_weighting(sets: list[tuple[list[int], int]], rows: int, budget: Budget) -> int:
    """A bound on a tree's cost from sets of branches, each with the least that it costs.

    The sets are weighted so that no branch bears more than 1, and a branch counts as often as its
    set lists it. The bound is 0 if time runs out.
    """
    lp = PackingLP(rows)
    # Each variable is a set's share of the bound: its weight times its least cost.
    lp.add_columns(
        [[(b, times / least) for b, times in Counter(own).items()] for own, least in sets]
    )
    if not lp.solve(budget.expired):
        return 0
    shares = lp.values().clip(min=0)
    loads = np.zeros(rows)
    for (branches, least), share in zip(sets, shares, strict=True):
        np.add.at(loads, branches, share / least)
    # Scaling by the heaviest load makes the bound valid however inexact the solution is.
    return int(round_up(float(shares.sum() / max(1.0, loads.max()))))
