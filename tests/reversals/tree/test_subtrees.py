import random

import numpy as np
import pytest

from skbio_ilp import reconstruct_ancestors
from skbio_ilp.core.limits import Budget, Expired
from skbio_ilp.reversals.median import distance_between, signed_median
from skbio_ilp.reversals.tree import solve
from skbio_ilp.reversals.tree._subtrees import SubtreeSearch
from skbio_ilp.reversals.tree.labelling import Labelling
from skbio_ilp.reversals.tree.problem import Skeleton, make_problem
from skbio_ilp.reversals.tree.subtrees import Attempt, run_attempt, subtree

from .test_tree import SHAPES, evolved, label, ladder

STAR = np.array([[1, 2, 3], [0, -1, -1], [0, -1, -1], [0, -1, -1]], np.intc)


def whole_tree(shape, leaves):
    problem = make_problem(Skeleton(shape), leaves, signed=True, circular=False)
    return subtree(Labelling(problem, random.Random(0), Budget()), problem.skeleton.leaves)


@pytest.mark.parametrize("seed", range(10))
def test_three_leaves_agree_with_the_median(seed):
    orders = whole_tree(SHAPES[1], evolved(SHAPES[1], 12, 4, seed=seed))[1]
    least = signed_median(orders[1:], Budget().poll).score
    below, met = (SubtreeSearch(orders, STAR, np.arange(4, dtype=np.intc), 2**20) for _ in "ab")
    assert not below.reaches(least - 1, 10**12, Budget().poll)
    assert met.reaches(least, 10**12, Budget().poll)
    assert sum(distance_between(met.orders[0], order) for order in orders[1:]) == least


@pytest.mark.parametrize("shape", [ladder(5), SHAPES[3], SHAPES[4]])
@pytest.mark.parametrize("seed", range(3))
def test_a_cost_that_annealing_reached_is_found_and_not_refuted(shape, seed, monkeypatch):
    monkeypatch.setattr("skbio_ilp.reversals.tree.subtrees._ANNEALING_SHARE", 0)
    leaves = evolved(shape, 12, 2, seed=seed)
    cost = sum(label(shape, leaves).costs)
    outcome = run_attempt(Attempt(*whole_tree(shape, leaves), cost, 10**10), Budget())
    assert not outcome.refuted
    assert outcome.cost <= cost


def test_a_search_that_outgrows_its_memory_gives_no_answer():
    neighbours, orders = whole_tree(ladder(4), evolved(ladder(4), 30, 8))
    rows = np.array([[*near, -1, -1][:3] for near in neighbours], np.intc)
    search = SubtreeSearch(orders, rows, np.arange(6, dtype=np.intc), 1000)
    with pytest.raises(Expired):
        search.reaches(40, 10**12, Budget().poll)


def test_prove_closes_the_gap_that_the_default_leaves(monkeypatch):
    monkeypatch.setattr(solve, "_MOST_BOUND_WORK", 0)
    genomes = dict(zip("abcde", evolved(ladder(5), 10, 3, seed=1).values(), strict=True))
    plain, proven = (
        reconstruct_ancestors("(a,(b,(c,(d,e))));", genomes, model="reversal", starts=1, prove=on)
        for on in (False, True)
    )
    assert plain.bound < proven.bound == proven.cost <= plain.cost
    assert not plain.stats["proof_exhausted"]


def test_prove_ends_without_a_limit_when_it_can_do_no_more(monkeypatch):
    monkeypatch.setattr(solve, "_PROOF_ROUNDS", 1)
    leaves = evolved(SHAPES[3], 6, 4, signed=False).values()
    genomes = dict(zip("abcde", leaves, strict=True))
    found = reconstruct_ancestors("(a,b,c,d,e);", genomes, model="reversal", starts=1, prove=True)
    assert found.bound < found.cost
    assert found.stats["proof_exhausted"]
    assert found.stats["starts"] == 2
