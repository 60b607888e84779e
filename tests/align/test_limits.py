"""Time limits, the memory budget, Ctrl-C and errors in users' functions."""

import os
import signal
import tracemalloc

import numpy as np
import pytest

from skbio_ilp import PositionalGapCost, SolverError, align_score, multi_align
from skbio_ilp.align import rounds
from skbio_ilp.align.ilp import branch_cut
from skbio_ilp.align.ilp import program as cuts
from skbio_ilp.align.progressive.refinement import Heuristic
from skbio_ilp.core.errors import InputError
from skbio_ilp.core.limits import Budget

from . import oracle

METHODS = ["search", "branch-and-cut"]
SCORING = {"sub_score": (3, -2), "gap_cost": (4, 1), "free_ends": False}
HARD = oracle.random_sequences(np.random.default_rng(1), [150] * 7, "ACGT")


def assert_valid_but_unproven(result, sequences, stopped_by):
    assert [row.replace("-", "") for row in result.rows] == sequences
    assert result.score == align_score(result.rows, **SCORING) < result.bound
    assert (result.optimal, result.stats["stopped_by"]) == (False, stopped_by)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("time_limit", [0, 0.2])
def test_a_time_limit_gives_the_best_so_far(method, time_limit):
    result = multi_align(HARD, **SCORING, method=method, time_limit=time_limit)
    assert_valid_but_unproven(result, HARD, "time limit")


@pytest.mark.parametrize("method", METHODS)
def test_the_bound_holds_wherever_the_time_runs_out(method, monkeypatch):
    sequences = oracle.random_sequences(np.random.default_rng(2), [28] * 4, "ACGT")
    best = multi_align(sequences, **SCORING).score
    outcomes = set()
    for looks in range(35, 70, 2):
        answers = iter([False] * looks)
        monkeypatch.setattr(Budget, "expired", lambda _, answers=answers: next(answers, True))
        result = multi_align(sequences, **SCORING, method=method)
        assert result.score <= best <= result.bound
        assert result.optimal == (result.score == result.bound)
        outcomes.add(result.bound)
    assert len(outcomes) > 1


@pytest.mark.parametrize("method", METHODS)
def test_a_memory_limit_gives_the_best_so_far(method):
    result = multi_align(HARD, **SCORING, method=method, memory_limit="2M")
    assert_valid_but_unproven(result, HARD, "memory limit")


def test_long_sequences_under_a_small_budget_still_get_a_real_alignment():
    first = oracle.random_sequences(np.random.default_rng(6), [3000], "ACGT")[0]
    result = multi_align([first, first[:1500] + first[1501:]], **SCORING, memory_limit="8M")
    assert result.score == 3 * 2999 - 5


def test_the_heuristic_narrows_its_band_to_the_memory(monkeypatch):
    peaks = []

    def widen_and_stop(heuristic, places, _room):
        heuristic._memory = 2**20
        tracemalloc.start()
        try:
            widen(heuristic, places, 1e9)
            peaks.append(tracemalloc.get_traced_memory()[1])
        finally:
            tracemalloc.stop()
        raise MemoryError

    widen = Heuristic.widen
    monkeypatch.setattr(Heuristic, "widen", widen_and_stop)
    monkeypatch.setattr(rounds, "_FEW_SEQUENCES", 0)
    sequences = oracle.related_sequences(np.random.default_rng(7), 3, 1200, 0.2)
    result = multi_align(sequences, **SCORING)
    assert_valid_but_unproven(result, sequences, "memory limit")
    assert peaks[0] < 2**20


def test_a_positional_table_over_the_budget_is_not_built():
    gap_cost = PositionalGapCost(lambda _row, start, stop, _gap_row: 4 + stop - start)
    result = multi_align(HARD, **{**SCORING, "gap_cost": gap_cost}, memory_limit="1M")
    assert_valid_but_unproven(result, HARD, "memory limit")


def test_ctrl_c_in_a_kernel_raises_with_the_best_so_far():
    previous = signal.signal(signal.SIGALRM, lambda *_: os.kill(os.getpid(), signal.SIGINT))
    signal.setitimer(signal.ITIMER_REAL, 0.3)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            multi_align(HARD, **SCORING)
    finally:
        signal.signal(signal.SIGALRM, previous)
    assert_valid_but_unproven(caught.value.result, HARD, "interrupt")
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ctrl_c_in_scip_raises_with_the_best_so_far(monkeypatch):
    pressed = []

    def press_once(program, point):
        if not pressed:
            pressed.append(os.kill(os.getpid(), signal.SIGINT))
        return cuts.order_cuts(program, point)

    monkeypatch.setitem(cuts.FAMILIES, "order", press_once)
    monkeypatch.setattr(branch_cut, "_MOST_OPEN_SUBPROBLEMS", 0)
    sequences = [sequence[:25] for sequence in HARD[:5]]
    with pytest.raises(KeyboardInterrupt) as caught:
        multi_align(sequences, **SCORING, method="branch-and-cut")
    assert_valid_but_unproven(caught.value.result, sequences, "interrupt")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("wrap", [lambda function: function, PositionalGapCost])
def test_an_error_in_a_gap_function_reaches_the_caller(method, wrap):
    def broken(*_):
        raise ZeroDivisionError("mine")

    with pytest.raises(ZeroDivisionError, match="mine"):
        multi_align(["ACGT", "AGT", "ACT"], gap_cost=wrap(broken), method=method)


def test_the_check_catches_a_gap_cost_that_changes():
    calls = iter(range(10**6))
    with pytest.raises(SolverError, match="same value"):
        multi_align(["ACGT", "AT"], (9, -9), PositionalGapCost(lambda *_: next(calls)), False)


def test_silent_unless_asked(capfd):
    multi_align(HARD, **SCORING, time_limit=0.1)
    assert capfd.readouterr() == ("", "")
    multi_align(HARD, **SCORING, time_limit=0.1, progress=True)
    out, err = capfd.readouterr()
    assert out == ""
    assert "at most" in err


def test_the_number_of_jobs_is_checked_and_changes_no_alignment():
    sequences = [sequence[:12] for sequence in HARD[:4]]
    one, two = (multi_align(sequences, **SCORING, n_jobs=jobs) for jobs in (1, 2))
    assert (two.rows, two.score, two.optimal) == (one.rows, one.score, True)
    with pytest.raises(InputError, match="n_jobs"):
        multi_align(sequences, n_jobs=0)
