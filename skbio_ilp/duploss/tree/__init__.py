"""Ancestors on a tree under duplications and losses, by repeated medians.

The method follows Andreotti, Reinert and Canzar (2013), "The duplication-loss small phylogeny
problem: from cherries to trees", Journal of Computational Biology 20, 643-659.

- `search` labels the tree from the leaves up, and then improves the labelling.
- `nodes` has the subproblems of one node, and `quick` replaces them once a limit is reached.
- `walk` anneals the whole tree and samples ties for support, with the kernel `_walk`.
- `bound` is the quick lower bound, with the kernel `_triple`. It uses nothing of the search.
- `proof` raises it by the linear `program` of the whole tree, with cuts from `order` and the solver
  `halpern`.
- `effort` decides how much work the bound gets, and holds the long tasks of a proof.
- `circles` opens circular genomes, and turns the answer back to the user's strand.
"""
