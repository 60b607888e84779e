"""What every solver shares, with no solver in it.

The data are in `genome`, `circle`, `events`, `chromosomes` and a tree's `shape`. A gene-order
`model` has one of the `kinds` of genome, and a `simulation`. Searches share `limits`, `blas`,
`incumbent`, `stops`, `pseudorandom`, `restarts`, `ascent` and `scip`. Callers meet `arguments`,
`errors` with their `advice`, and the `display`, `stats` and `words` of results.
"""
