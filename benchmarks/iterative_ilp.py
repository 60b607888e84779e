"""The baseline of Canzar and Andreotti (arXiv:1208.2698, section 3.1), at unit costs.

Solve the model without its cycle constraints, add those that the solution violates, and solve
again. SCIP keeps its default settings and moves rows against crossing matches into the LP as they
are violated. Building the model is not timed.
"""

import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, product
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyscipopt import SCIP_RESULT, Conshdlr, Model, quicksum

# Beyond this many the rows against crossing take gigabytes, so SCIP gets them when violated.
MOST_LISTED_CROSSINGS = 1_000_000
_MOST_ROWS_A_ROUND = 5000

Copy = tuple[range, range]  # Origin and target.


@dataclass(frozen=True)
class Outcome:
    """`cost` is None if the cap was reached; `bound` holds either way."""

    cost: int | None
    bound: float
    seconds: float
    rounds: int


def duplications(genes: Sequence[str]) -> Iterator[Copy]:
    """Equal disjoint stretches. A copy of one gene is never better than a loss."""
    for origin, target in product(range(len(genes)), repeat=2):
        for k in range(min(abs(origin - target), len(genes) - max(origin, target))):
            if genes[origin + k] != genes[target + k]:
                break
            if k:
                yield range(origin, origin + k + 1), range(target, target + k + 1)


def cycles(copies: Sequence[Copy]) -> Iterator[list[int]]:
    """Each cycle, once, of copies whose origin overlaps the target of the next."""
    needs = [
        [k for k, (_, target) in enumerate(copies) if set(origin).intersection(target)]
        for origin, _ in copies
    ]

    def extend(path: list[int]) -> Iterator[list[int]]:
        for k in needs[path[-1]]:
            if k == path[0]:
                yield path
            elif k > path[0] and k not in path:
                yield from extend([*path, k])

    for first in range(len(copies)):
        yield from extend([first])


def _crossings(edges: NDArray[np.int64], values: NDArray[np.float64]) -> Iterator[tuple[int, int]]:
    """Crossing edges whose values exceed 1. The cover rows part edges that share a gene."""
    used = np.flatnonzero(values > 1e-6)
    for k in np.flatnonzero(values > 0.5).tolist():
        offsets = edges[used] - edges[k]
        violated = (offsets.prod(axis=1) < 0) & (values[used] + values[k] > 1 + 1e-5)
        for other in used[violated & ((values[used] <= 0.5) | (used > k))].tolist():
            yield k, other


class _LazyCrossings(Conshdlr):  # type: ignore[misc]
    def __init__(self, edges: NDArray[np.int64], matches: list[Any]) -> None:
        self._edges, self._matches = edges, matches

    def _violated(self, solution: Any) -> list[tuple[int, int]]:
        values = np.array([self.model.getSolVal(solution, x) for x in self._matches])
        return list(islice(_crossings(self._edges, values), _MOST_ROWS_A_ROUND))

    def conscheck(self, _constraints: Any, solution: Any, *_: Any) -> dict[str, Any]:
        violated = self._violated(solution)
        return {"result": SCIP_RESULT.INFEASIBLE if violated else SCIP_RESULT.FEASIBLE}

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        violated = self._violated(None)
        for k, other in violated:
            self.model.addCons(self._matches[k] + self._matches[other] <= 1)
        return {"result": SCIP_RESULT.CONSADDED if violated else SCIP_RESULT.FEASIBLE}

    consenfops = consenfolp

    def conslock(self, _constraint: Any, kind: Any, positive: int, negative: int) -> None:
        for x in self._matches:
            self.model.addVarLocksType(self.model.getTransformedVar(x), kind, negative, positive)


def _build(a: Sequence[str], b: Sequence[str]) -> tuple[Any, list[dict[Copy, Any]]]:
    """The model without cycle constraints, and each genome's duplication variables."""
    model: Any = Model()
    model.hideOutput()
    pairs = [(i, j) for i, j in product(range(len(a)), range(len(b))) if a[i] == b[j]]
    matches = [model.addVar(vtype="B") for _ in pairs]
    copies = []
    for side, genes in enumerate((a, b)):
        copies.append({copy: model.addVar(vtype="B", obj=1) for copy in duplications(genes)})
        covers = defaultdict(list)
        for pair, x in zip(pairs, matches, strict=True):
            covers[pair[side]].append(x)
        for (_, target), y in copies[side].items():
            for gene in target:
                covers[gene].append(y)
        for gene in range(len(genes)):
            model.addCons(model.addVar(vtype="B", obj=1) + quicksum(covers[gene]) == 1)

    edges = np.array(pairs, np.int64).reshape(-1, 2)
    crossings = list(islice(_crossings(edges, np.ones(len(edges))), MOST_LISTED_CROSSINGS + 1))
    if len(crossings) <= MOST_LISTED_CROSSINGS:
        # Out of the first LP, which takes longer than the whole solve if it holds them all.
        for k, other in crossings:
            model.addCons(matches[k] + matches[other] <= 1, initial=False, removable=True)
    else:
        handler = _LazyCrossings(edges, matches)
        model.includeConshdlr(
            handler, "crossings", "", enfopriority=-1, chckpriority=-(10**7), needscons=False
        )
        # Symmetries of the listed rows need not be symmetries of the others.
        model.setParam("misc/usesymmetry", 0)
    return model, copies


def solve(a: Sequence[str], b: Sequence[str], cap: float) -> Outcome:
    """Iterate until no cycle is left, or for `cap` seconds of CPU."""
    model, copies = _build(a, b)
    model.setParam("timing/clocktype", 1)
    started, rounds, bound = time.process_time(), 0, 0.0
    while (left := cap - (time.process_time() - started)) > 0:
        model.setParam("limits/time", left)
        model.optimize()
        rounds, bound = rounds + 1, max(bound, model.getDualbound())
        if model.getStatus() != "optimal":
            break
        rows = []
        for variables in copies:
            made = [copy for copy, y in variables.items() if model.getVal(y) > 0.5]
            for cycle in islice(cycles(made), _MOST_ROWS_A_ROUND):
                rows.append([variables[made[k]] for k in cycle])
        if not rows:
            return Outcome(round(model.getObjVal()), bound, time.process_time() - started, rounds)
        model.freeTransform()
        for row in rows:
            model.addCons(quicksum(row) <= len(row) - 1)
    return Outcome(None, bound, min(cap, time.process_time() - started), rounds)
