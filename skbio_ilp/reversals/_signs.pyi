from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .arrays import Genes, Signs

class Signings:
    def __init__(self, genes: Genes, doubles: NDArray[np.uint8]) -> None: ...
    def distance(self, signs: Signs) -> int: ...
    def doubles_to_cut(self, signs: Signs) -> list[int]: ...
    def certain_hurdle_cost(self, signs: Signs) -> int: ...
    def by_hurdles(self, signs: Signs, fixed: Signs) -> list[int]: ...

class Annealer:
    def __init__(self, genes: Genes, fixed: Signs) -> None: ...
    def run(
        self,
        start: Signs,
        sweeps: int,
        hot: float,
        cold: float,
        enough: int,
        expired: Callable[[], bool],
    ) -> Signs: ...
