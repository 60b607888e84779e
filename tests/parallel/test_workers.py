import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import replace

import loky
import pytest

from skbio_ilp import pairwise_distances
from skbio_ilp.core.limits import Budget
from skbio_ilp.parallel.tasks import Ticket, run_task, seconds_left
from skbio_ilp.parallel.workers import Workers

from ..phylo import chores


@pytest.fixture(scope="module", params=["jobs", "threads", "processes"])
def place(request):
    """The arguments of Workers for two tasks at a time. An executor must outlive every test."""
    if request.param == "jobs":
        yield {"n_jobs": 2}
        return
    spawn = multiprocessing.get_context("spawn")
    threads = request.param == "threads"
    with ThreadPoolExecutor(2) if threads else ProcessPoolExecutor(2, spawn) as executor:
        yield {"executor": executor}


@pytest.fixture
def start():
    with ExitStack() as stack:
        yield lambda budget=None, **place: stack.enter_context(
            Workers(stack.enter_context(budget or Budget()), **place)
        )


def test_answers_keep_their_order_and_errors_their_type(start, place):
    workers = start(**place)
    assert workers.map(chores.square, range(300)) == [number**2 for number in range(300)]
    assert workers.map(chores.square, []) == []
    assert all(0 < seen[2] <= 7 for seen in workers.map(chores.inspect, range(4), time_limit=7))
    with pytest.raises(ValueError, match="as raised"):
        workers.map(chores.fail, ["as raised"] * 3)


def test_the_deadline_reaches_running_and_queued_tasks(start, place, tmp_path):
    workers = start(**place)
    workers.map(chores.ignore_the_end, [0.2] * 2)  # Both workers are up.
    workers.budget = Budget(0.5)
    answers = workers.map(chores.wait_for_the_end, [tmp_path / str(n) for n in range(20)])
    assert set(answers) == {"time limit", None} and answers.count("time limit") <= 2


def test_ctrl_c_reaches_running_tasks(start, place, tmp_path):
    def press():
        chores.wait_until(lambda: len(os.listdir(tmp_path)) == 2)
        os.kill(os.getpid(), signal.SIGINT)

    workers = start(Budget(60), **place)  # The limit turns a lost signal into a failure.
    threading.Thread(target=press).start()
    answers = workers.map(chores.wait_for_the_end, [tmp_path / str(n) for n in range(20)])
    assert [answer for answer in answers if answer] == ["interrupt"] * 2


def test_a_task_that_overstays_is_not_waited_for(start):
    workers = start(n_jobs=2)
    pid = workers.map(chores.inspect, range(2))[0][0]
    workers.budget = Budget(0.3)
    assert workers.map(chores.ignore_the_end, [600, 600]) == [None, None]
    with pytest.raises(ProcessLookupError):
        os.kill(pid, 0)


def test_processes_start_when_needed_stay_and_share_the_memory():
    with Budget(memory_limit="600M") as budget, Workers(budget, 3) as workers:
        assert workers.map(chores.inspect, [0])[0][:2] == (os.getpid(), 600 * 2**20)
        seen = workers.map(chores.inspect, range(2))
        assert {memory for _, memory, _ in seen} == {300 * 2**20}
        seen = [each for _ in range(4) for each in workers.map(chores.inspect, range(9))]
    pids = {pid for pid, *_ in seen}
    assert len(pids) <= 3 and os.getpid() not in pids
    assert {memory for _, memory, _ in seen} == {200 * 2**20}
    for pid in pids:
        with pytest.raises(ProcessLookupError):
            os.kill(pid, 0)


def test_a_dead_process_is_replaced_but_not_for_ever(start, tmp_path):
    workers = start(n_jobs=2)
    assert workers.map(chores.die, [(n, tmp_path / "done") for n in range(9)]) == list(range(9))
    assert (tmp_path / "done").exists()
    with pytest.raises(ChildProcessError, match="died 3 times"):
        workers.map(chores.die, [(n, None) for n in range(9)])


def test_a_broken_executor_is_one_error(start):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        workers = start(executor=executor)
        with pytest.raises(ChildProcessError, match="executor"):
            workers.map(chores.die, [(3, None)])
        with pytest.raises(ChildProcessError, match="takes no work"):
            workers.map(chores.square, [1])


@pytest.mark.parametrize("skew", [-1e6, 1e6])
def test_another_machine_counts_the_time_that_a_task_queued(skew):
    now = time.monotonic() + skew
    first = Ticket(f"run {skew}", now + 100, None, 1, None, sent=now, clock_origin=-1)
    assert seconds_left(first) == pytest.approx(100, abs=5)
    queued = replace(first, sent=now - 60)
    assert seconds_left(queued) == pytest.approx(100, abs=5)  # It was 160 when it was sent.


def test_a_worker_of_another_version_refuses():
    with pytest.raises(ChildProcessError, match="same version"):
        run_task(Ticket("run", 0, None, 1, None, version="0.0"), (chores.square, 2))


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ({"n_jobs": 0}, ValueError),
        ({"n_jobs": -2}, ValueError),
        ({"n_jobs": 1.5}, TypeError),
        ({"executor": "threads"}, TypeError),
    ],
)
def test_bad_arguments_are_named(arguments, error):
    with pytest.raises(error, match=next(iter(arguments))):
        Workers(Budget(), **arguments)


def test_all_cores():
    assert 1 <= Workers(Budget(), -1).width <= os.cpu_count()


@pytest.mark.parametrize("threads", [0, 1], ids=["forked", "spawned"])
def test_a_script_needs_no_main_guard_and_may_pass_a_lambda(tmp_path, threads):
    script = tmp_path / "script.py"
    script.write_text(f"""
import threading
from skbio_ilp.phylo.distances.api import pairwise_distances
for _ in range({threads}):
    threading.Thread(target=threading.Event().wait, daemon=True).start()
print("once")
genomes = ["a b c a b", "a b c", "a b c b c"]
print(pairwise_distances(genomes, "duploss", n_jobs=2, dup_cost=lambda n: n / 4).values[0].tolist())
""")
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=60)
    assert (done.stdout, done.stderr) == ("once\n[0.0, 0.5, 0.5]\n", "")


def test_jobs_work_inside_a_worker_of_another_pool():
    expected = pairwise_distances(chores.repetitive(4, 6), "duploss")
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(chores.distances_in_two_jobs) == expected
    with loky.ProcessPoolExecutor(1) as pool:
        assert pool.submit(chores.distances_in_two_jobs).result() == expected


def test_an_answer_that_dask_garbles_is_asked_for_again(start):
    inside_dask = {"__name__": "distributed.cfexecutor"}
    exec("def garble(): kind, error, traceback = 'worker', 'answer'", inside_dask)
    calls = iter([inside_dask["garble"]])

    class GarblesOnce(ThreadPoolExecutor):
        def submit(self, *task):
            return (
                super().submit(garble) if (garble := next(calls, None)) else super().submit(*task)
            )

    with GarblesOnce(1) as executor:
        assert start(executor=executor).map(chores.square, [3, 4]) == [9, 16]
