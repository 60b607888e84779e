from ._order import Penalties
from ._suffixes import Suffixes
from .arrays import Floats, Longs

def surviving_arcs(
    suffixes: Suffixes, penalties: Penalties, cap: float, most: int
) -> tuple[Longs, Floats] | None: ...
