from typing import final

import numpy as np
from numpy.typing import NDArray

from ..arrays import Ints
from ..pairwise._problem import Penalties, Problem

@final
class Ascent:
    penalties: Penalties
    steps: int
    def __init__(self, problem: Problem, unit: float, most: int, transitivity: bool) -> None: ...
    @property
    def recent_places(self) -> Ints: ...
    def resumed(self, steps: int) -> Ascent: ...
    def step(self, places: Ints) -> None: ...

@final
class TransitivityMultipliers:
    pool: NDArray[np.void]
    recent: Ints
    def __init__(self, problem: Problem, most: int) -> None: ...
    def step(self, places: Ints, share: float, length: float) -> None: ...
