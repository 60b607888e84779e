"""Trees without genomes: a private copy as `clades`, their `rooting`, and neighbour `joining`.

`simulate` grows a random tree, and lets a model evolve a genome along it.
"""
