import itertools
import pickle
from unittest import mock

import numpy as np
import pytest

from skbio_ilp import Excerpt, Genome, InputError, read_genomes, reconstruct_ancestors, replay
from skbio_ilp.core.shape import Labelled, Shape
from skbio_ilp.dcj.tree.start import parsimonious_copies

TREE = "((a,b)ab,(c,d)cd)root;"


def ancestors(*orders, **options):
    result = reconstruct_ancestors(TREE, dict(zip("abcd", orders, strict=True)), "dcj", **options)
    return result, {node.name: node for node in result.nodes}


def test_the_copies_are_the_most_parsimonious():
    rng, shape = np.random.default_rng(0), Shape([-1, 0, 0, 1, 1, 2, 2])
    seen = np.zeros((7, 60), np.intc)
    seen[3:] = rng.integers(0, 3, (4, 60))

    def price(copies, shown):
        copies = [*copies[:6], max(copies[2], shown)]  # The last leaf is partial.
        changes = [copies[0], *(copies[n] - copies[shape.parents[n]] for n in range(1, 7))]
        return sum(max(2 * change, -change) for change in changes)

    found = parsimonious_copies(shape, seen, {3: False, 4: False, 5: False, 6: True})
    for ours, own in zip(found.T.tolist(), seen.T.tolist(), strict=True):
        every = itertools.product(range(3), repeat=3)
        assert price(ours, own[6]) == min(price([*inner, *own[3:]], own[6]) for inner in every)


def test_ancestors_do_not_empty_themselves():
    """Each of these is one insertion from ``1 5``, which would make a tree of cost 4."""
    result, _ = ancestors("1 2 3 4 5", "1 3 -4 2 5", "1 -4 -2 3 5", "1 -3 4 -2 5")
    assert {len(genome) for genome in result.ancestors} == {5}
    assert result.cost > 4


def test_a_partial_record_does_not_vote_for_absence():
    whole, short = Genome("1 2 -3 4 5", circular=True), "2 -3"
    result, nodes = ancestors(*[Genome(short, partial=True)] * 3, whole)
    assert (result.cost, len(nodes["ab"].genome), nodes["ab"].genome.circular) == (0, 5, True)
    assert [type(event) for event in nodes["a"].events] == [Excerpt]
    _, nodes = ancestors(*[Genome(short, circular=True)] * 3, whole)
    assert len(nodes["ab"].genome) == 2


def test_an_excerpt_that_is_none_does_not_replay():
    assert replay(Genome("1 2 -3 4"), [Excerpt(Genome("3 -1"))]).genes == ("3", "-1")
    for wrong in ("-3 1", "1 1", "1 5"):
        with pytest.raises(InputError, match="does not fit"):
            replay(Genome("1 2 -3 4"), [Excerpt(Genome(wrong, signed=True))])


def test_a_circle_is_cheaper_than_the_leaves_allow():
    """Each leaf has gene 9 elsewhere, so on a circle of its own it is one step from all."""
    orders = ["1 9 2 3 4 -5", "1 2 9 3 4 -5", "1 2 3 9 4 -5", "1 2 3 4 9 -5"]
    kept, free = (ancestors(*orders, any_chromosomes=own)[0] for own in (False, True))
    assert (free.cost, free.optimal) == (4, True)
    assert kept.cost > 4
    assert not any(own.circular for genome in kept.ancestors for own in genome.chromosomes)


def test_support_tells_the_settled_from_the_tied():
    _, nodes = ancestors(*["1 2 3 4 5 6"] * 2, *["1 2 3 -4 5 6"] * 2)
    assert set(nodes["ab"].adjacency_support.values()) == {1}
    shares = sorted(nodes["root"].adjacency_support.values())
    assert shares[2:] == [1, 1, 1]
    assert 0.2 < shares[0] == shares[1] < 0.8


def test_shared_genes_and_a_pickle():
    result, _ = ancestors("1 2 x 3", "1 -2 3", "1 2 3 y", "1 2 3", shared_genes=True)
    assert (result.cost, result.dropped_genes) == (1, ("x", "y"))
    assert pickle.loads(pickle.dumps(result)).nodes == result.nodes


def test_campanulaceae_reach_the_published_cost(data_dir):
    folder = data_dir / "gene-orders"
    genomes = read_genomes(folder / "campanulaceae.txt", circular=True)
    tree = folder / "campanulaceae-dcj59.nwk"
    result = reconstruct_ancestors(tree, genomes, "dcj", any_chromosomes=True, support=False)
    assert (result.cost, result.optimal) == (59, True)


def test_an_ancestor_of_excerpts_alone_is_the_genome_that_they_come_from():
    whole = "4 1 1 -1 -3 | 2 -4 -3 |"
    drafts = (["1", "2", "3"], ["4 1", "3", "4 -2", "3", "1 -1"])
    result, _ = ancestors(whole, whole, *(Genome.from_chromosomes(d, partial=True) for d in drafts))
    assert (result.cost, result.optimal) == (0, True)


def test_the_bound_sees_families_with_two_copies_everywhere():
    result, _ = ancestors("1 2 3 1 2 3", "1 -2 3 1 2 3", "1 2 3 1 2 -3", "1 2 3 1 2 -3")
    assert (result.cost, result.bound) == (2, 2)


def test_the_bound_counts_each_run_that_a_branch_inserts():
    result, _ = ancestors("1 x 2 y 3 1 4", "1 2 3 4", "1 2 3 4", "1 2 3 4")
    assert (result.cost, result.bound) == (3, 3)


def test_the_bound_sees_a_partial_leaf_in_pieces():
    pieces = Genome.from_chromosomes([["1", "-2", "3"], ["5", "-6", "7"]], partial=True)
    result, _ = ancestors(pieces, *["1 2 3 4 5 6 7"] * 3)
    assert (result.cost, result.bound) == (2, 2)


def test_pieces_that_a_distant_leaf_lacks_may_share_one_insertion():
    pieces = Genome.from_chromosomes([["1"], ["x"], ["y"], ["z"]], partial=True)
    genomes = {"a": pieces, "b": "1 x y z 2", "c": "1 2", "d": "1 2"}
    with mock.patch("skbio_ilp.dcj.tree.solve.Labelled", wraps=Labelled) as labelled:
        result = reconstruct_ancestors("(((a,b),c),d);", genomes, "dcj")
    assert result.cost == labelled.call_args.kwargs["bound"] == 1


def test_workers_find_the_same_bound(monkeypatch):
    monkeypatch.setattr("skbio_ilp.dcj.tree.bound._SECONDS_ALONE", 0)
    orders = "1 2 3 1 2 3", "1 -2 3 1 2 3", "1 2 3 1 2 -3", "1 2 3 1 2 -3"
    assert ancestors(*orders, n_jobs=2)[0].bound == 2
