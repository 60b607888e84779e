"""One SCIP search with lazy constraints, set up so that it can neither mislead nor hang."""

import ctypes
import math
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pyscipopt
from numpy.typing import NDArray
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, SCIP_RESULT

from ..errors import SolverError
from ..limits import Budget, Expired
from .rows import Point, Rows

_TOLERANCE = 1e-6  # This is SCIP's own tolerance, in its units of cost.
# Costs are scaled to at most this. A larger scale shows finer differences, but strains the LP.
_LARGEST_COST = 1e7
# The share of the largest cost that the LP solver's errors may reach.
_LP_ERROR = 1e-9
# The share of a typical cost that may pass for a tie when there is no step.
_LARGEST_TIE = 1e-3
_SETTINGS = {
    # These reason from the constraints that SCIP can see, and the lazy ones are not among them.
    "misc/usesymmetry": 0,
    "misc/allowstrongdualreds": False,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
    # This takes costs that are nearly multiples of one number for exact ones, and rounds bounds.
    "misc/scaleobj": False,
    # SCIP's own handler prints, and stays installed after an error.
    "misc/catchctrlc": False,
    # A restart would free the LP that `stop` may be interrupting.
    "presolving/maxrestarts": 0,
    "estimation/restarts/restartpolicy": "n",
    "presolving/maxrounds": 0,
    "propagating/probing/maxprerounds": 0,
    "timing/statistictiming": False,
}
_EAGER_CUTS = {
    "cutselection/hybrid/minortho": 0.5,
    "cutselection/hybrid/minorthoroot": 0.5,
    "separating/maxstallrounds": 10,
    "separating/maxstallroundsroot": 50,
}
_AFTER_LINEAR_CONSTRAINTS = -4_000_000


@dataclass(frozen=True, eq=False)
class Problem:
    """The arguments of `branch_and_cut`, as arrays."""

    costs: Point
    rows: Sequence[Rows]
    separate: Callable[[Point], Iterable[Rows]]
    binary: NDArray[np.bool_]
    step: float | None
    heuristic: Callable[[Point], float] | None
    priorities: NDArray[np.int64] | None
    eager_cuts: bool
    most_nodes: int | None


