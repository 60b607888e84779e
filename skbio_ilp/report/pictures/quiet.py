"""Keeping matplotlib's remarks from the user, even those that it makes while it loads."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

FONT_LACKS = "the picture's font lacks"
MISSING_GLYPH = r"Glyph (\d+) .*missing from|Matplotlib currently does not support"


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
