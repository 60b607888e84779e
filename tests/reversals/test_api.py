import dataclasses
import os
import pickle
import signal
import threading

import numpy as np
import pytest

from skbio_ilp import (
    Genome,
    Interrupted,
    NotProvenError,
    Reversal,
    SolverError,
    replay,
    reversal_distance,
    sort_by_reversals,
)
from skbio_ilp.core.limits import Budget
from skbio_ilp.reversals.simulate import random_permutation, scramble
from skbio_ilp.reversals.solve import check_scenario


def shuffled(n, seed=0, signed=False):
    return random_permutation(n, signed=signed, rng=np.random.default_rng(seed))


def assert_unproven(result, reason):
    assert not result.optimal
    assert 0 < result.bound < result.distance == len(result.events)
    assert result.stats["stopped_by"] == reason
    assert replay(result.a, result.events).genes == result.b.genes


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize("genes", [[], ["x"], ["x", "y"], ["x", "-y", "z"]])
def test_identical_genomes_need_nothing(genes, signed, circular):
    result = sort_by_reversals(genes, genes, signed=signed, circular=circular)
    assert (result.distance, result.bound, result.optimal, result.events) == (0, 0, True, ())
    assert reversal_distance(genes, genes, signed=signed, circular=circular) == 0


@pytest.mark.parametrize("a", [[3, 4, 1, 2], (3, "4", 1, 2), np.array([3, 4, 1, 2]), "3 4 1 2"])
def test_any_form_of_genome_is_taken(a):
    distance = reversal_distance(a)
    assert (distance, type(distance)) == (2, int)


def test_the_model_follows_the_genomes_unless_given():
    assert reversal_distance("b a", "a b") == 1
    assert reversal_distance("b a", "+a b") == 3
    assert reversal_distance("-b a", "a b", signed=False) == 1
    ring = Genome("b c d a", circular=True)
    assert reversal_distance("a b c d", ring) == 0
    assert reversal_distance("a b c d", ring, circular=False) == 2


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("circular", [False, True])
def test_renaming_the_genes_and_swapping_the_genomes_change_nothing(signed, circular):
    for seed in range(10):
        a, b = shuffled(20, seed, signed), shuffled(20, seed + 10, signed)
        named = [[f"{gene}x" for gene in genome] for genome in (b, a)]
        options = {"signed": signed, "circular": circular}
        assert sort_by_reversals(*named, **options).distance == reversal_distance(a, b, **options)


@pytest.mark.parametrize("solve", [sort_by_reversals, reversal_distance])
@pytest.mark.parametrize(
    ("a", "b", "message"),
    [
        ("cob cox1", "cob nad6", "a lacks nad6; b lacks cox1"),
        ("cob -cob cox1", "cob cox1", "a repeats cob"),
        ("cob cob", Genome("cob cob", "yeast"), r"a repeats cob; b \(yeast\) repeats cob"),
        ("", "cob", "a lacks cob"),
        ("0 1 2", None, "numbers 1 to 3, but it has 0 and lacks 3"),
        ("1 2 2", None, "a repeats 2; a lacks 3"),
    ],
)
def test_unequal_content_names_the_genes(solve, a, b, message):
    with pytest.raises(ValueError, match=message):
        solve(a, b)


@pytest.mark.parametrize(
    ("name", "value"),
    [("signed", "no"), ("circular", 1), ("time_limit", -1), ("memory_limit", "lots")],
)
def test_a_bad_option_is_named(name, value):
    with pytest.raises((TypeError, ValueError), match=f"{name}.*{value}"):
        sort_by_reversals([2, 1], **{name: value})


def test_the_result_is_frozen_picklable_and_repeatable(capfd):
    result = sort_by_reversals(shuffled(120))
    assert pickle.loads(pickle.dumps(result)) == result == sort_by_reversals(shuffled(120))
    assert "stopped_by" not in result.stats
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.distance = 0
    assert capfd.readouterr() == ("", "")


def test_progress_goes_to_standard_error(capfd):
    sort_by_reversals(shuffled(60), progress=True)
    out, err = capfd.readouterr()
    assert out == ""
    assert "bound" in err


@pytest.mark.parametrize("seconds", [0, 0.3])
def test_a_time_limit_leaves_a_scenario_and_a_bound(seconds):
    assert_unproven(sort_by_reversals(shuffled(600), time_limit=seconds), "time limit")


def test_an_unproven_distance_is_not_passed_off():
    with pytest.raises(NotProvenError, match="time limit") as caught:
        reversal_distance(shuffled(600), time_limit=0)
    assert_unproven(caught.value.result, "time limit")


def test_signed_orders_are_proven_whatever_the_limit():
    assert sort_by_reversals(shuffled(2000, signed=True), time_limit=0).optimal


def test_the_bound_is_valid_wherever_the_search_stops(monkeypatch):
    genes = shuffled(90, seed=3)
    optimum = reversal_distance(genes)
    unproven = 0
    for polls in range(0, 150, 3):
        answers = iter([False] * polls)
        monkeypatch.setattr(Budget, "expired", lambda _, answers=answers: next(answers, True))
        result = sort_by_reversals(genes)
        assert result.bound <= optimum <= result.distance
        unproven += not result.optimal
    assert unproven


def test_a_memory_limit_ends_the_search():
    assert_unproven(sort_by_reversals(shuffled(400), memory_limit="1M"), "memory limit")


@pytest.mark.parametrize("solve", [sort_by_reversals, reversal_distance])
def test_ctrl_c_raises_with_the_best_so_far(solve):
    genes = shuffled(600)
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    try:
        with pytest.raises(Interrupted) as caught:
            solve(genes, time_limit=30)
    finally:
        timer.cancel()
    assert_unproven(caught.value.result, "interrupt")
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize("events", [[], [Reversal(0, 1)], [Reversal(0, 3)], [Reversal(0, 2)]])
def test_the_check_refuses_a_wrong_scenario(events):
    with pytest.raises(SolverError):
        check_scenario(Genome("+2 1"), Genome("+1 2"), events)


@pytest.mark.parametrize("signed", [False, True])
@pytest.mark.parametrize("circular", [False, True])
def test_each_simulated_reversal_changes_the_order(signed, circular):
    rng = np.random.default_rng(0)
    origin = Genome(range(1, 6), signed=signed, circular=circular)
    for _ in range(40):
        genome, events = scramble(origin, 1, rng=rng)
        assert replay(origin, events) == genome
        assert reversal_distance(origin, genome) == 1


def test_random_permutations_reach_every_order():
    rng = np.random.default_rng(0)
    assert len({random_permutation(2, signed=True, rng=rng) for _ in range(100)}) == 8
    assert len({random_permutation(3, signed=False, rng=rng) for _ in range(100)}) == 6


def test_a_genome_that_cannot_change_is_not_scrambled():
    with pytest.raises(ValueError, match="k is 1"):
        scramble(Genome("a b c", circular=True), 1, rng=np.random.default_rng(0))


def test_a_graph_beyond_the_memory_limit_is_not_built(monkeypatch):
    monkeypatch.delattr("skbio_ilp.reversals.unsigned.branch_and_price.PricingGraph")
    assert_unproven(sort_by_reversals(shuffled(3000), memory_limit="1M"), "memory limit")
