"""Pairs under DCJs and indels."""

import itertools
import math
import re
from collections import Counter
from unittest import mock

import numpy as np

from skbio_ilp import Chromosome, Genome, dcj_distance, pairwise_distances, replay, sort_by_dcj
from skbio_ilp.core.genome import bare, flip
from skbio_ilp.core.limits import Budget
from skbio_ilp.dcj.groups import Group
from skbio_ilp.dcj.matching import Ablation
from skbio_ilp.dcj.packing import Relaxation
from skbio_ilp.dcj.partial import known_parts
from skbio_ilp.dcj.solve import sort_genomes
from tests.dcj import oracle

MOST_MATCHINGS = 600


def numbers(rng):
    return np.random.default_rng(rng.getrandbits(32))


def small_pair(rng, size=10):
    """Two genomes whose matchings can be counted off."""
    while True:
        own, families, circles = numbers(rng), rng.randint(2, size), rng.choice([0, 0.3, 1])
        pair = [
            oracle.random_genome(own, rng.randint(0, size), families, rng.randint(1, 5), circles)
            for _ in range(2)
        ]
        if oracle.matching_count(*pair) <= MOST_MATCHINGS:
            return pair


def tangled_pair(rng):
    """Too many matchings to count off in Python, but not for the solver's own exhaustive search."""
    own, families = numbers(rng), rng.randint(4, 8)
    return [oracle.random_genome(own, rng.randint(10, 16), families) for _ in range(2)]


def disguised(rng, genome, names):
    """The same genome with other names, and its chromosomes shuffled, turned and rotated."""
    chromosomes = []
    for chromosome in rng.sample(genome.chromosomes, genome.chromosome_count):
        genes = [gene.replace(bare(gene), names[bare(gene)]) for gene in chromosome]
        start = rng.randint(0, len(genes)) * chromosome.circular
        genes = genes[start:] + genes[:start]
        genes = genes if rng.random() < 0.5 else [flip(gene) for gene in genes[::-1]]
        chromosomes.append(Chromosome(genes, circular=chromosome.circular))
    return Genome.from_chromosomes(chromosomes, partial=genome.partial)


def marked(rng, pair):
    """With one genome partial, or both."""
    marks = rng.choice([(True, False), (False, True), (True, False), (False, True), (True, True)])
    return [Genome(genome, partial=mark) for genome, mark in zip(pair, marks, strict=True)]


def excerpt_of(rng, genome, most_pieces=4):
    """Stretches that do not overlap, in any order and direction."""
    pieces = []
    while not pieces:
        for chromosome in genome.chromosomes:
            start = rng.randint(0, len(chromosome)) * chromosome.circular
            genes = chromosome.genes[start:] + chromosome.genes[:start]
            cuts = sorted(rng.choices(range(len(genes) + 1), k=rng.randint(2, most_pieces + 1)))
            pieces += [genes[i:j] for i, j in itertools.pairwise(cuts) if rng.random() < 0.7]
        pieces = [Chromosome(piece) for piece in pieces if piece]
    excerpt = Genome.from_chromosomes(pieces, signed=True, partial=True)
    return disguised(rng, excerpt, {bare(gene): bare(gene) for gene in genome.genes})


def assert_true(result, optimum):
    a, b = result.a, result.b
    assert result.bound <= optimum <= result.distance == len(result.events)
    assert result.optimal == (result.bound == result.distance)
    assert result.distance == oracle.formula(a, b, result.matching)
    assert oracle.readings(replay(a, result.events)) == oracle.readings(b)
    in_a, in_b = (Counter(map(bare, genome.genes)) for genome in (a, b))
    assert Counter(bare(a.genes[i]) for i, _ in result.matching) == in_a & in_b
    assert all(bare(a.genes[i]) == bare(b.genes[j]) for i, j in result.matching)
    for kind, surplus in (("deletion", in_a - in_b), ("insertion", in_b - in_a)):
        runs = [event.genes for event in result.events if event.kind == kind]
        assert Counter(map(bare, itertools.chain(*runs))) == surplus


def assert_proven(result, optimum):
    assert_true(result, optimum)
    assert result.optimal


def check_breadth_first(rng):
    pair = []
    for _ in range(2):
        genes = [rng.choice("+-") + gene for gene in rng.sample("abcd", rng.randint(1, 3))]
        pair.append(oracle.split_up(numbers(rng), genes))
    assert_proven(sort_by_dcj(*pair), oracle.searched_distance(*pair))


def check_all_matchings(rng):
    pair = small_pair(rng)
    assert_proven(sort_by_dcj(*pair), oracle.enumerated_distance(*pair))


def check_partial_against_all_matchings_and_joins(rng):
    while True:
        pair = marked(rng, small_pair(rng, 7))
        joins = math.prod(6 ** (own.partial * own.chromosome_count) for own in pair)
        if joins * oracle.matching_count(*pair) <= 3000:
            break
    optimum = oracle.partial_distance(*pair)
    assert_proven(sort_by_dcj(*pair), optimum)
    assert_true(sort_by_dcj(*pair, time_limit=0), optimum)
    assert_true(sort_genomes(*pair, Budget(), (), Ablation(exhaustive=False)), optimum)
    assert pairwise_distances(pair, "dcj").values[0, 1] == optimum


