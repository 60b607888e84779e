"""Duplication-loss alignment of gene orders."""
