"""Lower bounds on the number of reversals on a tree.

The branches that connect two leaves hold at least their distance, and those that connect three at
least the score of their median. So any weighting of such sets that loads no branch with more than 1
gives a bound. A tour of the leaves, with each step weighted by a half, is one.
"""

import math
from collections.abc import Iterator
from itertools import combinations, product
from typing import TypeAlias

import numpy as np

from ...core.limits import Budget
from ..median import distance_between, signed_median
from .problem import QUICK_POLLS, Problem, Ration

#: The branches that connect some leaves, and the fewest reversals that they hold.
Row: TypeAlias = tuple[list[int], int]

# More sets of leaves can only raise the bound, but each takes a distance or a median.
_MOST_PAIRS = 2_000
_MOST_UNSIGNED_PAIRS = 400  # Each of these is a search.
# Each leaf is paired with at least this many near ones, however large the tree.
_FEWEST_NEAR = 4
_MOST_TRIPLES = 500
# A triple's median search stops after this much work, and gives the bound that it has reached.
_MEDIAN_WORK = 300_000
# The simplex solver's time grows with the square of the branches.
_MOST_BRANCHES = 4_000


def tour_bound(problem: Problem) -> int:
    """Half a tour of the leaves, with no search: unsigned steps count half their breakpoints."""
    total = 0
    for first, second in _tour(problem):
        order, other = problem.leaves[first], problem.leaves[second]
        if problem.signed:
            total += distance_between(order, other)
        else:
            places = np.argsort(other)[order >> 1]
            steps = np.abs(places - np.roll(places, 1))
            total += (int(np.count_nonzero((steps > 1) & (steps < len(steps) - 1))) + 1) // 2
    return (total + 1) // 2


def first_rows(problem: Problem, budget: Budget) -> list[Row]:
    """The rows of the tour's steps and of nearby pairs and triples; none if time runs out."""
    if len(problem.skeleton) > _MOST_BRANCHES:
        return []
    rows = []
    for leaves in _leaf_sets(problem):
        if budget.expired():
            return []
        orders = [problem.leaves[leaf] for leaf in leaves]
        if len(orders) == 2:
            least = problem.compare(orders[0], orders[1], Ration(budget, QUICK_POLLS)).bound
        else:
            least = signed_median(np.array(orders), budget.poll, most_work=_MEDIAN_WORK).bound
        if least:
            rows.append((problem.skeleton.span(leaves), least))
    return rows


def packing_bound(problem: Problem, rows: list[Row], budget: Budget) -> int:
    """The best weighting of the rows, by a linear program.

    With all pairs that is at least the best tour of any drawing of the tree. 0 if time runs out.
    """
    if not rows:
        return 0
    # Loading SCIP takes longer than a small tree.
    from ...core.scip.linear import best_weighting

    return best_weighting(rows, len(problem.skeleton), budget)


def _tour(problem: Problem) -> list[tuple[int, int]]:
    """The steps around a drawing that keeps them short, since long ones understate their path.

    Each node's largest side goes first and last by turns, so a ladder is toured down and back up.
    """
    skeleton = problem.skeleton
    sizes = [1] * len(skeleton)
    for node in range(len(skeleton) - 1, 0, -1):
        sizes[skeleton.parents[node]] += sizes[node]
    leaves = []
    pending = [(0, False)]
    while pending:
        node, turn = pending.pop()
        near = skeleton.neighbours[node]
        if len(near) == 1:
            leaves.append(node)
        children = sorted(near[node > 0 :], key=sizes.__getitem__, reverse=turn)
        pending += [(child, not turn) for child in children]
    return list(zip(leaves, [*leaves[1:], leaves[0]], strict=True))


def _leaf_sets(problem: Problem) -> list[tuple[int, ...]]:
    leaves = problem.skeleton.leaves
    most_pairs = _MOST_PAIRS if problem.signed else _MOST_UNSIGNED_PAIRS
    sets: list[tuple[int, ...]] = [*_tour(problem)]
    if math.comb(len(leaves), 2) <= most_pairs:
        sets += combinations(leaves, 2)
    else:
        sets += _nearby_pairs(problem, max(_FEWEST_NEAR, most_pairs // len(leaves)))
    if problem.signed:
        sets += _nearby_triples(problem)
    return list(dict.fromkeys(tuple(sorted(leaves)) for leaves in sets))


def _nearby_pairs(problem: Problem, count: int) -> Iterator[tuple[int, ...]]:
    skeleton = problem.skeleton
    for leaf in skeleton.leaves:
        for other in skeleton.nearest_leaves(skeleton.neighbours[leaf][0], leaf, count):
            yield leaf, other


def _nearby_triples(problem: Problem) -> Iterator[tuple[int, ...]]:
    """Leaves that lie in three directions from one node."""
    skeleton = problem.skeleton
    count = max(1, int((_MOST_TRIPLES / len(skeleton.leaves)) ** (1 / 3)))
    for node in skeleton.inner:
        sides = [skeleton.nearest_leaves(other, node, count) for other in skeleton.neighbours[node]]
        for first in range(len(sides) - 2):
            yield from product(*sides[first : first + 3])
