"""The name under which `model` imports the signed distances."""

from .._signed import distances_from

__all__ = ["distances_from"]