class Search:
    """Runs in one thread while another reads its progress and may `stop` it."""

    def __init__(self, problem: Problem, cutoff: float, budget: Budget) -> None:
        self.best = cutoff
        self.bound = self.root_bound = -math.inf
        self.nodes = 0
        self.cuts: Counter[str] = Counter()
        self.error: BaseException | None = None
        self._problem = problem
        self._budget = budget
        self._solution: Point | None = None
        self._finished = self._stopped = self._solving = False
        self._lock = threading.Lock()
        self._scip: Any = None
        self._variables: list[Any] = []
        # A cost that alone reaches the cutoff only forbids its variable, and must not set the unit.
        least = float(problem.costs[problem.costs < 0].sum())
        self._forbidden = problem.binary & (problem.costs > 2 * (max(cutoff, 0) - least))
        self._costs = np.where(self._forbidden, 0.0, problem.costs)
        error = _LP_ERROR * float(np.abs(self._costs).max(initial=0))
        self._step = problem.step if problem.step and error <= problem.step / 10 else None
        self._unit = self._step or _unit(self._costs)
        self._error = max(_TOLERANCE * self._unit, error)
        self._tie = min(resolution(self._costs), _LARGEST_TIE * _typical(self._costs))
        if problem.step:
            self._tie = problem.step / 10

    def conclusion(self) -> tuple[Point | None, float, bool]:
        with self._lock:
            bound = self.best if self._finished else min(self.bound, self.best)
            return self._solution, bound, self._finished

    def stop(self) -> None:
        with self._lock:
            self._stopped = True
            # SCIP refuses this during one short stage, and the caller asks again.
            if self._solving and self._scip.getStage() != pyscipopt.SCIP_STAGE.INITSOLVE:
                with suppress(Exception):
                    self._scip.interruptSolve()
                    _interrupt_lp(self._scip)

    def run(self) -> None:
        try:
            self._scip = pyscipopt.Model()
            try:
                self._configure()
                self._build()
                if not self._stopped:
                    self._solve()
            finally:
                self.set_solving(False)
                self._free()
        except BaseException as error:
            if self.error is None and not self._stopped:
                bare = type(error) is Exception
                self.error = SolverError(f"SCIP failed: {error}") if bare else error

    def _free(self) -> None:
        # PySCIPOpt 6.1 has no `free`. It frees a problem with its last reference, and pins the
        # callbacks until then, which pin this search.
        getattr(self._scip, "free", self._scip.freeProb)()
        self._scip = None

    def set_solving(self, solving: bool) -> None:
        with self._lock:
            self._solving = solving

    def _configure(self) -> None:
        scip, problem = self._scip, self._problem
        scip.hideOutput()
        scip.setHeuristics(SCIP_PARAMSETTING.OFF)
        scip.setSeparating(SCIP_PARAMSETTING.OFF)
        scip.setParams(_SETTINGS | (_EAGER_CUTS if problem.eager_cuts else {}))
        scip.setParam("limits/memory", min(self._budget.memory / 2**20, 2.0**40))
        if problem.most_nodes is not None:
            scip.setParam("limits/nodes", problem.most_nodes)

    def _build(self) -> None:
        scip, problem, variables = self._scip, self._problem, self._variables
        costs, tops = (self._costs / self._unit).tolist(), (1.0 - self._forbidden).tolist()
        for cost, top, binary in zip(costs, tops, problem.binary.tolist(), strict=True):
            if self._stopped:
                return
            variables.append(scip.addVar("x", "B" if binary else "C", 0.0, top, cost))
        if problem.priorities is not None:
            for variable, priority in zip(variables, problem.priorities.tolist(), strict=True):
                scip.chgVarBranchPriority(variable, priority)
        for block in problem.rows:
            for columns, values, lower, upper in block:
                if self._stopped:
                    return
                sides = pyscipopt.ExprCons(pyscipopt.Expr(), max(lower, -1e20), min(upper, 1e20))
                constraint = scip.addCons(sides, "r")
                for column, value in zip(columns, values, strict=True):
                    scip.addCoefLinear(constraint, variables[column], value)
        handler = _LazyConstraints(self)
        scip.includeConshdlr(
            handler,
            "lazy",
            "constraints found by separation",
            sepapriority=1,
            enfopriority=_AFTER_LINEAR_CONSTRAINTS,
            chckpriority=_AFTER_LINEAR_CONSTRAINTS,
            sepafreq=1,
        )
        scip.addPyCons(scip.createCons(handler, "lazy", propagate=False))
        better = _BetterSolutions(lambda: self.guarded(self._record_solution, None))
        scip.includeEventhdlr(better, "better", "records each better solution")
        if self._step and np.abs(self._costs).sum() * _LP_ERROR < self._step:
            scip.setObjIntegral()
        self._tighten_limit()

    def _solve(self) -> None:
        self._scip.optimizeNogil()
        # After a stop the callbacks refuse every point, so SCIP's verdict means nothing.
        if self._stopped:
            return
        status = self._scip.getStatus()
        if status not in ("optimal", "infeasible", "memlimit", "nodelimit"):
            raise SolverError(f"SCIP ended with the status {status!r}")
        self._record_bound()
        if status == "nodelimit":
            return
        if status == "memlimit":
            self._budget.out_of_memory()
        elif self._error <= self._tie:
            self._finished = True
        else:
            self.bound = self.best - 2 * self._error
            self._budget.out_of_precision()

    def _tighten_limit(self) -> None:
        if self.best == math.inf:
            return
        best = self.best / self._unit
        limit = math.ceil(best - _TOLERANCE) - 0.5 if self._step else best - _TOLERANCE
        if limit < self._scip.getObjlimit():
            self._scip.setObjlimit(limit)

    def _record_bound(self) -> None:
        self.nodes = self._scip.getNNodes()
        bound = self._scip.getDualbound()
        if bound <= -1e20:
            return
        # What was cut off at the limit may lie below SCIP's bound, which ignores it.
        bound = min(bound, self.best / self._unit)
        bound -= max(2 * self._error / self._unit, _LP_ERROR * abs(bound))
        if self._step:
            bound = math.ceil(bound)
        self.bound = max(self.bound, min(bound * self._unit, self.best))
        if self.nodes <= 1:
            self.root_bound = self.bound

    def _record_solution(self) -> None:
        found = self._point(self._scip.getBestSol())
        point = self._rounded(found)
        cost = float(self._costs @ point)
        # SCIP prunes by the cost of the point as it found it, which is only nearly integral.
        self._error = max(self._error, float(self._costs @ (point - found)))
        if cost < self.best - self._unit * _TOLERANCE / 2:
            with self._lock:
                self._solution, self.best = point, cost

    def _point(self, solution: Any) -> Point:
        value = self._scip.getSolVal
        return np.array([value(solution, variable) for variable in self._variables], np.float64)

    def _lp_point(self) -> Point:
        return np.array([variable.getLPSol() for variable in self._variables], np.float64)

    def _rounded(self, point: Point) -> Point:
        return np.where(self._problem.binary, np.rint(point) + 0.0, point)

    def _violated(self, point: Point) -> list[Rows]:
        return [block for block in self._problem.separate(point) if len(block)]

    def guarded(self, action: Callable[[], Any], fallback: Any) -> Any:
        """Run a callback. SCIP would swallow its exception, so keep that and stop the search."""
        if not self._stopped:
            try:
                result = action()
                # A separator that saw the budget expire may have missed a violated row.
                if not self._budget.expired():
                    return result
            except Expired:
                pass
            except BaseException as error:
                self.error = error
            self._stopped = True
        self._scip.interruptSolve()
        return fallback

    def lock_variables(self, locktype: int, locks: int) -> None:
        for variable in self._variables:
            self._scip.addVarLocksType(variable, locktype, locks, locks)

    def check(self, solution: Any) -> Any:
        point = self._point(solution)
        rounded = self._rounded(point)
        if np.any(np.abs(point - rounded) > 10 * _TOLERANCE) or self._violated(rounded):
            return SCIP_RESULT.INFEASIBLE
        return SCIP_RESULT.FEASIBLE

    def enforce(self) -> Any:
        self._record_bound()
        blocks = self._violated(self._rounded(self._lp_point()))
        return self._add_cuts(blocks, force=True) if blocks else SCIP_RESULT.FEASIBLE

    def separate(self) -> Any:
        self._record_bound()
        point = self._lp_point()
        blocks = self._violated(point)
        result = self._add_cuts(blocks, force=False) if blocks else SCIP_RESULT.DIDNOTFIND
        if self._problem.heuristic is not None and not self._stopped:
            cost = self._problem.heuristic(point)
            if cost < self.best - self._unit * _TOLERANCE / 2:
                with self._lock:
                    self._solution, self.best = None, cost
                self._tighten_limit()
        return result

    def _add_cuts(self, blocks: list[Rows], *, force: bool) -> Any:
        scip, variables = self._scip, self._variables
        for block in blocks:
            self.cuts[block.family] += len(block)
            for columns, values, lower, upper in block:
                if self._stopped:
                    return SCIP_RESULT.CUTOFF
                row = scip.createEmptyRowUnspec(
                    block.family, max(lower, -1e20), min(upper, 1e20), local=False
                )
                scip.cacheRowExtensions(row)
                for column, value in zip(columns, values, strict=True):
                    scip.addVarToRow(row, variables[column], value)
                scip.flushRowExtensions(row)
                infeasible = scip.addCut(row, forcecut=force)
                scip.releaseRow(row)
                if infeasible:
                    return SCIP_RESULT.CUTOFF
        return SCIP_RESULT.SEPARATED


