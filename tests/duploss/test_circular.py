import itertools
import pickle

import numpy as np
import pytest

from skbio_ilp import Genome, InputError, duploss_align, duploss_distance, replay
from skbio_ilp.core.circle import Cut, standard_opening
from skbio_ilp.core.genome import flip, same_order
from skbio_ilp.core.limits import Budget
from skbio_ilp.duploss.api import align_within
from skbio_ilp.duploss.costs import Costs
from skbio_ilp.duploss.simulate import simulate_pair

from .oracle import disguised, least_cost


def circle(rng, size, families, signed):
    genes = rng.integers(1, families + 1, size) * (rng.choice([1, 1, -1], size) if signed else 1)
    return Genome(genes, circular=True, signed=signed)


def readings(genome):
    mirrored = [flip(gene) if genome.signed else gene for gene in genome.genes[::-1]]
    for genes in (list(genome.genes), mirrored):
        for start in range(max(len(genes), 1)):
            yield tuple(genes[start:] + genes[:start])


def rewritten(rng, genome):
    choices = list(readings(genome))
    return Genome(choices[rng.integers(len(choices))], circular=True, signed=genome.signed)


def assert_explains(result, a, b):
    sides = (a, result.cut_a, result.events_a), (b, result.cut_b, result.events_b)
    for given, cut, events in sides:
        reached = replay(result.ancestor, events)
        assert reached.genes == cut.open(given).genes
        assert same_order(reached, given, signed=given.signed, circular=True)


@pytest.mark.parametrize("seed", range(48))
def test_rotating_reflecting_or_swapping_keeps_the_cost(seed):
    rng = np.random.default_rng(seed)
    signed, longest = seed % 2 == 1, 30 if seed % 4 < 2 else 9
    a, b = (circle(rng, rng.integers(longest), 2 + longest // 4, signed) for _ in range(2))
    options = {"inverted": seed % 3 == 0, "dup_cost": 1 + seed % 5 / 2}
    if seed >= 24:
        a, b = (Genome([*g, "1"], circular=True, signed=signed) for g in (a, b))
        options["start_gene"] = 1
    cost = duploss_distance(a, b, **options)
    for pair in [(a, b), (b, a)] * 2:
        x, y = (rewritten(rng, genome) for genome in pair)
        result = duploss_align(x, y, **options)
        assert (result.cost, result.optimal, result.circular) == (cost, True, True)
        assert_explains(result, x, y)
        if seed >= 24:
            assert result.a.genes[0] == result.b.genes[0] == "1"


@pytest.mark.parametrize("seed", range(8))
def test_without_repeats_the_cut_is_the_best_of_all(seed):
    rng = np.random.default_rng(seed)
    signed = seed % 2 == 1
    a, b = (Genome(rng.permutation(6)[:4] + 1, circular=True, signed=signed) for _ in range(2))
    best = min(itertools.starmap(least_cost, itertools.product(readings(a), readings(b))))
    assert duploss_distance(a, b) == best


def test_the_standard_reading_is_the_least():
    rng = np.random.default_rng(0)
    for size in [*range(12)] * 20:
        genome = circle(rng, size, 2, signed=bool(rng.integers(2)))
        assert standard_opening(genome).open(genome).genes == min(readings(genome))


def test_long_circles_find_their_common_cut():
    rng = np.random.default_rng(0)
    pair = simulate_pair(1000, 20, 500, rng=rng)
    a, b = (Genome(genome, circular=True) for genome in (pair.a, pair.b))
    (cost,) = {duploss_distance(rewritten(rng, a), rewritten(rng, b)) for _ in range(3)}
    assert cost <= duploss_distance(pair.a, pair.b) + 2
    assert duploss_distance(a, rewritten(rng, a)) == 0


def test_cuts_that_read_the_same_are_tried_once(monkeypatch):
    monkeypatch.delattr("skbio_ilp.duploss.circular.linearising.band_within")
    assert duploss_distance(["x"] * 64, ["x"] * 16, circular=True) == 2


def test_the_cut_is_reported():
    result = duploss_align("x y -z", "-y -x z", circular=True, start_gene="y")
    assert (result.cut_a, result.cut_b) == (Cut(1, False), Cut(0, True))
    assert result.cost == 0 and result.ancestor.circular
    assert "a from gene 2 (y) and b backwards from gene 1 (y)" in str(result)
    assert pickle.loads(pickle.dumps(result)) == result


def test_the_model_follows_the_genomes():
    a, b = Genome("x y z", circular=True), Genome("z x y")
    assert duploss_distance(a, b) == 0
    result = duploss_align(a, b, circular=False)
    assert (result.cost, result.circular, result.cut_a, result.cut_b) == (2, False, None, None)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"circular": True, "start_gene": "z"}, InputError, "'z' is missing from b;"),
        ({"start_gene": "x"}, InputError, "read as linear"),
        ({"circular": True, "start_gene": ""}, InputError, "start_gene"),
        ({"circular": True, "start_gene": 1.5}, TypeError, "start_gene.*1.5"),
        ({"circular": "yes"}, TypeError, "circular.*yes"),
    ],
)
def test_bad_options_are_named(options, error, message):
    with pytest.raises(error, match=message):
        duploss_align("x y z", "x y", **options)


def test_without_time_the_answer_is_valid_and_unproven():
    rng = np.random.default_rng(0)
    a, b = (circle(rng, 3000, 4, signed=True) for _ in range(2))
    result = duploss_align(a, b, time_limit=0)
    assert (result.optimal, result.stats["stopped_by"]) == (False, "time limit")
    assert_explains(result, a, b)


def test_a_hurried_cut_proves_nothing():
    class Hurried(Budget):
        remaining = 0.0

    result = align_within(Genome("x y z"), Genome("x y w"), Costs(), Hurried(), circular=True)
    assert (result.optimal, result.bound) == (False, 0)


def test_a_cut_chosen_short_of_memory_proves_nothing():
    # The longest shared stretch has moved, so the first candidate is not the best.
    a, rest = range(1, 241), [gene for gene in range(61, 241) if gene % 10]
    b = [*rest[:81], *range(1, 61), *rest[81:]]
    assert duploss_distance(a, b, circular=True) == len(a) + len(b) - 2 * len(rest)
    limited = duploss_align(a, b, circular=True, memory_limit="1M")
    assert (limited.optimal, limited.bound) == (False, 0)
    assert limited.stats["stopped_by"] == "memory limit"


@pytest.mark.parametrize("signed", [False, True])
def test_renaming_genes_keeps_the_cost(signed):
    rng = np.random.default_rng(0)
    for _ in range(12):
        pair = [circle(rng, 30, 8, signed) for _ in range(2)]
        assert duploss_distance(*disguised(rng, pair)) == duploss_distance(*pair)


def test_equal_circles_are_proven_whatever_the_limit():
    rng = np.random.default_rng(0)
    genome = circle(rng, 200, 3, signed=True)
    assert duploss_distance(genome, rewritten(rng, genome), time_limit=0) == 0
