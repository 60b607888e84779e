"""Distance matrices as text that scikit-bio reads, written without the seconds of importing it."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ...core.arguments import brief, listing
from ...core.errors import InputError
from ..source import warn
from ..trees import exact
from .cells import text_cell

FORMATS = ("lsmat", "phylip")
_PHYLIP_NAME_WIDTH = 10


def matrix_labels(names: Sequence[str], format: str) -> list[str]:
    """The names as a matrix can hold them, with a warning of any that change."""
    labels: dict[str, str] = {}
    for name in names:
        label = text_cell(name).replace(" ", "_") if format == "phylip" else text_cell(name)
        if labels.setdefault(label, name) != name:
            raise InputError(
                f"{format} would call both {brief(labels[label])} and {brief(name)} {label}; "
                "rename one, or use lsmat"
            )
    if changed := [f"{name} as {label}" for label, name in labels.items() if label != name]:
        warn(f"the matrix writes {listing(changed, 3)}")
    return list(labels)


def matrix_text(labels: Sequence[str], values: NDArray[np.float64], format: str) -> str:
    rows = zip(labels, _number_rows(values), strict=True)
    if format == "phylip":
        lines = [" ".join([label.ljust(_PHYLIP_NAME_WIDTH), *row]) for label, row in rows]
        return "\n".join([str(len(labels)), *lines, ""])
    lines = ["\t".join([label, *row]) for label, row in rows]
    return "\n".join(["\t".join(["", *labels]), *lines, ""])


def _number_rows(values: NDArray[np.float64]) -> Iterator[list[str]]:
    """The rows as text. Distances repeat, so each value is formatted only once."""
    digits = cache(exact)
    return (list(map(digits, row.tolist())) for row in values)
