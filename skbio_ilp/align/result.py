"""The result of a multiple alignment."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ..core.stats import Stats

if TYPE_CHECKING:
    from skbio import TabularMSA
    from skbio.alignment import AlignPath

_SHOWN_COLUMNS = 60


@dataclass(frozen=True, repr=False)
class AlignResult:
    """A multiple alignment, with what is proven about it.

    Attributes
    ----------
    ids : tuple of str
    rows : tuple of str
        The aligned sequences in the letters given, with ``-`` for gaps.
    path : skbio.alignment.AlignPath
    msa : skbio.TabularMSA
        Indexed by id. Sequences that came without a scikit-bio type get the one that fits.
    score : float
        The sum of pairs.
    bound : float
        No alignment scores more.
    optimal : bool
        Whether the bound meets the score.
    stats : mapping
    """

    ids: tuple[str, ...]
    rows: tuple[str, ...]
    score: float
    bound: float
    optimal: bool
    stats: Stats = field(compare=False)
    _kind: Any = field(default=None, compare=False)
    _metadata: tuple[Mapping[str, Any], ...] = field(default=(), compare=False)

    @cached_property
    def path(self) -> "AlignPath":
        from skbio.alignment import AlignPath

        cells = np.array([np.frombuffer(row.encode(), np.uint8) for row in self.rows])
        return AlignPath.from_bits((cells == ord("-")).astype(np.uint8))

    @cached_property
    def msa(self) -> "TabularMSA":
        from .msa import tabular_msa

        return tabular_msa(self.ids, self.rows, self._kind, self._metadata)

    def __getstate__(self) -> dict[str, Any]:
        return {item.name: getattr(self, item.name) for item in fields(self)}

    def __repr__(self) -> str:
        return f"AlignResult(score={self.score:g}, bound={self.bound:g}, optimal={self.optimal})"

    def __str__(self) -> str:
        status = "proven optimal" if self.optimal else f"not proven; at most {self.bound:g}"
        columns, width = len(self.rows[0]), max(map(len, self.ids))
        more = "..." if columns > _SHOWN_COLUMNS else ""
        lines = [f"Alignment of {columns} columns with score {self.score:g} ({status})"]
        for id, row in zip(self.ids, self.rows, strict=True):
            lines.append(f"{id:<{width}}  {row[:_SHOWN_COLUMNS]}{more}")
        return "\n".join(lines)
