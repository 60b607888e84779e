"""The DCJ bound on trees, for any gene content, and before a search's cost can cap it."""

from functools import cache
from itertools import count
from unittest import mock

import numpy as np

from skbio_ilp import Chromosome, Genome, sort_by_dcj
from skbio_ilp.core.genome import bare, flip
from skbio_ilp.core.limits import Budget
from skbio_ilp.core.shape import Shape
from skbio_ilp.dcj.encoding import Encoder
from skbio_ilp.dcj.tree.bound import PathBound
from skbio_ilp.dcj.tree.doubling import inherited
from tests.dcj import oracle
from tests.dcj.test_doubling import OneByOne

from .ancestors import random_tree, solve, tree_shape
from .dcj import numbers
from .dcj_ancestors import assert_histories, distance, every_genome, random_study

FAMILIES = "123456789"


def random_shape(rng, leaves):
    return tree_shape(random_tree(rng, leaves, top=rng.choice([2, 3])))


def bound_for(rng, shape, genomes):
    """After a few rounds, which a limit sometimes stops. Ancestors give only their content."""
    encode = Encoder(FAMILIES)
    copies = np.array([np.bincount(encode(own).family, minlength=len(FAMILIES)) for own in genomes])
    bound = PathBound(shape, {leaf: genomes[leaf] for leaf in shape.leaves}, encode, copies)
    polls, last = count(), rng.choice([rng.randrange(40), 10**9, 10**9])
    with mock.patch.object(Budget, "expired", lambda _: next(polls) >= last):
        for _ in range(rng.randint(1, 3)):
            bound.tighten(OneByOne(), Budget())
    return bound.value


def in_pieces(rng, genome):
    """A partial genome with most of the genes, whose chromosomes are cut here and there."""
    pieces = []
    for chromosome in genome.chromosomes:
        pieces.append([])
        for gene in chromosome.genes:
            if rng.random() < 0.25:
                pieces.append([])
            if rng.random() < 0.85:
                pieces[-1].append(gene)
    pieces = [Chromosome(own) for own in pieces if own] or genome.chromosomes
    return Genome.from_chromosomes(pieces, signed=True, partial=True)


@cache
def to_leaf(content, leaf):
    """The distance from every genome with that content."""
    measure = oracle.partial_distance if leaf.partial else distance
    return np.array([measure(genome, leaf) for genome in every_genome(content)])


@cache
def between(content, other):
    return np.column_stack([to_leaf(content, genome) for genome in every_genome(other)])


def check_against_exhaustive_search(rng):
    shape, pool = random_shape(rng, rng.randint(2, 4)), rng.choice(["123", "112", "11", "12"])
    contents = [
        tuple(gene for gene in pool if rng.random() < 0.75) or (pool[0],) for _ in shape.parents
    ]
    genomes = [
        oracle.split_up(numbers(rng), [rng.choice("+-") + g for g in rng.sample(own, len(own))])
        for own in contents
    ]
    below = [0] * len(shape)
    for node in reversed(range(1, len(shape))):
        parent = shape.parents[node]
        if shape.children[node]:
            costs = (between(contents[parent], contents[node]) + below[node]).min(axis=1)
        else:
            if rng.random() < 0.3:
                genomes[node] = in_pieces(rng, genomes[node])
            costs = to_leaf(contents[parent], genomes[node])
        below[parent] = below[parent] + costs
    assert bound_for(rng, shape, genomes) <= below[0].min()


def changed(rng, genome):
    """After one reversal, deletion or insertion. Inserted genes are often copies."""
    parts = [(list(own.genes), own.circular) for own in genome.chromosomes]
    genes, _ = rng.choice(parts)
    start = rng.randint(0, len(genes))
    stop, event = min(len(genes), start + rng.randint(1, 3)), rng.randrange(3)
    if event == 0:
        genes[start:stop] = map(flip, reversed(genes[start:stop]))
    elif event == 1 and stop - start < len(genes):
        del genes[start:stop]
    else:
        lacking = sorted(set(FAMILIES) - set(map(bare, genome.genes)))
        genes[start:start] = rng.choices(rng.choice([lacking or FAMILIES, FAMILIES]), k=2)
    return Genome.from_chromosomes([Chromosome(g, circular=c) for g, c in parts], signed=True)


def check_against_a_short_history(rng, doublings=0):
    """Few events seldom hide one another, so a bound that is too high soon shows."""
    shape = random_shape(rng, rng.randint(2, 5))
    shape = Shape(shape.parents, rng.sample(range(1, len(shape)), doublings))
    size = rng.randint(2, 7 - 2 * doublings)
    genomes = [oracle.split_up(numbers(rng), rng.choices(FAMILIES, k=size))]
    for node, parent in enumerate(shape.parents[1:], start=1):
        genomes.append(inherited(shape, node, genomes[parent]))
        for _ in range(rng.choice([0, 1, 1, 2])):
            genomes[-1] = changed(rng, genomes[-1])
    for leaf in shape.leaves:
        if rng.random() < 0.3:
            genomes[leaf] = in_pieces(rng, genomes[leaf])
    cost = sum(
        sort_by_dcj(inherited(shape, node, genomes[parent]), genomes[node]).distance
        for node, parent in enumerate(shape.parents[1:], start=1)
    )
    assert bound_for(rng, shape, genomes) <= cost


def check_against_a_history_with_doublings(rng):
    check_against_a_short_history(rng, doublings=rng.randint(1, 2))


@mock.patch("skbio_ilp.dcj.tree.solve._IDLE_ROUNDS", 1)
def check_proving_only_narrows_the_gap(rng):
    genomes = random_study(rng)
    tree, free = random_tree(rng, len(genomes)), rng.random() < 0.5
    usual, proving = (
        solve(rng, tree, genomes, model="dcj", starts=1, any_chromosomes=free, prove=prove)
        for prove in (False, True)
    )
    assert_histories(proving)
    assert usual.bound <= proving.bound <= proving.cost <= usual.cost
    assert proving.optimal or proving.stats["proof_exhausted"]
