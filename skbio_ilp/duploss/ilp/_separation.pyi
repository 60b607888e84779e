from ...core.limits import Poll
from ..arrays import Floats, Indices, Ints
from ..pair.candidates import Steps

class Islands:
    def __init__(self, steps: Steps, poll: Poll) -> None: ...
    def find(self, value: Floats, retries: int, most: int) -> list[tuple[int, ...]]: ...
    def cycles(self, value: Floats, most: int) -> list[tuple[int, ...]]: ...
    def rows(
        self, islands: list[tuple[int, ...]], most_entries: int
    ) -> tuple[list[int], Indices]: ...

def crossing_cliques(column: Ints, value: Floats, width: int) -> list[list[int]]: ...
def spanning_cliques(
    row: Ints,
    column: Ints,
    value: Floats,
    width: int,
    start: Ints,
    stop: Ints,
    copy_value: Floats,
    poll: Poll,
) -> list[tuple[list[int], int, int]]: ...
