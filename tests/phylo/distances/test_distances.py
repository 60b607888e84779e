import csv
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations
from itertools import permutations as every_order

import numpy as np
import pytest
from skbio import DistanceMatrix
from skbio.stats.ordination import pcoa
from skbio.tree import bme, nj

from skbio_ilp import Genome, NotProvenError, duploss_distance, read_genomes, reversal_distance
from skbio_ilp.core.circle import Cut
from skbio_ilp.core.limits import Budget
from skbio_ilp.parallel.workers import Workers
from skbio_ilp.phylo.distances import pairs as estimates
from skbio_ilp.phylo.distances.api import distance_matrix, pairwise_distances
from skbio_ilp.phylo.distances.pairs import solve_pairs
from skbio_ilp.phylo.genome_set import make_genome_set
from skbio_ilp.phylo.trees.joining import neighbour_joining

from ..chores import permutations, repetitive

CASES = {
    "signed": ("reversal", permutations(9, 12, signed=True), {}),
    "signed circles": ("reversal", permutations(9, 7, signed=True), {"circular": True}),
    "unsigned": ("reversal", permutations(9, 9), {}),
    "unsigned circles": ("reversal", permutations(12, 6), {"circular": True}),
    "two genes": ("reversal", permutations(4, 2), {}),
    "three on a circle": ("reversal", permutations(4, 3), {"circular": True}),
    "duploss": ("duploss", [*repetitive(6, 9), Genome([], "empty")], {}),
    "costs": ("duploss", repetitive(6, 9), {"dup_cost": lambda n: 1 + n / 2, "inverted": True}),
    "duploss circles": ("duploss", repetitive(6, 9, circular=True), {"loss_cost": 2}),
    "start gene": ("duploss", repetitive(5, 14, circular=True), {"start_gene": 2}),
}
cases = pytest.mark.parametrize(("metric", "genomes", "options"), CASES.values(), ids=CASES)


def one_by_one(metric, genomes, options):
    distance = reversal_distance if metric == "reversal" else duploss_distance
    return np.array([[distance(a, b, **options) for b in genomes] for a in genomes])


def within(budget, metric, genomes, options, **more):
    with budget, Workers(budget) as workers:
        return solve_pairs(make_genome_set(genomes, metric, options), workers, **more)


@cases
def test_entries_are_the_pair_functions_in_any_order(metric, genomes, options):
    matrix = distance_matrix(genomes, metric, **options)
    assert matrix.ids == tuple(genome.name for genome in genomes)
    assert np.array_equal(matrix.data, one_by_one(metric, genomes, options))
    assert distance_matrix(genomes[::-1], metric, **options).filter(matrix.ids) == matrix
    with ThreadPoolExecutor(2) as executor:
        assert distance_matrix(genomes, metric, executor=executor, **options) == matrix


@cases
@pytest.mark.parametrize("grace", [0, 60], ids=["landmarks", "direct"])
def test_without_time_every_pair_has_valid_bounds(monkeypatch, grace, metric, genomes, options):
    monkeypatch.setattr(estimates, "_GRACE_SECONDS", grace)
    result = within(Budget(0), metric, genomes, options)
    exact = pairwise_distances(genomes, metric, **options).values
    assert np.isfinite(result.values).all() and (result.bounds <= exact).all()
    assert np.array_equal(result.values[result.proven], exact[result.proven])
    assert result.optimal or result.stats["stopped_by"] == "time limit"
    if not (metric == "duploss" and result.circular):  # There the estimate has its own cut.
        assert (exact <= result.values).all()


@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize("size", range(1, 7))
def test_unsigned_estimates_hold_for_every_order(size, circular):
    orders = list(every_order(range(1, size + 1)))
    given = make_genome_set(orders, "reversal", {"circular": circular})
    upper, lower = estimates.estimate(given, given.genomes, Budget())
    exact = [reversal_distance(order, circular=circular) for order in orders]
    assert (lower[0] <= exact).all() and (exact <= upper[0]).all()


def test_the_estimate_of_duplication_loss_is_the_optimum_without_duplications():
    genomes = [*repetitive(3, 150), *repetitive(2, 64, seed=1), *repetitive(1, 129, seed=2)]
    genomes = [genome.genes for genome in genomes]
    exact = pairwise_distances(genomes, "duploss", dup_cost=np.inf)
    assert np.array_equal(within(Budget(0), "duploss", genomes, {}).values, exact.values)


def test_processes_give_the_same_result():
    genomes = repetitive(12, 12)
    options = {"dup_cost": lambda length: 1 + length / 3}
    alone = pairwise_distances(genomes, "duploss", **options)
    assert pairwise_distances(genomes, "duploss", n_jobs=2, **options) == alone


@pytest.mark.parametrize("metric", ["reversal", "duploss"])
def test_one_circle_is_solved_once_however_it_is_written(metric):
    a, b = permutations(2, 20, signed=metric == "duploss")
    written = [a, Cut(5, False).open(a), b, Cut(3, True).open(a), b]
    result = pairwise_distances([genome.genes for genome in written], metric, circular=True)
    assert (result.stats["distinct_genomes"], result.stats["pairs_searched"]) == (2, 1)
    assert (result.values[0] > 0).tolist() == [False, False, True, False, True]


