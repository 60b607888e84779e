from collections.abc import Callable, Sequence
from typing import final

from .arrays import Ints

@final
class Graph:
    size: int
    side: memoryview
    circle: memoryview
    first: memoryview
    members: memoryview
    link: memoryview
    partner: memoryview
    undecided: memoryview
    anchors: memoryview
    paths: list[list[int]]
    partial: tuple[bool, bool]
    pieces: int
    cost: int
    def __init__(
        self,
        side: Ints,
        circle: Ints,
        link: Ints,
        paths: Sequence[Sequence[int]] | None = None,
        partial: tuple[bool, bool] = (False, False),
        pieces: int = 0,
    ) -> None: ...
    def copy(self) -> Graph: ...
    def reduce(self) -> None: ...
    def decide(self, genes: Ints, partners: Ints, closing: bool) -> None: ...
    def decide_rest(self) -> None: ...
    def bound(self) -> int: ...
    def components(self, telomeres_together: bool) -> Ints: ...

def search_all(
    graph: Graph, cost: int, most_nodes: int, expired: Callable[[], bool]
) -> tuple[Ints | None, bool]: ...
def anneal(
    graph: Graph, partner: Ints, steps_per_gene: int, seed: int, expired: Callable[[], bool]
) -> Ints: ...
