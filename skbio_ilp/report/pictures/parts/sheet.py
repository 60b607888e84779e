"""Names that have moved, for the modules that still import them from here."""

from ..sheet import Sheet as Sheet
from ..sheet import picture_bytes as picture_bytes
