"""The alignment with the most pairs that are expected to be right."""

import math
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...core.advice import option
from ...core.errors import InputError, SolverError
from ...core.limits import Budget, Expired
from ...core.stats import Stats
from ..api import (
    SCORING,
    check_layout,
    check_tree_options,
    checked_goal,
    checked_start,
    input_fields,
    warn_unaligned,
)
from ..arrays import Floats, Layout
from ..gaps import GapCost
from ..goal import Goal
from ..prove import Solution
from ..result import AlignResult
from ..scoring.objective import Objective, make_objective
from ..sequences import Inputs, Record, spell
from ..trace.solve import solve
from .model import letter_shares
from .objective import ACCURACY, CERTAIN, Accuracy

# The quick alignment has end gaps of its own, since the presets' may follow the data.
_END_GAPS = {"protein": GapCost(open=5, extend=1.5), "nucleotide": GapCost(open=8, extend=0.25)}
# Letters that the model cannot tell apart must look alike to the quick alignment too.
_SYNONYMS = {"protein": str.maketrans("UO*?", "CKXX"), "nucleotide": str.maketrans("UX?", "TNN")}
# The probabilities may take this much longer than the time limit, rather than leave no alignment.
_GRACE_SECONDS = 0.5
# The search stops early by this much, which leaves time to check its answer.
_SECONDS_BY_PAIR, _SECONDS_BY_EDGE = 2e-5, 1e-7


def most_accurate(
    alphabet: str,
    preset: Mapping[str, Any],
    sequences: Iterable[Any],
    /,
    *,
    guide_tree: Any = None,
    ids: Iterable[str] | None = None,
    atol: float | None = None,
    keep_tree: bool = False,
    keep_distmat: bool = False,
    start: Any = None,
    add_to: Any = None,
    method: str = "auto",
    max_gap: float = 0,
    give_up: bool = False,
    n_jobs: int = 1,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    progress: bool = False,
    **scoring: Any,
) -> AlignResult:
    """`multi_align` for expected accuracy. The `preset` scores only the guide of the bands."""
    check_tree_options(guide_tree, atol, keep_tree, keep_distmat, ACCURACY)
    for name, value in scoring.items():
        if name not in SCORING:
            raise TypeError(f"unexpected keyword argument {name!r}")
        if value is not None:
            raise InputError(
                option(name)
                + " applies only to "
                + option("objective", "score")
                + "; "
                + ACCURACY
                + " has a fitted model of its own"
            )
    with Budget(time_limit, memory_limit, progress) as budget:
        goal = checked_goal(budget, method, max_gap, give_up, n_jobs)
        inputs = Inputs.read(sequences, ids, add_to)
        records, quick = inputs.records, _quick_objective(inputs, alphabet, preset)
        first = checked_start(start, inputs, quick)
        fields = _solved(inputs, alphabet, quick, first, method, goal) or _unaligned(
            records, quick, goal
        )
    stats = dict(fields.pop("stats"), seconds=budget.elapsed)
    if not (optimal := fields["score"] == fields["bound"]):
        stats["stopped_by"] = goal.stopped_by
    result = AlignResult(
        ids=inputs.ids,
        optimal=optimal,
        stats=Stats(stats),
        objective="accuracy",
        _settings=(("Objective", f"expected accuracy, under the {alphabet} model"),),
        **input_fields(inputs),
        **fields,
    )
    return budget.finish(result)


def _quick_objective(inputs: Inputs, alphabet: str, preset: Mapping[str, Any]) -> Objective:
    known, records = letter_shares(alphabet).sum(axis=1) > 0, []
    for id, letters in zip(inputs.ids, inputs.letters, strict=True):
        if len(unknown := np.flatnonzero(~known[np.frombuffer(letters.encode(), np.uint8)])):
            raise InputError(
                ACCURACY + f" knows no {alphabet} letter {letters[unknown[0]]!r}, "
                f"which is residue {unknown[0] + 1} of {id!r}"
            )
        records.append(Record(letters.upper().translate(_SYNONYMS[alphabet]), id, {}))
    objective = make_objective(
        records,
        preset["sub_score"],
        preset["gap_cost"],
        free_ends=False,
        end_gap_cost=_END_GAPS[alphabet],
        weights=None,
        pair_scores=None,
    )
    return replace(objective, fixed=inputs.fixed[:, inputs.fixed.any(axis=0)])


