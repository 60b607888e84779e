"""The duplication-loss bound that sees the whole tree, before any cost caps it."""

import math
from itertools import count
from unittest import mock

from skbio_ilp.core.genome import flip
from skbio_ilp.core.limits import Budget
from skbio_ilp.duploss.costs import Costs
from skbio_ilp.duploss.options import DuplossOptions
from skbio_ilp.duploss.tree.bound import Triple, aunts, cherries, triple_bound
from skbio_ilp.duploss.tree.proof import rising_bounds

from ...duploss.oracle import least_cost
from ...duploss.tree.oracle import every_genome, random_shape
from ...duploss.tree.test_bound import optimum_under
from .ancestors import numpy_rng

COSTS = [
    *[(1, 1)] * 6,
    *[(0.5, 1), (2.5, 1), (1, 3), (0.3, 0.1), (math.pi, 1), (500, 1), (1, 500), (3e9, 1e9)],
    *[(1e-9, 2e-9), (0, 1), (1, 0), (math.inf, 1)],
]
# Each alphabet comes with the length of the longest ancestor that is tried.
ALPHABETS = [(["x"], 8), (["x", "y"], 6), (["x", "-x"], 6), (list("xyz"), 4), (["x", "-x", "y"], 4)]


def last_bound(shape, leaves, groups, costs, inverted, work=math.inf):
    options, bound = DuplossOptions(Costs(*costs), inverted), 0
    for progress in rising_bounds(shape, leaves, groups, options, Budget()):
        assert progress.bound >= bound
        bound = progress.bound
        if progress.work >= work:
            break
    return bound


def group_bounds(shape, leaves, costs, inverted):
    groups = {
        pair: least_cost(*map(leaves.get, pair), lambda _: costs[0], costs[1], inverted)
        for pair in cherries(shape)
    }
    options = DuplossOptions(Costs(*costs), inverted)
    for pair, aunt in aunts(shape).items():
        triple = Triple(tuple(map(leaves.get, (*pair, aunt))), options, 100 * costs[1])
        groups[*pair, aunt] = triple_bound(triple, Budget()).bound
    return groups


def descendant(rng, parent, losses, copies, inverted):
    """A child and its numbers of copies and losses. No copy splits an earlier one or its origin.

    Copies favour what strains the bound: tandems, the ends of the genome, and copies of copies.
    """
    genes, made = list(parent), 0
    losses, start = min(losses, len(genes)), 0
    for _ in range(losses):
        start = rng.choice([start, rng.randrange(len(genes))]) % len(genes)
        del genes[start]
    free = [True] * (len(genes) + 1)
    for _ in range(copies if genes else 0):
        start = rng.randrange(len(genes))
        stop = min(start + rng.choice([1, 1, 2, 2, 3, 4, 7]), len(genes))
        free[start + 1 : stop] = [False] * (stop - start - 1)
        places = [place for place, is_free in enumerate(free) if is_free]
        near = [place for place in places if place in (0, start, stop, len(genes))]
        to, word = rng.choice(rng.choice([places, near])), genes[start:stop]
        if inverted and rng.random() < 0.5:
            word = [flip(gene) for gene in reversed(word)]
        genes[to:to], free[to:to] = word, [True] + [False] * (len(word) - 1)
        made += 1
    return tuple(genes), made, losses


def true_history(rng, shape, root, most_events, costs, inverted):
    """Each node's genes, and the cost of the events that made them."""
    genomes, cost = [tuple(root)], 0
    for parent in shape.parents[1:]:
        losses = rng.randint(0, most_events)
        copies = rng.randint(0, most_events) if costs[0] < math.inf else 0
        genes, copies, losses = descendant(rng, genomes[parent], losses, copies, inverted)
        genomes.append(genes)
        cost += (copies and copies * costs[0]) + losses * costs[1]
    return genomes, cost


def tiny_tree(rng):
    """The arguments of `last_bound`, and the least cost that exhaustive search finds."""
    shape, (names, longest) = random_shape(numpy_rng(rng), rng.randint(3, 9)), rng.choice(ALPHABETS)
    costs, inverted = rng.choice(COSTS), "-x" in names and rng.random() < 0.7
    genomes = [tuple(rng.choices(names, k=rng.randint(0, longest))) for _ in shape.parents]
    if rng.random() < 0.5:
        evolved, _ = true_history(rng, shape, genomes[0][:4], 1, costs, inverted)
        genomes = [genes[:7] for genes in evolved]
    leaves = {leaf: genomes[leaf] for leaf in shape.leaves}
    candidates = {*every_genome(names, longest), *genomes}
    least = optimum_under(*costs, inverted)(shape, leaves.values(), candidates)
    groups = group_bounds(shape, leaves, costs, inverted) if rng.random() < 0.5 else {}
    return (shape, leaves, groups, costs, inverted), least


def check_against_exhaustive_search(rng):
    tree, least = tiny_tree(rng)
    bound = last_bound(*tree)
    assert bound <= least * (1 + 1e-12)
    return bound, least


def check_under_a_limit(rng):
    (tree, least), polls, last = tiny_tree(rng), count(), int(3000 ** rng.random() ** 0.3)
    with mock.patch.object(Budget, "expired", lambda _: next(polls) >= last):
        bound = last_bound(*tree)
    assert bound <= least * (1 + 1e-12)
    return bound, least


def check_against_a_true_history(rng):
    shape, costs = random_shape(numpy_rng(rng), rng.randint(3, 14)), rng.choice(COSTS)
    inverted, families = rng.random() < 0.4, rng.choice([2, 4, 10, 100])
    signs = rng.choice([[""], ["", "-"]])
    root = [f"{rng.choice(signs)}{rng.randrange(families)}" for _ in range(rng.randint(1, 25))]
    genomes, cost = true_history(rng, shape, root, rng.choice([1, 1, 2, 3]), costs, inverted)
    leaves = {leaf: genomes[leaf] for leaf in shape.leaves}
    bound = last_bound(shape, leaves, {}, costs, inverted, work=0.2)
    assert bound <= cost * (1 + 1e-12)
    return bound, cost
