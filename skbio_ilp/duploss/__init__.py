"""Duplication-loss alignment of gene orders, and ancestors under the same events.

"The paper" in this package is Canzar and Andreotti (2012), arXiv:1208.2698. `api` solves its
Definition 3, `history` turns the answer into an ancestor (Section 2), and `simulate` makes the
instances of Section 6.

- `ilp`: the paper's integer program, inequalities and separators (Sections 3 and 4).
- `pair`, `lagrangian`: the bounds and the search that run before it.
- `circular`, `median`, `tree`: circles and phylogenies, which go beyond the paper.
- `model`, `estimate`: what distance matrices and ancestors on a tree call.
"""
