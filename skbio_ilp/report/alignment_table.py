"""Names that have moved, for the modules that still import them from here."""

from .alignment import Row as Row
from .alignment import summary_table as summary_table
