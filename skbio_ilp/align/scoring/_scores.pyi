import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from ..pairwise._problem import Problem

def packed(layout: NDArray[np.bool_] | NDArray[np.uint8]) -> NDArray[np.uint64]: ...
def count_gaps(
    row: NDArray[np.uint64], others: NDArray[np.uint64], weights: Floats, counts: Floats
) -> None: ...
def pair_scores(problem: Problem, present: NDArray[np.uint8], may_stop: bool) -> Floats: ...
