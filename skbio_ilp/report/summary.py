"""One-line statements of a result: its model, its value and whether it is proven."""

from collections.abc import Mapping
from typing import Any, Protocol

from ..core.words import Resolutions, blocks_scope


class Result(Protocol):
    """What every solver's result has."""

    @property
    def bound(self) -> float: ...
    @property
    def optimal(self) -> bool: ...
    @property
    def stats(self) -> Mapping[str, Any]: ...


def number(value: float) -> str:
    """The value to ten digits, which tell it from its bound and yet hide rounding noise."""
    return f"{value + 0:.10g}"


def printable(text: str) -> str:
    """The text with each control character replaced by its escape code."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def scope_lines(resolutions: Resolutions) -> list[str]:
    """The line of a text that says to which blocks it refers, if to any."""
    return [blocks_scope(resolutions)] if resolutions else []


def verdict(quantity: str, value: float, result: Result) -> str:
    """A value with the state of its proof, such as ``distance 26, proven optimal``."""
    stated = f"{quantity} {number(value)}"
    if result.optimal:
        return f"{stated}, proven optimal"
    side = "most" if result.bound > value else "least"
    return f"{stated}, not proven (bound: the optimum is at {side} {number(result.bound)})"
