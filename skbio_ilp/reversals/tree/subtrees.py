"""One attempt to show that the subtree between some leaves cannot be as cheap as a target."""

import random
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.limits import Budget, Expired
from .._median import Condensed, RandomWalk
from ..arrays import Order
from ..median import NO_GENES, distance_between
from ._subtrees import SubtreeSearch
from .labelling import Labelling

# Annealing gets this share of an attempt's work. It dismisses a target that can be met much sooner
# than the exact search does.
_ANNEALING_SHARE = 0.25
_HOT, _COLD = 0.35, 0.2
_STEPS_PER_BLOCK = 30
# The Python around a visit to a node costs about as much as this many steps of a kernel.
_VISIT_OVERHEAD = 20_000
_MOST_MEMORY = 2**28


@dataclass(frozen=True)
class Attempt:
    """A subtree with a labelling to start from. Its nodes are numbered from 0."""

    neighbours: list[list[int]]
    orders: Order
    target: int
    most_work: int


class Outcome(NamedTuple):
    """The cheapest labelling found and its cost, and whether none can meet the target."""

    orders: Order
    cost: int
    refuted: bool
    work: int


def subtree(labelling: Labelling, leaves: Sequence[int]) -> tuple[list[list[int]], Order]:
    """The neighbours and orders of the leaves and of the forks between them, in preorder."""
    skeleton = labelling.problem.skeleton
    near: dict[int, list[int]] = {}
    for branch in skeleton.span(leaves):
        near.setdefault(skeleton.parents[branch], []).append(branch)
        near.setdefault(branch, []).append(skeleton.parents[branch])
    for node in [node for node in near if len(near[node]) == 2]:
        one, other = near.pop(node)
        near[one][near[one].index(node)], near[other][near[other].index(node)] = other, one
    nodes = sorted(near)
    return [[nodes.index(other) for other in near[node]] for node in nodes], labelling.orders[nodes]


def run_attempt(attempt: Attempt, budget: Budget) -> Outcome:
    """Anneal, and search exactly if that misses the target. A search that stops refutes nothing."""
    orders, cost, work = _anneal(attempt, budget)
    if cost <= attempt.target:
        return Outcome(orders, cost, False, work)
    neighbours, origin = _binary(attempt.neighbours)
    leaves = [node for node, near in enumerate(attempt.neighbours) if len(near) == 1]
    condensed = Condensed(orders[leaves])
    blocks = np.zeros((len(origin), condensed.orders.shape[1]), np.intc)
    blocks[leaves] = condensed.orders
    search = SubtreeSearch(blocks, neighbours, origin, min(budget.memory, _MOST_MEMORY))
    try:
        refuted = not search.reaches(attempt.target, attempt.most_work, budget.poll)
    except Expired:
        return Outcome(orders, cost, False, work + search.work)
    if not refuted:
        orders = np.array([condensed.expand(order) for order in search.orders[: len(orders)]])
        cost = _cost(attempt.neighbours, orders)
    return Outcome(orders, cost, refuted, work + search.work)


def _cost(neighbours: list[list[int]], orders: Order) -> int:
    return sum(
        distance_between(orders[node], orders[other])
        for node, near in enumerate(neighbours)
        for other in near
        if other < node
    )


def _anneal(attempt: Attempt, budget: Budget) -> tuple[Order, int, int]:
    """The cheapest labelling on the way, its cost, and the work that it took."""
    condensed = Condensed(attempt.orders)
    orders, steps = condensed.orders, _STEPS_PER_BLOCK * condensed.orders.shape[1]
    cost = least = _cost(attempt.neighbours, orders)
    forks = [[node, *near] for node, near in enumerate(attempt.neighbours) if len(near) > 1]
    best, rng = orders.copy(), random.Random(attempt.most_work)
    work, most_work = attempt.orders.size, int(_ANNEALING_SHARE * attempt.most_work)
    while work < most_work and least > attempt.target and not budget.expired():
        temperature = _HOT + (_COLD - _HOT) * work / most_work
        for around in forks:
            walk = RandomWalk(orders[around], NO_GENES, rng.getrandbits(64))
            cost -= sum(walk.distances.tolist())
            walk.run(steps, temperature, False, most_work, lambda: None)
            cost += sum(walk.distances.tolist())
            orders[around[0]] = walk.centre
            work += _VISIT_OVERHEAD + walk.work
            if cost < least:
                best, least = orders.copy(), cost
    return np.array([condensed.expand(order) for order in best]), least, work


def _binary(neighbours: list[list[int]]) -> tuple[Order, Order]:
    """Split each multifurcation into forks, and return their neighbours and their origins."""
    rows, origin = [list(near) for near in neighbours], list(range(len(neighbours)))
    for node in range(len(neighbours)):
        while len(rows[node]) > 3:
            moved, fork = [rows[node].pop(), rows[node].pop()], len(rows)
            for other in moved:
                rows[other][rows[other].index(node)] = fork
            rows[node].insert(0, fork)
            rows.append([node, *moved])
            origin.append(node)
    return np.array([[*near, -1, -1][:3] for near in rows], np.intc), np.array(origin, np.intc)
