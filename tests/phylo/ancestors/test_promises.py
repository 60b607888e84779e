"""Names are labels, a limit leaves a sane answer, and costs of any size are told apart."""

import math
import random
import subprocess
import sys
import tracemalloc
from itertools import permutations

import numpy as np
import pytest
from skbio import DistanceMatrix
from skbio.tree import nj

from benchmarks.ancestors import large_study
from skbio_ilp import Genome, reconstruct_ancestors
from skbio_ilp.core.limits import Budget
from skbio_ilp.duploss.costs import Costs
from skbio_ilp.duploss.median.solve import Median
from skbio_ilp.duploss.simulate import evolve
from skbio_ilp.duploss.tree.nodes import Visit, improve
from skbio_ilp.phylo.trees.joining import join_within
from skbio_ilp.report.ancestors import ancestors_text

from ...duploss.median.test_median import node_at, solved
from ...verify.checks.ancestors import rewritten, solve
from ..trees.test_rooting import distances
from .test_ancestors import FOUR, MODELS, assert_consistent


@pytest.mark.parametrize("sisters", list(permutations(["p", "q"])))
@pytest.mark.parametrize("cousin", ["p q q", "q p p", "q q p"])
def test_lost_genes_are_ordered_as_a_cousin_has_them(sisters, cousin):
    genomes = dict(zip("abc", (*sisters, cousin), strict=True))
    assert reconstruct_ancestors("((a,b),c);", genomes).cost == 3


@pytest.mark.parametrize("far", ["p q r", "q p r"])
def test_lost_genes_are_ordered_by_a_further_relative_if_the_nearest_lacks_them(far):
    result = reconstruct_ancestors("(((a,b),c),d);", {"a": "p r", "b": "q r", "c": "r", "d": far})
    assert (result.cost, str(result.tree.genome)) == (4, far)


@pytest.mark.parametrize("tree", [None, [0, [1, 2], [3, 4]], [[0, 1], [2, [3, 4]]]])
@pytest.mark.parametrize("circular", [False, True])
def test_names_and_order_change_no_cost(tree, circular):
    rng = random.Random(1)
    orders = ["1 2 3 1", "2 1 3", "3 3 2 1 4", "4 2 1", "1 4 2 2"]
    genomes = [Genome(order, circular=circular) for order in orders]
    results = [solve(rng, tree, list(rewritten(rng, genomes))) for _ in range(3)]
    assert len({(result.start_cost, result.cost, result.bound) for result in results}) == 1


def test_the_cut_parts_no_copy_that_only_one_circle_has():
    genes = list("abcdefgh")
    for start in range(6):
        copied = [*genes, *genes[start : start + 3]]
        genomes = {"a": genes, "b": copied, "c": [*genes, "x"], "d": genes}
        # The copy, and x lost by c's sister and by their cousins' parent.
        assert reconstruct_ancestors("((a,b),(c,d));", genomes, circular=True).cost == 3


@MODELS
def test_a_built_tree_costs_the_same_when_it_is_given(model):
    built = reconstruct_ancestors(None, FOUR, model)
    given = reconstruct_ancestors(built.tree, FOUR, model)
    assert [node.genome for node in given.nodes] == [node.genome for node in built.nodes]


def test_neighbours_are_joined_as_in_scikit_bio():
    points, names = np.random.default_rng(0).random((12, 5)), tuple("abcdefghijkl")
    matrix = np.linalg.norm(points[:, None] - points, axis=2)
    expected = nj(DistanceMatrix(matrix, names)).cophenet()
    for pair, length in distances(join_within(matrix.copy(), names, Budget(), Budget())).items():
        assert length == pytest.approx(expected[pair])


@pytest.mark.parametrize("given", [True, False])
@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize(
    ("model", "signed"), [("duploss", False), ("reversal", True), ("reversal", False)]
)
def test_the_first_answer_is_near_the_true_cost(model, signed, circular, given):
    tree, genomes, true_cost = large_study(model, 150)
    options = {"signed": signed, "circular": circular, "time_limit": 0}
    result = reconstruct_ancestors(tree if given else None, genomes, model, **options)
    assert result.cost < 3 * true_cost
    assert (result.optimal, result.local_optimum) == (False, False)


def test_a_matrix_that_exceeds_the_memory_limit_is_not_built():
    rng = np.random.default_rng(0)
    genomes = [evolve(Genome(range(1, 9)), moves=3, rng=rng)[0].genes for _ in range(800)]
    tracemalloc.start()
    result = reconstruct_ancestors(None, genomes, loss_cost=0, memory_limit="12M")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (result.stats["distances_proven"], peak < 12 * 2**20) == (False, True)


