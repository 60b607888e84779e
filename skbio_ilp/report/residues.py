"""Names that have moved, for the modules that still import them from here."""

from .alignment import GAP as GAP
from .alignment import letter_codes as letter_codes
from .alignment import mean_identity as mean_identity
