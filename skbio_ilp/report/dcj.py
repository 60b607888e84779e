"""Names that have moved, for the modules that still import them from here."""

from .pairs import caution as caution
from .pairs import dcj_text as dcj_text
from .pairs import describe_model as describe_model
from .pairs import names_of as names_of
