"""The result of a duplication-loss alignment."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..core.circle import Cut
from ..core.display import Displayed, Settings
from ..core.events import Loss
from ..core.genome import Genome
from ..core.stats import Stats
from ..core.words import Resolutions, blocks_scope, counted, gene_noun, resolutions_of
from .branch import History
from .costs import Costs
from .history import columns

if TYPE_CHECKING:
    from skbio.alignment import PairAlignPath


@dataclass(frozen=True, repr=False)
class DuplossResult(Displayed):
    """A labelled alignment of two gene orders, with their ancestor and its two histories.

    Attributes
    ----------
    a, b : Genome
        The genomes as they were solved: circles are written from their cuts.
    cost : float
        The cost of both histories.
    ancestor : Genome
    matches : tuple of (int, int)
        The positions in `a` and `b` of the genes that both inherited.
    path : skbio.alignment.PairAlignPath
        The same as an alignment.
    events_a, events_b : tuple of Loss and Duplication
        ``replay(ancestor, events_a)`` gives `a`. Losses come first, one gene each.
    circular : bool
    cut_a, cut_b : Cut or None
        Where each circle was opened: ``start``, the given position of the gene that is read
        first, and ``reflected``. None for linear genomes.
    bound : float
        No labelled alignment of `a` and `b` costs less.
    optimal : bool
        Whether the bound meets the cost.
    resolutions : tuple of (str, Resolution)
        The name and the resolution of each genome of synteny blocks. The proof refers to those.
    stats : mapping
    """

    a: Genome
    b: Genome
    cost: float
    ancestor: Genome
    matches: tuple[tuple[int, int], ...]
    events_a: History
    events_b: History
    circular: bool
    cut_a: Cut | None
    cut_b: Cut | None
    bound: float
    optimal: bool
    stats: Stats = field(compare=False)
    _settings: Settings = field(default=(), compare=False)

    @cached_property
    def path(self) -> "PairAlignPath":
        from skbio.alignment import PairAlignPath

        gaps = [(i is None, j is None) for i, j in columns(self.matches, len(self.a), len(self.b))]
        if not gaps:
            return PairAlignPath([], [], starts=[0, 0])
        return PairAlignPath.from_bits(np.array(gaps, np.uint8).T)

    @property
    def resolutions(self) -> Resolutions:
        return resolutions_of(self.a, self.b)

    def __repr__(self) -> str:
        return f"DuplossResult(cost={self.cost:g}, bound={self.bound:g}, optimal={self.optimal})"

    def __str__(self) -> str:
        status = "proven optimal" if self.optimal else f"not proven; at least {self.bound:g}"
        size = counted(len(self.ancestor), gene_noun(self.a))
        lines = [
            f"Duplication-loss cost {self.cost:g} ({status})",
            f"Ancestor: {size}, {len(self.matches)} in both",
        ]
        if self.circular:
            lines.insert(1, f"Circles cut to read {describe_cuts(self)}")
        for genome, name, events in ((self.a, "a", self.events_a), (self.b, "b", self.events_b)):
            losses = sum(isinstance(event, Loss) for event in events)
            copies = counted(len(events) - losses, "duplication")
            lines.append(f"To {genome.name or name}: {counted(losses, 'loss', 'losses')}, {copies}")
        return "\n".join(lines) + blocks_scope(self.resolutions, "\nHere ")


def describe_cuts(result: DuplossResult) -> str:
    """Say where each circle was cut, as in ``a from gene 3 (x)``; empty for linear genomes."""
    sides = (result.cut_a, result.a, "a"), (result.cut_b, result.b, "b")
    return " and ".join(at.describe(g, g.name or name) for at, g, name in sides if at)


def cost_settings(costs: Costs, inverted: bool, start_gene: str | None) -> Settings:
    """The options of the duplication-loss model in words."""
    return (
        ("Cost of a duplication", costs.describe_duplication()),
        ("Cost of a lost gene", f"{costs.loss:.10g}"),
        ("Inverted copies", "allowed" if inverted else "not allowed"),
        *([] if start_gene is None else [("Start gene", start_gene)]),
    )
