"""Annealing the ancestors.

Effort is counted in the kernel's steps and never in seconds, so a search that ends by itself gives
the same answer on every machine.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from ...core.genome import Genome
from ...core.limits import Budget, Expired
from ...core.model import TaskRunner
from ...core.shape import Shape
from ._drift import Drift
from .form import Form
from .labelling import Labelling

_HOT, _COLD = 0.32, 0.19  # Hotter forgets the start; colder hardly moves.
_FROZEN = 1e-3  # No move that costs more is taken.
# For a chromosome that the form does not allow. A transposition has to pass through one.
_FIRST_PENALTY, _LAST_PENALTY = 0.1, 0.7
_MENDING_PENALTIES = (0.7, 1.5, 1.5, 2.5, 2.5, 3.5, 10, 100)
_SETTLING_SWEEPS = 6
#: The most sweeps and the most work of each cooling. More finds cheaper trees more often.
_COOLINGS = ((0, 0), (30, 10**8), (300, 3 * 10**8), (3000, 15 * 10**8))
_SWEEPS_PER_EVENT = 20  # A short history needs no long search.


class Found(NamedTuple):
    """`cost` is the kernel's, which is close to the true one. `finished` is false after a limit."""

    cost: int
    genomes: Sequence[Genome]
    work: int
    finished: bool


@dataclass(frozen=True)
class Start:
    shape: Shape
    genomes: Sequence[Genome]
    form: Form
    seed: int
    bound: int


class Searched(NamedTuple):
    """The best of so many `starts`. The first one's cost is None if no time was left to find it."""

    genomes: Sequence[Genome]
    start_cost: int | None
    starts: int
    work: int
    finished: bool


def run_starts(
    first: Start, others: Callable[[int], Start], number: int, workers: TaskRunner, budget: Budget
) -> Searched:
    """Run up to `number` starts in growing batches, until one meets the bound."""
    genomes, done, work, finished = first.genomes, 0, 0, True
    if budget.expired():
        return Searched(genomes, None, done, work, False)
    cost = start_cost = Labelling(first.shape, genomes, first.form, 0, budget).drift.cost
    while done < number and cost > first.bound and not budget.expired():
        batch = takewhile(lambda _: not budget.expired(), range(done, min(number, 2 * done + 2)))
        tasks = [others(n) if n else first for n in batch]
        for found in workers.map(run_start, tasks, time_limit=budget.remaining):
            work += found.work if found else 0
            finished &= found is not None and found.finished
            if found and found.cost < cost:
                cost, genomes = found.cost, found.genomes
        done += len(tasks)
        budget.report(f"cost {cost}, bound {first.bound}, starts {done}".format)
    return Searched(genomes, start_cost, done, work, finished and not budget.expired())


def run_start(start: Start, budget: Budget) -> Found:
    """Cool ever more slowly, and match the copies anew each time."""

    def labelled(genomes: Sequence[Genome], turn: int) -> Labelling:
        return Labelling(start.shape, genomes, start.form, start.seed + turn, budget)

    began = budget.elapsed
    labelling = labelled(start.genomes, 0)
    # The last cooling leaves time to read the genomes off and to match them again.
    cooling = budget.part(max(0, budget.remaining - 2 * (budget.elapsed - began)))
    cost, genomes, spent = labelling.drift.cost, start.genomes, 0
    for turn, (sweeps, work) in enumerate(_COOLINGS, start=1):
        if cost <= start.bound or cooling.expired():
            break
        with suppress(Expired):
            cool(labelling.drift, min(sweeps, _SWEEPS_PER_EVENT * cost), work, cooling)
        spent += labelling.drift.work
        labelling = labelled(labelling.drifted(), turn)
        if labelling.drift.cost <= cost:
            cost, genomes = labelling.drift.cost, labelling.genomes
    return Found(cost, genomes, spent, not cooling.expired())


def cool(drift: Drift, sweeps: int, work: int, budget: Budget) -> None:
    """From hot to frozen, in so many sweeps or so much work."""
    done, progress, before = 0, 0.0 if sweeps else 1.0, drift.work
    while progress < 1:
        heat = _HOT + (_COLD - _HOT) * progress
        drift.sweep(heat, _FIRST_PENALTY + (_LAST_PENALTY - _FIRST_PENALTY) * progress, budget.poll)
        done += 1
        progress = max(done / sweeps, (drift.work - before) / work)
    for penalty in _MENDING_PENALTIES:
        for _ in range(_SETTLING_SWEEPS):
            drift.sweep(_FROZEN, penalty, budget.poll)
        if not drift.faults:
            return
