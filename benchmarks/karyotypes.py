"""Ancestral numbers of chromosomes: two real studies, and the true numbers of simulated trees."""

import argparse
import time
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from skbio_ilp import Node, read_genomes, reconstruct_ancestors, synteny_blocks
from skbio_ilp.dcj.simulate import evolve, numbered_genome
from skbio_ilp.phylo.ancestors_result import inner_places, leaves_of
from skbio_ilp.phylo.trees.simulate import simulate_tree
from skbio_ilp.report.ancestors import plain_newick

from .common import Table, add_data_flag, hardware
from .dcj_ancestors import accuracy, adjacencies

BLOCKS, CHROMOSOMES, LEAVES = 150, 15, 6
RATES = (8, 20)
SHARES = {"reversal": 50, "translocation": 20, "fission": 15, "fusion": 15}


def within_one(profile: Mapping[int, float]) -> range:
    near = [number for number, cost in profile.items() if cost <= min(profile.values()) + 1]
    return range(min(near), max(near) + 1)


def butterflies(folder: Path, seeds: range) -> None:
    tables = sorted(folder.glob("*.tsv"))
    blocks = synteny_blocks([genome for path in tables for genome in read_genomes(path)])
    table = Table("Butterflies: seed", "Events", "Bound", "Ancestors' chromosomes", "CPU seconds")
    for seed in seeds:
        began = time.process_time()
        result = reconstruct_ancestors(folder / "tree.nwk", blocks, "dcj", seed=seed)
        numbers = " ".join(str(genome.chromosome_count) for genome in result.ancestors)
        table.row(seed, result.cost, result.bound, numbers, f"{time.process_time() - began:.1f}")


def amniotes(folder: Path, seeds: range) -> None:
    genomes = read_genomes(folder / "markers.infercars")
    table = Table("Amniotes: seed", "Events", "Boreo's chromosomes", "Its profile", "CPU seconds")
    for seed in seeds:
        began = time.process_time()
        result = reconstruct_ancestors(
            folder / "tree.nwk", genomes, "dcj", seed=seed, profile=["Boreo"]
        )
        (boreo,) = (node.genome for node in result.nodes if node.name == "Boreo")
        profile = ", ".join(f"{n}: {cost}" for n, cost in result.profiles["Boreo"].items())
        seconds = f"{time.process_time() - began:.0f}"
        table.row(seed, result.cost, boreo.chromosome_count, profile, seconds)


def simulated(moves: int, seed: int) -> Sequence[Node]:
    rng = np.random.default_rng([seed, moves])
    root = numbered_genome(BLOCKS, CHROMOSOMES)
    return simulate_tree(root, LEAVES, lambda g: evolve(g, moves, rng=rng, shares=SHARES), rng=rng)


def simulated_trees(seeds: range) -> None:
    """Profile one ancestor of each tree. The root is left out, since no data place it."""
    table = Table(
        *("Events a branch", "Trees", "Number right", "Within the range", "Its mean width"),
        *("Adjacencies: precision", "Recall"),
    )
    for moves in RATES:
        numbers, counts = np.zeros(3), np.zeros(3)
        for seed in seeds:
            nodes = simulated(moves, seed)
            inner = [nodes[place] for place in sorted(inner_places(nodes) - {0})]
            asked, leaves = inner[seed % len(inner)], [leaf.genome for leaf in leaves_of(nodes)]
            result = reconstruct_ancestors(
                plain_newick(nodes), leaves, "dcj", support=False, profile=[asked.name]
            )
            found = {node.name: node.genome for node in result.nodes}
            true, near = asked.genome.chromosome_count, within_one(result.profiles[asked.name])
            numbers += found[asked.name].chromosome_count == true, true in near, len(near)
            counts += accuracy(
                (adjacencies(found[node.name]) for node in inner),
                (adjacencies(node.genome) for node in inner),
            )
        right, held, width = numbers / len(seeds)
        shares = (f"{counts[0] / size:.2%}" for size in counts[1:])
        table.row(moves, len(seeds), f"{right:.0%}", f"{held:.0%}", f"{width:.1f}", *shares)


def main(words: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_flag(parser)
    parser.add_argument("--only", choices=["butterflies", "amniotes", "simulated"])
    parser.add_argument("--seeds", type=int, default=3, help="for each real study")
    parser.add_argument("--trees", type=int, default=20, help="for each rate")
    args = parser.parse_args(words)
    print(hardware())
    for study in (butterflies, amniotes):
        if args.only in (None, study.__name__):
            study(args.data / "studies" / study.__name__, range(args.seeds))
    if args.only in (None, "simulated"):
        simulated_trees(range(100, 100 + args.trees))


if __name__ == "__main__":
    main()
