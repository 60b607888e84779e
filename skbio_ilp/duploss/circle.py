"""Older pickles look for the class `Cut` in this module."""

from ..core.circle import Cut as Cut
