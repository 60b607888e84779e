import itertools
from collections import Counter

import numpy as np
import pytest

from skbio_ilp import Genome, dcj_distance, reconstruct_ancestors, replay
from skbio_ilp.core.chromosomes.ends import TELOMERE, assembled
from skbio_ilp.core.chromosomes.standard import same_chromosomes
from skbio_ilp.core.genome import altered, bare
from skbio_ilp.core.limits import Budget
from skbio_ilp.core.shape import Shape
from skbio_ilp.dcj.encoding import Encoder
from skbio_ilp.dcj.tree.bound import PathBound
from skbio_ilp.dcj.tree.doubling import multiplied, ploidies
from skbio_ilp.dcj.tree.start import parsimonious_copies

from . import oracle

TREE = "((a,b)ab,c)root;"
PLAIN = "1 2 3 4 | 5 6 7 8 |"


class OneByOne:
    def map(self, solve, tasks, time_limit):
        return [solve(task, Budget(time_limit)) for task in tasks]


def test_a_doubling_is_free_and_its_rearrangements_are_not():
    genomes = {"a": f"{PLAIN} 1 -2 3 4 | 5 6 -7 8 |", "b": PLAIN, "c": PLAIN}
    result = reconstruct_ancestors(TREE, genomes, "dcj", doubled=["a"], profile=["ab"])
    (leaf,) = (node for node in result.nodes if node.name == "a")
    assert (result.cost, result.optimal) == (2, True)
    assert [event.kind == "doubling" for event in leaf.events] == [True, False, False]
    assert result.profiles["ab"][2] == 2 < result.profiles["ab"][3]


@pytest.mark.filterwarnings("ignore:.*read as linear")
@pytest.mark.parametrize("seed", range(20))
def test_any_doublings_and_content_replay(seed):
    rng = np.random.default_rng(seed)
    doubled = rng.choice(["a", "b", "c", "ab"], rng.integers(1, 4), replace=False).tolist()
    genomes = {name: oracle.random_genome(rng, rng.integers(3, 9), 4) for name in "abc"}
    genomes["b"] = altered(genomes["b"], partial=seed % 4 == 0)
    result = reconstruct_ancestors(TREE, genomes, "dcj", doubled=doubled, starts=1, support=False)
    shape = Shape([-1, 0, 1, 1, 0], [i for i, n in enumerate(result.nodes) if n.name in doubled])
    counts = [Counter(map(bare, node.genome.genes)) for node in result.nodes]
    copies = np.array([[own[family] for family in "1234"] for own in counts], np.intc)
    partial = {leaf: result.nodes[leaf].genome.partial for leaf in shape.leaves}
    seen = copies * np.isin(range(5), shape.leaves)[:, None]
    assert (parsimonious_copies(shape, seen, partial) == copies).all()
    for node in result.nodes[1:]:
        assert same_chromosomes(replay(result.nodes[node.parent].genome, node.events), node.genome)
        assert sum(event.kind == "doubling" for event in node.events) == (node.name in doubled)


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_is_below_an_exhaustive_search(seed):
    rng = np.random.default_rng(seed)
    shape = Shape([-1, 0, 1, 1, 0], [n for n in (2, 3, 4) if rng.random() < 0.5] or [2])
    tables = (
        [joins.get(end, TELOMERE) for end in range(4)] for joins in oracle.pairings([0, 1, 2, 3])
    )
    every = [assembled("12", table, [0, 2]) for table in tables]
    leaves, copies = {}, np.ones((5, 2), np.intc)
    for leaf in shape.leaves:
        genes = ["1", "2"] * int(ploidies(shape)[leaf]) + ["1"] * (rng.random() < 0.2)
        genes = rng.permutation(genes)[int(rng.random() < 0.3) :].tolist()
        leaves[leaf] = oracle.split_up(rng, [rng.choice(["", "-"]) + gene for gene in genes])
        copies[leaf] = genes.count("1"), genes.count("2")

    def below(genome: Genome, *nodes):
        tops = (multiplied(genome, int(ploidies(shape)[node])) for node in nodes)
        return sum(map(oracle.enumerated_distance, tops, map(leaves.get, nodes)))

    lower, upper = ([(g, below(g, *nodes)) for g in every] for nodes in ((2, 3), (4,)))
    least = min(x + y + dcj_distance(g, h) for (g, x), (h, y) in itertools.product(lower, upper))
    bound = PathBound(shape, leaves, Encoder("12"), copies)
    bound.tighten(OneByOne(), Budget())
    assert bound.value <= least
