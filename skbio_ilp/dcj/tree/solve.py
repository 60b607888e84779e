"""Ancestors on a tree under the DCJ model."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...core.chromosomes.ends import adjacencies, assembled
from ...core.chromosomes.standard import same_chromosomes, standard_genome
from ...core.chromosomes.steps import Doubling, Excerpt, Step
from ...core.genome import Genome, bare
from ...core.limits import Budget
from ...core.model import Starts, TaskRunner
from ...core.shape import Labelled, Shape
from ..arrays import Ints
from ..encoding import Encoder
from ..matching import Matched
from ..partial import known_parts
from ..scenario import shortest_steps
from ..solve import match_encoded
from .bound import PathBound
from .doubling import inherited
from .profile import profiled
from .search import QUICK_TURNS, STEADINESS, Searched, Start, rank, run_starts, sampled_support
from .start import Form, first_ancestors, parsimonious_copies

# The bound and the search each get these shares of the time that is left when they begin.
_BOUND_SHARE, _SEARCH_SHARE = 0.2, 0.8
# With profiles to follow, the search gets this share instead.
_SHARE_BEFORE_PROFILES = 0.4
# Steadiness may cost a few events, so a tree this close to its bound is also searched without it.
_NEAR_EVENTS, _NEAR_SHARE = 5, 0.01
# A tree gets one further start for each time that its ancestors' genes fit into this number, since
# a large tree gains more from one long start.
_GENES_FOR_ALL_STARTS = 7_000
# A proof is given up after this many rounds in a row that narrow no gap. Each round is twice as
# long as the last, so without a time limit their number is capped too.
_IDLE_ROUNDS, _ROUNDS_WITHOUT_LIMIT = 4, 6
# No round begins with less than this share of the time spent, so the support can still be sampled.
_LAST_SHARE = 0.1
# Each branch's final matching gets this many turns. More turns prove more branches with large
# families.
_FINAL_TURNS = 5
# The search leaves this much time for the histories, for each gene of each node.
_SECONDS_PER_GENE = 4e-6


class Branch(NamedTuple):
    events: tuple[Step, ...]
    cost: int
    exact: bool


class Attempt(NamedTuple):
    """A search with its histories."""

    genomes: list[Genome]
    branches: list[Branch]
    searched: Searched

    @property
    def cost(self) -> int:
        return sum(branch.cost for branch in self.branches)


def label_by_dcj(
    shape: Shape,
    given: Mapping[int, Genome],
    any_chromosomes: bool,
    workers: TaskRunner,
    starts: Starts,
) -> Labelled:
    budget, shape = workers.budget, Shape(shape.parents, starts.doubled)
    leaves = {leaf: standard_genome(genome) for leaf, genome in given.items()}
    form = Form.of(leaves.values())
    names = sorted(set(map(bare, set[str]().union(*(own.genes for own in leaves.values())))))
    encode = Encoder(names)
    seen = np.zeros((len(shape), len(names)), np.intc)
    for leaf, genome in leaves.items():
        seen[leaf] = np.bincount(encode(genome).family, minlength=len(names))
    copies = parsimonious_copies(shape, seen, {leaf: own.partial for leaf, own in leaves.items()})
    bound = PathBound(shape, leaves, encode, copies)

    def tighten() -> bool:
        return bound.tighten(workers, budget.part(_BOUND_SHARE * budget.remaining))

    whole = tighten()

    def lacking(node: int, genome: Genome) -> Counter[str]:
        lack = copies[node] - np.bincount(encode(genome).family, minlength=len(names))
        return Counter({names[i]: int(lack[i]) for i in np.flatnonzero(lack)})

    def match(a: Genome, b: Genome) -> Matched:
        return match_encoded(encode(a), encode(b), budget.part(), most_turns=QUICK_TURNS)

    inner = int(copies[list(shape.inner)].sum())
    # A start with doublings anneals the matchings too, so its genes count twice.
    effort = max(1, inner) * (2 if shape.doubled else 1)
    number = min(starts.number, 1 + _GENES_FOR_ALL_STARTS // effort)
    reserve = _SECONDS_PER_GENE * int(copies.sum())
    steadiness = STEADINESS if form.linear or form.most_circles > 1 else 0
    share = _SHARE_BEFORE_PROFILES if starts.profile else _SEARCH_SHARE
    attempts: list[Attempt] = []

    def attempt(
        steadiness: float, onward: Attempt | None = None, seed: int = 0, patience: int = 1
    ) -> None:
        """One start goes on from `onward`, if that is given, and the others begin afresh."""

        def start(index: int) -> Start:
            if onward and not index:
                genomes, own = onward.searched.best.genomes, (starts.seed + seed) % 2**62
            else:
                rng = np.random.default_rng([starts.seed, index + (patience - 1) * starts.number])
                genomes = first_ancestors(shape, leaves, lacking, form, match, rng)
                own = int(rng.integers(2**62))
            return Start(shape, genomes, form, own, bound.value, patience, steadiness)

        first = start(0)
        search = budget.part(share * max(0, budget.remaining - reserve))
        search.progress = budget.progress
        searched = run_starts(first, start, max(number, min(2, patience)), workers, search)
        genomes = [given.get(node, genome) for node, genome in enumerate(searched.best.genomes)]
        for node in reversed(shape.inner):
            if budget.remaining > reserve / 2 or inner < _GENES_FOR_ALL_STARTS:
                model = max((genomes[child] for child in shape.children[node]), key=len)
                genomes[node] = _read_like(genomes[node], model)
        attempts.append(Attempt(genomes, branches_of(genomes), searched))

    def branches_of(genomes: Sequence[Genome]) -> list[Branch]:
        return _branches(shape, genomes, encode, budget, reserve)

    def cheapest() -> Attempt:
        return min(attempts, key=lambda own: own.cost)

    def preferred(most: float) -> Attempt:
        return min(
            (own for own in attempts if own.cost <= most),
            key=lambda own: rank(own.cost, own.searched.best.changes, bound.value, steadiness),
        )

    def search(onward: Attempt | None = None) -> bool:
        """Search with steadiness, and then for a proof if one is near. False if time ran out."""
        attempt(steadiness, onward)
        gap = cheapest().cost - bound.value
        if steadiness and 0 < gap <= _NEAR_EVENTS + _NEAR_SHARE * bound.value:
            if budget.remaining <= reserve:
                return False
            attempt(0, onward)
        return True

    whole &= search()
    first = attempts[0]
    start_cost = first.cost if first.searched.start_cost is None else first.searched.start_cost
    # No later stage may cost more than the answer before it, however steady its tree is.
    best = preferred(first.cost)
    if any_chromosomes:
        form = Form()
        if best.cost > bound.value:
            whole &= budget.remaining > reserve and search(best)
            best = preferred(best.cost)
    idle, rounds, exhausted = 0, 0, False
    while starts.prove and best.cost > bound.value and not exhausted:
        # A proof leaves half of the time to any profiles.
        kept = (1 if starts.profile else _LAST_SHARE) * budget.elapsed
        if budget.expired() or budget.remaining <= max(2 * reserve, kept):
            whole = False
            break
        rounds += 1
        gap, patience = cheapest().cost - bound.value, 2**rounds
        if not bound.exhausted:
            whole &= tighten()
        if cheapest().cost > bound.value:
            attempt(0, cheapest(), patience, patience)
        best = preferred(best.cost)
        idle = idle + 1 if cheapest().cost - bound.value == gap else 0
        capped = rounds == _ROUNDS_WITHOUT_LIMIT and budget.remaining == math.inf
        exhausted = capped or idle == _IDLE_ROUNDS
    whole &= all(own.searched.finished for own in attempts)
    done, found = sum(own.searched.starts for own in attempts), best.searched.best
    support = None
    if starts.support and budget.remaining > reserve / 2:
        others = (other for own in attempts for other in own.searched.found if other is not found)
        ties = [other.genomes for other in others if other.cost <= found.cost]
        work = first.searched.work
        support = sampled_support(shape, best.genomes, ties, form, steadiness, work, budget)
    profiles: dict[int, dict[int, float]] = {}
    for place, node in enumerate(starts.profile):
        part = budget.part(_SEARCH_SHARE * budget.remaining / (len(starts.profile) - place))
        origin = Start(shape, found.genomes, form, starts.seed % 2**62, bound.value)
        trees, finished = profiled(origin, found, node, workers, part)
        whole &= finished
        costs = {n: sum(own.cost for own in branches_of(tree)) for n, tree in trees.items()}
        ours = best.genomes[node].chromosome_count
        costs[ours] = min(best.cost, costs.get(ours, best.cost))
        # A profile that was cut short before it rose on both sides would show too narrow a range.
        if finished or min(costs[min(costs)], costs[max(costs)]) > min(costs.values()) + 1:
            profiles[node] = dict(sorted(costs.items()))
    exact = all(branch.exact for branch in best.branches)
    stats = {"starts": done, "branches_exact": exact}
    if whole and exhausted:
        stats["proof_exhausted"] = True
    return Labelled(
        genomes=best.genomes,
        events=[branch.events for branch in best.branches],
        costs=[branch.cost for branch in best.branches],
        bound=bound.value,
        start_cost=start_cost,
        converged=whole and not budget.expired(),
        stats=stats,
        annealed=True,
        support=support.adjacencies if support else None,
        end_support=support.ends if support else None,
        profiles=profiles,
    )


def _read_like(genome: Genome, model: Genome) -> Genome:
    """The same chromosomes, in the order and direction of the model's."""
    names = list(map(bare, genome.genes))
    places = {name: place for place, name in reversed(list(enumerate(names)))}
    entries = [2 * places[bare(g)] + (g[0] == "-") for g in model.genes if bare(g) in places]
    return assembled(names, adjacencies(genome).tolist(), [*entries, *range(0, 2 * len(names), 2)])


