"""Sorting by reversals, and ancestors under it.

`api` and `model` take genomes, `content` and `encoding` turn them into orders of integers (see
`arrays`), and `solve` finds a scenario and replays it before it becomes a `result`. The distance of
two orders is in `_signed` and `unsigned`, the median of three in `median`, and ancestors in `tree`.
"""