def test_known_entries_are_kept_and_only_new_ones_recorded():
    genomes, recorded = [*repetitive(3, 9), "1 1"], []
    known = [(0, 1, 7.25, 7.25), (2, 0, 99, 0)]
    result = within(Budget(), "duploss", genomes, {}, known=known, record=recorded.extend)
    assert result.optimal and result.values[0, 1] == 7.25
    assert sorted(recorded) == [
        (a, b, result.values[a, b], result.values[a, b])
        for a, b in combinations(range(4), 2)
        if b > 1
    ]


def test_a_value_from_a_hurried_cut_does_not_replace_a_proven_one():
    genomes = repetitive(2, 9, circular=True)
    result = within(Budget(), "duploss", genomes, {}, known=[(0, 1, 0.5, 0)])
    assert result.values[0, 1] == duploss_distance(*genomes) > 0.5


def test_unproven_entries_are_never_passed_off():
    genomes = permutations(3, 300)
    with pytest.raises(NotProvenError, match=r"time limit .* 3 not proven") as raised:
        distance_matrix(genomes, time_limit=0)
    result = raised.value.result
    assert not result.optimal and np.array_equal(result.proven, np.eye(3))
    with pytest.warns(RuntimeWarning, match="3 not proven"):
        assert distance_matrix(genomes, time_limit=0, allow_unproven=True) == result.matrix


def test_the_result_is_frozen_and_picklable():
    result = pairwise_distances({"x": "a b c t", "y": "c b a", "z": "a c b"}, shared_genes=True)
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result != pairwise_distances({"x": "a b c", "y": "a b c", "z": "a c b"})
    assert copy.dropped_genes == ("t",) and "3 pairs, all proven" in str(copy)
    with pytest.raises(ValueError, match="read-only"):
        copy.values[0, 1] = 0


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_scikit_bio_takes_the_matrix():
    matrix = distance_matrix(permutations(6, 20, signed=True))
    for build in (nj, bme):
        assert {tip.name for tip in build(matrix).tips()} == set(matrix.ids)
    assert tuple(pcoa(matrix).samples.index) == matrix.ids


def test_progress_is_shown_only_when_asked_for(capsys):
    distance_matrix(repetitive(3, 9), "duploss")
    assert capsys.readouterr() == ("", "")
    distance_matrix(repetitive(3, 9), "duploss", progress=True)
    assert "0/3" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"metric": "scj"}, ValueError, "metric"),
        ({"metric": "reversal", "dup_cost": 2}, TypeError, "dup_cost"),
        ({"time_limit": -1}, ValueError, "time_limit"),
        ({"allow_unproven": "yes"}, TypeError, "allow_unproven"),
        ({"circular": True, "start_gene": "q"}, ValueError, "start gene 'q'"),
        ({"n_jobs": 2, "dup_cost": lambda n, lock=threading.Lock(): n}, TypeError, "dup_cost"),  # noqa: B008
    ],
)
def test_bad_arguments_are_named(options, error, words):
    with pytest.raises(error, match=words):
        distance_matrix(repetitive(3, 9), **{"metric": "duploss", **options})


@pytest.mark.parametrize("count", [1, 2, 6])
def test_a_tree_ignores_the_order_even_with_ties(count):
    names = list("abcdef"[:count])
    ties = 2 - 2 * np.eye(count)
    tree, other = (neighbour_joining(DistanceMatrix(ties, ids)) for ids in (names, names[::-1]))
    assert str(tree) == str(other)
    assert {tip.name: tip.length for tip in tree.tips()} == dict.fromkeys(names, int(count > 1))


@pytest.mark.parametrize(
    "case",
    ["campanulaceae-signed-circular", "campanulaceae-unsigned-circular", "mammal-x-signed-linear"],
)
def test_reversal_matrices_are_grimms(data_dir, case):
    name, signs, shape = case.rsplit("-", 2)
    genomes = read_genomes(data_dir / "gene-orders" / f"{name}.txt")
    matrix = distance_matrix(genomes, signed=signs == "signed", circular=shape == "circular")
    assert matrix == DistanceMatrix.read(data_dir / "expected" / f"reversals-{case}.tsv", "lsmat")


@pytest.mark.parametrize("name", ["bacillus12", "vibrio4-oriented"])
def test_duplication_loss_matrices_are_as_expected(data_dir, name):
    genomes = read_genomes(data_dir / "gene-orders" / f"{name}.txt")
    matrix = distance_matrix(genomes, "duploss", circular=False, n_jobs=2)
    with open(data_dir / "expected" / f"duploss-{name}.tsv") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert len(rows) == len(matrix.condensed_form())
    assert [matrix[row["a"], row["b"]] for row in rows] == [float(row["cost"]) for row in rows]
