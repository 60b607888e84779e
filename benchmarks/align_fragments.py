"""What the cost of end gaps does to whole genes, fragments and overlapping reads."""

import argparse
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np
from Bio.SeqIO.FastaIO import SimpleFastaParser

from skbio_ilp import GapCost, InputWarning, multi_align_nucl
from skbio_ilp.align.preparation.ends import END_COSTS

from .align_accuracy import BRANCH_LENGTHS, simulate_dna
from .align_references import accuracy
from .aligners import Rows
from .common import Table, add_data_flag, hardware

# The first seed and the genes. The preset was chosen on the first pair and reported on the second.
TUNING = 1000, ("insects43-coi", "orchids94-its")
HELD_OUT = 0, ("bacteria50-16s", "barcodes9-coi")
# The share of a simulated sequence that may be missing at each end.
RAGGED = 0.35
READ_LENGTH, OVERLAPS, PIECE_LENGTHS = 300, (20, 100), (30, 200)


def ragged(reference: Rows, seed: int) -> Rows:
    """The alignment with a random part cut from both ends of each row."""
    width = len(reference[0])
    cuts = np.random.default_rng(seed).integers(int(RAGGED * width), size=(len(reference), 2))
    return tuple(
        ("-" * left + row[left : width - right]).ljust(width, "-")
        for row, (left, right) in zip(reference, cuts, strict=True)
    )


def _cut(genes: Sequence[str], seed: int) -> dict[str, tuple[Rows, list[str]]]:
    """For each task, the true alignment of two rows, and the other sequences beside them."""
    random = np.random.default_rng(seed)
    gene, *others = (genes[index] for index in random.choice(len(genes), 4, replace=False))
    length, shared = random.integers(*PIECE_LENGTHS), random.integers(*OVERLAPS)
    start = random.integers(len(gene) - length)
    piece = gene, ("-" * start + gene[start : start + length]).ljust(len(gene), "-")
    span = gene[: 2 * READ_LENGTH - shared]
    overhang = "-" * (len(span) - READ_LENGTH)
    reads = span[:READ_LENGTH] + overhang, overhang + span[len(overhang) :]
    return {
        "Two reads that overlap": (reads, []),
        "A piece and its gene": (piece, []),
        "The same among four genes": (piece, others),
    }


def _measure(
    data: Path, tuning: bool, sets: int, end: GapCost | None, time_limit: float
) -> Iterator[tuple[str, str]]:
    first, names = TUNING if tuning else HELD_OUT
    seeds = range(first, first + sets)

    chosen: dict[str, Any] = {} if end is None else {"end_gap_cost": end}

    def run(reference: Rows, others: Sequence[str] = ()) -> tuple[float, bool]:
        sequences = [*(row.replace("-", "") for row in reference), *others]
        result = multi_align_nucl(sequences, time_limit=time_limit, **chosen)
        return accuracy(reference, result.rows[: len(reference)]), result.optimal

    for branch_length in BRANCH_LENGTHS:
        whole = [simulate_dna(branch_length, seed) for seed in seeds]
        for label, references in ("Whole", whole), ("Ragged", map(ragged, whole, seeds)):
            shares, proven = zip(*map(run, references), strict=True)
            yield f"{label}, {2 * branch_length:g}", f"{fmean(shares):.3f} ({sum(proven)})"
    exact: dict[str, list[bool]] = {}
    for name in names:
        with (data / f"alignments/everyday/{name}.fasta").open() as fasta:
            genes = [letters.upper() for _, letters in SimpleFastaParser(fasta)]
        for seed in seeds:
            for label, task in _cut(genes, seed).items():
                exact.setdefault(label, []).append(run(*task)[0] == 1)
    for label, found in exact.items():
        yield label, f"{sum(found)} of {len(found)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_flag(parser)
    parser.add_argument("--ends", nargs="+", metavar="OPEN,EXTEND", help="end costs, or preset")
    parser.add_argument("--tuning", action="store_true", help="use the tuning seeds and genes")
    parser.add_argument("--sets", type=int, default=10, help="sets of each kind (default: 10)")
    parser.add_argument("--time-limit", type=float, default=1, help="seconds a set (default: 1)")
    args = parser.parse_args()
    warnings.simplefilter("ignore", InputWarning)
    ends = [
        None if end == "preset" else GapCost(*map(float, end.split(","))) for end in args.ends or ()
    ]
    print(f"{hardware()}; {args.time_limit:g} s a set")
    print("Simulated sets: the share of true pairs found (sets proven). Real genes: exact answers.")
    table = None
    for end in ends or [None, END_COSTS["fragments"], END_COSTS["whole"], GapCost()]:
        cells = dict(_measure(args.data, args.tuning, args.sets, end, args.time_limit))
        table = table or Table("End gap", *cells)
        table.row(f"{end.open:g} + {end.extend:g} L" if end else "The preset", *cells.values())


if __name__ == "__main__":
    main()
