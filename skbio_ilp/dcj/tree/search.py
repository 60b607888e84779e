"""Annealing the ancestors, and sampling those of equal cost for the support of adjacencies.

Effort is counted in the kernel's steps and never in seconds, so a search that ends by itself gives
the same answer on every machine.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ...core.chromosomes.ends import TELOMERE, adjacencies, assembled
from ...core.genome import Genome, bare, parts_of
from ...core.limits import Budget, Expired
from ...core.model import TaskRunner
from ...core.restarts import batches_of_starts
from ...core.shape import Shape
from ..arrays import NONE, Ints
from ..partial import known_parts
from ..solve import match_genomes
from ._drift import Drift
from .start import Form

#: A matching that only guides the search gets this many turns. More turns find better matchings for
#: large families.
QUICK_TURNS = 1

# A hotter run forgets the labelling that it began with, and a colder one hardly moves.
_HOT, _COLD = 0.32, 0.19
# At this temperature no move that raises the cost is taken.
_FROZEN = 1e-3
# The penalty for a chromosome that the form does not allow rises during a cooling. It starts low,
# because a transposition has to pass through such a chromosome.
_FIRST_PENALTY, _LAST_PENALTY = 0.1, 0.7
_MENDING_PENALTIES = (0.7, 1.5, 1.5, 2.5, 2.5, 3.5, 10, 100)
_SETTLING_SWEEPS = 6
#: Each cooling has a cap on its sweeps and on its work. Higher caps find cheaper trees more often.
_COOLINGS = ((0, 0), (30, 10**8), (300, 3 * 10**8), (3000, 15 * 10**8))
_SWEEPS_PER_EVENT = 20  # A short history needs no long search.

# Each of the two ways of sampling gets this share of the work that the search did.
_SHARE_OF_WORK = 0.15
_LEAST_WORK = 2_000_000
# The walk among ties makes between so many sweeps.
_FEWEST_STEPS, _MOST_STEPS = 30, 1000
_REHEATINGS, _SWEEPS_PER_REHEATING, _MOST_FAILURES = 50, 30, 5


def _quick_partners(a: Genome, b: Genome, budget: Budget) -> Ints:
    return match_genomes(a, b, budget.part(), most_turns=QUICK_TURNS).partner


def _joined_as(parent: Genome, leaf: Genome, budget: Budget) -> Genome:
    return known_parts(parent, leaf, _quick_partners(parent, leaf, budget))[1]


class Labelling:
    """A genome on every node and a matching on every branch, in the form that the kernel takes.

    `drift` starts from the `genomes` that were given, and changes as it is swept.
    """

    def __init__(
        self, shape: Shape, genomes: Sequence[Genome], form: Form, seed: int, budget: Budget
    ) -> None:
        self._shape, self._form, self.genomes = shape, form, genomes
        seen = [
            _joined_as(genomes[parent], own, budget) if own.partial else own
            for own, parent in zip(genomes, shape.parents, strict=True)
        ]
        self.firsts = firsts = np.cumsum([0, *map(len, seen)])
        tables = [adjacencies(genome) for genome in seen]
        beside = [
            np.where(own == TELOMERE, TELOMERE, own + 2 * first)
            for own, first in zip(tables, firsts, strict=False)
        ]
        base, partners, size = [0, 0], [], 0
        for node in range(1, len(shape)):
            parent = shape.parents[node]
            partner = _quick_partners(seen[parent], seen[node], budget)
            above = len(seen[parent])
            shifts = np.repeat([firsts[node] - above, firsts[parent]], [above, len(seen[node])])
            partners.append(np.where(partner == NONE, NONE, partner + shifts))
            base += [size - firsts[parent], size + above - firsts[node]]
            size += len(partner)
        views = [
            [2 * child for child in children] + [2 * node + 1] * bool(node and children)
            for node, children in enumerate(shape.children)
        ]
        ints = partial(np.array, dtype=np.intc)
        self.drift = Drift(
            ints(np.concatenate(beside)),
            ints(firsts),
            ints(np.cumsum([0, *map(len, views)])),
            ints([view for own in views for view in own]),
            ints(base),
            ints(np.concatenate(partners)),
            np.array([(genome.partial, False) for genome in genomes], np.uint8).ravel(),
            ints([sum(bool(size and ring) for _, size, ring in parts_of(own)) for own in seen]),
            form,
            seed,
        )

    def drifted(self) -> list[Genome]:
        """The kernel's present genomes, fitted to the form and read in their earlier direction."""
        genomes, beside = list(self.genomes), np.asarray(self.drift.beside)
        for node in self._shape.inner:
            genes, low = genomes[node].genes, 2 * self.firsts[node]
            own = beside[low : low + 2 * len(genes)]
            entries = (2 * place + (gene[0] == "-") for place, gene in enumerate(genes))
            table = np.where(own == TELOMERE, TELOMERE, own - low).tolist()
            genomes[node] = self._form.imposed_on(assembled(list(map(bare, genes)), table, entries))
        return genomes


