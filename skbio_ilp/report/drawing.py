"""The picture of any result. matplotlib loads at the first call of `draw`."""

import os
from importlib import import_module
from typing import TYPE_CHECKING

from .pictures.quiet import quiet_matplotlib

if TYPE_CHECKING:
    from .pictures.sheet import Sheet

PICTURE_FORMATS = ("png", "svg", "pdf")

# The module of `pictures` for each result. Classes are named, so that no solver need be imported.
_KINDS = {
    "AlignResult": "alignment",
    "ReversalResult": "reversals",
    "DuplossResult": "duploss",
    "DcjResult": "dcj",
    "DistancesResult": "distances",
    "AncestorsResult": "ancestors",
}


def picture_format(path: str) -> str:
    return os.path.splitext(path)[1].removeprefix(".").lower()


def draw(result: object) -> "Sheet":

    kind = next(_KINDS[base.__name__] for base in type(result).__mro__ if base.__name__ in _KINDS)
    with quiet_matplotlib():
        module = import_module(f".pictures.{kind}", __package__)
        sheet: Sheet = getattr(module, f"draw_{kind}")(result)
    return sheet
