"""Duplication-loss as a model for matrices and trees. The solver loads when a method needs it."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ..core.arguments import check_flag
from ..core.display import Settings
from ..core.events import Duplication, Event, Loss
from ..core.genome import Genome, bare
from ..core.limits import Budget
from ..core.model import (
    Distance,
    Estimator,
    Flag,
    GenomeSet,
    Model,
    PairSolver,
    Starts,
    Tally,
    TaskRunner,
)
from ..core.shape import Labelled, Shape
from ..core.simulation import Evolve, Plan, Simulation
from .options import DuplossOptions, DuplossSet

_DUPLICATION_LOSS = (
    "S. Canzar and S. Andreotti (2012). A Branch-and-Cut Algorithm for the 2-Species "
    "Duplication-Loss Phylogeny Problem. arXiv:1208.2698."
)
_DUPLICATION_LOSS_MEDIAN = (
    "S. Andreotti, K. Reinert and S. Canzar (2013). The duplication-loss small phylogeny problem: "
    "from cherries to trees. Journal of Computational Biology 20, 643-659."
)


@dataclass(frozen=True)
class _DuplicationCost:
    each: float
    per_gene: float

    def __call__(self, length: int) -> float:
        return self.each + self.per_gene * length

    def __str__(self) -> str:
        return f"{self.each:.10g} + {self.per_gene:.10g} for each gene copied"


def _lineage(plan: Plan) -> tuple[Genome, Evolve]:
    from .simulate import evolve

    root = Genome(plan.rng.integers(1, plan.alphabet_size + 1, plan.length))
    return root, partial(evolve, moves=plan.moves, rng=plan.rng)


def _pair(plan: Plan) -> dict[str, Any]:
    from .simulate import simulate_pair

    return vars(simulate_pair(plan.length, plan.moves, plan.alphabet_size, rng=plan.rng))


class DuplossModel(Model[DuplossOptions]):
    """Stretches of genes are copied and single genes are lost; nothing changes its place."""

    name = "duploss"
    adjective = "duplication-loss"
    events_name = "duplications and losses"
    view = "alignment"
    tallies = (
        Tally(Duplication, "duplications", "duplication", "+"),
        Tally(Loss, "losses", "lost gene", "\N{MINUS SIGN}", lambda loss: loss.stop - loss.start),
    )
    option_names = ("dup_cost", "loss_cost", "inverted", "start_gene")
    flags = (
        Flag("dup_cost", "cost", "of each duplication", 1.0),
        Flag("dup_cost_per_gene", "cost", "added for each gene that it copies", 0.0),
        Flag("loss_cost", "cost", "of each lost gene", 1.0),
        Flag("inverted", "switch", "a copy may land reversed, on the other strand"),
        Flag("start_gene", "gene", "cut circles at this gene (default: chosen by a bound)"),
    )
    simulations = (
        Simulation(
            "duploss",
            "two descendants of one ancestor",
            ("moves", "alphabet_size"),
            _pair,
            _lineage,
        ),
    )
    cost_type = float
    opens_circles = True
    keeps_order = True
    triangle_inequality = True

    def options_from_flags(self, values: Mapping[str, Any]) -> Mapping[str, Any]:
        options = dict(values)
        if per_gene := options.pop("dup_cost_per_gene"):
            options["dup_cost"] = _DuplicationCost(options["dup_cost"], per_gene)
        return options

    def prepare(self, given: GenomeSet[Any], options: Mapping[str, Any]) -> DuplossSet:
        from .api import check_start_gene
        from .circular.linearising import check_present
        from .costs import Costs

        costs = Costs(options.get("dup_cost", 1), options.get("loss_cost", 1))
        inverted = check_flag("inverted", options.get("inverted", False))
        gene = check_start_gene(options.get("start_gene"), given.circular)
        if gene is not None:
            named = zip(given.names, given.genomes, strict=True)
            check_present(gene if given.signed else bare(gene), named)
        return replace(given, options=DuplossOptions(costs, inverted), start_gene=gene)

    def estimator(self, given: DuplossSet, genomes: Sequence[Genome]) -> Estimator:
        from .estimate import by_losses

        return by_losses(genomes, given.options.costs.loss, circular=given.circular)

    def pair_solver(self, given: DuplossSet) -> PairSolver:
        from .api import align_within

        def solve(a: Genome, b: Genome, budget: Budget) -> Distance:
            costs, inverted = given.options.costs, given.options.inverted
            pair = align_within(a, b, costs, budget, inverted=inverted, start_gene=given.start_gene)
            return Distance(pair.cost, min(pair.bound, pair.cost), pair.stats.get("stopped_by"))

        return solve

    def label_tree(
        self,
        given: DuplossSet,
        shape: Shape,
        leaves: Mapping[int, Genome],
        workers: TaskRunner,
        starts: Starts,
    ) -> Labelled:
        from .tree.circles import on_the_given_strand
        from .tree.search import label_by_duploss

        labelled = label_by_duploss(shape, leaves, given, workers, starts)
        if given.circular and given.start_gene is None:
            return on_the_given_strand(shape, leaves, labelled)
        return labelled

    def price(self, given: DuplossSet, parent: Genome, events: Sequence[Event]) -> float:
        allowed = [
            event
            for event in events
            if isinstance(event, Loss)
            or (isinstance(event, Duplication) and (given.options.inverted or not event.inverted))
        ]
        return given.options.costs.of(allowed) if len(allowed) == len(events) else math.inf

    def settings(self, given: DuplossSet) -> Settings:
        from .result import cost_settings

        return cost_settings(given.options.costs, given.options.inverted, given.start_gene)

    def citations(self, *, signed: bool, on_tree: bool) -> list[str]:
        return [_DUPLICATION_LOSS_MEDIAN, _DUPLICATION_LOSS] if on_tree else [_DUPLICATION_LOSS]


MODEL = DuplossModel()
