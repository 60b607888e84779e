"""The maximum weight trace (Kececioglu 1993): the heaviest alignment of a sparse set of matches.

An *edge* of the `graph` joins two residues, and earns its weight if they share a column. Edges fit
one alignment unless they close a *mixed cycle* with the order of the residues. Such cycles stay
within the graph's *parts*, which are therefore solved apart. `heuristic` finds alignments, and
`relaxation` bounds them by a linear program over the cycles, which also rules out edges. `solve`
repeats both, and hands each part that stays open to the aligner's exact search. `_kernels` has
the compiled loops of all four modules.
"""
