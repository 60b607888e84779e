from itertools import product

import numpy as np
import pytest
from scipy.sparse.csgraph import floyd_warshall

from skbio_ilp import reversal_distance
from skbio_ilp.core.limits import Budget
from skbio_ilp.reversals.arrays import FREE, MINUS, PLUS
from skbio_ilp.reversals.unsigned import branch_and_price as search
from skbio_ilp.reversals.unsigned._cycles import Packer, PricingGraph, column_weights
from skbio_ilp.reversals.unsigned._signs import Signings
from skbio_ilp.reversals.unsigned.cycles import RestrictedLP, optimal_weights
from skbio_ilp.reversals.unsigned.incumbent import BestSigning
from skbio_ilp.reversals.unsigned.strips import collapse

from ..oracle import best_over_signings, chain


def never():
    """A poll that never stops the kernel."""


def instance(seed, size=9):
    rng = np.random.default_rng(seed)
    genes = rng.permutation(size).astype(np.intc)
    signs = rng.choice([PLUS, MINUS, FREE, FREE], size).astype(np.int8)
    graph = PricingGraph(genes)
    graph.restrict(signs)
    return genes, signs, graph, rng.random(2 * size) * 0.25


def turns(genes, signs):
    """The pairs of edge ends (row, 0 or 1) that a cycle may join."""
    size = len(genes)
    for position, gene in enumerate(genes):
        red = [((position - 1) % size, 1), (position, 0)]
        blue = [(size + (gene - 1) % size, 1), (size + gene, 0)]
        if signs[position] != MINUS:
            yield from zip(red, blue, strict=True)
        if signs[position] != PLUS:
            yield from zip(red, blue[::-1], strict=True)


def lightest_column(genes, signs, weights):
    """Over nodes that mean "entering this row at this end"."""
    steps = np.full((2 * len(weights),) * 2, np.inf)
    for turn in turns(genes, signs):
        for (row, end), (to, entry) in (turn, turn[::-1]):
            steps[2 * row + 1 - end, 2 * to + entry] = weights[row]
    return (steps + floyd_warshall(np.ma.masked_invalid(steps)).T).min()


def completions(signs):
    choices = [(PLUS, MINUS) if sign == FREE else (sign,) for sign in signs]
    return np.array(list(product(*choices)), dtype=np.int8)


def count_cycles(genes, signs):
    label = np.arange(2 * len(genes))
    for (red, _), (blue, _) in turns(genes, signs):
        label[label == label[red]] = label[blue]
    return len(set(label))


@pytest.mark.parametrize("seed", range(30))
def test_pricing_agrees_with_all_pairs_shortest_paths(seed):
    genes, signs, graph, duals = instance(seed, size=14)
    duals += 0.01
    lightest = lightest_column(genes, signs, duals)
    assert graph.price(duals / lightest * 1.001, never)[0] == []
    columns, _ = graph.price(duals / lightest * 0.999, never)
    assert column_weights(columns, duals).min() == pytest.approx(lightest, rel=2e-3)
    assert graph.allowed(columns).all()


@pytest.mark.parametrize("seed", range(30))
def test_any_duals_become_a_valid_bound(seed):
    genes, signs, graph, duals = instance(seed)
    duals[seed % 5 :: 5] = [-1, 0, np.nan, 7][seed % 4]
    _, weights = graph.price(duals, never)
    assert lightest_column(genes, signs, weights) >= 1 - 1e-9
    assert graph.most_cycles(weights) >= max(count_cycles(genes, s) for s in completions(signs))


def test_fixing_keeps_every_signing_with_the_most_cycles():
    fixed = 0
    for seed in range(40):
        genes, signs, graph, _ = instance(seed)
        signings = completions(signs)
        cycles = np.array([count_cycles(genes, signing) for signing in signings])
        weights = optimal_weights(graph, [], Budget())
        every_sign = np.ones((2, len(signs)), dtype=bool)
        fixed += graph.fix_signs(weights, signs, weights.sum() - cycles.max(), every_sign, never)
        assert ((signings[cycles == cycles.max()] == signs) | (signs == FREE)).all()
    assert fixed > 20


