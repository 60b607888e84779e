"""Reasons to doubt a set of genomes before a model is fitted to it.

`study` counts once what the checks share. `misreads` looks at how the files were read, `counters`
at names that coincide by chance, `molecules` at topology and assembly, `content` at the genes that
genomes share, `polyploids` at their copies, `artefacts` at single genes, and `fit` at the models.
`review` chooses the doubts that bear on a run.
"""
