"""How the gene-order commands read their genomes and choose a pair."""

import argparse
from collections.abc import Sequence
from typing import Any

from ...core.arguments import brief, listing
from ...core.errors import InputError
from ...core.genome import Genome, as_one_chromosome
from ...core.model import Model
from ...io.annotations.options import ALL_CHROMOSOMES
from ...io.gene_orders.files import FORMATS, read_genomes
from ...io.names.matching import NameIndex
from .annotations import add_annotation_flags, annotation_options
from .families import add_family_flags, family_options
from .flags import add_switch, jobs_count, user_text
from .labels import add_label_flag
from .names import add_name_flags


def add_genome_flags(parser: argparse.ArgumentParser, *, pair: bool, jobs: bool = False) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="gene orders or annotations, gzipped or not, or a folder, zip or tar of them; - is "
        "standard input",
    )
    add_label_flag(parser)
    group = parser.add_argument_group("genomes")
    group.add_argument(
        "--label-genomes",
        action="store_true",
        help="name the genomes of a file after its --label, even those that have names",
    )
    if pair:
        group.add_argument(
            "--pair",
            nargs=2,
            type=user_text,
            metavar=("A", "B"),
            help="two names, or places from 1; needed with more than two genomes",
        )
    group.add_argument(
        "--jobs",
        type=jobs_count,
        # `check` repeats each option that has a value in the command that it suggests.
        default=1 if pair or jobs else argparse.SUPPRESS,
        metavar="N",
        help=f"the most cores to use for {'solving and ' * jobs}--families similarity, or -1 for "
        "all; solving one pair takes one",
    )
    add_switch(
        group,
        ("--signed", "strands count (default: if any gene carries a sign)"),
        ("--unsigned", "ignore strands"),
    )
    add_switch(
        group,
        ("--circular", "chromosomes are circles (default: if the file marks them so)"),
        ("--linear", "chromosomes have two ends"),
    )
    group.add_argument(
        "--chromosome",
        type=user_text,
        metavar="N",
        help="all, or which of each genome's chromosomes to read: its place from 1, or a "
        "replicon's name (default: all, but outside the DCJ model an annotation's largest)",
    )
    group.add_argument(
        "--partial",
        action="append",
        type=user_text,
        metavar="NAME",
        help="a genome whose missing genes are unknown and not lost; may be repeated; or all, or "
        "none (default: those whose records say so)",
    )
    add_name_flags(group)
    group.add_argument("--input-format", choices=FORMATS, help="default: detected")
    add_annotation_flags(parser)
    add_family_flags(parser)


def load_genomes(args: argparse.Namespace, model: Model[Any] | None = None) -> list[Genome]:
    """Read as `model` needs. The default of ``--chromosome`` is filled in, for the JSON."""
    is_whole = model is not None and model.whole_genomes
    if is_whole and args.signed is False:
        raise InputError("the DCJ model needs strands; --unsigned suits the reversal model")
    if is_whole and args.chromosome is None:
        args.chromosome = ALL_CHROMOSOMES
    genomes = read_genomes(
        args.files,
        args.input_format,
        signed=args.signed,
        circular=args.circular,
        chromosome=args.chromosome,
        partial=args.partial,
        name_by=args.name_by,
        rename=args.rename,
        exclude=args.exclude,
        expect_strands=is_whole and args.signed is None,
        **annotation_options(args),
        **family_options(args),
    )
    if model is None or is_whole:
        return genomes
    return [as_one_chromosome(genome, "a genome") for genome in genomes]


def choose_pair(genomes: Sequence[Genome], pair: Sequence[str] | None) -> tuple[Genome, Genome]:
    if pair is not None:
        return _find(genomes, pair[0]), _find(genomes, pair[1])
    names = listing(genome.name for genome in genomes)
    if len(genomes) < 2:
        raise InputError(f"two genomes are needed, but the input holds only {names}")
    if len(genomes) > 2:
        raise InputError(
            f"the input holds {len(genomes)} genomes; choose two with --pair A B from {names}"
        )
    return genomes[0], genomes[1]


def _find(genomes: Sequence[Genome], wanted: str) -> Genome:
    names = [genome.name or "" for genome in genomes]
    places = [place for place, name in enumerate(names, start=1) if name == wanted]
    if len(places) > 1:
        raise InputError(
            f"--pair: several genomes are called {brief(wanted)}; give the place of one: "
            f"{listing(places)}"
        )
    if places:
        return genomes[places[0] - 1]
    # Where names are numbers too, a mistyped one must not pass for a place.
    if not any(map(str.isdecimal, names)) and wanted.isdecimal() and 0 < int(wanted) <= len(names):
        return genomes[int(wanted) - 1]
    return genomes[NameIndex(genomes).find(wanted, "--pair")]
