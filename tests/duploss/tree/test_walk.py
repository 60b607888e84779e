"""Annealing, and the support that a walk among ties gives."""

import signal
from collections import Counter
from itertools import count, pairwise, product

import numpy as np
import pytest

from skbio_ilp import Genome, reconstruct_ancestors
from skbio_ilp.core.errors import Interrupted
from skbio_ilp.core.limits import Budget, Expired
from skbio_ilp.core.shape import Shape
from skbio_ilp.duploss.branch import Branch, total
from skbio_ilp.duploss.costs import Costs
from skbio_ilp.duploss.options import DuplossOptions
from skbio_ilp.duploss.pair.candidates import encode
from skbio_ilp.duploss.tree import search
from skbio_ilp.duploss.tree._walk import Pricer, Walk
from skbio_ilp.duploss.tree.walk import TreeHistory, _begin, adjacency_shares, annealed

from ..oracle import branch_prices, random_model, repetitive
from .oracle import every_genome, random_shape
from .test_tree import BALANCED, CHERRY, Countdown, evolved, label, ladder


def labelling(shape, genomes, dup_cost=1, loss_cost=1, inverted=False, time_limit=None):
    options = {"dup_cost": dup_cost, "loss_cost": loss_cost, "inverted": inverted}
    found = label(shape, genomes, Budget(time_limit), **options)
    return TreeHistory(
        shape.parents,
        [genome.genes for genome in found.genomes],
        list(map(Branch, found.events, found.costs)),
        DuplossOptions(Costs(dup_cost, loss_cost), inverted),
    )


def supports(node):
    return {" ".join(pair): share for pair, share in node.adjacency_support.items()}


def test_a_walk_among_ties_keeps_the_leaves_and_never_costs_more():
    rng, moved = np.random.default_rng(0), 0
    for seed in range(20):
        model, shape = random_model(rng), (CHERRY, ladder(3), BALANCED)[seed % 3]
        genomes = [repetitive(rng, rng.integers(5), model[2]) for _ in shape.leaves]
        start, price = labelling(shape, genomes, *model, time_limit=0), branch_prices(*model)
        walk, first = _begin(start, seed, Budget(), Budget().poll)[0], encode(*start.genomes)
        for _ in range(5):
            walk.drift(5000)
            codes = [walk.genome(node).tolist() for node in range(len(shape))]
            assert all(codes[leaf] == first[leaf].tolist() for leaf in shape.leaves)
            moved += codes != [own.tolist() for own in first]
            genes = [tuple("-" * (code & 1) + str(code >> 1) for code in own) for own in codes]
            if max(map(len, genes)) <= 9:
                cost = sum(price(genes[shape.parents[k]], genes[k]) for k in range(1, len(shape)))
                assert cost <= total(start.branches) + 1e-9
    assert moved > 30


def test_annealing_alone_mends_hurried_ancestors():
    shape = Shape([-1, 0, *(parent + 1 for parent in BALANCED.parents[1:]), 0])
    genomes = evolved(np.random.default_rng(3), shape, moves=3)
    start = labelling(shape, genomes, time_limit=0)
    found, finished = annealed(start, 5e6, 0.35, 0, Budget())
    assert finished
    assert total(found.branches) < label(shape, genomes).start_cost < total(start.branches)


def test_a_limit_stops_a_walk_and_loses_nothing():
    start = labelling(ladder(6), evolved(np.random.default_rng(1), ladder(6)), time_limit=0)
    for polls in (0, 1, 3):
        found, finished = annealed(start, 1e18, 0.35, 0, Countdown(polls))
        assert not finished
        assert total(found.branches) <= total(start.branches)
        assert adjacency_shares(start, 0, Countdown(polls), circular=False) is None


def test_one_long_tandem_run_polls_too():
    pricer = Pricer(3000, 2, float, 1, False, Budget(0).poll)
    with pytest.raises(Expired):
        Walk([-1], [np.zeros(3000, np.intc)], [[]], [0], pricer, 3000, 1, 0)


def test_a_walk_that_exceeds_the_memory_limit_is_not_begun():
    genes = tuple(map(str, range(1000)))
    start, budget = labelling(CHERRY, [genes, genes[1:]]), Budget(None, "1M")
    assert annealed(start, 1e6, 0.35, 0, budget) == (start, False)
    assert adjacency_shares(start, 0, budget, circular=False) is None
    assert budget.stopped_by == "memory limit"