def resolution(costs: Point) -> float:
    """Without a step, a search may take costs that differ by this much for equal."""
    return 2 * max(_TOLERANCE * _unit(costs), _LP_ERROR * float(np.abs(costs).max(initial=0)))


def _unit(costs: Point) -> float:
    """What SCIP counts costs in: its tolerances are absolute, and it takes 1e20 for infinity."""
    return max(min(1.0, _typical(costs)), float(np.abs(costs).max(initial=0)) / _LARGEST_COST)


def _typical(costs: Point) -> float:
    return float(np.median(np.abs(costs[costs != 0]))) if costs.any() else 1.0


class _BetterSolutions(pyscipopt.Eventhdlr):  # type: ignore[misc]
    """In PySCIPOpt 6.1, `attachEventHandlerCallback` would keep SCIP from being freed."""

    def __init__(self, record: Callable[[], None]) -> None:
        self._record = record

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.BESTSOLFOUND, self)

    def eventexit(self) -> None:
        self.model.dropEvent(SCIP_EVENTTYPE.BESTSOLFOUND, self)

    def eventexec(self, _event: Any) -> None:
        self._record()


class _LazyConstraints(pyscipopt.Conshdlr):  # type: ignore[misc]
    """SCIP's callbacks, each handed to the search under its guard."""

    def __init__(self, search: Search) -> None:
        self._search = search

    def _answer(self, action: Callable[[], Any], fallback: Any) -> dict[str, Any]:
        return {"result": self._search.guarded(action, fallback)}

    def consinitsol(self, _constraints: Any) -> None:
        self._search.set_solving(True)

    def conslock(self, _constraint: Any, locktype: int, positive: int, negative: int) -> None:
        self._search.lock_variables(locktype, positive + negative)

    def conscheck(self, _constraints: Any, solution: Any, *_flags: Any) -> dict[str, Any]:
        return self._answer(lambda: self._search.check(solution), SCIP_RESULT.INFEASIBLE)

    def consenfops(self, *_arguments: Any) -> dict[str, Any]:
        return self._answer(lambda: self._search.check(None), SCIP_RESULT.CUTOFF)

    def consenfolp(self, *_arguments: Any) -> dict[str, Any]:
        return self._answer(self._search.enforce, SCIP_RESULT.CUTOFF)

    def conssepalp(self, *_arguments: Any) -> dict[str, Any]:
        return self._answer(self._search.separate, SCIP_RESULT.CUTOFF)


@cache
def _lp_interrupter() -> Callable[[Any], None] | None:
    """SCIPinterruptLP, which PySCIPOpt does not wrap; None where it cannot be reached."""
    try:
        interrupt = ctypes.CDLL(pyscipopt.scip.__file__).SCIPinterruptLP
    except (OSError, AttributeError):
        return None
    interrupt.argtypes = [ctypes.c_void_p, ctypes.c_uint]
    signature = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    address = signature(("PyCapsule_GetPointer", ctypes.pythonapi))
    return lambda scip: interrupt(address(scip.to_ptr(False), b"scip"), True)


def _interrupt_lp(scip: Any) -> None:
    """End the LP solve under way; `interruptSolve` alone would wait for it."""
    if interrupt := _lp_interrupter():
        interrupt(scip)
