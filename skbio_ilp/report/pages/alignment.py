"""Names that have moved, for the modules that still import them from here."""

from .content import _ACCURACY_CITATIONS as _ACCURACY_CITATIONS
from .content import _CITATION as _CITATION
