import math

import numpy as np
import pytest

from skbio_ilp import replay
from skbio_ilp.core.limits import Budget
from skbio_ilp.duploss._subsequences import common_subsequence
from skbio_ilp.duploss.ablation import Ablation
from skbio_ilp.duploss.costs import Costs
from skbio_ilp.duploss.pair.optimum import cheapest_branch
from skbio_ilp.duploss.subsequences import merge, supersequence
from skbio_ilp.duploss.tree.quick import QuickGenome, quick_ancestor

from ..oracle import branch_prices, is_subsequence, random_model, repetitive, subsequences


def cost_of(parent, child, costs=None, inverted=False, **options):
    branch, proven = cheapest_branch(
        parent, child, costs or Costs(), Budget(), inverted=inverted, **options
    )
    assert proven
    if branch is None:
        return math.inf
    assert replay(parent, branch.events).genes == child
    return branch.cost


@pytest.mark.parametrize(("ablation", "cases"), [(None, 500), (Ablation(force_ilp=True), 80)])
def test_branches_equal_exhaustive_search(ablation, cases):
    rng, feasible = np.random.default_rng(1), []
    for _ in range(cases):
        dup_cost, loss_cost, inverted = model = random_model(rng)
        parent, child = (tuple(repetitive(rng, rng.integers(9), inverted)) for _ in range(2))
        expected, costs = branch_prices(*model)(parent, child), Costs(dup_cost, loss_cost)
        assert cost_of(parent, child, costs, inverted, ablation=ablation) == pytest.approx(expected)
        feasible.append(expected < math.inf)
        if feasible[-1]:
            found = cost_of(parent, child, costs, inverted, below=expected + 0.01)
            assert found == pytest.approx(expected)
            assert cost_of(parent, child, costs, inverted, below=expected - 0.01) == math.inf
    assert 0.2 < np.mean(feasible) < 0.8


@pytest.mark.parametrize(
    ("parent", "child", "cost"),
    [("a", "aa", 1), ("aa", "a", 1), ("ab", "", 2), ("", "a", math.inf), ("ab", "ba", math.inf)],
)
def test_a_branch_is_directed(parent, child, cost):
    assert cost_of(tuple(parent), tuple(child)) == cost


def test_no_time_proves_no_branch_impossible():
    found = cheapest_branch(tuple("ab"), tuple("abab"), Costs(), Budget(0), inverted=False)
    assert found == (None, False)


def test_merges_are_shortest():
    rng = np.random.default_rng(2)
    for _ in range(200):
        a, b = (rng.integers(3, size=rng.integers(8)).astype(np.intc) for _ in range(2))
        merged, in_a, in_b = merge(a, b)
        shared = max(len(word) for _, word in subsequences(a) if is_subsequence(word, b))
        assert len(merged) == len(a) + len(b) - shared
        for genes, places in ((a, in_a), (b, in_b)):
            assert merged[places].tolist() == genes.tolist()
            assert np.all(np.diff(places) > 0)


def test_long_unrelated_genomes_are_matched_piece_by_piece():
    rng = np.random.default_rng(3)
    a, b = (rng.integers(20, size=size).astype(np.intc) for size in (5000, 5200))
    in_a, in_b = common_subsequence(a, b)
    assert a[in_a].tolist() == b[in_b].tolist()
    assert in_a.sum() > 1500


def test_a_supersequence_holds_every_genome():
    assert supersequence([tuple("abc"), (), tuple("cab"), tuple("abc")]) == tuple("cabc")


def test_without_copies_a_quick_ancestor_explains_by_losses():
    genomes = [tuple("abc"), (), tuple("cab"), tuple("abc")]
    draft, branches = quick_ancestor(list(map(QuickGenome.of, genomes)), Costs(math.inf, 2))
    assert draft.genes == tuple("cabc")
    assert [replay(draft.genes, branch.events).genes for branch in branches] == genomes
    assert [branch.cost for branch in branches] == [2, 8, 2, 2]


def test_quick_ancestors_have_histories_that_the_model_allows():
    rng = np.random.default_rng(4)
    for _ in range(300):
        dup_cost, loss_cost, _ = model = random_model(rng)
        price = branch_prices(*model)
        genomes = [tuple(repetitive(rng, rng.integers(9))) for _ in range(rng.integers(1, 5))]
        draft, branches = quick_ancestor(
            list(map(QuickGenome.of, genomes)), Costs(dup_cost, loss_cost)
        )
        for genes, branch in zip(genomes, branches, strict=True):
            assert replay(draft.genes, branch.events).genes == genes
            assert price(draft.genes, genes) - 1e-9 <= branch.cost < math.inf
