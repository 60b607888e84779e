"""A branch of a phylogeny: the events that turn a parent into its child, and their cost."""

import math
from collections.abc import Sequence, Set
from dataclasses import dataclass
from typing import TypeAlias

from ..core.events import Duplication, Loss
from ..core.genome import Genome, checked_genome
from .costs import Costs

History: TypeAlias = tuple[Loss | Duplication, ...]
Genes: TypeAlias = tuple[str, ...]


@dataclass(frozen=True)
class Branch:
    events: History
    cost: float

    def priced(self, costs: Costs) -> "Branch":
        return Branch(self.events, costs.of(self.events))

    def sources(self, parent_size: int) -> list[int]:
        """For each of the child's genes, its position in the parent; -1 for a copy."""
        places = list(range(parent_size))
        for event in self.events:
            if isinstance(event, Loss):
                del places[event.start : event.stop]
            else:
                places[event.to : event.to] = [-1] * (event.stop - event.start)
        return places


def linear(genes: Genes) -> Genome:
    return checked_genome(genes, circular=False, signed=True)


def total(branches: Sequence[Branch]) -> float:
    return math.fsum(branch.cost for branch in branches)


def losses_outside(columns: Sequence[int], kept: Set[int], *, singly: bool = False) -> History:
    """The losses of all `columns` that are not `kept`, from right to left.

    Adjacent losses form one event, unless `singly` is set.
    """
    losses: list[Loss] = []
    for place in reversed([place for place, own in enumerate(columns) if own not in kept]):
        joins = not singly and losses and losses[-1].start == place + 1
        losses.append(Loss(place, losses.pop().stop if joins else place + 1))
    return tuple(losses)