def check_partial_against_no_reductions(rng):
    """Larger pairs, by the cost of each matching in turn, which the scenario's length confirms."""
    pair = marked(rng, small_pair(rng, 14))
    size, costs = len(pair[0]), []
    for matching in oracle.maximal_matchings(*pair):
        partner = np.full(size + len(pair[1]), -1, np.intc)
        for i, j in matching:
            partner[i], partner[size + j] = size + j, i
        a, b, partner = known_parts(*pair, partner)
        pairs = [(i, j - len(a)) for i, j in enumerate(partner[: len(a)].tolist()) if j >= 0]
        costs.append(oracle.formula(a, b, pairs))
    assert_proven(sort_by_dcj(*pair), min(costs))
    bare_solver = Ablation(exhaustive=False, heuristics=False)
    assert_true(sort_genomes(*pair, Budget(), (), bare_solver), min(costs))


def check_an_excerpt_costs_nothing(rng):
    whole = oracle.random_genome(numbers(rng), rng.randint(1, 30), rng.randint(2, 12))
    assert_proven(sort_by_dcj(*rng.sample([whole, excerpt_of(rng, whole)], 2)), 0)


def check_the_packing_program(rng):
    pair = small_pair(rng, 12)
    result = sort_genomes(*pair, Budget(), (), Ablation(exhaustive=False, heuristics=False))
    assert_proven(result, oracle.enumerated_distance(*pair))


def check_through_scip(rng):
    """With rough duals, some priced by shortest paths, SCIP has to find and prove the optimum."""
    pair = tangled_pair(rng)
    with mock.patch("skbio_ilp.dcj.matching._FIRST_NODES", 10**9):
        optimum = dcj_distance(*pair)
    advance, offer = Relaxation.advance, Group.offer

    def rough(relaxation, group, _rounds, budget):
        advance(relaxation, group, rng.randint(1, 6), budget)
        relaxation.stalled = True

    def unless_rounded(group, genes, partners, closing=False):
        return closing or offer(group, genes, partners)

    with (
        mock.patch.object(Relaxation, "advance", rough),
        mock.patch.object(Group, "offer", unless_rounded),
        mock.patch("skbio_ilp.dcj.packing._ARCS_PER_ROUND", rng.choice([0, 5, 5000])),
    ):
        result = sort_genomes(*pair, Budget(), (), Ablation(exhaustive=False, heuristics=False))
    assert_proven(result, optimum)


def check_long_scenarios(rng):
    """Without duplicates, in many chromosomes, with each step of the kind that it is called."""
    size, own, circles = rng.randint(5, 40), numbers(rng), rng.choice([0, 0.2, 1])
    pair, minus = [], rng.choice([0, 0.5])
    for _ in range(2):
        genes = rng.sample(range(1, size + 1), size - rng.choice([0, rng.randrange(size)]))
        genes = [-gene if rng.random() < minus else gene for gene in genes]
        pair.append(oracle.split_up(own, genes, rng.randint(1, 6), circles))
    with mock.patch("skbio_ilp.dcj.scenario._FEW_WAITING", rng.choice([0, 500])):
        result = sort_by_dcj(*pair)
    assert_proven(result, oracle.enumerated_distance(*pair))
    states = [replay(result.a, result.events[:done]) for done in range(result.distance + 1)]
    for event, before, after in zip(result.events, states, states[1:], strict=False):
        assert event.kind in oracle.fitting_kinds(before, after)
    kinds = " ".join(event.kind for event in result.events if event.kind != "insertion")
    assert "reinsertion" not in re.sub("(excision|circularisation) reinsertion", "", kinds)
    assert kinds.count("excision") == kinds.count("excision reinsertion")


def check_limits(rng):
    pair = tangled_pair(rng)
    optimum = dcj_distance(*pair)
    polls = itertools.count(rng.choice([rng.randrange(40), 10**9]), -1)
    with (
        mock.patch.object(Budget, "expired", lambda _: next(polls) <= 0),
        mock.patch("skbio_ilp.core.limits.DEFAULT_MEMORY", int(10 ** rng.uniform(3, 7))),
    ):
        result = sort_genomes(*pair, Budget(), (), Ablation(exhaustive=False))
    assert_true(result, optimum)


def check_names_order_and_reading(rng):
    pair = tangled_pair(rng)
    pair = marked(rng, pair) if rng.random() < 0.5 else pair
    names = dict(zip(map(str, range(1, 9)), rng.sample("abcdefgh", 8), strict=True))
    others = [disguised(rng, genome, names) for genome in rng.sample(pair, 2)]
    assert_proven(sort_by_dcj(*others), dcj_distance(*pair))


def check_matrices(rng):
    genomes, shared = [*small_pair(rng), *small_pair(rng)], rng.random() < 0.3
    genomes = [Genome(genome, partial=rng.random() < 0.3) for genome in genomes]
    result = pairwise_distances(genomes, "dcj", shared_genes=shared)
    assert result.optimal
    for a, b in itertools.combinations(range(4), 2):
        assert result.values[a, b] == dcj_distance(genomes[a], genomes[b], shared_genes=shared)
