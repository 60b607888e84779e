from typing import final

import numpy as np
from numpy.typing import NDArray

from ...core.limits import Poll
from ..arrays import Order

@final
class SubtreeSearch:
    orders: Order
    work: int
    def __init__(
        self, orders: Order, neighbours: NDArray[np.intc], origin: NDArray[np.intc], memory: int
    ) -> None: ...
    def reaches(self, target: int, most_work: int, poll: Poll) -> bool: ...
