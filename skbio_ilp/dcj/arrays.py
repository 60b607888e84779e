"""The arrays that the kernels take, and the constants that stand in them."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.intc]
Floats: TypeAlias = NDArray[np.float64]

# The terminals of a path. An array of ends holds terminal t as ~t.
TELOMERE_A, TELOMERE_B, UNMATCHED_A, UNMATCHED_B = range(4)
# In place of a gene's partner.
NONE, UNDECIDED = -1, -2
