"""An order on every node of a skeleton, and the changes that keep its price exact."""

import copy
import random
from contextlib import suppress
from typing import Self

import numpy as np

from ...core.limits import Budget, Expired
from .._median import Condensed, RandomWalk
from ..arrays import Order
from ..median import NO_GENES, distance_between, short_median
from .problem import Comparison, Problem, Ration, turned

# A node with fewer blocks than this has fewer moves uphill, so it is warmed to drift as far.
_MANY_BLOCKS = 30
_WARMING = 0.4
# These two limit one visit to a node. A longer visit gets further, but the node's neighbours stand
# still meanwhile.
_STEPS_PER_BLOCK = 30
_VISIT_WORK = 5_000_000


class Labelling:
    """An order on each node. `lengths`, `bounds` and `flips` belong to the branch above a node.

    A length is always the signed distance between the branch's ends after its flips. No other
    flips bring it below its bound.
    """

    def __init__(self, problem: Problem, rng: random.Random, budget: Budget) -> None:
        """Give each inner node the order of a random child."""
        self.problem = problem
        skeleton = problem.skeleton
        self.orders = np.empty((len(skeleton), problem.size), dtype=np.intc)
        self.flips = np.zeros(self.orders.shape, dtype=np.uint8)
        self.lengths = np.zeros(len(skeleton), dtype=np.int64)
        self.bounds = np.zeros_like(self.lengths)
        for leaf, order in problem.leaves.items():
            self.orders[leaf] = order
        for node in reversed(skeleton.inner):
            self.orders[node] = self.orders[rng.choice(skeleton.neighbours[node][node > 0 :])]
        for node in range(1, len(skeleton)):
            self._set_branch(node, self._compare(node, self, Ration(budget, 0)))

    @property
    def cost(self) -> int:
        return int(self.lengths.sum())

    def unproven_branches(self) -> list[int]:
        return [int(branch) for branch in np.flatnonzero(self.bounds < self.lengths)]

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.orders, twin.flips = self.orders.copy(), self.flips.copy()
        twin.lengths, twin.bounds = self.lengths.copy(), self.bounds.copy()
        return twin

    def price(self, node: int) -> int:
        return int(self.lengths[self.problem.skeleton.branches(node)].sum())

    def around(self, node: int) -> Order:
        """The node's order, then those of its neighbours as it sees them."""
        skeleton = self.problem.skeleton
        orders = self.orders[[node, *skeleton.neighbours[node]]]
        if not self.problem.signed:
            for row, branch in enumerate(skeleton.branches(node), start=1):
                orders[row] = turned(orders[row], self.flips[branch])
        return orders

    def offer(self, node: int, order: Order) -> bool:
        """Put the order on the node if that is cheaper."""
        lengths = [distance_between(order, other) for other in self.around(node)[1:]]
        if sum(lengths) >= self.price(node):
            return False
        branches = self.problem.skeleton.branches(node)
        self.orders[node], self.lengths[branches] = order, lengths
        self.bounds[branches] = lengths if self.problem.signed else 0
        return True

    def replace(self, orders: Order) -> None:
        """Take other signed orders for all nodes."""
        self.orders[:] = orders
        for node in range(1, len(orders)):
            self._set_branch(node, self._compare(node, self, Budget()))

    def take_short_median(self, node: int) -> bool:
        """Put the best of all unsigned orders on the node, if that is cheaper."""
        problem, near = self.problem, self.problem.skeleton.neighbours[node]
        order, cost = short_median(self.orders[near], circular=problem.circular)
        if cost >= self.price(node):
            return False
        self.orders[node] = order
        for branch in problem.skeleton.branches(node):
            self._set_branch(branch, self._compare(branch, self, Budget()))
        return True

    def walk(
        self, node: int, temperature: float, rng: random.Random, budget: Budget, *, keep_best: bool
    ) -> int:
        """Move an inner node by random reversals, and return the work that took."""
        problem = self.problem
        orders = self.around(node)
        condensed = Condensed(orders)
        blocks = condensed.orders.shape[1]
        if blocks == 1:
            return orders.size
        free = NO_GENES
        if not problem.signed:
            genes = condensed.lone_genes()
            free = np.flatnonzero(genes >= problem.cap).astype(np.intc)
        if not keep_best:
            temperature *= max(1.0, _MANY_BLOCKS / blocks) ** _WARMING
        walk = RandomWalk(condensed.orders, free, rng.getrandbits(64))
        with suppress(Expired):
            walk.run(_STEPS_PER_BLOCK * blocks, temperature, keep_best, _VISIT_WORK, budget.poll)
        branches = problem.skeleton.branches(node)
        self.orders[node], self.lengths[branches] = condensed.expand(walk.centre), walk.distances
        if not problem.signed:
            self.flips[np.c_[branches], genes[free]] ^= walk.flips[:, free]
        self.bounds[branches] = walk.distances if problem.signed else 0
        return orders.size + walk.work

    def sign(self, branch: int, budget: Budget) -> bool:
        """Choose the best flips for a branch, and return whether that shortened it."""
        found = self._compare(branch, self, budget)
        shorter = bool(found.length < self.lengths[branch])
        if shorter:
            self.lengths[branch], self.flips[branch] = found.length, found.flips
        self.bounds[branch] = max(self.bounds[branch], found.bound)
        return shorter

    def absorb(self, other: Self, budget: Budget) -> None:
        """Become the cheapest labelling that takes each node's order from one of the two.

        If the budget ends first, become the cheaper of the two.
        """
        parents = self.problem.skeleton.parents
        sources = self, other
        below = [[0, 0] for _ in parents]
        choices: list[list[tuple[int, Comparison]]] = [[] for _ in parents]
        for node in range(len(parents) - 1, 0, -1):
            if budget.expired():
                if other.cost < self.cost:
                    vars(self).update(vars(other.copy()))
                return
            for side, upper in enumerate(sources):
                options = [lower._branch_to(node, upper, budget) for lower in sources]
                totals = [o.length + cost for o, cost in zip(options, below[node], strict=True)]
                best = int(totals[1] <= totals[0])
                below[parents[node]][side] += totals[best]
                choices[node].append((best, options[best]))
        taken = [int(below[0][1] <= below[0][0])]
        for node in range(1, len(parents)):
            side, branch = choices[node][taken[parents[node]]]
            taken.append(side)
            self._set_branch(node, branch)
        self.orders[np.flatnonzero(taken)] = other.orders[np.flatnonzero(taken)]

    def _branch_to(self, node: int, upper: Self, budget: Budget) -> Comparison:
        """The branch from this labelling's node to its parent in `upper`."""
        parent = self.problem.skeleton.parents[node]
        known = [
            source
            for source in (self, upper)
            if source.orders[node].tobytes() == self.orders[node].tobytes()
            and source.orders[parent].tobytes() == upper.orders[parent].tobytes()
        ]
        if not known:
            return self._compare(node, upper, Ration(budget, 0))
        source = known[0]
        length, bound = int(source.lengths[node]), int(source.bounds[node])
        return Comparison(length, bound, source.flips[node].copy())

    def _compare(self, node: int, upper: Self, budget: Budget) -> Comparison:
        parent = self.problem.skeleton.parents[node]
        return self.problem.compare(upper.orders[parent], self.orders[node], budget)

    def _set_branch(self, node: int, found: Comparison) -> None:
        self.lengths[node], self.flips[node] = found.length, found.flips
        self.bounds[node] = found.bound
