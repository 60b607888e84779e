import math
from functools import cache

import numpy as np
import pytest

from skbio_ilp.core.limits import Budget
from skbio_ilp.core.shape import Shape
from skbio_ilp.duploss.costs import Costs
from skbio_ilp.duploss.options import DuplossOptions
from skbio_ilp.duploss.pair.candidates import encode
from skbio_ilp.duploss.tree._walk import Pricer
from skbio_ilp.duploss.tree.bound import (
    Triple,
    TripleBound,
    aunts,
    longest_copies,
    tree_bound,
    triple_bound,
)

from ..oracle import copies, repetitive
from .oracle import every_genome, random_shape, tree_optimum
from .test_tree import Countdown, label, ladder

COSTS = [(1, 1), (1, 1), (0.5, 1), (2.5, 1), (0.3, 0.1), (0, 1), (math.inf, 1)]


@cache
def optimum_under(dup_cost, loss_cost, inverted):
    return tree_optimum(lambda _: dup_cost, loss_cost, inverted)


def bound_of(genomes, costs=(1, 1), inverted=False, ceiling=100, budget=None):
    options = DuplossOptions(Costs(*costs), inverted)
    return triple_bound(Triple(tuple(map(tuple, genomes)), options, ceiling), budget or Budget())


def assert_bounds_hold(rng):
    """On a tree with a triple, whose leaves may lack a family. Whether a triple's bound is met."""
    costs, inverted = COSTS[rng.integers(len(COSTS))], bool(rng.random() < 0.3)
    names, optimum = ["x", "-x", "y"] if inverted else list("xyz"), optimum_under(*costs, inverted)
    while not aunts(shape := random_shape(rng, rng.integers(5, 11))):
        pass
    leaves = {
        leaf: tuple(rng.choice(names[: rng.integers(2, 4)], rng.integers(1, 6)).tolist())
        for leaf in shape.leaves
    }
    candidates = [*every_genome(names, 5), *leaves.values()]
    bounds, met = {}, False
    for pair, aunt in aunts(shape).items():
        a, b, c = (leaves[leaf] for leaf in (*pair, aunt))
        bounds[*pair, aunt] = bound = bound_of((a, b, c), costs, inverted).bound
        least = optimum(ladder(3), (c, a, b), candidates)
        assert bound <= least + 1e-9
        met |= math.isclose(bound, least)
    whole = tree_bound(shape, leaves, bounds, costs[1], inverted=inverted)
    assert whole <= optimum(shape, leaves.values(), candidates) + 1e-9
    return met


def test_bounds_from_three_leaves_hold_and_some_are_met():
    rng = np.random.default_rng(0)
    assert sum(assert_bounds_hold(rng) for _ in range(12)) > 2


@pytest.mark.parametrize("inverted", [False, True])
def test_no_repeat_is_missed(inverted):
    rng, pricer = np.random.default_rng(1), Pricer(12, 6, float, 1, inverted, Budget().poll)
    for _ in range(200):
        genes = repetitive(rng, rng.integers(1, 13), inverted=True)
        longest = [0] * len(genes)
        for _, target, length in copies(genes, inverted):
            longest[target.bit_length() - 1] = length
        assert pricer.repeats(encode(genes)[0]).tolist() == longest
        assert longest_copies(encode(genes)[0], inverted, Budget().poll).tolist() == longest


def test_an_aunt_proves_a_copy_that_two_sisters_share():
    found = label(ladder(3), ["a b c", "a b c a b", "a b c a b"])
    assert found.bound == sum(found.costs) == 1


def test_a_family_that_a_triple_lacks_adds_its_loss():
    found = label(ladder(4), ["a b c z", "a b c", "a b c a b", "a b c a b"])
    assert found.bound == sum(found.costs) == 2


def test_no_branch_is_in_two_triples():
    assert aunts(Shape([-1, 0, 0, 2, 2, 2, 2, 0, 7, 7])) == {(3, 4): 1}
    assert aunts(Shape([-1, 0, 0, 0, 3, 3])) == {}


def test_costs_by_length_get_no_triple_bound():
    genomes = ("abcab", "abcab", "abc")
    assert bound_of(genomes).bound == 1
    assert bound_of(genomes, (lambda length: 1 / length, 1)).bound == 0


def test_a_ceiling_or_a_limit_only_lowers_a_triple_bound():
    # The second sister loses three genes, which the bound lets their parent copy from nothing.
    genomes = ["a" * 60 + "bcd", "a" * 60, "a" * 60]
    assert (bound_of(genomes).bound, bound_of(genomes, ceiling=2).bound) == (4, 2)
    assert bound_of(genomes, budget=Budget(None, "1M")) == TripleBound(0, "memory limit")
    assert bound_of(genomes, budget=Countdown(30)) == TripleBound(0, "time limit")
