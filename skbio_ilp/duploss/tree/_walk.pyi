from collections.abc import Callable, Sequence
from typing import final

from ...core.limits import Poll
from ..arrays import Ints

@final
class Pricer:
    def __init__(
        self,
        room: int,
        codes: int,
        duplication: Callable[[int], float],
        loss: float,
        inverted: bool,
        poll: Poll,
    ) -> None: ...
    def repeats(self, genes: Ints) -> Ints: ...

class Walk:
    saving: float
    def __init__(
        self,
        parents: Sequence[int],
        genomes: Sequence[Ints],
        sources: Sequence[Sequence[int]],
        costs: Sequence[float],
        pricer: Pricer,
        room: int,
        unit: float,
        seed: int,
    ) -> None: ...
    def anneal(self, work: float, heat: float, clock: Callable[[], float]) -> bool: ...
    def drift(self, work: float) -> None: ...
    def genome(self, node: int) -> Ints: ...
    def best(self, node: int) -> Ints: ...
