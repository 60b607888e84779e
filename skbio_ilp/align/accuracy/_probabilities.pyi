from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Longs
from ..pairwise._clock import Clock
from ..trace.graph import Edges, Graph
from .model import Singles

def consistent_edges(
    graph: Graph, votes: Singles, own: Singles, least: float, clock: Clock
) -> Iterator[Edges]: ...
def forward_backward(
    odds: NDArray[np.float32],
    origins: Longs,
    lows: Longs,
    highs: Longs,
    these: Floats,
    those: Floats,
    clock: Clock,
    counting: bool = False,
) -> tuple[float, NDArray[np.float32], tuple[Floats, Floats]]: ...