def _solved(
    inputs: Inputs, alphabet: str, quick: Objective, first: Layout | None, method: str, goal: Goal
) -> dict[str, Any] | None:
    """The fields of the result, unless a limit came before any alignment."""
    budget = goal.budget
    deadline = time.monotonic() + budget.remaining + _GRACE_SECONDS

    def poll() -> None:
        budget.report(lambda: "comparing the pairs of sequences")
        if budget.interrupted or time.monotonic() > deadline:
            raise Expired

    try:
        accuracy = Accuracy.of(inputs.letters, alphabet, quick, poll, budget.memory)
        graph, constant = accuracy.to_solve()
    except Expired:
        return None
    except MemoryError:
        budget.out_of_memory()
        return None
    goal.offset = constant / CERTAIN
    goal.reserve = _SECONDS_BY_PAIR * math.comb(accuracy.graph.count, 2) + _SECONDS_BY_EDGE * len(
        graph
    )
    columns = None if first is None else accuracy.columns_of(first)
    solution = solve(graph, method, goal, 1 / CERTAIN, columns, poll)
    if solution is None:
        return None
    layout, bound = accuracy.expanded(solution.layout), solution.bound + constant
    support = _checked_support(accuracy, quick, layout, solution, constant)
    fields: dict[str, Any] = {"stats": solution.stats, "bound": bound / CERTAIN}
    if first is not None:
        own = accuracy.support(first)
        # The solver aligns identical sequences alike, so a start that does not may score more.
        if own.sum() > support.sum():
            layout, support = first, own
        if own.sum() / 2 > bound:
            raise SolverError("the start scores above the solver's bound")
        fields["start_score"] = float(own.sum()) / 2 / CERTAIN
        fields["start_gap"] = (bound - float(own.sum()) / 2) / CERTAIN
    fields |= {"rows": spell(inputs.records, layout), "score": float(support.sum()) / 2 / CERTAIN}
    return fields | _confidences(layout, support)


def _checked_support(
    accuracy: Accuracy, quick: Objective, layout: Layout, solution: Solution, constant: float
) -> Floats:
    check_layout(quick, layout)
    support = accuracy.support(layout)
    # Closing up the columns may add matches to an unproven alignment.
    if not (solution.score or 0) <= (score := support.sum() / 2 - constant) <= solution.bound:
        raise SolverError(
            f"the solver's alignment earns {score}, not {solution.score} to {solution.bound}"
        )
    return support


def _confidences(layout: Layout, support: Floats) -> dict[str, Any]:
    """The mean probability of the pairs in each column, and of those of each residue."""
    sizes = layout.sum(axis=0)
    by_residue = support / np.maximum(sizes - 1, 1)
    return {
        "confidence": tuple((by_residue.sum(axis=0) / sizes / CERTAIN).round(3).tolist()),
        "_percents": tuple(row.tobytes() for row in np.rint(by_residue).astype(np.uint8)),
    }


def _unaligned(records: Sequence[Record], quick: Objective, goal: Goal) -> dict[str, Any]:
    """The fields of a result without an alignment. Its bound takes every probability as 1."""
    warn_unaligned(goal.budget, stacklevel=6)
    layout, lengths = quick.flush_left(), np.array(quick.lengths)
    pairs = float(np.triu(np.minimum.outer(lengths, lengths), 1).sum())
    fields = {"rows": spell(records, layout), "score": 0.0, "bound": pairs, "aligned": False}
    return fields | {"stats": {}} | _confidences(layout, np.zeros(layout.shape))
