"""What every solver shares, with no solver in it.

Data: `genome`, `circle`, `events`, `chromosomes` for whole genomes, and a tree's `shape`. The
interface of a gene-order `model`, with the `kinds` of genome and its `simulation`. Searching:
`limits`, `blas`, `incumbent`, `stops`, `pseudorandom` and `scip`. At the edge: `arguments`,
`errors` with their `advice`, and the `display`, `stats` and `words` of results.
"""
