"""Branch-and-price over the signs of the single genes.

Under any signing, distance = size - cycles + hurdle cost. A node bounds the cycles by the packing
LP and the hurdle cost by the hurdles that its fixed signs make certain.
"""

import heapq
from typing import Any, NamedTuple

import numpy as np

from ..core.limits import Budget
from ._pricing import WalkGraph
from .arrays import FREE, Floats, Signs
from .ascent import Ascent
from .incumbent import Incumbent, rounded
from .packing import SWEEPS_PER_RUN, CyclePool
from .strips import Collapsed

_ROOT_ROUNDS = 40
_NODE_ROUNDS = 8
_FEWEST_ROUNDS = 3
# The first-order estimate of the LP's value is about this close to it.
_ESTIMATE_ERROR = 0.1
# With more slack than this, looking for signs to fix costs more than it saves.
_FIXING_SLACK = 0.5
_ROOT_SWEEPS = 500
_NODE_SWEEPS = 100
# Sweeps of the cycle pool for each node, by the gap: branching alone cannot close a wide one.
_POOL_SWEEPS = (0, 40, 150, 600, 3000, 20000)


class _Node(NamedTuple):
    """Ordered best bound first, then newest first, which dives among equal bounds."""

    bound: int
    age: int
    signs: Signs
    state: Ascent


class SignSearch:
    """Finds the best signing of a collapsed order; `bound` is valid whenever `run` returns."""

    def __init__(self, problem: Collapsed, budget: Budget) -> None:
        self._problem = problem
        self._budget = budget
        self._size = len(problem.genes)
        self._graph = WalkGraph(problem.genes)
        self.incumbent = Incumbent(problem, budget.expired)
        self._open: list[_Node] = []
        self._bytes = 0
        self._root_weights: Floats | None = None
        self._pool: CyclePool | None = None
        self._pool_credit = 0
        self._created = self._nodes = self._rounds = 0

    @property
    def bound(self) -> int:
        return min([self.incumbent.distance, *(node.bound for node in self._open[:1])])

    def stats(self) -> dict[str, Any]:
        return {"nodes": self._nodes, "pricing_rounds": self._rounds}

    def run(self) -> None:
        fixed, budget = self._problem.fixed, self._budget
        if FREE not in fixed:
            return
        # No adjacency is left, so each cycle has two red edges or more.
        self._push((self._size + 1) // 2, fixed, Ascent.start(self._graph))
        while self._worth_going_on():
            if self._bytes > budget.memory:
                budget.out_of_memory()
                return
            node = heapq.heappop(self._open)
            self._bytes -= node.state.nbytes
            self._nodes += 1
            self._expand(node.bound, node.signs.copy(), node.state.copy())
            self._pack_cycles()
            budget.report(self._describe)

    def _pack_cycles(self) -> None:
        best, fixed = self.incumbent, self._problem.fixed
        self._pool_credit += _POOL_SWEEPS[min(best.distance - self.bound, len(_POOL_SWEEPS) - 1)]
        while self._pool_credit >= SWEEPS_PER_RUN and self._worth_going_on():
            self._pool_credit -= SWEEPS_PER_RUN
            if self._pool is None:
                assert self._root_weights is not None
                self._graph.restrict(fixed)
                self._pool = CyclePool(self._graph, self._root_weights, self._budget)
                self._bytes += self._pool.nbytes
            most_cycles = self._size - self.bound
            best.polish(rounded(fixed, self._pool.next_support(most_cycles)), most_cycles)
            self._budget.report(self._describe)

    def _worth_going_on(self) -> bool:
        return self.bound < self.incumbent.distance and not self._budget.expired()

    def _describe(self) -> str:
        return f"distance {self.incumbent.distance}, bound {self.bound}, {self._nodes} nodes"

    def _push(self, bound: int, signs: Signs, state: Ascent) -> None:
        self._created += 1
        self._bytes += state.nbytes
        heapq.heappush(self._open, _Node(bound, -self._created, signs, state))

    def _expand(self, bound: int, signs: Signs, state: Ascent) -> None:
        best, expired = self.incumbent, self._budget.expired
        if FREE not in signs:
            best.offer(signs)
            return
        state.restrict(signs)
        ceiling = self._size + best.signings.certain_hurdle_cost(signs)
        root = self._nodes == 1
        for done in range(1, (_ROOT_ROUNDS if root else _NODE_ROUNDS) + 1):
            weights = state.advance(expired)
            self._rounds += 1
            if weights is None:
                self._push(bound, signs, state)
                return
            bound = max(bound, ceiling - state.graph.most_cycles(weights))
            if bound >= best.distance:
                return
            estimate = state.estimate()
            settled = estimate > ceiling - bound + _ESTIMATE_ERROR
            if root:
                settled &= weights.sum() - estimate < _ESTIMATE_ERROR
            if settled and done >= _FEWEST_ROUNDS:
                break
        assert weights is not None
        if root:
            self._root_weights = weights
        support = state.sign_support()
        guess = rounded(signs, support)
        best.anneal(guess, _ROOT_SWEEPS if root else _NODE_SWEEPS, ceiling - bound)
        if bound >= best.distance:
            return
        slack = weights.sum() - (ceiling - best.distance + 1)
        if slack < _FIXING_SLACK:
            state.graph.fix_signs(weights, signs, slack, expired)
        if FREE not in signs:
            best.offer(signs)
            return
        position = self._branching_position(signs, support, state.duals)
        for sign in (guess[position] ^ 1, guess[position]):
            child = signs.copy()
            child[position] = sign
            self._push(bound, child, state)

    def _branching_position(self, signs: Signs, support: Floats, duals: Floats) -> int:
        """The free position that is most undecided, weighted by the prices of its four edges."""
        red, blue = duals[: self._size], duals[self._size :]
        genes = self._problem.genes
        price = red + np.roll(red, 1) + blue[genes] + blue[genes - 1]
        return int(np.where(signs == FREE, support.min(axis=0) * (price + 0.01), -1).argmax())
