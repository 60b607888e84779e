from ._penalties import Penalties
from ._suffixes import Suffixes
from .arrays import Arcs

def consistent_arcs(
    suffixes: Suffixes, penalties: Penalties, arcs: Arcs, target: float
) -> Arcs: ...
