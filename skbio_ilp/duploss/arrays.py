"""Names for the arrays that the kernels take, and their way of stopping."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..core.limits import Budget

Ints: TypeAlias = NDArray[np.intc]
Indices: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Poll: TypeAlias = Callable[[], None]


class Expired(Exception):
    """The budget ran out inside a kernel. It never reaches the user."""


def poller(budget: Budget) -> Poll:
    """The function that kernels call every millisecond or so."""

    def poll() -> None:
        if budget.expired():
            raise Expired

    return poll
