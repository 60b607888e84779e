"""Distances from bare FASTA, beside those of annotated genes and of simulated histories."""

import argparse
import gzip
import re
import tempfile
from itertools import combinations
from pathlib import Path

import numpy as np

from skbio_ilp import Genome, read_genomes, sort_by_dcj, synteny_blocks

from .common import Table, add_data_flag, hardware, megabytes, run_function


def distances(genomes: list[Genome]) -> list[int]:
    return [sort_by_dcj(a, b).distance for a, b in combinations(genomes, 2)]


def from_fasta(paths: list[Path], circular: bool) -> list[int]:
    return distances(read_genomes(paths, circular=circular))


def simulate(folder: Path, length: int) -> tuple[list[Path], list[int]]:
    """Three genomes 5% apart, of five chromosomes, a third of them repeats, with ten inversions."""
    random = np.random.default_rng(1)

    def mutated(codes: np.ndarray, rate: float) -> np.ndarray:
        copy, places = codes.copy(), random.integers(len(codes), size=int(rate * len(codes)))
        copy[places] ^= random.integers(1, 4, len(places), np.uint8)
        return copy

    root = random.integers(4, size=length, dtype=np.uint8)
    repeats = random.integers(4, size=(50, 3000), dtype=np.uint8)
    for start in random.integers(length - 3000, size=length // 7500):
        root[start : start + 3000] = mutated(repeats[random.integers(50)], random.uniform(0, 0.1))
    paths, truths = [folder / f"{name}.fa" for name in "abc"], []
    for path in paths:
        segments = np.array_split(mutated(root, 0.025), 100)
        orders = np.arange(1, 101).reshape(5, 20)
        for _ in range(10):
            order = orders[random.integers(5)]
            start, stop = sorted(random.choice(21, 2, replace=False))
            order[start:stop] = -order[start:stop][::-1]
        truths.append(Genome.from_chromosomes(orders.tolist(), signed=True))
        with path.open("wb") as file:
            for number, order in enumerate(orders):
                parts = [segments[n - 1] if n > 0 else 3 - segments[-n - 1][::-1] for n in order]
                bases = np.concatenate(parts).tobytes().translate(b"ACGT" * 64)
                file.write(b">chr%d\n" % number)
                file.writelines(bases[at : at + 80] + b"\n" for at in range(0, len(bases), 80))
    return paths, distances(truths)


def stripped(study: Path, folder: Path) -> tuple[list[Path], list[int]]:
    """A study's records as FASTA, and the distances of their genes' blocks at 1 kb."""
    records = sorted(study.glob("*.gb.gz")) or [study.with_suffix(".gb.gz")]
    paths: list[Path] = []
    for file in records:
        # Biopython refuses the locations in some of these records, so the bases are cut out.
        text = gzip.decompress(file.read_bytes()).decode()
        for bases in re.findall(r"(?ms)^ORIGIN(.*?)^//", text):
            paths.append(folder / f"genome{len(paths)}.fa")
            paths[-1].write_text(">record\n" + re.sub(r"[\d\s]", "", bases))
    return paths, distances(synteny_blocks(read_genomes(records, circular=True), min_bases=1000))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_flag(parser)
    parser.add_argument("--megabases", type=int, default=100, help="of each simulated genome")
    parser.add_argument("studies", nargs="*", default=["cacti", "mosses6", "ecoli", "simulated"])
    arguments = parser.parse_args()
    print(hardware())
    table = Table("Genomes", "Expected", "From FASTA", "Seconds", "CPU seconds", "MB")
    for name in arguments.studies:
        study = arguments.data / "studies" / name
        with tempfile.TemporaryDirectory() as folder:
            if name == "simulated":
                paths, expected = simulate(Path(folder), arguments.megabases * 10**6)
            elif name == "ecoli":
                # These strains come without annotation, and are collinear at 20 kb.
                paths, expected = sorted(study.glob("*.fna.gz")), [0]
            else:
                paths, expected = stripped(study, Path(folder))
            run = run_function(from_fasta, paths, name != "simulated")
        times = f"{run.wall:.1f}", f"{run.cpu:.1f}"
        table.row(name, expected, run.value, *times, megabytes(run.peak))


if __name__ == "__main__":
    main()
