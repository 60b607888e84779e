from ._order import Penalties
from ._problem import Problem
from .arrays import Ints

class Ascent:
    penalties: Penalties
    steps: int
    def __init__(self, problem: Problem, unit: float, most: int) -> None: ...
    def __len__(self) -> int: ...
    def step(self, places: Ints) -> None: ...
