from functools import cache

import numpy as np
import pytest

from skbio_ilp import Genome, dcj_distance, reconstruct_ancestors
from skbio_ilp.core.chromosomes.ends import TELOMERE, assembled
from skbio_ilp.core.limits import Budget
from skbio_ilp.core.shape import Shape
from skbio_ilp.dcj.tree.search import STEADINESS, sampled_support
from skbio_ilp.dcj.tree.start import Form

GENES = "1234"


def tables(ends):
    if not ends:
        yield {}
        return
    first, *rest = ends
    for other in (TELOMERE, *rest):
        for table in tables([end for end in rest if end != other]):
            yield {**table, other: first, first: other}


@cache
def linear_genomes():
    ends = range(2 * len(GENES))
    every = (assembled(GENES, [own[end] for end in ends], ends) for own in tables(list(ends)))
    return [genome for genome in every if not any(own.circular for own in genome.chromosomes)]


def median(leaves, **options):
    named = dict(zip("abcde", leaves, strict=False))
    return reconstruct_ancestors(f"({','.join(named)})m;", named, "dcj", keep_root=True, **options)


@pytest.mark.parametrize("seed", range(6))
def test_the_median_and_its_profile_agree_with_every_genome(seed):
    every = linear_genomes()
    leaves = [every[i] for i in np.random.default_rng(seed).integers(len(every), size=4)]
    least = {}
    for genome in every:
        cost, number = sum(dcj_distance(genome, leaf) for leaf in leaves), genome.chromosome_count
        least[number] = min(cost, least.get(number, cost))
    result = median(leaves, profile=["m"])

    def merit(number):
        changes = sum(abs(number - leaf.chromosome_count) for leaf in leaves)
        return least[number] > result.bound, least[number] + STEADINESS * changes

    ours, profile = result.ancestors[0].chromosome_count, result.profiles["m"]
    assert (result.cost, merit(ours)) == (least[ours], min(map(merit, least)))
    assert profile.items() <= least.items()
    assert profile.keys() >= {n for n in least if least[n] <= min(least.values()) + 1}


@pytest.mark.parametrize("seed", range(5))
def test_a_proven_tie_goes_to_the_steadier_number(seed):
    """Either join may be there at no cost, but all leaves have two chromosomes."""
    leaves = ["1 2 | 3 |", "1 2 | 3 |", "1 | 2 3 |", "1 | 2 3 |"]
    result = median(leaves, seed=seed)
    (root,) = (node for node in result.nodes if node.name == "m")
    assert (result.cost, result.optimal, root.genome.chromosome_count) == (4, True, 2)
    assert 0.2 < root.shares[0] < 0.8


def test_contigs_are_no_chromosomes():
    contigs = Genome.from_chromosomes([[gene] for gene in "1234"], partial=True)
    result = median(["1 2 3 4", "1 2 3 4", "1 2 | 3 4 |", contigs, contigs], profile=["m"])
    assert (result.cost, result.ancestors[0].chromosome_count) == (1, 1)
    assert result.profiles["m"][2] == 2


def test_a_profile_cuts_and_fuses_where_all_leaves_agree():
    profile = median(["1 2 | 3 4 |"] * 3, profile=["m"]).profiles["m"]
    assert (profile[1], profile[2], profile[3]) == (3, 0, 3)


def test_ends_have_the_support_that_their_join_lacks():
    shape, whole, cut = Shape([-1, 0, 0]), Genome("1 -2 3"), Genome("1 | -2 3 |")
    support = sampled_support(shape, [cut, whole, cut], [], Form(0), 0, 0, Budget(None))
    (first, second), (third, fourth) = support.ends[0]
    assert (first, fourth, support.adjacencies[0]) == (1, 1, [1])
    assert 0.2 < second == third < 0.8


def test_support_pools_ties_that_no_walk_connects(monkeypatch):
    monkeypatch.setattr("skbio_ilp.dcj.tree.search._FEWEST_STEPS", 1)
    monkeypatch.setattr("skbio_ilp.dcj.tree.search._MOST_STEPS", 1)
    monkeypatch.setattr("skbio_ilp.dcj.tree.search._REHEATINGS", 0)
    shape, one, other = Shape([-1, 0, 0]), Genome("1 2 3 4"), Genome("-4 3 -2 -1")
    ties = [[other, one, other]]
    support = sampled_support(shape, [one, one, other], ties, Form(0), 0, 0, Budget(None))
    assert (support.adjacencies[0], support.ends[0]) == ([1, 0.5, 0.5], [(1, 1)])