def test_a_hurried_tree_proves_nothing_and_keeps_the_outgroup_apart():
    genomes = {f"g{k}": list(FOUR.values())[k % 4] for k in range(100)}
    outgroup = ["g0", "g1"]
    result = reconstruct_ancestors(None, genomes, "reversal", outgroup=outgroup, memory_limit="1M")
    assert_consistent(result, genomes)
    assert (result.bound, result.local_optimum) == (0, False)
    assert result.stats["stopped_by"] == "memory limit"
    assert result.tree_method == "split by adjacencies"
    assert "neighbour" not in ancestors_text(result)
    assert outgroup in [sorted(child.get_leaf_names()) for child in result.tree.children]


def test_newick_text_does_not_wait_for_scikit_bio():
    script = """
import sys, skbio_ilp
skbio_ilp.reconstruct_ancestors("(a,b);", {"a": "x y", "b": "x"})
print("skbio" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False\n"


def test_a_short_node_is_tried_against_genomes_outside_its_template():
    node = node_at(tuple("yzy"), tuple("yxzy"), [tuple("yyyz"), tuple("zyy")], Costs())
    assert solved(node, Costs()).cost == 6
    assert improve(Visit(node, Costs(), False, 0), Budget()).node.cost == 5


def test_a_node_too_wide_to_prove_is_no_local_optimum(monkeypatch):
    monkeypatch.setattr("skbio_ilp.duploss.tree.effort.rising_bounds", lambda *_: ())
    genomes = ["a b c d", "a b c d b c", "a c d", "b a c d"] * 4
    tree = f"({','.join(map(str, range(16)))});"
    result = reconstruct_ancestors(tree, genomes, keep_root=True)
    assert (result.local_optimum, result.stats["stopped_by"]) == (False, "work limit")


def test_a_capped_reversal_median_is_no_local_optimum(monkeypatch):
    monkeypatch.setattr("skbio_ilp.reversals.tree.solve._MOST_BOUND_WORK", 0)
    for name, work in (("_FIRST_MEDIAN_WORK", (9, 9)), ("_FINAL_MEDIAN_WORK", [(9, 9)])):
        monkeypatch.setattr(f"skbio_ilp.reversals.tree.solve.{name}", work)
    rng = np.random.default_rng(0)
    genomes = [rng.permutation(np.arange(1, 31)) * rng.choice([1, -1], 30) for _ in range(3)]
    result = reconstruct_ancestors("((0,1),2);", genomes, "reversal", starts=1)
    assert result.stats["medians_proven"] == 0
    assert (result.local_optimum, result.stats["stopped_by"]) == (False, "work limit")


@pytest.mark.parametrize(("dup_cost", "loss_cost"), [(1e-9, 1), (1, 1e9), (1e-9, 1e9)])
def test_cheap_copies_count_beside_dear_losses(dup_cost, loss_cost):
    # Both children lose z wherever the copies are made; making them above saves two.
    costs = Costs(dup_cost, loss_cost)
    node = node_at(tuple("xyz"), tuple("xyz"), [tuple("xyxxy")] * 2, costs)
    events = solved(node, costs).events
    assert sorted(event.kind for event in events) == ["duplication", "duplication", "loss"]


def test_a_cost_that_only_forbids_is_as_good_as_infinity():
    genomes = {"a": "x y x", "b": "y x y", "c": "x x y y", "d": "y"}
    dear, forbidden = (
        reconstruct_ancestors("((a,b),(c,d));", genomes, dup_cost=cost) for cost in (1e9, math.inf)
    )
    assert (dear.cost, dear.local_optimum) == (forbidden.cost, True)


def test_nearly_equal_costs_prove_no_median():
    costs, budget = Costs(1 + 1e-11, 1), Budget()
    median = Median(node_at(("x",), ("x",), [("x", "x"), ()], costs), costs, budget, inverted=False)
    assert (median.solve(), budget.stopped_by) == (False, "precision")


def test_an_event_that_floating_point_hides_is_not_proven():
    genomes = {"a": "x z", "b": "x z", "c": "x x"}
    result = reconstruct_ancestors("((a,b),c);", genomes, dup_cost=1e-18)
    assert (result.optimal, result.stats["stopped_by"]) == (False, "precision")
    assert 0.99 < result.bound < result.cost
