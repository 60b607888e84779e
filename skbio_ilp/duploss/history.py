"""From a labelled alignment to the ancestor and both histories, and their independent check."""

import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from ..core.errors import InputError, SolverError
from ..core.events import Duplication, Loss, replay
from ..core.genome import Genome
from .branch import History
from .costs import Costs
from .pair.space import Labels

Column: TypeAlias = tuple[int | None, int | None]


def columns(matches: Sequence[tuple[int, int]], n: int, m: int) -> list[Column]:
    """The columns of the alignment. Between two matches, the first genome's genes come first."""
    found: list[Column] = []
    i = j = 0
    for next_i, next_j in (*matches, (n, m)):
        found += [(k, None) for k in range(i, next_i)]
        found += [(None, k) for k in range(j, next_j)]
        found.append((next_i, next_j))
        i, j = next_i + 1, next_j + 1
    return found[:-1]


def reconstruct(
    a: Genome, b: Genome, labels_a: Labels, labels_b: Labels
) -> tuple[list[str], History, History]:
    """The ancestor's genes, and the events that turn it into each genome."""
    copied_a, copied_b = (
        {k for copy in labels.copies for k in range(copy.start, copy.stop)}
        for labels in (labels_a, labels_b)
    )
    matches = list(zip(labels_a.kept, labels_b.kept, strict=True))
    ancestral = [
        (i, j)
        for i, j in columns(matches, len(a), len(b))
        if i not in copied_a and j not in copied_b
    ]
    genes = [a.genes[i] if i is not None else b.genes[j or 0] for i, j in ancestral]
    return (
        genes,
        branch_history([i for i, _ in ancestral], labels_a, len(a)),
        branch_history([j for _, j in ancestral], labels_b, len(b)),
    )


def branch_history(fates: Sequence[int | None], labels: Labels, size: int) -> History:
    """The events on a branch, given where each of the parent's genes is in the child, if at all.

    Losses go from right to left, so their positions are the parent's.
    """
    events: list[Loss | Duplication] = [
        Loss(k, k + 1) for k in reversed(range(len(fates))) if fates[k] is None
    ]
    exists = np.zeros(size, bool)
    exists[[place for place in fates if place is not None]] = True
    for copy in labels.copies:
        start, to = (int(np.count_nonzero(exists[:end])) for end in (copy.origin, copy.start))
        events.append(Duplication(start, start + copy.stop - copy.start, to, copy.inverted))
        exists[copy.start : copy.stop] = True
    return tuple(events)


def _merged_losses(events: History) -> list[Loss | Duplication]:
    """The same history with adjacent losses as one, since each event's replay moves the genome."""
    merged: list[Loss | Duplication] = []
    for event in events:
        last = merged[-1] if merged else None
        if isinstance(event, Loss) and isinstance(last, Loss) and event.stop == last.start:
            merged[-1] = Loss(event.start, last.stop)
        else:
            merged.append(event)
    return merged


def check_histories(
    ancestor: Genome,
    branches: Sequence[tuple[History, Genome]],
    cost: float,
    costs: Costs,
    *,
    inverted: bool,
) -> None:
    """Raise SolverError unless each history is allowed and gives its genome, at `cost` in all."""
    for events, genome in branches:
        for event in events:
            if isinstance(event, Duplication) and (
                event.start < event.to < event.stop or (event.inverted and not inverted)
            ):
                raise SolverError(f"the history holds {event}, which the model forbids")
        try:
            reached = replay(ancestor, _merged_losses(events))
        except InputError as error:
            raise SolverError(f"the history does not replay: {error}") from error
        if reached.genes != genome.genes:
            raise SolverError("the history does not lead from the ancestor to the genome")
    total = math.fsum(costs.of(events) for events, _ in branches)
    if not math.isclose(total, cost, rel_tol=1e-12):
        raise SolverError(f"the histories cost {total!r}, but the solver reported {cost!r}")
