"""Checks of public arguments, with errors that name the argument and the value."""

import math
import reprlib
from collections.abc import Iterable, Sequence
from numbers import Integral, Real

import numpy as np

from .errors import InputError

_BRIEF = reprlib.Repr()
_BRIEF.maxstring = _BRIEF.maxother = 60


def brief(value: object) -> str:
    """Show a value in a message, shortened if it is long."""
    return _BRIEF.repr(value.item() if isinstance(value, np.generic) else value)


def listing(names: Iterable[object], most: int = 8) -> str:
    """List the first few names, and count the rest."""
    shown = [str(name) for name in names]
    rest = f" and {len(shown) - most} more" if len(shown) > most else ""
    return ", ".join(shown[:most]) + rest


def check_flag(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, not {brief(value)}")
    return bool(value)


def check_optional_flag(name: str, value: object) -> bool | None:
    return None if value is None else check_flag(name, value)


def check_number(name: str, value: object, *, least: float = -math.inf) -> float:
    """Return a finite number of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {brief(value)}")
    number = float(value)
    if not math.isfinite(number):
        raise InputError(f"{name} must be finite, not {brief(value)}")
    if number < least:
        raise InputError(f"{name} must be at least {least:g}, not {brief(value)}")
    return number


def check_integer(name: str, value: object, *, least: int = 0) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be an integer, not {brief(value)}")
    if int(value) < least:
        raise InputError(f"{name} must be at least {least}, not {brief(value)}")
    return int(value)


def check_choice(name: str, value: object, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}; got {brief(value)}")
    return value
