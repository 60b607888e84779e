"""An upper bound below the paper's pairwise one, by Lagrangian relaxation.

`relaxation` keeps the bound and the cells that it leaves. `_multipliers` takes subgradient steps on
order inequalities and on the paper's generalized transitivity inequalities (10).
"""
