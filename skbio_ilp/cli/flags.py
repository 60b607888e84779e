"""Types of flag values, and pairs of opposite flags."""

import argparse
import math
from collections.abc import Callable


def finite(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"expected a number, not {text!r}")
    return value


def non_negative(text: str) -> float:
    if (value := finite(text)) < 0:
        raise argparse.ArgumentTypeError(f"expected 0 or more, not {text!r}")
    return value


def whole(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isdecimal() and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(
                f"expected a whole number from {least} to {most}, not {text!r}"
            )
        return int(text)

    return parse


def add_switch(group: argparse._ArgumentGroup, on: tuple[str, str], off: tuple[str, str]) -> None:
    """Add two opposite flags, each with its help. The value has the first's name; None if unset."""
    dest = on[0].removeprefix("--").replace("-", "_")
    either = group.add_mutually_exclusive_group()
    for (flag, help), value in ((on, True), (off, False)):
        either.add_argument(flag, dest=dest, action="store_const", const=value, help=help)
