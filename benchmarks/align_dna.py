"""Simulated DNA with indels, under the scoring of `multi_align_nucl`."""

import math
from collections.abc import Sequence

import numpy as np

from skbio_ilp.align.presets import NUCLEOTIDE

from . import alignment
from .common import Table, hardware
from .rivals import Rivals, add_peers_flag

_INDELS_PER_SUBSTITUTION = 0.1
_MEAN_INDEL_LENGTH = 3


def simulate(count: int, length: int, identity: float, seed: int) -> list[str]:
    """Descendants of one random ancestor; any two agree at `identity` of their shared sites."""
    rng = np.random.default_rng(seed)
    # Solves identity = (1 - rate)² + rate² / 3.
    rate = 0.75 * (1 - math.sqrt((4 * identity - 1) / 3))
    ancestor = rng.integers(4, size=length)
    sequences = []
    for _ in range(count):
        bases = ((ancestor + (rng.random(length) < rate) * rng.integers(1, 4, length)) % 4).tolist()
        for site in np.flatnonzero(rng.random(length) < rate * _INDELS_PER_SUBSTITUTION)[::-1]:
            span = rng.geometric(1 / _MEAN_INDEL_LENGTH)
            if rng.random() < 0.5:
                del bases[site : site + span]
            else:
                bases[site:site] = rng.integers(4, size=span).tolist()
        sequences.append("".join("ACGT"[base] for base in bases))
    return sequences


def main(words: Sequence[str] | None = None) -> None:
    parser = alignment.make_parser(__doc__, time_limit=60, sets=False)
    parser.add_argument("--lengths", nargs="+", type=int, default=[1500, 15000])
    parser.add_argument("--seeds", nargs="+", type=int, default=[1, 2, 3])
    parser.add_argument("--count", type=int, default=5, help="sequences in a set")
    parser.add_argument("--identity", type=float, default=0.9, help="between any two")
    add_peers_flag(parser, ["MAFFT"])
    args = parser.parse_args(words)
    scoring, gap = dict(NUCLEOTIDE), NUCLEOTIDE["gap_cost"]
    affine = {"sub_score": "NUC.4.4", "gap_cost": (2 * gap(1) - gap(2), gap(2) - gap(1))}
    rivals = Rivals(args.peers, scoring, {**affine, "free_ends": scoring["free_ends"]})
    print(f"{hardware()}; {args.time_limit:g} s and {args.memory_limit} a set")
    table, runs = Table("Size", "Seed", *alignment.COLUMNS, *rivals.header), []
    for length in args.lengths:
        for seed in args.seeds:
            sequences = simulate(args.count, length, args.identity, seed)
            runs.append(run := alignment.measure(sequences, scoring, args))
            theirs = rivals.cells(f"length {length}, seed {seed}", sequences, run.value)
            table.row(alignment.size(sequences), seed, *alignment.cells(run), *theirs)
    print(f"\n{alignment.totals(runs)} {rivals.verdict()}")


if __name__ == "__main__":
    main()
