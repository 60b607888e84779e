"""The cheapest tree for each number of chromosomes at one node. A profile proves nothing."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count

from ...core.genome import Genome
from ...core.limits import Budget
from ...core.model import TaskRunner
from .search import Found, Start, run_start

# The profile widens on each side until a number costs this many events more than the best.
_MARGIN = 3
# A number is first reached by a descent from its neighbour's tree, and is then annealed.
_DESCENT, _ANNEALING = ((0, 0),), ((400, 10**8),)
# The heat is low, so that the rest of the tree stays good and adds little noise to the costs.
_HEATS = (0.2, 0.1)
_ROUNDS = 2


def profiled(
    origin: Start, found: Found, node: int, workers: TaskRunner, budget: Budget
) -> tuple[dict[int, Sequence[Genome]], bool]:
    """A tree for each number near that of `found`, and whether the search ended by itself."""
    best = {found.genomes[node].chromosome_count: found}
    seeds, tried = count(origin.seed, 100), set[tuple[int, int, int]]()

    def run(moves: Iterable[tuple[int, int]], coolings: Sequence[tuple[int, int]]) -> None:
        """Take the tree of one number to another number, for each pair."""
        starts = [
            replace(
                origin,
                genomes=best[source].genomes,
                seed=next(seeds),
                pin=(node, number),
                coolings=coolings,
                heats=_HEATS,
            )
            for source, number in moves
        ]
        if budget.expired():
            return
        for own in workers.map(run_start, starts, time_limit=budget.remaining):
            if own:
                finished.append(own.finished)
                number = own.genomes[node].chromosome_count
                best[number] = min(best.get(number, own), own, key=lambda tree: tree.cost)

    def spread() -> None:
        """Hand each good tree on to its neighbours, so that one lucky run makes no dip."""
        while not budget.expired():
            most = min(own.cost for own in best.values()) + _MARGIN
            steps = {
                (number, to, own.cost)
                for number, own in best.items()
                for to in (number - 1, number + 1)
                if own.cost <= most and to > 0
            }
            if steps <= tried:
                return
            run((step[:2] for step in sorted(steps - tried)), _DESCENT)
            tried.update(steps)

    finished: list[bool] = []
    spread()
    for _ in range(_ROUNDS):
        run(((number, number) for number in sorted(best)), _ANNEALING)
        spread()
    trees = {number: own.genomes for number, own in best.items()}
    return trees, all(finished) and not budget.expired()
