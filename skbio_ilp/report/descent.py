"""Names that have moved, for the modules that still import them from here."""

from .histories import follow as follow
