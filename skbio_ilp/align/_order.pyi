from ._problem import Problem
from .arrays import Floats, Longs

class Penalties:
    constant: float
    def __init__(self, problem: Problem, keys: Longs, multipliers: Floats) -> None: ...
