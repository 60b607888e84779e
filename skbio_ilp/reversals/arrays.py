"""The arrays that the reversal solver passes around."""

from typing import Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

#: A circle of codes ``2 * gene + (1 if reversed else 0)``; sorted means 0, 2, 4, ...
Order: TypeAlias = NDArray[np.intc]
#: A circle of the genes 0..size-1 without signs.
Genes: TypeAlias = NDArray[np.intc]
#: PLUS, MINUS or FREE for each position.
Signs: TypeAlias = NDArray[np.int8]
Floats: TypeAlias = NDArray[np.float64]
Span: TypeAlias = tuple[int, int]

PLUS: Final = 0
MINUS: Final = 1
FREE: Final = 2
