from typing import final

import numpy as np
from numpy.typing import NDArray

from ..core.limits import Poll
from ..core.scip.rows import Rows
from ._matching import Graph
from .arrays import Floats, Ints

@final
class Walker:
    def __init__(self, graph: Graph, genes: Ints, partners: Ints) -> None: ...
    def best(
        self, weight: Floats, gain: Floats, arcs_per_root: int, poll: Poll
    ) -> tuple[Floats, tuple[Ints, Ints, Ints], NDArray[np.bool_]]: ...
    def near_best(
        self,
        weight: Floats,
        gain: Floats,
        least: Floats,
        most_walks: int,
        most_arcs: int,
        poll: Poll,
    ) -> tuple[Ints, Ints, Ints] | None: ...

def ascend(
    columns: Rows,
    gains: Floats,
    limits: Floats,
    values: Floats,
    duals: Floats,
    penalty: float,
    steps: int,
) -> None: ...
