from typing import final

import numpy as np
from numpy.typing import NDArray

from ..arrays import Ints
from ..pairwise._problem import Problem

@final
class Join:
    def __init__(
        self,
        problem: Problem,
        upper_members: list[int],
        upper: Ints,
        lower_members: list[int],
        lower: Ints,
    ) -> None: ...
    def bytes(self, low: Ints, high: Ints) -> int: ...
    def best_path(self, low: Ints, high: Ints) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]: ...
