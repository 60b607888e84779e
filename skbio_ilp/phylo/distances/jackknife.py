"""Supports for the neighbour-joining tree, from trees of random parts of the genes."""

from collections import Counter, deque
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...core.advice import option
from ...core.arguments import check_integer
from ...core.errors import InputError
from ...core.genome import bare, keeping
from ...core.limits import Budget
from ...core.model import GenomeSet
from ...core.stats import Stats
from ...io.source import warn
from ...parallel.workers import Workers
from ..ancestors.aliases import Contents
from ..distances_result import DistancesResult
from ..trees.joining import Split, join_within, splits_of
from .pairs import progress_bar, solve_pairs

KEPT_SHARE = 0.6  # Fewer genes would lose the short branches, and more would flatter them.
_NO_LENGTH = 1e-9  # A shorter branch is a tie that the joining had to break.


@dataclass(frozen=True)
class Jackknife:
    """How many replicates to draw, and from which seed."""

    replicates: int = 0
    seed: int = 0

    @classmethod
    def checked(cls, given: GenomeSet[Any], replicates: int, seed: int | None) -> "Jackknife":
        replicates = check_integer("jackknife", replicates, least=0)
        if seed is not None and not replicates:
            raise InputError(option("seed") + " applies only with " + option("jackknife"))
        if replicates and len(given.names) < 4:
            raise InputError(
                option("jackknife") + " needs four or more genomes, as fewer have only one tree"
            )
        return cls(replicates, 0 if seed is None else check_integer("seed", seed, least=0))


def with_supports(
    result: DistancesResult,
    given: GenomeSet[Any],
    jackknife: Jackknife,
    workers: Workers,
    time_limit_each: float | None,
) -> DistancesResult:
    """The result with the supports from those replicates that finish before any Ctrl-C."""
    budget = workers.budget
    # The draw goes by the genes' aliases, so that neither names nor order decide it.
    hidden = Contents(given, budget).aliases({}).disguised(given)
    waiting = deque(
        (number, (hidden, (jackknife.seed, number), time_limit_each))
        for number in range(jackknife.replicates)
    )
    counts: Counter[Split] = Counter()
    done = unproven = 0
    with progress_bar(len(waiting), "replicate", budget) as advance:
        for _, found in workers.completed(_replicate, waiting):
            if found is not None:
                counts.update(found[0])
                done, unproven = done + 1, unproven + (not found[1])
                advance(1, unproven)
    if unproven:
        warn(
            f"{unproven} of {done} jackknife replicates rest on distances that are not proven; "
            "wider limits may change the supports"
        )
    own = splits_of(result.tree).values() if done else ()
    return replace(
        result,
        replicates=done,
        supports=tuple(sorted((split, 100 * counts[split] // done) for split in own)),
        stats=Stats({**result.stats, "seconds": budget.elapsed, "unproven_replicates": unproven}),
    )


def _replicate(
    task: tuple[GenomeSet[Any], tuple[int, int], float | None], budget: Budget
) -> tuple[list[Split], bool] | None:
    """The splits of one replicate's tree, and whether all its distances are proven."""
    given, seed, time_limit_each = task
    random = np.random.default_rng(seed)
    genes = sorted({bare(gene) for genome in given.genomes for gene in genome})
    kept = set(random.permutation(genes)[: round(KEPT_SHARE * len(genes))].tolist())
    if given.start_gene:
        kept.add(bare(given.start_gene))
    # The joining breaks ties by order, and a fixed order would pass for support.
    order = random.permutation(len(given.names)).tolist()
    genomes = [given.genomes[place] for place in order]
    part = replace(
        given,
        names=tuple(given.names[place] for place in order),
        genomes=tuple(keeping(own, [bare(gene) in kept for gene in own]) for own in genomes),
    )
    with Workers(budget) as here:
        pairs = solve_pairs(part, here, time_limit_each=time_limit_each)
    root = join_within(pairs.values.copy(), part.names, budget, budget)
    if root is None:
        return None
    splits = splits_of(root).items()
    return [split for clade, split in splits if clade.length > _NO_LENGTH], pairs.optimal
