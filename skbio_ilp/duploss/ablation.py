"""The parts of the solver that can be switched off, to test or measure the others."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Ablation:
    """Switches for the stages and the cuts of the solver. No setting changes the optimum.

    A family of cuts that is off is not separated at fractional points. Integral points are always
    checked by cliques and islands, which define feasibility.
    """

    cliques: bool = True
    islands: bool = True
    cycles: bool = True
    doubling: bool = True
    lagrangian: bool = True
    splitting: bool = True
    # With this switch SCIP gets the whole ILP, without any heuristic, bound or reduction.
    force_ilp: bool = False
