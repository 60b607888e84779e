"""Whole genomes on tiny trees: against exhaustive search, under other names, and under limits."""

from collections import Counter
from functools import cache, partial
from itertools import count
from unittest import mock

from skbio_ilp import Chromosome, Excerpt, Genome, dcj_distance, replay
from skbio_ilp.core.chromosomes.ends import TELOMERE, assembled
from skbio_ilp.core.genome import bare
from skbio_ilp.core.limits import Budget
from tests.dcj import oracle

from .ancestors import random_tree, shape_of, solve
from .dcj import disguised, excerpt_of, numbers

distance = cache(oracle.enumerated_distance)


@cache
def every_genome(names):
    ends = range(2 * len(names))
    tables = ([joins.get(end, TELOMERE) for end in ends] for joins in oracle.pairings(list(ends)))
    return {assembled(list(names), table, ends[::2]) for table in tables}


def least_cost(result):
    """Sankoff's recurrence over all ancestors with the result's genes."""
    shape, genomes = shape_of(result), [node.genome for node in result.nodes]
    below = {leaf: {genomes[leaf]: 0} for leaf in shape.leaves}
    for node in reversed(shape.inner):
        below[node] = {
            genome: sum(
                min(distance(genome, own) + cost for own, cost in below[child].items())
                for child in shape.children[node]
            )
            for genome in every_genome(tuple(sorted(map(bare, genomes[node].genes))))
        }
    return min(below[0].values())


def parts_of_one(rng, genes, leaves, kept=0.8, **form):
    """Genomes that each have most of the genes, in any order."""
    orders = (
        [rng.choice("+-") + gene for gene in rng.sample(genes, len(genes)) if rng.random() < kept]
        for _ in range(leaves)
    )
    return [oracle.split_up(numbers(rng), order or genes[:1], **form) for order in orders]


def random_study(rng, partial=0.2):
    genes = rng.choices("123456", k=rng.randint(3, 8))
    form = {"chromosomes": rng.choice([1, 3]), "circles": rng.choice([0, 0.3, 1])}
    return [
        Genome.from_chromosomes(genome.chromosomes, signed=True, partial=rng.random() < partial)
        for genome in parts_of_one(rng, genes, rng.randint(3, 5), **form)
    ]


def assert_histories(result):
    assert result.bound <= result.cost == sum(node.cost for node in result.nodes)
    for node in result.nodes[1:]:
        parent = result.nodes[node.parent].genome
        assert oracle.readings(replay(parent, node.events)) == oracle.readings(node.genome)
        assert node.cost == sum(not isinstance(event, Excerpt) for event in node.events)


def check_against_exhaustive_search(rng):
    genomes = parts_of_one(rng, rng.choice(["123", "123", "112", "12"]), rng.randint(2, 4))
    free = rng.random() < 0.5
    result = solve(rng, random_tree(rng, len(genomes)), genomes, model="dcj", any_chromosomes=free)
    assert_histories(result)
    assert result.bound <= least_cost(result) <= result.cost
    for node in result.nodes[1:]:
        assert node.cost == distance(result.nodes[node.parent].genome, node.genome)


def check_ancestors_look_like_their_descendants(rng):
    genomes = random_study(rng)
    result = solve(rng, random_tree(rng, len(genomes)), genomes, model="dcj", starts=1)
    assert_histories(result)
    complete = [genome for genome in genomes if not genome.partial] or genomes
    circles = [sum(own.circular for own in genome.chromosomes if own.genes) for genome in complete]
    seen = Counter()
    for genome in genomes:
        seen |= Counter(map(bare, genome.genes))
    for ancestor in result.ancestors:
        chromosomes = [own for own in ancestor.chromosomes if own.genes]
        assert Counter(map(bare, ancestor.genes)) <= seen
        assert sum(own.circular for own in chromosomes) <= max(circles)
        if all(genome.circular for genome in complete):
            assert all(own.circular for own in chromosomes)


def check_an_excerpt_costs_nothing(rng):
    genes, circular = [rng.choice("+-") + gene for gene in "12345678"], rng.random() < 0.5
    start = rng.randrange(7)
    excerpt = [Chromosome(genes[start : rng.randint(start + 1, 8)])]
    genomes = [Genome(genes, circular=circular, signed=True)] * rng.randint(1, 2)
    genomes += [Genome.from_chromosomes(excerpt, signed=True, partial=True)] * rng.randint(1, 3)
    result = solve(rng, random_tree(rng, len(genomes)), genomes, model="dcj")
    assert (result.cost, result.optimal) == (0, True)
    assert {len(ancestor) for ancestor in result.ancestors} == {8}


def check_excerpts_with_copies_cost_nothing(rng):
    whole = oracle.random_genome(numbers(rng), rng.randint(1, 12), rng.randint(2, 6))
    genomes = [whole, whole, *(excerpt_of(rng, whole) for _ in range(rng.randint(1, 2)))]
    result = solve(rng, random_tree(rng, len(genomes)), genomes, model="dcj")
    assert_histories(result)
    assert (result.cost, result.optimal) == (0, True)


def check_a_partial_leaf_costs_its_distance(rng):
    genomes = random_study(rng, partial=0.5)
    result = solve(rng, random_tree(rng, len(genomes)), genomes, model="dcj", starts=1)
    assert_histories(result)
    for node in result.nodes[1:]:
        assert node.cost == dcj_distance(result.nodes[node.parent].genome, node.genome)


def check_any_chromosomes_never_costs_more(rng):
    genomes = random_study(rng)
    tree = rng.choice([None, random_tree(rng, len(genomes))])
    kept, free = (
        solve(rng, tree, genomes, model="dcj", starts=1, any_chromosomes=own)
        for own in (False, True)
    )
    assert_histories(free)
    assert free.cost <= kept.cost


def check_names_are_labels(rng):
    genomes = random_study(rng, partial=rng.choice([0.2, 0.6]))
    names = dict(zip("123456", rng.sample("uvwxyz", 6), strict=True))
    others = [disguised(rng, own, names) for own in genomes]
    tree = rng.choice([None, *(random_tree(rng, len(genomes), top) for top in (2, 3))])
    first, again = (solve(rng, tree, own, model="dcj", starts=1) for own in (genomes, others))
    assert (first.cost, first.bound) == (again.cost, again.bound)


def check_a_limit_changes_no_proven_value(rng):
    genomes = random_study(rng)
    tree = rng.choice([None, random_tree(rng, len(genomes))])
    run, polls = partial(solve, rng, tree, genomes, model="dcj", starts=1), count()
    with mock.patch.object(Budget, "expired", lambda _: next(polls) < 0):
        whole = run()
    last, polls = int((next(polls) + 1) ** rng.random()) - 1, count()
    with mock.patch.object(Budget, "expired", lambda _: next(polls) >= last):
        stopped = run()
    for result in (stopped, run(time_limit=0) if rng.random() < 0.5 else run(memory_limit="1M")):
        assert_histories(result)
        assert result.bound <= whole.cost
