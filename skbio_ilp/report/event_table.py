"""Names that have moved, for the modules that still import them from here."""

from .histories import History as History
from .histories import events_table as events_table
from .histories import steps_table as steps_table