class Found(NamedTuple):
    """`cost` is the kernel's, which is close to the true one. `finished` is false after a limit."""

    cost: int
    genomes: Sequence[Genome]
    work: int
    finished: bool


@dataclass(frozen=True)
class Start:
    """The last cooling is `patience` times as long as usual."""

    shape: Shape
    genomes: Sequence[Genome]
    form: Form
    seed: int
    bound: int
    patience: int = 1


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

    def start(index: int) -> Start:
        return others(index) if index else first

    def meets_bound() -> bool:
        return cost <= first.bound

    for batch in batches_of_starts(run_start, start, number, meets_bound, workers, budget):
        for found in batch:
            work += found.work if found else 0
            finished &= found is not None and found.finished
            if found and found.cost < cost:
                cost, genomes = found.cost, found.genomes
        done += len(batch)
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
        times = start.patience if turn == len(_COOLINGS) else 1
        sweeps = times * min(sweeps, _SWEEPS_PER_EVENT * cost)
        with suppress(Expired):
            cool(labelling.drift, sweeps, times * work, cooling)
        spent += labelling.drift.work
        labelling = labelled(labelling.drifted(), turn)
        if labelling.drift.cost <= cost:
            cost, genomes = labelling.drift.cost, labelling.genomes
    return Found(cost, genomes, spent, not cooling.expired())


def cool(drift: Drift, sweeps: int, work: int, budget: Budget) -> None:
    """Cool from hot to frozen within the caps, and then remove the forbidden chromosomes."""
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


def sampled_support(
    shape: Shape, genomes: Sequence[Genome], form: Form, search_work: int, budget: Budget
) -> list[list[float] | None] | None:
    """The shares for `Labelled.support`; None if the budget ends first.

    One node at a time walks among its ties. Other ties need several nodes to move together, so
    the tree is then reheated and cooled, and counts whenever it comes back to its cost.
    """
    labelling = Labelling(shape, genomes, form, 0, budget)
    drift, work = labelling.drift, max(_LEAST_WORK, int(_SHARE_OF_WORK * search_work))
    cost, reference = drift.cost, np.array(drift.beside)
    votes, samples = np.zeros_like(reference), np.zeros(len(shape), np.intc)
    steps = failures = 0
    try:
        while steps < _FEWEST_STEPS or (steps < _MOST_STEPS and drift.work < work):
            budget.poll()
            drift.vote(reference, votes, samples, 1)
            drift.sweep(0, 0, budget.poll)
            steps += 1
        for _ in range(_REHEATINGS):
            if failures == _MOST_FAILURES or drift.work > 2 * work:
                break
            cool(drift, _SWEEPS_PER_REHEATING, work // _MOST_FAILURES, budget)
            failures = failures + 1 if drift.cost > cost or drift.faults else 0
            if not failures:
                drift.vote(reference, votes, samples, 1 + steps // _REHEATINGS)
    except Expired:
        return None
    support: list[list[float] | None] = [None] * len(shape)
    for node in shape.inner:
        forward = np.array([gene[0] != "-" for gene in genomes[node].genes], bool)
        rights = 2 * (labelling.firsts[node] + np.arange(len(forward))) + forward
        support[node] = (votes[rights[reference[rights] >= 0]] / samples[node]).tolist()
    return support
