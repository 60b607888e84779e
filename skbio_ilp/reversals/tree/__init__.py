"""Ancestors on a tree under reversals, by annealing and the medians of Caprara (2003).

`solve` is the outline. `problem` puts the leaves' orders on the tree's skeleton, `search` makes a
`labelling` cheaper, and `history` writes out each branch's reversals. `bound` gives a first lower
bound, which `lengths` raises with the refutations of `subtrees`.
`support` counts adjacencies along the walk of `_ties` among equally cheap labellings.
"""
