import numpy as np

from ._penalties import Penalties
from ._suffixes import Suffixes
from .arrays import Arcs

ARC: np.dtype[np.void]

def surviving_arcs(
    suffixes: Suffixes, penalties: Penalties, cap: float, most: int
) -> Arcs | None: ...
