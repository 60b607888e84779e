"""Results as matplotlib figures. Nothing else in the package imports matplotlib.

`alignment`, `reversals`, `duploss`, `dcj`, `distances` and `ancestors` each draw one kind of result
on a `sheet`, with `genes`, `arcs` and `trees`. `ancestry` draws the genomes beside a tree.
`quiet` silences matplotlib, and is the one module here that does not load it.
"""
