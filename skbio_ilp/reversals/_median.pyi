import numpy as np
from numpy.typing import NDArray

from ..core.limits import Poll
from .arrays import Genes, Order

class Condensed:
    orders: Order
    def __init__(self, orders: Order) -> None: ...
    def expand(self, order: Order) -> Order: ...
    def lone_genes(self) -> Genes: ...

class RandomWalk:
    centre: Order
    distances: NDArray[np.intc]
    flips: NDArray[np.uint8]
    work: int
    def __init__(self, orders: Order, free: Genes, seed: int) -> None: ...
    def run(
        self, steps: int, temperature: float, keep_best: bool, most_work: int, poll: Poll
    ) -> None: ...

class MedianSearch:
    order: Order | None
    score: int
    work: int
    def __init__(self, orders: Order, score: int) -> None: ...
    def search(self, target: int, most_work: int, poll: Poll) -> bool: ...
