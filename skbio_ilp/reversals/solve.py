"""Sorting one pair within a caller's budget: the best signing, its scenario, and the check."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ..core.errors import Interrupted, SolverError
from ..core.events import Reversal, after_reversals
from ..core.genome import Genome, checked_genome, same_order
from ..core.limits import Budget, Poll
from ..core.stats import Stats
from ._signed import signed_distance, signed_scenario
from .arrays import Order
from .encoding import anchored, relative_order
from .result import ReversalResult
from .unsigned.branch_and_price import BranchAndPrice
from .unsigned.strips import collapse, sign_intervals

# After Ctrl-C the best scenario is still worth building, unless that takes longer than this.
_GRACE_SECONDS = 0.5
# The search leaves this much time to build and check a scenario.
_SECONDS_PER_GENE = 1.5e-5


@dataclass(frozen=True)
class Signing:
    """A signed order with its exact distance, and a bound on that of any allowed signing."""

    order: Order
    distance: int
    bound: int
    stats: dict[str, Any] = field(default_factory=dict)


def best_signing(order: Order, budget: Budget, *, signed: bool, circular: bool) -> Signing:
    """Find the distance of a `relative_order`, without a scenario."""
    if signed:
        distance = signed_distance(order)
        return Signing(order, distance, distance)
    problem = sign_intervals(collapse(order >> 1, capped=not circular), budget.poll)
    search = BranchAndPrice(problem, budget)
    search.run()
    best = search.incumbent
    order = anchored(problem.expand(best.signs, best.signings.doubles_to_flip(best.signs)))
    return Signing(order, best.cost, best.bound, search.stats())


def sort_genomes(
    a: Genome, b: Genome, budget: Budget, dropped_genes: tuple[str, ...] = ()
) -> ReversalResult:
    """Find and check a scenario under a's model, which must be b's too (see `in_model`)."""
    order = relative_order(a, b, circular=a.circular)
    with budget.keeping_back(_SECONDS_PER_GENE * len(a)) as search:
        signing = best_signing(order, search, signed=a.signed, circular=a.circular)
    spans = signed_scenario(signing.order, _interrupt_after_grace(budget))
    cap = len(order) - len(a)
    events = tuple(
        Reversal(start - cap, stop - cap, a.signed)
        for start, stop in spans
        if a.signed or stop - start > 1
    )
    check_scenario(a, b, events)
    if len(spans) != signing.distance or len(events) < signing.bound:
        raise SolverError(
            f"a scenario of {len(events)} reversals contradicts the distance {signing.distance} "
            f"or the bound {signing.bound}"
        )
    optimal = len(events) == signing.bound
    stats = {"seconds": budget.elapsed, **signing.stats}
    if not optimal:
        stats["stopped_by"] = budget.stopped_by
    return ReversalResult(
        a,
        b,
        len(events),
        events,
        a.signed,
        a.circular,
        signing.bound,
        optimal,
        Stats(stats),
        dropped_genes,
    )


def _interrupt_after_grace(budget: Budget) -> Poll:
    """A poll that heeds only Ctrl-C, since half a scenario is no answer to a time limit."""
    deadline = budget.elapsed + _GRACE_SECONDS

    def poll() -> None:
        if budget.interrupted and budget.elapsed > deadline:
            raise Interrupted

    return poll


def check_scenario(a: Genome, b: Genome, events: Sequence[Reversal]) -> None:
    """Raise SolverError unless the events turn a into b. This shares no code with the solver."""
    size = len(a)
    for event in events:
        if not 0 <= event.start < event.stop <= size:
            raise SolverError(f"{event} does not fit a genome of {size} genes")
    genes = after_reversals(a.genes, ((event.start, event.stop) for event in events), a.signed)
    reached = checked_genome(genes, circular=a.circular, signed=a.signed)
    if not same_order(reached, b, signed=a.signed, circular=a.circular):
        raise SolverError("the reversals found do not turn a into b")
