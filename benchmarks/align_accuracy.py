"""How close the presets come to reference alignments, beside MUSCLE and MAFFT."""

import argparse
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from statistics import fmean

import numpy as np
from Bio.SeqIO.FastaIO import SimpleFastaParser

from skbio_ilp import AlignResult, InputWarning, multi_align_nucl, multi_align_prot
from skbio_ilp.align.preparation.ends import LONG_ENDS

from .align_references import accuracy
from .aligners import Rows, align, installed
from .common import Table, add_data_flag, hardware

PEERS = ("MUSCLE", "MAFFT")
SUITES = ("ref1", "ref2", "ref4", "dna")
BRANCH_LENGTHS = (0.05, 0.15, 0.25)


def simulate_dna(branch_length: float, seed: int, length: int = 300) -> Rows:
    """The true alignment of five sequences on the tree ((a, b), (c, d), e)."""
    random = np.random.default_rng(seed)
    rows = [list(random.choice(list("ACGT"), length))]
    for parent, share in ((0, 0.5), (1, 0.5), (1, 0.5), (0, 0.5), (4, 0.5), (4, 0.5), (0, 1.0)):
        rows.append(rows[parent].copy())
        _evolve(rows, share * branch_length, random)
    return tuple("".join(rows[leaf]) for leaf in (2, 3, 5, 6, 7))


def _evolve(rows: list[list[str]], distance: float, random: np.random.Generator) -> None:
    """Change the last row: half of the substitutions are transitions, and one indel in ten."""
    row = rows[-1]
    for _ in range(random.poisson(1.1 * distance * (len(row) - row.count("-")))):
        residues = [column for column, cell in enumerate(row) if cell != "-"]
        place = random.integers(len(residues))
        column, size = residues[place], min(random.zipf(1.7), 30)
        event = random.integers(22)
        if event == 0:
            for deleted in residues[place : place + size]:
                row[deleted] = "-"
        elif event == 1:
            for other in rows:
                other[column:column] = "-" * size
            row[column : column + size] = random.choice(list("ACGT"), size)
        else:
            row[column] = "ACGT"[("ACGT".index(row[column]) + random.choice([1, 2, 2, 3])) % 4]


def _references(data: Path, suite: str) -> dict[str, Rows]:
    found = {}
    for path in sorted((data / f"alignments/balibase2-{suite}/ref").glob("*.fasta")):
        with path.open() as fasta:
            found[path.stem] = tuple(row.replace(".", "-") for _, row in SimpleFastaParser(fasta))
    if not found:
        raise SystemExit(f"{data} has no alignments/balibase2-{suite}/ref/*.fasta")
    return found


def _measure(
    reference: Rows, ours: Callable[[Sequence[str]], AlignResult], peers: Sequence[str]
) -> list[float]:
    """Whether ours is proven, its accuracy, and each peer's."""
    sequences = [row.replace("-", "").upper() for row in reference]
    result = ours(sequences)
    alignments = [result.rows, *(align(peer, sequences).value for peer in peers)]
    return [result.optimal, *(accuracy(reference, rows) for rows in alignments)]


def _groups(
    suite: str, data: Path, time_limit: float, peers: Sequence[str]
) -> Iterator[tuple[str, list[list[float]]]]:
    if suite == "dna":
        ours = partial(multi_align_nucl, time_limit=time_limit)
        for branch_length in BRANCH_LENGTHS:
            sets = [simulate_dna(branch_length, seed) for seed in range(10)]
            label = f"Simulated DNA, {2 * branch_length:g} substitutions a site"
            yield label, [_measure(reference, ours, peers) for reference in sets]
        return
    references = _references(data, suite)
    ours = partial(multi_align_prot, time_limit=time_limit)
    measured = {name: _measure(reference, ours, peers) for name, reference in references.items()}
    yield f"Reference {suite[-1]}", list(measured.values())
    if suite == "ref1":
        short = {path.stem for path in (data / "alignments/balibase1-short").glob("*.fasta")}
        yield "Reference 1, short", [measured[name] for name in measured if name in short]
        yield "Reference 1, the rest", [measured[name] for name in measured if name not in short]
    if suite == "ref4":
        ours = partial(ours, end_gap_cost=LONG_ENDS)
        label = f"Reference 4, `end_gap_cost={LONG_ENDS}`"
        yield label, [_measure(reference, ours, ()) for reference in references.values()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_flag(parser)
    parser.add_argument("--suites", nargs="+", choices=SUITES, default=SUITES)
    parser.add_argument("--time-limit", type=float, default=3, help="seconds a set (default: 3)")
    args = parser.parse_args()
    warnings.simplefilter("ignore", InputWarning)
    peers = [peer for peer in PEERS if installed(peer)]
    print(f"{hardware()}; {args.time_limit:g} s a set")
    table = Table("Sets", "Proven", "skbio-ilp", *peers)
    for suite in args.suites:
        for label, measured in _groups(suite, args.data, args.time_limit, peers):
            proven, *accuracies = zip(*measured, strict=True)
            means = (f"{fmean(values):.3f}" for values in accuracies)
            table.row(label, f"{sum(proven)} of {len(proven)}", *means)


if __name__ == "__main__":
    main()
