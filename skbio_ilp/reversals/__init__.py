"""Sorting by reversals."""
