"""BAliBASE References 2 and 4, against heuristic aligners scored as ours is.

The scoring is BLOSUM62 with 8 + 2L + 2√L and charged ends. No peer's alignment is our start.
"""

from collections.abc import Sequence

from . import alignment
from .common import Table, hardware
from .rivals import Rivals, add_peers_flag

# scikit-bio takes affine costs only; this line is within 1 of ours for gaps of 1 to 15.
_NEAREST_AFFINE = {**alignment.CONCAVE, "gap_cost": (10, 2.4)}


def main(words: Sequence[str] | None = None) -> None:
    parser = alignment.make_parser(__doc__, time_limit=30)
    parser.add_argument("--references", nargs="+", type=int, choices=[1, 2, 4], default=[2, 4])
    add_peers_flag(parser)
    args = parser.parse_args(words)
    print(f"{hardware()}; {args.time_limit:g} s and {args.memory_limit} a set")
    for reference in args.references:
        sets = alignment.read_sets(args.data / f"alignments/balibase2-ref{reference}/in", args.sets)
        rivals = Rivals(args.peers, alignment.CONCAVE, _NEAREST_AFFINE)
        table, runs = (
            Table(f"Reference {reference}", "Size", *alignment.COLUMNS, *rivals.header),
            [],
        )
        for name, sequences in sets.items():
            runs.append(run := alignment.measure(sequences, alignment.CONCAVE, args))
            theirs = rivals.cells(name, sequences, run.value)
            table.row(name, alignment.size(sequences), *alignment.cells(run), *theirs)
        print(f"\n{alignment.totals(runs)} {rivals.verdict()}")


if __name__ == "__main__":
    main()
