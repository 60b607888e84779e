"""The bound from the tree's linear program."""

from collections import Counter
from itertools import combinations

import numpy as np
import pytest

from skbio_ilp.core.limits import Budget
from skbio_ilp.core.shape import Shape
from skbio_ilp.duploss.costs import Costs
from skbio_ilp.duploss.options import DuplossOptions
from skbio_ilp.duploss.tree._order import separate
from skbio_ilp.duploss.tree.order import _matches
from skbio_ilp.duploss.tree.program import END, START, TreeProgram, stretches, vocabulary
from skbio_ilp.duploss.tree.proof import rising_bounds

from .oracle import every_genome, random_shape, tree_optimum

CHERRY = Shape([-1, 0, 0])


def bounds(shape, genomes, costs=(1, 1), inverted=False, **limits):
    leaves = dict(zip(shape.leaves, map(tuple, genomes), strict=True))
    options = DuplossOptions(Costs(*costs), inverted)
    return [own.bound for own in rising_bounds(shape, leaves, {}, options, Budget(**limits))]


def assert_below_the_optimum(seed):
    rng = np.random.default_rng(seed)
    shape, inverted = random_shape(rng, rng.integers(3, 8)), rng.random() < 0.4
    names = ["x", "-x"] if inverted else ["x", "y"]
    genomes = [rng.choice(names, rng.integers(6)).tolist() for _ in shape.leaves]
    copy, loss = [(1, 1), (1, 1), (0.3, 1), (2, 0.5), (2**0.5, 1)][rng.integers(5)]
    least = tree_optimum(lambda _: copy, loss, inverted)(shape, genomes, every_genome(names, 5))
    bound = bounds(shape, genomes, (copy, loss), inverted)[-1]
    assert bound <= least + 1e-12
    return bound / least if least else 1


def test_bounds_are_valid_and_mostly_tight():
    assert np.mean([assert_below_the_optimum(seed) for seed in range(15)]) > 0.9


def test_order_cuts_see_swapped_blocks():
    assert bounds(CHERRY, ["abcdefgh", "efghabcd"])[-1] == 8


def test_an_inverted_copy_is_one_event():
    assert bounds(CHERRY, ["abc", ["a", "b", "c", "-c", "-b", "-a"]], inverted=True)[-1] == 1


@pytest.mark.parametrize("costs", [(lambda size: size, 1), (0, 1), (1, 0), (np.inf, 1), (1, 1e9)])
def test_costs_outside_the_argument_get_no_bound(costs):
    assert bounds(CHERRY, ["ab", "ba"], costs) == []


def test_limits_end_the_bounds():
    genes = [str(k) for k in range(200)]
    assert bounds(CHERRY, [genes, genes[1:]], time_limit=0) == []
    assert bounds(CHERRY, [genes, genes[1:]], memory_limit="1M") == [0]


def test_the_certificate_pays_for_a_dual_that_overshoots():
    """One loss is forced and suffices. A dual that counts it twice has the value 2."""
    leaves = {1: (START, 2, 3, END), 2: (START, 2, END)}
    words = vocabulary(list(leaves.values()), 2, inverted=False)
    program = TreeProgram(CHERRY, leaves, words, {}, (3, 1), Budget().poll, inverted=False)
    assert program.certified(2, np.where(program.costs == 1, -1, program.costs)) == 1


@pytest.mark.parametrize("seed", range(20))
def test_a_cut_is_met_by_the_heaviest_common_subsequence(seed):
    rng = np.random.default_rng(seed)
    a, b = (tuple(rng.integers(2, 4, 6).tolist()) for _ in range(2))
    words = sorted({*stretches(a, 1), *stretches(a, 2)})
    matches = _matches(a, b, {word: k for k, word in enumerate(words)})
    weights, limit = separate(matches, len(b), rng.uniform(2, 6, len(words)), 30)

    def weight(cells):
        held = Counter(a[i : i + 1] for i, _ in cells)
        held.update(a[i : i + 2] for i, j in cells if (i + 1, j + 1) in cells)
        return sum(own * held[word] for own, word in zip(weights, words, strict=True))

    assert limit == max(
        weight(set(zip(left, right, strict=True)))
        for size in range(7)
        for left in combinations(range(6), size)
        for right in combinations(range(6), size)
        if all(a[i] == b[j] for i, j in zip(left, right, strict=True))
    )
