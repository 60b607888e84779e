import numpy as np
from numpy.typing import NDArray

from .arrays import Ints, Mask

def common_subsequence(a: Ints, b: Ints, most_pieces: float = ...) -> tuple[Mask, Mask]: ...
def common_lengths(
    genes: NDArray[np.intc], others: NDArray[np.intc], ends: NDArray[np.intp], kinds: int
) -> NDArray[np.intc]: ...