def _branches(
    shape: Shape,
    genomes: Sequence[Genome],
    encode: Encoder,
    budget: Budget,
    reserve: float,
) -> list[Branch]:
    """Find each branch's history. The matchings leave `reserve` seconds in all for the steps."""
    branches, encoded = [Branch((), 0, True)], list(map(encode, genomes))
    for node, parent in enumerate(shape.parents[1:], start=1):
        share = budget.part(max(0, budget.remaining - reserve * (1 - node / len(shape))))
        top, doubled = inherited(shape, node, genomes[parent]), node in shape.doubled
        above = encode(top) if doubled else encoded[parent]
        matched = match_encoded(above, encoded[node], share, most_turns=_FINAL_TURNS)
        branch = _branch(top, genomes[node], matched, (above.beside, encoded[node].beside))
        branches.append(branch._replace(events=(Doubling(),) * doubled + branch.events))
    return branches


def _branch(parent: Genome, child: Genome, matched: Matched, tables: tuple[Ints, Ints]) -> Branch:
    a, b, partner = known_parts(parent, child, matched.partner)
    steps: Sequence[Step] = shortest_steps(a, b, partner, None if child.partial else tables)
    if not steps and child.partial:
        steps = [] if same_chromosomes(parent, child) else [Excerpt(child)]
    elif child.partial:
        before, after = len(a) < len(parent), not same_chromosomes(b, child)
        steps = [*[Excerpt(a)] * before, *steps, *[Excerpt(child)] * after]
    return Branch(tuple(steps), matched.distance, matched.bound == matched.distance)
