"""Bounds on trees under reversals, beside the linear program of pairs and triples alone."""

import argparse
import time
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from skbio_ilp import Genome, read_genomes, reconstruct_ancestors
from skbio_ilp.core.limits import Budget
from skbio_ilp.core.shape import Shape
from skbio_ilp.reversals.simulate import scramble
from skbio_ilp.reversals.tree.bound import first_rows, packing_bound
from skbio_ilp.reversals.tree.problem import Skeleton, make_problem

from .common import Table, add_data_flag, hardware

Study = tuple[str, Sequence[Genome] | dict[str, Genome]]

#: The leaves, the genes, and the mean number of reversals on a branch.
SIMULATIONS = ((8, 30, 4), (12, 40, 3), (12, 100, 8), (30, 40, 3))


def campanulaceae(data: Path) -> Study:
    genomes = read_genomes(data / "gene-orders/campanulaceae.txt", circular=True)
    return (data / "gene-orders/campanulaceae.nwk").read_text(), genomes


def simulated(leaves: int, genes: int, events: int, seed: int) -> Study:
    """Split the leaves at random, and put a Poisson number of reversals on each branch."""
    rng = np.random.default_rng([leaves, genes, events, seed])
    genomes: dict[str, Genome] = {}

    def grow(genome: Genome, count: int) -> str:
        if count == 1:
            name = f"leaf{len(genomes)}"
            genomes[name] = genome
            return name
        left = int(rng.integers(1, count))
        clades = [
            grow(scramble(genome, int(rng.poisson(events)), rng=rng)[0], size)
            for size in (left, count - left)
        ]
        return f"({','.join(clades)})"

    return grow(Genome(range(1, genes + 1), signed=True, circular=True), leaves) + ";", genomes


def measure(study: Study, prove: float | None) -> tuple[float, ...]:
    """The cost, the linear program's bound, the bound, and the processor's seconds."""
    began = time.process_time()
    result = reconstruct_ancestors(*study, model="reversal", prove=bool(prove), time_limit=prove)
    seconds = time.process_time() - began
    shape = Shape([-1 if node.parent is None else node.parent for node in result.nodes])
    leaves = {leaf: result.nodes[leaf].genome for leaf in shape.leaves}
    problem = make_problem(Skeleton(shape), leaves, signed=True, circular=True)
    baseline = packing_bound(problem, first_rows(problem, Budget()), Budget())
    return result.cost, baseline, result.bound, seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_flag(parser)
    parser.add_argument("--trees", type=int, default=3, help="of each simulated kind")
    parser.add_argument("--prove", type=float, metavar="SECONDS", help="the limit for each proof")
    given = parser.parse_args()
    kinds = {"Campanulaceae": [campanulaceae(given.data)]}
    for kind in SIMULATIONS if given.trees else ():
        name = "{} leaves, {} genes, {} reversals a branch".format(*kind)
        kinds[name] = [simulated(*kind, seed) for seed in range(given.trees)]
    print(hardware())
    table = Table("Trees", "Cost", "Pairs and triples", "Bound", "CPU s", "Proven before", "Proven")
    for name, studies in kinds.items():
        runs = np.array([measure(study, given.prove) for study in studies])
        proven = (f"{np.sum(runs[:, 0] == runs[:, bound])} of {len(runs)}" for bound in (1, 2))
        table.row(name, *(f"{mean:.1f}" for mean in runs.mean(axis=0)), *proven)


if __name__ == "__main__":
    main()
