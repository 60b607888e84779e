"""The arrays that pass between the aligner's folders."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intc]
Longs: TypeAlias = NDArray[np.int64]
# An array of arcs holds records of the kernel type `Arc`.
Arcs: TypeAlias = NDArray[np.void]
# A layout is an alignment: it says by sequence and column whether a residue stands there.
Layout: TypeAlias = NDArray[np.bool_]
NO_ROWS: Layout = np.zeros((0, 0), bool)

# Next to larger scores or costs, double precision would lose ordinary ones.
LARGEST_VALUE = 1e9
