"""The scoring flags of ``align``, and the scoring that they and the preset make."""

import argparse
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..core.errors import InputError
from ..io.source import read_text
from ..io.tables import read_gap_table, read_substitution_matrix, read_weights
from .flags import add_switch, finite, non_negative

_GAP_TERMS = {"open": "1", "extend": "L", "sqrt": "sqrt(L)", "log": "ln(L)"}
_MATCH, _MISMATCH = 1.0, -1.0


@dataclass(frozen=True)
class Scoring:
    """The keyword `arguments` of `multi_align`, and the same as `stated` in the JSON."""

    alphabet: str
    arguments: Mapping[str, Any]
    stated: Mapping[str, Any]
    u_as_t: bool

    def scored_letters(self, letters: str) -> str:
        return letters.upper().replace("U", "T") if self.u_as_t else letters.upper()


def add_scoring_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "scoring",
        "What is not given follows the alphabet's preset. Any of these flags turns the preset's "
        "pair weights and special end costs off. Giving one gap coefficient sets the unnamed "
        "ones to 0.",
    )
    group.add_argument(
        "--matrix", metavar="NAME_OR_FILE", help="such as BLOSUM62, or a file in NCBI's layout"
    )
    for flag, default in (("--match", _MATCH), ("--mismatch", _MISMATCH)):
        group.add_argument(
            flag, type=finite, metavar="SCORE", help=f"in place of a matrix (default: {default:g})"
        )
    for name, term in _GAP_TERMS.items():
        group.add_argument(
            f"--gap-{name}",
            type=non_negative,
            metavar="COST",
            help=f"coefficient of {term} in the cost of a gap of length L",
        )
    group.add_argument("--gap-table", metavar="FILE", help="any other shape: 'length cost' lines")
    add_switch(
        group,
        ("--free-ends", "gaps at the ends cost nothing"),
        ("--charged-ends", "gaps at the ends cost like any other"),
    )
    group.add_argument(
        "--weights",
        metavar="FILE",
        help="a symmetric matrix of pair weights, or none for the plain sum of pairs",
    )


def choose_scoring(args: argparse.Namespace, alphabet: str, ids: Sequence[str]) -> Scoring:
    from ..align.presets import NUCLEOTIDE, PROTEIN

    flagged = {
        "sub_score": _substitution(args),
        "gap_cost": _gap_cost(args),
        "free_ends": args.free_ends,
    }
    given = {name: value for name, value in flagged.items() if value is not None}
    preset: Mapping[str, Any] = PROTEIN if alphabet == "protein" else NUCLEOTIDE
    if given or args.weights is not None:
        # The preset's refinements would silently change the scoring that the user asked for.
        preset = {name: preset[name] for name in flagged}
    if args.weights not in (None, "none"):
        given["weights"] = read_weights(read_text(args.weights), ids)
    arguments = {"weights": None, **preset, **given}
    stated = dict(arguments)
    if letters := getattr(arguments["sub_score"], "alphabet", ""):
        stated["sub_score"] = {"alphabet": letters, "scores": arguments["sub_score"]}
    return Scoring(alphabet, arguments, stated, u_as_t=alphabet != "protein" and "U" not in letters)


def _substitution(args: argparse.Namespace) -> Any:
    if args.match is not None or args.mismatch is not None:
        if args.matrix is not None:
            raise InputError("give --matrix, or --match and --mismatch, but not both")
        return (
            _MATCH if args.match is None else args.match,
            _MISMATCH if args.mismatch is None else args.mismatch,
        )
    if args.matrix is None:
        return None
    is_file = os.path.exists(args.matrix) and not os.path.isdir(args.matrix)
    if is_file or args.matrix == "-" or os.sep in args.matrix:
        return read_substitution_matrix(read_text(args.matrix))
    return args.matrix.upper()


def _gap_cost(args: argparse.Namespace) -> Any:
    from ..align.gaps import GapCost

    terms = {name: cost for name in _GAP_TERMS if (cost := vars(args)[f"gap_{name}"]) is not None}
    if args.gap_table is None:
        return GapCost(**terms) if terms else None
    if terms:
        raise InputError(f"give --gap-table or --gap-{next(iter(terms))}, but not both")
    return read_gap_table(read_text(args.gap_table))
