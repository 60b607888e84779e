from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from ...core.limits import Poll
from ..arrays import Ints

class Drift:
    beside: memoryview
    work: int
    cost: int
    faults: int
    miss: int
    changes: int
    steadiness: float
    pinned: int
    target: int
    def __init__(
        self,
        beside: Ints,
        first_gene: Ints,
        first_view: Ints,
        views: Ints,
        base: Ints,
        partner: Ints,
        partial: NDArray[np.uint8],
        circles: Ints,
        form: tuple[int, bool],
        seed: int,
    ) -> None: ...
    def sweep(self, heat: float, penalty: float, poll: Poll) -> None: ...
    def vote(self, reference: Ints, votes: Ints, samples: Ints, weight: int) -> None: ...

@final
class DoublingDrift(Drift):
    def __init__(self, doubles: Ints, siblings: Ints, *arguments: Any) -> None: ...
