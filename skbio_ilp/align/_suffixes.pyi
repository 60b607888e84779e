from ._penalties import Penalties
from ._problem import Problem
from .arrays import Ints

SUFFIX_BYTES: int

class Suffixes:
    bound: float
    size: int
    def __init__(self, problem: Problem, penalties: Penalties, bands: Ints) -> None: ...
