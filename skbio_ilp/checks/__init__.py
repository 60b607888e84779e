"""Reasons to doubt a set of genomes before a model is fitted to it.

`study` counts once what the checks share. `molecules` looks at topology and assembly, `content` at
the genes that genomes share, `artefacts` at single genes, and `fit` at the models. `review` chooses
the doubts that bear on a run.
"""
