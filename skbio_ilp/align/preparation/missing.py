"""Rows of only gaps, which pipelines write for a taxon that a locus lacks.

They are missing data: they take no part in the score, and come back as gaps.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...core.errors import InputError
from ..gaps import PositionalGapCost
from ..result import AlignResult
from ..scoring.objective import checked_pair_scores, checked_weights
from ..sequences import Record
from .inputs import Inputs, warn


def without_missing(inputs: Inputs) -> Inputs:
    """The inputs that have residues, with a warning about the others."""
    present = _present(inputs.records)
    if len(present) == len(inputs.records):
        return inputs
    names = inputs.name({index: "" for index, own in enumerate(inputs.letters) if not own})
    warn(f"some rows hold only gaps, so they are kept as gaps and are not scored: {names}")
    return Inputs(
        [inputs.records[index] for index in present],
        tuple(inputs.ids[index] for index in present),
        inputs.fixed[inputs.fixed.any(axis=1)],
    )


def renumbered(arguments: Mapping[str, Any], records: Sequence[Record]) -> dict[str, Any]:
    """The arguments of `multi_align`, for only the records that have residues."""
    present, changed = _present(records), dict(arguments)
    if len(present) == len(records):
        return changed
    if (weights := arguments.get("weights")) is not None:
        changed["weights"] = checked_weights(weights, len(records))[np.ix_(present, present)]
    if (scores := arguments.get("pair_scores")) is not None:
        pairs = checked_pair_scores(scores, [len(own.letters) for own in records]).items()
        changed["pair_scores"] = {
            (present.index(s), present.index(t)): own for (s, t), own in pairs if own.size
        }
    for name in ("gap_cost", "end_gap_cost"):
        if isinstance(cost := arguments.get(name), PositionalGapCost):
            changed[name] = _among(cost, present)
    return changed


def with_missing(result: AlignResult, given: Inputs) -> AlignResult:
    """The result for `without_missing`, with a row for each of the `given` sequences."""
    if len(result.rows) == len(given.records):
        return result
    width, rows, percents = len(result.rows[0]), iter(result.rows), iter(result._percents)
    return replace(
        result,
        ids=given.ids,
        rows=tuple(next(rows) if own else "-" * width for own in given.letters),
        _percents=result._percents
        and tuple(next(percents) if own else bytes(width) for own in given.letters),
        _metadata=tuple(record.metadata for record in given.records),
    )


def _present(records: Sequence[Record]) -> list[int]:
    if present := [index for index, record in enumerate(records) if record.letters]:
        return present
    raise InputError("every row holds only gaps, so there is nothing to align")


def _among(cost: PositionalGapCost, rows: Sequence[int]) -> PositionalGapCost:
    return PositionalGapCost(lambda s, start, stop, t: cost(rows[s], start, stop, rows[t]))
