"""The exact solver for two genomes, and for the branch from a known parent to its child.

It solves Definition 3 of the paper, but runs quicker stages before the paper's integer program.
`optimum` calls them in order. `candidates` lists the steps, `heuristic` runs the recurrence and
breaks duplication cycles (Definition 4), and `branch_and_bound` prices islands in, splits the
`space` of alignments and passes what is left to `ilp`.
"""
