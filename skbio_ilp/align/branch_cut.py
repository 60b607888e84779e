"""Closes the proof in SCIP, on the arcs that the Lagrangian bound leaves."""

from collections import Counter
from collections.abc import Collection
from typing import Any

from ..core.limits import Budget
from ..core.scip.branch_cut import Point, Rows, branch_and_cut, model_bytes
from ._arcs import surviving_arcs
from .cuts import FAMILIES
from .incumbent import Incumbent
from .model import Model
from .relaxation import Relaxation

_FIRST_ARCS_PER_ROW = 4
_GROWTH = 4
_ENTRIES_PER_ARC = 20
_ROUNDING = 1e-9


def close_by_cuts(
    relaxation: Relaxation, incumbent: Incumbent, budget: Budget, families: Collection[str]
) -> dict[str, Any]:
    """Solve over ever more arcs, until those left out cannot be in a better alignment.

    A small model is quick, and the better incumbent that it finds keeps the next one small.
    """
    stats: dict[str, Any] = {"models": 0, "nodes": 0, "cuts": Counter()}
    most = _FIRST_ARCS_PER_ROW * int(relaxation.grid.starts[-1])
    while not incumbent.proven and not budget.expired():
        if model_bytes(most, most, _ENTRIES_PER_ARC * most) > budget.memory:
            raise MemoryError
        needed = relaxation.bound - incumbent.target
        cap, model = _reduced_model(relaxation, needed, most)
        most *= _GROWTH
        if model is None:
            continue

        def separate(point: Point, model: Model = model) -> list[Rows]:
            spread = model.spread(point)
            return [FAMILIES[name](model, spread) for name in families]

        outcome = branch_and_cut(
            -model.scores,
            model.flow_rows(),
            separate,
            budget,
            cutoff=-incumbent.score,
            step=incumbent.step,
            describe=lambda cost, _: f"score {-cost:g}, at most {incumbent.bound:g}",
        )
        if outcome.solution is not None:
            incumbent.offer(model.layout(outcome.solution))
        inside = -float("inf") if outcome.finished else -outcome.bound
        incumbent.limit(inside if cap == needed else max(inside, relaxation.bound - cap))
        stats["models"] += 1
        stats["arcs"] = len(model.scores)
        stats["nodes"] += outcome.stats["nodes"]
        stats["cuts"].update(outcome.stats["cuts"])
        if not outcome.finished:
            break
    return {**stats, "cuts": dict(stats["cuts"])}


def _reduced_model(relaxation: Relaxation, cap: float, most: int) -> tuple[float, Model | None]:
    """The model of the alignments that lose at most `cap`, or less if that takes too many arcs."""
    suffixes, cap = relaxation.suffixes(cap)
    margin = _ROUNDING * (1 + abs(relaxation.bound))
    for _ in range(16):
        arcs = surviving_arcs(suffixes, relaxation.penalties, cap + margin, most)
        if arcs is not None:
            return cap, Model(relaxation.grid, *arcs)
        cap *= 0.75
    return cap, None
