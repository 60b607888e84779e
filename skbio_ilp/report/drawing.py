"""The way to any result's picture. This module loads matplotlib only when it is asked to draw."""

import logging
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import TYPE_CHECKING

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


FONT_LACKS = "the picture's font lacks"
MISSING_GLYPH = r"Glyph (\d+) .*missing from|Matplotlib currently does not support"


def picture_format(path: str) -> str:
    return os.path.splitext(path)[1].removeprefix(".").lower()


def draw(result: object) -> "Sheet":

    kind = next(_KINDS[base.__name__] for base in type(result).__mro__ if base.__name__ in _KINDS)
    with quiet_matplotlib():
        module = import_module(f".pictures.{kind}", __package__)
        sheet: Sheet = getattr(module, f"draw_{kind}")(result)
    return sheet


@contextmanager
def quiet_matplotlib() -> Iterator[None]:
    """Silence matplotlib's remarks on its font cache, its home folder and missing letters.

    Only the saving of a picture to a file warns of letters that the font lacks.
    """
    logger = logging.getLogger("matplotlib")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", f"{MISSING_GLYPH}|{FONT_LACKS}")
            yield
    finally:
        logger.setLevel(level)
