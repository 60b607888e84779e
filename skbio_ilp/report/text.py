"""Names that have moved, for the modules that still import them from here."""

from .histories import describe_event as describe_event
from .pairs import duploss_text as duploss_text
from .pairs import reversals_text as reversals_text
