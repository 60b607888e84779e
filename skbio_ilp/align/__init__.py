"""Multiple sequence alignment with arbitrary gap costs.

"The paper" is Althaus, Caprara, Lenhof and Reinert (2002), "Multiple sequence alignment with
arbitrary gap costs: computing an optimal solution using polyhedral combinatorics",
Bioinformatics 18, S4-S16.

`api` reads the `sequences` and a `start`, and builds the objective (`scoring`). `solve` merges
identical sequences and takes a first alignment from `progressive`. `prove` refines it and takes an
upper bound from `lagrangian`, both over the tables of `pairwise`. The `incumbent` holds the best
alignment and the best bound. Either the `lattice` search, run in `rounds`, or the branch-and-cut of
`ilp` makes the two meet, unless a stopping rule of the `goal` ends the search first.
The `presets` can instead maximise the expected `accuracy`, which `trace` solves on a sparse graph.

A residue's *place* in another sequence is 2b + 1 if it is matched with that sequence's residue b,
and 2b if it stands against a gap just before b. A *layout* is an alignment as flags by sequence and
column. *Loss* is what an alignment scores below the bound, and *room* the most a better one loses.
"""
