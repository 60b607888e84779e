"""Synteny blocks: the butterflies, accuracy on simulated markers, and speed.

The baseline is the same markers without blocks: those that every genome has exactly once.
"""

import argparse
import time
import warnings
from collections import Counter
from itertools import combinations
from pathlib import Path

import numpy as np

from skbio_ilp import (
    Chromosome,
    Genome,
    InputWarning,
    dcj_distance,
    reconstruct_ancestors,
    synteny_blocks,
)
from skbio_ilp.core.genome import bare, keeping

from .common import Table, add_data_flag, hardware

Order = list[list[int]]

SEGMENT = 25
#: The share of markers that each fault strikes: lost, moved, copied, or inverted with neighbours.
NOISE = {"mild": (0.05, 0.02, 0.01, 0.01), "harsh": (0.2, 0.1, 0.05, 0.05)}


def inverted(run: list[int]) -> list[int]:
    return [-each for each in run[::-1]]


def evolved(order: Order, rng: np.random.Generator) -> Order:
    """After five events: inversions, and exchanges of arms, which include fusions and fissions."""
    order = [list(chromosome) for chromosome in order]
    for _ in range(5):
        order = [*filter(None, order), []]
        a, b = (order[i] for i in rng.choice(len(order), 2, replace=False))
        i, j = sorted(rng.integers(len(a) + 1, size=2))
        if rng.random() < 0.6:
            a[i:j] = inverted(a[i:j])
        else:
            k = rng.integers(len(b) + 1)
            a[i:], b[k:] = b[k:], a[i:]
    return list(filter(None, order))


def observed(order: Order, noise: str, rng: np.random.Generator) -> Genome:
    """The markers of an order of segments, with faults of this genome's own."""
    lost, moved, copied, turned = NOISE[noise]
    chromosomes, strays = [], []
    for segments in order:
        runs = [(s, list(range(abs(s) * SEGMENT, (abs(s) + 1) * SEGMENT))) for s in segments]
        markers = [m for segment, run in runs for m in (run if segment > 0 else inverted(run))]
        for i in np.flatnonzero(rng.random(len(markers)) < turned):
            j = i + rng.integers(2, 4)
            markers[i:j] = inverted(markers[i:j])
        fate = rng.random(len(markers))
        chromosomes.append(np.array(markers)[fate >= lost + moved].tolist())
        strays += np.array(markers)[(lost <= fate) & (fate < lost + moved + copied)].tolist()
    for marker in strays:
        home = chromosomes[rng.integers(len(chromosomes))]
        home.insert(rng.integers(len(home) + 1), marker)
    return Genome.from_chromosomes(chromosomes, signed=True)


def simulated(
    count: int, segments: int, noise: str, seed: int
) -> tuple[list[Genome], list[Genome]]:
    """The true segments and the observed markers of the leaves of a random tree."""
    rng = np.random.default_rng([count, seed])
    leaves = [[part.tolist() for part in np.array_split(np.arange(1, segments + 1), 10)]]
    while len(leaves) < count:
        parent = leaves.pop(rng.integers(len(leaves)))
        leaves += evolved(parent, rng), evolved(parent, rng)
    truth = [Genome.from_chromosomes(leaf, signed=True) for leaf in leaves]
    return truth, [observed(leaf, noise, rng) for leaf in leaves]


def universal(genomes: list[Genome]) -> list[Genome]:
    once = [{name for name, n in Counter(map(bare, g)).items() if n == 1} for g in genomes]
    shared = set.intersection(*once)
    return [keeping(genome, (bare(gene) in shared for gene in genome)) for genome in genomes]


def butterflies(folder: Path) -> None:
    genomes = []
    for path in sorted(folder.glob("*.tsv")):
        rows: dict[str, list[tuple[int, int, str]]] = {}
        for marker, name, start, stop in map(str.split, path.read_text().splitlines()):
            rows.setdefault(name, []).append((int(start), int(stop), marker))
        chromosomes = [
            Chromosome([row[2] for row in own], name, positions=[row[:2] for row in own])
            for name, own in zip(rows, map(sorted, rows.values()), strict=True)
        ]
        genomes.append(Genome.from_chromosomes(chromosomes, path.name.partition(".")[0]))
    began = time.process_time()
    blocks = synteny_blocks(genomes)
    seconds = time.process_time() - began
    result = reconstruct_ancestors((folder / "tree.nwk").read_text(), blocks, "dcj", time_limit=5)
    Table("Butterflies' markers", "Blocks", "CPU seconds", "Events on the tree").row(
        sum(map(len, genomes)), len(blocks[0]), f"{seconds:.2f}", result.cost
    )


def accuracy(seeds: int) -> None:
    table = Table("Noise", "Genomes", "Pairs", "Exact", "Mean error", "Without blocks")
    for noise in NOISE:
        for count in 2, 3, 6, 20, 100:
            errors = []
            for seed in range(seeds * max(1, 20 // count)):
                truth, markers = simulated(count, 100, noise, seed)
                blocks = synteny_blocks(markers)
                # The baseline is taken pair by pair, as few markers are in all of 100 genomes.
                for i, j in combinations(range(0, count, max(1, count // 6)), 2):
                    true = dcj_distance(truth[i], truth[j])
                    raw = dcj_distance(*universal([markers[i], markers[j]])) if not seed else np.nan
                    errors.append((dcj_distance(blocks[i], blocks[j]) - true, raw - true))
            ours, baseline = np.abs(errors).T
            means = f"{ours.mean():.2f}", f"{np.nanmean(baseline):.0f}"
            table.row(noise, count, len(ours), f"{np.mean(ours == 0):.1%}", *means)


def speed() -> None:
    table = Table("Markers in each of 6 genomes", "Blocks", "CPU seconds", "Baseline's seconds")
    for size in 87_500, 525_000:
        _, markers = simulated(6, size // SEGMENT, "mild", 0)
        began = time.process_time()
        blocks = synteny_blocks(markers)
        between = time.process_time()
        universal(markers)
        seconds = between - began, time.process_time() - between
        table.row(len(markers[0]), len(blocks[0]), *(f"{each:.1f}" for each in seconds))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_flag(parser)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--only", choices=["butterflies", "accuracy", "speed"])
    options = parser.parse_args()
    warnings.simplefilter("ignore", InputWarning)
    print(hardware())
    if options.only in (None, "butterflies"):
        butterflies(options.data / "studies/butterflies")
    if options.only in (None, "accuracy"):
        accuracy(options.seeds)
    if options.only in (None, "speed"):
        speed()


if __name__ == "__main__":
    main()
