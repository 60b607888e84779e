from ._spread import Spread

def violated_transitivities(
    spread: Spread, least: float
) -> list[tuple[float, int, list[int], list[int]]]: ...
