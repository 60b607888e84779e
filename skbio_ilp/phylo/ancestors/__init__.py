"""Ancestors on a tree: all that does not depend on the model.

`api` builds a `start_tree` if none is given, roots it, and hides all names behind `aliases`. The
model labels the tree, and `api` replays the answer.
"""
