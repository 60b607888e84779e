"""Ancestors on tiny trees: against exhaustive search, under other names, and under limits."""

import math
from fractions import Fraction
from functools import cache, partial
from itertools import count
from unittest import mock

import numpy as np

from skbio_ilp import Genome, reconstruct_ancestors
from skbio_ilp.core.circle import Cut
from skbio_ilp.core.genome import flip
from skbio_ilp.core.limits import Budget
from skbio_ilp.core.shape import Shape
from skbio_ilp.duploss.costs import Costs
from skbio_ilp.duploss.median import branch_and_bound as median_search
from skbio_ilp.duploss.median import relaxation as median_bound
from skbio_ilp.duploss.median.solve import Median, supersequence_of

from ...duploss.median.test_median import at_most, node_cost, random_node
from ...duploss.oracle import branch_prices, random_model, subsequences
from ...duploss.tree.oracle import every_genome, tree_optimum
from ...duploss.tree.test_bound import assert_bounds_hold
from ...reversals.tree.test_tree import all_distances, optimum

EXTREMES = [
    (1e9, 1),
    (1e-9, 1),
    (1, 1e9),
    (1, 1e-9),
    (1e-9, 1e-9),
    (3e12, 1e12),
    (1, 1e18),
    (1e18, 1),
]


def numpy_rng(rng):
    return np.random.default_rng(rng.getrandbits(64))


def tree_shape(tree):
    parents = []

    def add(clade, parent):
        node = len(parents)
        parents.append(parent)
        for child in clade if isinstance(clade, list) else ():
            add(child, node)

    add(tree, -1)
    return Shape(parents)


def random_tree(rng, leaves, top=2):
    """Nested lists of the leaves' numbers, with a few multifurcations and single children."""
    clades = list(range(leaves))
    while len(clades) > top:
        rng.shuffle(clades)
        size = min(rng.choice([1, 2, 2, 2, 2, 2, 3, 4]), len(clades) - top + 1)
        clades[:size] = [clades[:size]]
    return clades


def newick(tree, names, rng):
    def text(clade):
        if isinstance(clade, int):
            return names[clade]
        return f"({','.join(map(text, rng.sample(clade, len(clade))))})"

    return tree and text(tree) + ";"


def solve(rng, tree, genomes, **options):
    """Under new names for the leaves, and with the children and the genomes in a new order."""
    names = rng.sample("abcdefgh", len(genomes))
    named = dict(rng.sample(list(zip(names, genomes, strict=True)), len(genomes)))
    return reconstruct_ancestors(newick(tree, names, rng), named, **options)


def random_study(rng):
    """Genomes and options, for either model."""
    leaves, signed, circular = rng.randint(3, 4), rng.random() < 0.5, rng.random() < 0.4
    if rng.random() < 0.5:
        size, options = rng.randint(3, 5), {"model": "reversal", "starts": 1}
        orders = [rng.sample(range(1, size + 1), size) for _ in range(leaves)]
    else:
        options = {"inverted": rng.random() < 0.3, "loss_cost": rng.choice([1, 1, 0.5, 2])}
        orders = [rng.choices([1, 2, 3], k=rng.randint(0, 4)) for _ in range(leaves)]
    signs = [1, 1, -1] if signed else [1]
    orders = [[gene * rng.choice(signs) for gene in order] for order in orders]
    return [Genome(order, signed=signed, circular=circular) for order in orders], options


def rewritten(rng, genomes):
    """With other names for the genes, and each circle read from elsewhere."""
    names = dict(zip("123456", rng.sample("uvwxyz", 6), strict=True))
    names |= {flip(gene): flip(name) for gene, name in names.items()}
    for genome in genomes:
        if genome.circular and genome.genes:
            genome = Cut(rng.randrange(len(genome)), rng.random() < 0.5).open(genome)
        yield Genome(map(names.get, genome), signed=genome.signed, circular=genome.circular)


def shape_of(result):
    return Shape([-1 if node.parent is None else node.parent for node in result.nodes])


def assert_duploss_holds(rng, dup_cost, loss_cost, inverted, exact=float):
    names = ["x", "-x"] if inverted else ["x", "y"]
    genomes = [rng.choices(names, k=rng.randint(0, 4)) for _ in range(rng.randint(2, 4))]
    options = {"dup_cost": dup_cost, "loss_cost": loss_cost, "inverted": inverted}
    result = solve(rng, random_tree(rng, len(genomes)), genomes, signed=True, **options)
    shape, found = shape_of(result), [node.genome.genes for node in result.nodes]
    copy_cost = dup_cost if callable(dup_cost) else lambda _: dup_cost
    model = (lambda size: exact(copy_cost(size)), exact(loss_cost), inverted)
    price, every = cache(branch_prices(*model)), {*found, *every_genome(names, 4)}
    costs = [0, *(price(found[shape.parents[k]], found[k]) for k in range(1, len(shape)))]
    least = tree_optimum(*model)(shape, [found[leaf] for leaf in shape.leaves], every)
    slack = 0 if exact is Fraction else 1e-12
    assert result.bound <= least * (1 + 1e-12)
    assert least <= result.cost * (1 + 1e-12)
    assert not result.optimal or sum(costs) <= least * (1 + Fraction(slack))
    for node in shape.inner if result.local_optimum else ():
        ends = [child for child in (node, *shape.children[node]) if child]
        for genes in every:
            changed = [*found[:node], genes, *found[node + 1 :]]
            cost = sum(price(changed[shape.parents[end]], changed[end]) for end in ends)
            assert sum(costs[end] for end in ends) <= cost * (1 + Fraction(slack))
    return result


