from collections.abc import Mapping

from ._clock import Clock
from .gaps import GapTable
from .objective import Objective

class Problem:
    count: int
    pair_count: int
    residues: int
    total_rows: int
    clock: Clock
    def __init__(
        self,
        objective: Objective,
        gap_tables: Mapping[tuple[int, int], tuple[GapTable, GapTable]],
        clock: Clock,
    ) -> None: ...
