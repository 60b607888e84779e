"""The check of a scenario, which shares no code with the solver."""

from collections.abc import Callable, Iterable

import numpy as np

from ..core.errors import SolverError
from ..core.events import Reversal
from ..core.genome import Genome, checked_genome, flip, same_order


def check_scenario(
    a: Genome, b: Genome, events: Iterable[Reversal], poll: Callable[[], None] = lambda: None
) -> None:
    """Raise SolverError unless the events turn a into b under a's model. `poll` may raise.

    This is `replay` on an array of indices, where ``~i`` is gene i on the other strand.
    """
    size = len(a)
    indices = np.arange(size, dtype=np.int32)
    for event in events:
        if not 0 <= event.start < event.stop <= size:
            raise SolverError(f"{event} does not fit a genome of {size} genes")
        span = indices[event.start : event.stop]
        span[:] = ~span[::-1] if a.signed else span[::-1]
        poll()
    genes = [a.genes[i] if i >= 0 else flip(a.genes[~i]) for i in indices.tolist()]
    reached = checked_genome(genes, circular=a.circular, signed=a.signed)
    if not same_order(reached, b, signed=a.signed, circular=a.circular):
        raise SolverError("the reversals found do not turn a into b")