def check_duploss_against_exhaustive_search(rng):
    assert_duploss_holds(rng, *random_model(numpy_rng(rng)))


def check_duploss_with_one_cost_for_all_copies(rng):
    assert_duploss_holds(rng, rng.choice([1, 1, 0.3, 2]), rng.choice([1, 0.7]), rng.random() < 0.3)


def check_the_bound_from_three_leaves(rng):
    assert_bounds_hold(numpy_rng(rng))


def check_extreme_costs(rng):
    dup_cost, loss_cost = rng.choice([*EXTREMES, (1 + 1e-11, 1), (1, 1 + 1e-11)])
    given = rng.choice([dup_cost, lambda _: dup_cost])
    result = assert_duploss_holds(rng, given, loss_cost, False, Fraction)
    assert result.stats.get("stopped_by") != "time limit"


def check_reversals_against_exhaustive_search(rng):
    signed, circular = rng.random() < 0.5, rng.random() < 0.5
    index, matrix = all_distances(3 + circular if signed else 4 + circular, signed, circular)
    genomes = [Genome(g, signed=signed) for g in rng.choices(list(index), k=rng.randint(2, 6))]
    tree = random_tree(rng, len(genomes))
    result = solve(rng, tree, genomes, model="reversal", circular=circular, starts=1)
    shape = shape_of(result)
    least = optimum(shape, {leaf: result.nodes[leaf].genome for leaf in shape.leaves})
    assert result.bound <= least <= result.cost
    assert not result.optimal or result.cost == least
    rows = [matrix[index[tuple(map(int, node.genome))]] for node in result.nodes]
    for node in shape.inner if result.local_optimum else ():
        near = [*shape.children[node], *([shape.parents[node]] if node else [])]
        cost = sum(result.nodes[end].cost for end in (node, *shape.children[node]))
        assert sum(rows[other] for other in near).min() == cost


def check_names_are_labels(rng):
    genomes, options = random_study(rng)
    tree = rng.choice([None, *(random_tree(rng, len(genomes), top) for top in (2, 3))])
    first = solve(rng, tree, genomes, **options)
    again = solve(rng, tree, list(rewritten(rng, genomes)), **options)
    for field in ("cost", "bound", "start_cost", "local_optimum"):
        assert getattr(first, field) == getattr(again, field)


def check_a_limit_changes_no_proven_value(rng):
    genomes, options = random_study(rng)
    tree = rng.choice([None, random_tree(rng, len(genomes))])
    run, polls = partial(solve, rng, tree, genomes, **options), count()
    with mock.patch.object(Budget, "expired", lambda _: next(polls) < 0):
        whole = run()
    last, polls = int((next(polls) + 1) ** rng.random()) - 1, count()
    with mock.patch.object(Budget, "expired", lambda _: next(polls) >= last):
        stopped = run()
    for result in (stopped, run(time_limit=0) if rng.random() < 0.5 else run(memory_limit="1M")):
        assert result.bound <= whole.cost
        assert not result.local_optimum or result.cost == whole.cost


def check_medians_in_scip(rng):
    dup_cost, loss_cost, inverted = random_model(numpy_rng(rng))
    if rng.random() < 0.4:
        price_of_a_copy, loss_cost = rng.choice(EXTREMES)
        dup_cost = lambda _: price_of_a_copy  # noqa: E731
    costs, price = Costs(dup_cost, loss_cost), branch_prices(dup_cost, loss_cost, inverted)
    node = random_node(numpy_rng(rng), costs, inverted, 7)
    genomes = {genes for _, genes in subsequences(supersequence_of(node, Budget())[1])}
    median = Median(node, costs, Budget(), inverted=inverted)
    with (
        mock.patch.object(median_bound.MedianRelaxation, "attempt", lambda *_: None),
        mock.patch.object(median_bound.MedianRelaxation, "schedule", at_most(0)),
        mock.patch.object(median_search, "_UNDECIDED", 1),
    ):
        assert median.solve()
    least = min(node_cost(price, node, genes) for genes in genomes)
    assert math.isclose(median.best.cost, least, rel_tol=1e-13)