@pytest.mark.parametrize("step", ["annealed", "adjacency_shares"])
def test_ctrl_c_in_a_walk_leaves_a_whole_tree(monkeypatch, step):
    whole, expired, polls = getattr(search, step), Budget.expired, count()

    def pressing(budget):
        if next(polls) == 1:
            signal.raise_signal(signal.SIGINT)
        return expired(budget)

    def begin(*args, **kwargs):
        monkeypatch.setattr(Budget, "expired", pressing)
        return whole(*args, **kwargs)

    monkeypatch.setattr(search, step, begin)
    genomes = dict(zip("abcd", evolved(np.random.default_rng(2), BALANCED), strict=True))
    with pytest.raises(Interrupted) as caught:
        reconstruct_ancestors("((a,b),(c,d));", genomes)
    result = caught.value.result
    assert result.cost <= result.start_cost
    assert result.local_optimum == (step == "adjacency_shares")
    assert (result.nodes[0].shares, result.stats["support_cut_short"]) == (None, True)


def test_lost_genes_that_may_stand_in_either_order_are_doubtful():
    root = reconstruct_ancestors("((a,b));", {"a": "1 2 p 3 4", "b": "1 2 q 3 4"}).nodes[0]
    assert root.shares[::4] == (1, 1)
    assert root.shares[1:4] == pytest.approx([0.5] * 3, abs=0.2)


def test_a_relative_that_settles_the_order_removes_the_doubt():
    genomes = {"a": "1 p 2", "b": "1 q 2", "c": "1 q p 2"}
    result = reconstruct_ancestors("((a,b),c);", genomes)
    assert supports(result.nodes[1]) == {"1 q": 1, "q p": 1, "p 2": 1}
    assert [node.shares is None for node in result.nodes] == [False, False, True, True, True]


def test_an_adjacency_is_firm_just_if_every_optimal_ancestor_has_it():
    rng, price, kinds = np.random.default_rng(4), branch_prices(), Counter()
    for _ in range(30):
        a, b = (tuple(rng.choice(list("xyz"), rng.integers(2, 4)).tolist()) for _ in range(2))
        found = label(CHERRY, [a, b], support=True)
        least, pairs = sum(found.costs), list(pairwise(found.genomes[0].genes))
        ties = [own for own in every_genome("xyz", 5) if price(own, a) + price(own, b) == least]
        for pair, share in zip(pairs, found.support[0], strict=True):
            if pairs.count(pair) == 1:
                kinds[share >= 0.95, all(pair in pairwise(own) for own in ties)] += 1
    assert min(kinds[True, True], kinds[False, False]) > 10
    assert kinds[True, False] + kinds[False, True] == 0


@pytest.mark.parametrize(("backwards", "turn"), list(product([False, True], [0, 3])))
def test_support_follows_a_circle_to_the_given_strand(backwards, turn):
    orders = [[1, 2, 3, 4, 2, 2, 5, 6, lost, 7] for lost in "pq"]
    orders = [(own[turn:] + own[:turn])[:: -1 if backwards else 1] for own in orders]
    genomes = [Genome(own, circular=True) for own in orders]
    root = reconstruct_ancestors("(0,1);", genomes).nodes[0]
    assert len(root.shares) == 11
    for pair, share in root.adjacency_support.items():
        assert (share < 0.95) == bool({"p", "q"} & set(pair))


@pytest.mark.parametrize("circular", [False, True])
def test_support_changes_no_answer_on_any_shape(circular):
    rng = np.random.default_rng(5)
    for _ in range(6):
        shape = random_shape(rng, rng.integers(3, 7))
        genomes = [repetitive(rng, rng.integers(4)) for _ in shape.leaves]
        plain, found = (label(shape, genomes, support=s, circular=circular) for s in (False, True))
        assert (plain.support, plain.genomes) == (None, found.genomes)
        for node in shape.inner:
            assert len(found.support[node]) == max(len(found.genomes[node]) - 1 + circular, 0)
            assert all(0 <= share <= 1 for share in found.support[node])


def test_names_and_order_change_no_support():
    genomes = evolved(np.random.default_rng(6), BALANCED, moves=3)
    renamed = [[f"g{9 - int(gene)}" for gene in genes] for genes in genomes]
    first = reconstruct_ancestors("((a,b),(c,d));", dict(zip("abcd", genomes, strict=True)))
    again = reconstruct_ancestors("((w,x),(y,z));", dict(zip("zyxw", renamed, strict=True)))
    assert (first.cost, first.nodes[0].shares) == (again.cost, again.nodes[0].shares)
    assert min(first.nodes[0].shares) < 1


def test_a_walk_that_is_behind_the_clock_skips_to_its_cold_end():
    start = labelling(ladder(6), evolved(np.random.default_rng(1), ladder(6)), time_limit=0)
    walk, unit = _begin(start, 0, Budget(), Budget().poll)
    assert walk.anneal(3e6, unit, lambda: 0.0)
    shares = iter([0.5, 0.99, 1])
    assert not walk.anneal(1e15, unit, shares.__next__)
    assert not list(shares)
