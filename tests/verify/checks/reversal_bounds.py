"""The bound on trees under reversals, and the refutations behind it, against exhaustive search."""

import random
from itertools import count
from unittest import mock

from skbio_ilp import Genome
from skbio_ilp.core.limits import Budget
from skbio_ilp.parallel.workers import Workers
from skbio_ilp.reversals.tree import subtrees
from skbio_ilp.reversals.tree.bound import first_rows
from skbio_ilp.reversals.tree.labelling import Labelling
from skbio_ilp.reversals.tree.lengths import WholeLengths
from skbio_ilp.reversals.tree.problem import Skeleton, make_problem
from skbio_ilp.reversals.tree.search import Search

from ...reversals.tree.test_tree import all_distances, optimum
from .ancestors import random_tree, tree_shape


def random_labelling(rng, signed):
    """Ancestors that are copies of leaves, and so seldom the best, and the least cost."""
    shape, circular = tree_shape(random_tree(rng, rng.randint(3, 7))), rng.random() < 0.5
    orders = list(all_distances(4 if signed else 5, signed, circular)[0])
    if signed and rng.random() < 0.3:
        # Orders on one strand are rich in hurdles.
        orders = [order for order in orders if min(order) > 0]
    leaves = {
        leaf: Genome(rng.choice(orders), signed=signed, circular=circular) for leaf in shape.leaves
    }
    problem = make_problem(Skeleton(shape), leaves, signed=signed, circular=circular)
    return Labelling(problem, rng, Budget()), int(optimum(shape, leaves))


def check_exactly_the_costs_below_the_least_are_refuted(rng):
    labelling, least = random_labelling(rng, signed=True)
    tree = subtrees.subtree(labelling, labelling.problem.skeleton.leaves)
    with mock.patch.object(subtrees, "_ANNEALING_SHARE", 0):
        below, met, stopped = (
            subtrees.run_attempt(subtrees.Attempt(*tree, target, work), Budget())
            for target, work in [(least - 1, 10**12), (least, 10**12), (least, rng.randrange(9999))]
        )
    assert (below.refuted, met.refuted, stopped.refuted) == (True, False, False)
    labelling.replace(met.orders)
    assert labelling.cost == met.cost == least
    assert all(
        (met.orders[leaf] == order).all() for leaf, order in labelling.problem.leaves.items()
    )


def check_whole_lengths_from_a_poor_labelling(rng):
    signed, limited = rng.random() < 0.8, rng.random() < 0.3
    labelling, least = random_labelling(rng, signed)
    budget = Budget(memory_limit=rng.choice([None, "1M"]))
    search = Search(labelling, random.Random(0), 0, budget)
    rows, polls, last = first_rows(labelling.problem, budget), count(), 2 ** rng.uniform(0, 9)
    with (
        Workers(budget, 1) as workers,
        mock.patch.object(Budget, "expired", lambda _: limited and next(polls) > last),
    ):
        WholeLengths(search, rows, workers).raise_bound(10**11)
    assert search.bound <= least <= labelling.cost
    if signed and not limited:
        assert search.bound == labelling.cost
