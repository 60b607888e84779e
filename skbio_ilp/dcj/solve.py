"""One pair: the best matching, then its scenario, then the check."""

import numpy as np

from ..core.chromosomes.standard import same_chromosomes
from ..core.chromosomes.steps import Rearrangement, Step, replay_steps
from ..core.errors import InputError, SolverError
from ..core.genome import Genome
from ..core.limits import Budget
from ..core.stats import Stats
from .encoding import Encoded, encode, fewest_indels, reduced_graph
from .matching import ALL_PARTS, Ablation, Matched, best_matching, distance_of
from .partial import known_parts
from .result import DcjResult
from .scenario import shortest_steps

# The search leaves this much time for the scenario and its check.
_SECONDS_PER_GENE = 1e-5


def quick_bounds(a: Encoded, b: Encoded) -> tuple[int, int]:
    """An upper and a lower bound on the distance, in linear time."""
    graph = reduced_graph(a, b)
    if not np.any(graph.undecided):
        return distance_of(graph.cost), distance_of(graph.cost)
    lower = max(fewest_indels(graph), distance_of(graph.bound()))
    graph.decide_rest()
    return distance_of(graph.cost), lower


def match_genomes(
    a: Genome,
    b: Genome,
    budget: Budget,
    ablation: Ablation = ALL_PARTS,
    most_turns: int | None = None,
) -> Matched:
    first, second = encode([a, b])
    return match_encoded(first, second, budget, ablation, most_turns)


def match_encoded(
    a: Encoded,
    b: Encoded,
    budget: Budget,
    ablation: Ablation = ALL_PARTS,
    most_turns: int | None = None,
) -> Matched:
    graph = reduced_graph(a, b)
    return best_matching(graph, fewest_indels(graph), budget, ablation, most_turns)


def sort_genomes(
    a: Genome,
    b: Genome,
    budget: Budget,
    dropped: tuple[str, ...] = (),
    ablation: Ablation = ALL_PARTS,
) -> DcjResult:
    with budget.keeping_back(_SECONDS_PER_GENE * (len(a) + len(b))) as search:
        matched = match_genomes(a, b, search, ablation)
    return with_scenario(a, b, matched, budget, dropped, matched.stopped_by(search))


def with_scenario(
    a: Genome, b: Genome, matched: Matched, budget: Budget, dropped: tuple[str, ...], cause: str
) -> DcjResult:
    """Build and check the result for a matching. `cause` is what ended an unproven search."""
    a, b, partner = known_parts(a, b, matched.partner)
    steps = shortest_steps(a, b, partner)
    check_steps(a, b, steps, matched.distance)
    if matched.bound > matched.distance:
        raise SolverError(f"the bound {matched.bound} exceeds the distance {matched.distance}")
    optimal = matched.bound == matched.distance
    paired = np.flatnonzero(partner[: len(a)] >= 0)
    rearrangements = sum(isinstance(step, Rearrangement) for step in steps)
    stats = {**matched.stats, "seconds": budget.elapsed}
    return DcjResult(
        a=a,
        b=b,
        distance=matched.distance,
        matching=tuple(zip(paired.tolist(), (partner[paired] - len(a)).tolist(), strict=True)),
        events=steps,
        rearrangements=rearrangements,
        indels=len(steps) - rearrangements,
        bound=matched.bound,
        optimal=optimal,
        stats=Stats(stats if optimal else stats | {"stopped_by": cause}),
        dropped_genes=dropped,
    )


def check_steps(a: Genome, b: Genome, steps: tuple[Step, ...], distance: int) -> None:
    """Raise a SolverError unless there are `distance` steps, and they lead from `a` to `b`."""
    try:
        reached = replay_steps(a, steps)
    except InputError as error:
        raise SolverError(f"the scenario cannot be replayed: {error}") from None
    if len(steps) != distance or not same_chromosomes(reached, b):
        raise SolverError(f"the scenario does not lead to the second genome in {distance} steps")
