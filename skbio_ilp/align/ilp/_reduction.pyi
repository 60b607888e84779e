import numpy as np

from ..arrays import Arcs
from ..pairwise._problem import Penalties
from ..pairwise._recurrence import Suffixes

ARC: np.dtype[np.void]

def surviving_arcs(
    suffixes: Suffixes, penalties: Penalties, cap: float, most: int
) -> Arcs | None: ...
def consistent_arcs(
    suffixes: Suffixes, penalties: Penalties, arcs: Arcs, target: float
) -> Arcs: ...
