"""Find the fewest rearrangements and indels that turn one whole genome into another.

The genomes may have several chromosomes, different genes, and copies of a gene.
"""

import argparse
from functools import partial
from typing import TYPE_CHECKING

from ...core.genome import Genome
from ...dcj.model import MODEL
from ...io.source import warn
from ...report.dcj import caution, dcj_text, describe_model, names_of
from ...report.document import fields_of
from ...report.event_table import History, steps_table
from ...report.summary import verdict
from ..cautions import reviewed
from ..options.inputs import add_genome_flags, choose_pair, load_genomes
from ..options.models import add_model_flags, model_options
from ..options.outputs import add_output_flags, check_outputs
from ..options.pictures import add_picture_flags
from ..solving import Answer, add_limit_flags, solve_and_write

if TYPE_CHECKING:
    from ...dcj.result import DcjResult


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_genome_flags(parser, pair=True)
    add_model_flags(parser, MODEL)
    add_limit_flags(parser)
    add_output_flags(parser)
    add_picture_flags(parser)
    group = parser.add_argument_group("more output")
    group.add_argument("--events-out", metavar="FILE", help="the steps, as a table")


def run(args: argparse.Namespace) -> int:
    from ...dcj.api import sort_by_dcj

    check_outputs(args, [*args.files, args.synonyms], {"--events-out": args.events_out})
    genomes = load_genomes(args, MODEL)
    a, b = choose_pair(genomes, args.pair)
    with reviewed(args, MODEL, genomes, (a, b)) as cautions:
        solve = partial(sort_by_dcj, a, b, **model_options(args, MODEL))
    return solve_and_write(args, solve, partial(_present, args, a, b), cautions)


def _present(args: argparse.Namespace, a: Genome, b: Genome, result: "DcjResult") -> Answer:
    if doubt := caution(result, a, b, "--shared-genes"):
        warn(doubt)
    more = {}
    if args.events_out is not None:
        more[args.events_out] = steps_table([History(*names_of(result), result.a, result.events)])
    return Answer(
        text=dcj_text(result),
        json=fields_of(result),
        model=describe_model(result),
        verdict=verdict("distance", result.distance, result),
        shown=result,
        more=more,
    )
