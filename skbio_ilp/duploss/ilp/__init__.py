"""The integer program and its branch-and-cut: Sections 3 and 4 of the paper.

- `formulation`: the variables x (matches), y (copies) and z (losses), and constraints (3) and (4).
- `_separation`: finds violated maximal cliques (Proposition 2), duplication islands (Theorem 1)
  and lifted duplication cycles (Proposition 3).
- `branch_cut`: hands them to SCIP, for a pair or a median.

Unlike the paper's, a copy has one variable for its target, whatever its origin. The doubling
inequalities are not in the paper.
"""
