"""The anchors between two sequences, which `kmers` finds."""

from .kmers import corners

__all__ = ["corners"]
