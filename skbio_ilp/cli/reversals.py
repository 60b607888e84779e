"""Find a shortest series of reversals from one gene order to another.

A single genome is sorted to 1..n.
"""

import argparse
from functools import partial
from typing import TYPE_CHECKING

from ..core.arguments import brief
from ..core.errors import InputError
from ..core.genome import Genome, bare
from ..report.document import fields_of
from ..report.summary import gene_order_model, verdict
from ..report.text import reversals_text
from .inputs import add_genome_flags, choose_pair, load_genomes
from .outputs import add_output_flags, check_outputs
from .solving import Answer, add_limit_flags, solve_and_write

if TYPE_CHECKING:
    from ..reversals.result import ReversalResult

HELP = "shortest reversal scenario between two gene orders"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_genome_flags(parser, pair=True)
    add_limit_flags(parser)
    add_output_flags(parser)


def run(args: argparse.Namespace) -> int:
    from ..reversals.api import sort_by_reversals

    check_outputs(args, args.files)
    genomes = load_genomes(args)
    alone = len(genomes) == 1 and args.pair is None
    a, b = (_sortable(genomes[0]), None) if alone else choose_pair(genomes, args.pair)
    return solve_and_write(args, partial(sort_by_reversals, a, b), _present)


def _sortable(genome: Genome) -> Genome:
    if set(map(bare, genome.genes)) != set(map(str, range(1, len(genome) + 1))):
        raise InputError(
            f"{brief(genome.name)} is the only genome, and its genes are not the numbers 1 to "
            f"{len(genome)}; give a second genome as the target"
        )
    return genome


def _present(result: "ReversalResult") -> Answer:
    return Answer(
        text=reversals_text(result),
        json=fields_of(result),
        model=gene_order_model(result.signed, result.circular),
        verdict=verdict("distance", result.distance, result),
    )
