"""Ancestors across a whole-genome duplication, beside the same tree without one."""

import argparse
import time

from skbio_ilp import read_genomes, reconstruct_ancestors

from .common import Table, add_data_flag, hardware

#: Each study's files, and the node below its duplication.
STUDIES = {"Yeast": "postWGD", "Gramineae": "Zmays"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_flag(parser)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--baseline", action="store_true", help="also run without the doubling")
    given = parser.parse_args()
    print(hardware())
    table = Table("Study", "Doubled", "Seed", "Cost", "Bound", "Chromosomes", "CPU s")
    for study, name in STUDIES.items():
        stem = given.data / "studies/polyploids" / study
        tree, genomes = stem.with_suffix(".nwk"), read_genomes(stem.with_suffix(".txt"))
        for doubled in [[name], []][: 1 + given.baseline]:
            for seed in range(given.seeds):
                began = time.process_time()
                result = reconstruct_ancestors(tree, genomes, "dcj", doubled=doubled, seed=seed)
                seconds = f"{time.process_time() - began:.1f}"
                (node,) = (own for own in result.nodes if own.name == name)
                before = result.nodes[node.parent or 0].genome.chromosome_count
                numbers = f"{before}, then {node.genome.chromosome_count}"
                label = name if doubled else "none"
                table.row(study, label, seed, result.cost, result.bound, numbers, seconds)


if __name__ == "__main__":
    main()