def test_the_first_order_method_reaches_the_value_of_the_simplex():
    genes, signs, graph, _ = instance(0, size=60)
    exact = optimal_weights(graph, [], Budget())
    assert lightest_column(genes, signs, exact) >= 1 - 1e-9
    lp = RestrictedLP.start(graph)
    bound = min(lp.advance(never).sum() for _ in range(40))
    assert exact.sum() - 1e-3 <= bound <= exact.sum() + 0.05


def test_a_trial_blames_the_sign_that_the_lp_rejects_and_leaves_the_lp_alone():
    _, signs, graph, _ = instance(0, size=60)
    lp = RestrictedLP.start(graph)
    for _ in range(40):
        lp.advance(never)
    before, support = lp.copy(), lp.sign_support()
    decided = np.flatnonzero((signs == FREE) & (support.min(axis=0) == 0))
    losses = lp.losses(signs, decided.tolist(), never)
    assert len(decided) > 3
    assert (losses.argmax(axis=0) == support[:, decided].argmin(axis=0)).all()
    assert lp.columns == before.columns and (lp.duals == before.duals).all()


def test_certain_hurdles_are_paid_by_every_completion():
    rng = np.random.default_rng(0)
    certain = 0
    for _ in range(60):
        intervals = [[2, 4, 3, 5, 1, 6], [2, 1, 3]]
        genes = np.array(
            [0, *chain(*(intervals[k] for k in rng.integers(2, size=4)))[:-1]], np.intc
        )
        signs = np.full(len(genes), PLUS, np.int8)
        signs[rng.choice(len(genes), 3)] = FREE
        signings = Signings(genes, np.zeros(len(genes), np.uint8))
        cost = signings.certain_hurdle_cost(signs)
        certain += cost
        for signing in completions(signs):
            assert signings.distance(signing) >= len(genes) - count_cycles(genes, signing) + cost
    assert certain > 30


def test_the_packer_finds_the_most_disjoint_cycles():
    for seed in range(10):
        genes, signs, graph, _ = instance(seed, size=12)
        cycles = graph.light_cycles(np.full(24, 0.01), 1.0, 10**5, never)
        worth = 1.2 - column_weights(cycles, np.full(24, 0.04))
        chosen = Packer(cycles, worth, 24).run(2000, 0.2, never)
        rows = np.concatenate([np.frombuffer(cycles[index], np.intc) >> 1 for index in chosen])
        assert len(set(rows)) == len(rows)
        assert len(chosen) == max(count_cycles(genes, s) for s in completions(signs))


@pytest.mark.parametrize("circular", [False, True])
def test_branching_alone_finds_the_optimum(monkeypatch, circular):
    # The heuristics solve small orders outright, which would hide a bound that prunes too much.
    monkeypatch.setattr(BestSigning, "anneal", lambda *_: None)
    monkeypatch.setattr(search, "_POOL_PASSES", (0,))
    rng = np.random.default_rng(1)
    for trial in range(60):
        sizes = [12] if trial % 2 else [6, 6]
        genes = chain(*(rng.permutation(size) + 1 for size in sizes))
        assert reversal_distance(genes, circular=circular) == best_over_signings(genes, circular)


def test_the_search_agrees_with_itself_without_heuristics_or_fixing(monkeypatch):
    def solve(seed):
        genes = np.array([0, *np.random.default_rng(seed).permutation(70) + 1], np.intc)
        solver = search.BranchAndPrice(collapse(genes, capped=True), Budget())
        solver.run()
        return solver.incumbent.bound, solver.incumbent.cost

    expected = [solve(seed) for seed in range(8)]
    monkeypatch.setattr(BestSigning, "anneal", lambda *_: None)
    monkeypatch.setattr(search, "_POOL_PASSES", (0,))
    monkeypatch.setattr(search, "_FIXING_SLACK", -np.inf)
    assert [solve(seed) for seed in range(8)] == expected


def test_an_empty_pool_packs_nothing():
    assert len(Packer([], np.zeros(0), 8).run(10, 0.2, never)) == 0


def test_polishing_gains_cycles_and_keeps_the_fixed_signs():
    genes = np.array([0, *np.random.default_rng(0).permutation(100) + 1], np.intc)
    problem = collapse(genes, capped=True)
    best = BestSigning(problem, never)
    before = best.cost
    best.polish(best.signs)
    assert best.signings.distance(best.signs) == best.cost < before - 5
    assert ((best.signs == problem.fixed) | (problem.fixed == FREE)).all()
