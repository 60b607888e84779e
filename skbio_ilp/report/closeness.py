"""Names that have moved, for the modules that still import them from here."""

from .alignment import KEPT as KEPT
from .alignment import closeness as closeness
