"""Names that have moved, for the modules that still import them from here."""

from .alignment import SURE as SURE
from .alignment import confidence_remark as confidence_remark
from .alignment import confidence_table as confidence_table
from .alignment import kept_columns as kept_columns
from .alignment import probability_lines as probability_lines
