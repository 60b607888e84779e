"""The search for the best matching of the copies in one genome with those in the other.

The groups take turns until the bound meets the cost, and each turn does twice the work of the last.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count, islice
from typing import Any, NamedTuple

import numpy as np

from ..core.limits import Budget, Expired
from ._matching import Graph, anneal, search_all
from .arrays import Ints
from .groups import Group, first_matching, undecided_groups
from .packing import Program, Relaxation, close_gap, program_bytes

# These four set the work of a group's first turn. Higher values waste time on easy groups, and
# lower ones spend more of it in Python.
_FIRST_NODES = 2000
_STEPS_PER_GENE = 4000
_FIRST_ROUNDS = 10
_FIRST_COLUMNS = 1000
# Beyond these sizes the packing program does better than an exhaustive search.
_MOST_GENES_TO_SEARCH = 150
_MOST_NODES = 200_000
# A group whose program does not fit in memory gets this many turns of annealing.
_TURNS_WITHOUT_MEMORY = 6
# The packing program knows no partial genome, so such a group has only the other two methods.
_PARTIAL_TURNS, _PARTIAL_ANNEALING_TURNS = 12, 7
_MOST_PARTIAL_GENES_TO_SEARCH = 400
# The time limit may be overrun by this much, so that every group gets a first matching.
_GRACE_SECONDS = 0.2


@dataclass(frozen=True)
class Ablation:
    """Switches that turn parts of the solver off, for tests and benchmarks.

    With both off, every group that the first bound leaves open goes to the packing program.
    """

    exhaustive: bool = True
    heuristics: bool = True


ALL_PARTS = Ablation()


class Matched(NamedTuple):
    """The partner of each gene of the graph, the distance under that matching, and a bound."""

    partner: Ints
    distance: int
    bound: int
    stats: dict[str, Any]

    def stopped_by(self, budget: Budget) -> str:
        """Why the distance is unproven. Ask this as soon as the search has ended."""
        gave_up = self.stats.get("partial_groups_open") and not budget.expired()
        return "limit of work on a partial genome's copies" if gave_up else budget.stopped_by


def distance_of(cost: float) -> int:
    """Convert a graph's cost, or a bound on it, to a distance."""
    return max(0, -int(-cost // 2))


def best_matching(
    graph: Graph, least: int, budget: Budget, ablation: Ablation, most_turns: int | None
) -> Matched:
    """Decide all of a reduced graph, whose distance is known to be `least` or more.

    `most_turns` limits each group's work, so that a search without a proof still ends by itself.
    """
    if not np.any(graph.undecided):
        distance = distance_of(graph.cost)
        return Matched(np.asarray(graph.partner), distance, distance, {"groups": 0})
    undecided, groups = undecided_groups(graph), list[Group]()
    least = max(least, distance_of(graph.bound()))
    grace = Budget(budget.remaining + _GRACE_SECONDS)
    for genes in undecided:
        if grace.expired():
            break
        groups.append(Group(graph, genes))
    if len(groups) == len(undecided):
        turns = [(group, islice(_turns(group, budget, ablation), most_turns)) for group in groups]
        least = _take_turns(turns, _decided(graph, groups).cost, least, budget)
    whole = _decided(graph, groups)
    stats = {"groups": len(undecided), "largest_group": len(undecided[-1])}
    if left := sum(any(group.graph.partial) and not group.closed for group in groups):
        stats["partial_groups_open"] = left
    return Matched(np.asarray(whole.partner), distance_of(whole.cost), least, stats)


def _decided(graph: Graph, groups: list[Group]) -> Graph:
    whole = graph.copy()
    for group in groups:
        group.decide_in(whole)
    whole.decide_rest()
    return whole


def _take_turns(
    groups: Sequence[tuple[Group, Iterator[None]]], cost: float, least: int, budget: Budget
) -> int:
    """Give the groups turns until the distance is proven or none can go on, and return a bound.

    The groups' gaps add up to the gap of the whole graph, whose cost is `cost`.
    """
    bound = cost - sum(group.cost - group.bound for group, _ in groups)
    waiting = deque(groups)
    while waiting and distance_of(cost) > max(least, distance_of(bound)):
        group, turns = waiting.popleft()
        cost, bound = cost - group.cost, bound - group.bound
        with suppress(Expired, StopIteration):
            if not group.closed:
                next(turns)
                waiting.append((group, turns))
        cost, bound = cost + group.cost, bound + group.bound
        budget.report(f"distance {distance_of(cost)}, at least {distance_of(bound)}".format)
    return max(least, distance_of(bound))


def _turns(group: Group, budget: Budget, ablation: Ablation) -> Iterator[None]:
    graph = group.graph
    if not _searched(group, _FIRST_NODES, budget, ablation) and ablation.heuristics:
        group.offer_all(np.asarray(first_matching(graph).partner))
    yield
    if any(graph.partial):
        yield from _partial_turns(group, budget, ablation)
        return
    relaxation = None
    for turn in count():
        work = 2**turn
        budget.poll()
        if ablation.heuristics:
            steps = _STEPS_PER_GENE * work
            group.offer_all(anneal(graph, group.partner, steps, turn, budget.expired))
        if group.closed:
            return
        if program_bytes(graph) <= budget.memory:
            budget.poll()
            relaxation = relaxation or Relaxation(Program(graph))
            relaxation.advance(group, _FIRST_ROUNDS * work, budget)
        elif turn == _TURNS_WITHOUT_MEMORY:
            budget.out_of_memory()
            return
        if not group.closed and _FIRST_NODES * work <= _MOST_NODES:
            _searched(group, _FIRST_NODES * 2 * work, budget, ablation)
        if (
            not group.closed
            and relaxation
            and relaxation.stalled
            and not close_gap(relaxation, group, _FIRST_COLUMNS * work, budget)
        ):
            return
        yield


def _partial_turns(group: Group, budget: Budget, ablation: Ablation) -> Iterator[None]:
    for turn in range(_PARTIAL_TURNS):
        budget.poll()
        if ablation.heuristics and turn < _PARTIAL_ANNEALING_TURNS:
            steps = _STEPS_PER_GENE * 2**turn
            group.offer_all(anneal(group.graph, group.partner, steps, turn, budget.expired))
        if not group.closed:
            _searched(
                group, _STEPS_PER_GENE * 2 ** (turn + 4) // group.graph.size, budget, ablation
            )
        yield


def _searched(group: Group, nodes: int, budget: Budget, ablation: Ablation) -> bool:
    """Whether an exhaustive search of so many nodes has closed the group."""
    partial = any(group.graph.partial)
    most = _MOST_PARTIAL_GENES_TO_SEARCH if partial else _MOST_GENES_TO_SEARCH

    def finished_below(cost: float) -> bool:
        partner, finished = search_all(group.graph, int(cost), nodes, budget.expired)
        if partner is not None:
            group.offer_all(partner)
        if finished:
            group.raise_bound(min(cost, group.cost))
        return finished

    if ablation.exhaustive and group.graph.size <= most and not budget.expired():
        finished_below(group.cost)
        # A partial group has no program to raise its bound. Searches for a cost just above the
        # bound raise it instead, and they prune more than a search below the incumbent does.
        while partial and not (group.closed or budget.expired()):
            if not finished_below(min(group.bound + 2, group.cost)):
                break
    return group.closed
