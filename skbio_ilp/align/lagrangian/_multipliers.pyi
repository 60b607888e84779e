import numpy as np
from numpy.typing import NDArray

from ..arrays import Ints
from ..pairwise._problem import Penalties, Problem

class Ascent:
    penalties: Penalties
    steps: int
    def __init__(self, problem: Problem, unit: float, most: int, transitivity: bool) -> None: ...
    @property
    def recent_places(self) -> Ints: ...
    def resumed(self, steps: int) -> Ascent: ...
    def step(self, places: Ints) -> None: ...

class TransitivityMultipliers:
    pool: NDArray[np.void]
    recent: Ints
    def __init__(self, problem: Problem, most: int) -> None: ...
    def step(self, places: Ints, share: float, length: float) -> None: ...
