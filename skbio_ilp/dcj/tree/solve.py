"""Ancestors on a tree under the DCJ model."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ...core.chromosomes.ends import adjacencies, assembled
from ...core.chromosomes.standard import same_chromosomes, standard_genome
from ...core.chromosomes.steps import Excerpt, Step
from ...core.genome import Genome, bare
from ...core.limits import Budget
from ...core.model import Starts, TaskRunner
from ...core.shape import Labelled, Shape
from ..arrays import Ints
from ..encoding import Encoded, Encoder
from ..matching import Matched
from ..partial import known_parts
from ..scenario import shortest_steps
from ..solve import match_encoded
from .bound import PathBound
from .search import QUICK_TURNS, Searched, Start, run_starts, sampled_support
from .start import Form, first_ancestors, parsimonious_copies

# The bound and the search each get these shares of the time that is left when they begin.
_BOUND_SHARE, _SEARCH_SHARE = 0.2, 0.8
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
    budget = workers.budget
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

    def start(form: Form, number: int, patience: int = 1) -> Start:
        rng = np.random.default_rng([starts.seed, number + (patience - 1) * starts.number])
        genomes = first_ancestors(shape, leaves, lacking, form, match, rng)
        return Start(shape, genomes, form, int(rng.integers(2**62)), bound.value, patience)

    inner = int(copies[list(shape.inner)].sum())
    number = min(starts.number, 1 + _GENES_FOR_ALL_STARTS // max(1, inner))
    reserve = _SECONDS_PER_GENE * int(copies.sum())

    def attempt(first: Start, others: Callable[[int], Start], number: int) -> Attempt:
        search = budget.part(_SEARCH_SHARE * max(0, budget.remaining - reserve))
        search.progress = budget.progress
        searched = run_starts(first, others, number, workers, search)
        genomes = [given.get(node, genome) for node, genome in enumerate(searched.genomes)]
        for node in reversed(shape.inner):
            if budget.remaining > reserve / 2 or inner < _GENES_FOR_ALL_STARTS:
                model = max((genomes[child] for child in shape.children[node]), key=len)
                genomes[node] = _read_like(genomes[node], model)
        branches = _branches(shape, genomes, list(map(encode, genomes)), budget, reserve)
        return Attempt(genomes, branches, searched)

    best = first = attempt(start(form, 0), partial(start, form), number)
    done, work = first.searched.starts, first.searched.work
    whole &= first.searched.finished
    if any_chromosomes:
        # The search within the leaves' form has come first, so lifting the rule never costs more.
        form = Form()
        if best.cost > bound.value and budget.remaining > reserve:
            onward = Start(shape, first.searched.genomes, form, starts.seed % 2**62, bound.value)
            free = attempt(onward, partial(start, form), number)
            best = min(first, free, key=lambda own: own.cost)
            done, work = done + free.searched.starts, free.searched.work
            whole &= free.searched.finished
        else:
            whole &= best.cost <= bound.value
    idle, rounds, exhausted = 0, 0, False
    while starts.prove and best.cost > bound.value and not exhausted:
        if budget.expired() or budget.remaining <= max(2 * reserve, _LAST_SHARE * budget.elapsed):
            whole = False
            break
        rounds += 1
        gap, patience = best.cost - bound.value, 2**rounds
        if not bound.exhausted:
            whole &= tighten()
        if best.cost > bound.value:
            # One start goes on from the best tree, and the others begin afresh.
            seed = (starts.seed + patience) % 2**62
            onward = Start(shape, best.searched.genomes, form, seed, bound.value, patience)
            longer = attempt(onward, partial(start, form, patience=patience), max(2, number))
            best = min(best, longer, key=lambda own: own.cost)
            done += longer.searched.starts
            whole &= longer.searched.finished
        idle = idle + 1 if best.cost - bound.value == gap else 0
        capped = rounds == _ROUNDS_WITHOUT_LIMIT and budget.remaining == math.inf
        exhausted = capped or idle == _IDLE_ROUNDS
    support = None
    if starts.support and budget.remaining > reserve / 2:
        support = sampled_support(shape, best.genomes, form, work, budget)
    exact = all(branch.exact for branch in best.branches)
    stats = {"starts": done, "branches_exact": exact}
    if whole and exhausted:
        stats["proof_exhausted"] = True
    return Labelled(
        genomes=best.genomes,
        events=[branch.events for branch in best.branches],
        costs=[branch.cost for branch in best.branches],
        bound=bound.value,
        start_cost=first.cost if first.searched.start_cost is None else first.searched.start_cost,
        converged=whole and not budget.expired(),
        stats=stats,
        annealed=True,
        support=support,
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
    encoded: Sequence[Encoded],
    budget: Budget,
    reserve: float,
) -> list[Branch]:
    """Find each branch's history. The matchings leave `reserve` seconds in all for the steps."""
    branches = [Branch((), 0, True)]
    for node, parent in enumerate(shape.parents[1:], start=1):
        share = budget.part(max(0, budget.remaining - reserve * (1 - node / len(shape))))
        matched = match_encoded(encoded[parent], encoded[node], share, most_turns=_FINAL_TURNS)
        tables = encoded[parent].beside, encoded[node].beside
        branches.append(_branch(genomes[parent], genomes[node], matched, tables))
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
