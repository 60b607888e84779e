"""The nucleotide preset against reference alignments of RNA, beside MAFFT."""

import argparse
import warnings
from collections import Counter
from statistics import fmean

from Bio.SeqIO.FastaIO import SimpleFastaParser

from skbio_ilp import InputWarning, multi_align_nucl
from skbio_ilp.align.preparation.ends import END_COSTS

from .align_references import accuracy
from .aligners import align, installed
from .common import Table, add_data_flag, hardware


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_data_flag(parser)
    parser.add_argument("--folders", nargs="+", default=["rna/sevens", "rrna/sixes"])
    parser.add_argument("--time-limit", type=float, default=1, help="seconds a set (default: 1)")
    args = parser.parse_args()
    warnings.simplefilter("ignore", InputWarning)
    peers = ["MAFFT"] * installed("MAFFT")
    print(f"{hardware()}; {args.time_limit:g} s a set; the share of the reference's pairs found")
    table = Table("Sets", "Taken to be", "The preset", "Always as fragments", *peers)
    for folder in args.folders:
        shares, choices = [], Counter[str | None]()
        for path in sorted((args.data / "alignments" / folder).glob("*.fa")):
            with path.open() as fasta:
                reference = tuple(row.replace(".", "-") for _, row in SimpleFastaParser(fasta))
            sequences = [row.replace("-", "").upper() for row in reference]
            result = multi_align_nucl(sequences, time_limit=args.time_limit)
            cheap = multi_align_nucl(
                sequences, end_gap_cost=END_COSTS["fragments"], time_limit=args.time_limit
            )
            found = result.rows, cheap.rows, *(align(peer, sequences).value for peer in peers)
            shares.append([accuracy(reference, rows) for rows in found])
            choices[result.ends] += 1
        tally = ", ".join(f"{count} {ends}" for ends, count in choices.items())
        table.row(folder, tally, *(f"{fmean(own):.3f}" for own in zip(*shares, strict=True)))


if __name__ == "__main__":
    main()
