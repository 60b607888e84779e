import random
from itertools import permutations, product

import pytest

from skbio_ilp import Genome
from skbio_ilp.core.limits import Budget
from skbio_ilp.reversals.median import distance_between
from skbio_ilp.reversals.tree.labelling import Labelling
from skbio_ilp.reversals.tree.problem import Skeleton, make_problem, turned
from skbio_ilp.reversals.tree.search import Search

from ..oracle import distances
from .test_tree import PAIR, evolved, ladder, models


@pytest.mark.parametrize("circular", [False, True])
def test_flips_turn_the_unsigned_distance_into_a_signed_one(circular):
    for genes in permutations(range(1, 7)):
        leaves = {1: Genome(range(1, 7)), 2: Genome(genes)}
        problem = make_problem(Skeleton(PAIR), leaves, signed=False, circular=circular)
        order, other = problem.leaves.values()
        found = problem.compare(order, other, Budget())
        assert found.length == found.bound == distances(6, False, circular)[genes]
        assert distance_between(turned(order, found.flips), other) == found.length


def true_lengths(problem, orders, flips):
    parents = problem.skeleton.parents
    return [
        distance_between(turned(orders[node], flips[node]), orders[parents[node]])
        for node in range(1, len(parents))
    ]


@models
def test_absorbing_takes_the_best_mixture(signed, circular):
    shape = ladder(7)
    for seed in range(10):
        leaves = evolved(shape, 12, 4, signed, circular, seed)
        problem = make_problem(Skeleton(shape), leaves, signed=signed, circular=circular)
        rng = random.Random(seed)
        one, other = (Labelling(problem, rng, Budget()) for _ in range(2))
        Search(other, rng, other.cost - 4, Budget()).descend()
        mixed = one.copy()
        mixed.absorb(other, Budget())
        assert mixed.lengths[1:].tolist() == true_lengths(problem, mixed.orders, mixed.flips)
        assert mixed.cost <= min(one.cost, other.cost)
        if signed:
            choices = [
                (one.orders[node], other.orders[node])[: 1 if node in problem.leaves else 2]
                for node in range(len(problem.skeleton))
            ]
            costs = (sum(true_lengths(problem, mix, one.flips)) for mix in product(*choices))
            assert mixed.cost == min(costs)
