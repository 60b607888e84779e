"""Show what was read, what departs from the other genomes, and the command to run next."""

import argparse
import os
import re
import warnings
from collections.abc import Iterator, Sequence
from importlib.util import find_spec

from ...checks.advice import are_annotated_plastomes, suitable_model
from ...checks.artefacts import MISSING, find_artefacts
from ...checks.content import repeated_names
from ...checks.review import review
from ...checks.study import Doubt, Study
from ...core.errors import InputWarning
from ...core.words import counted
from ...dcj.model import MODEL
from ...io.annotations.options import ALL_CHROMOSOMES
from ...io.collections.loading import load
from ...report.check import check_fields, check_text
from ..cautions import study_of
from ..console import Status, say
from ..options.flags import flag_of
from ..options.inputs import add_genome_flags, load_genomes
from ..options.outputs import add_output_flags, check_outputs, stated_options, write_outputs

_PAIR_COMMANDS = {"reversal": "reversals", "duploss": "duploss", "dcj": "dcj"}
# Warnings that already account for a genome's missing genes, or for those of all genomes.
_OF_MISSING, _OF_NAMES = ("unmarked-partial", "draft"), ("no-shared-genes", "private-names")
_PROTEINS = re.compile(r"\s*(FT\s+)?/translation=|##FASTA")
_OPPOSITES = {"signed": "--unsigned", "circular": "--linear"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_genome_flags(parser, pair=False)
    add_output_flags(parser)


def run(args: argparse.Namespace) -> int:
    check_outputs(args, [*args.files, args.synonyms])
    given = list(_as_given(args))
    if args.chromosome is None:
        args.chromosome = ALL_CHROMOSOMES
    with warnings.catch_warnings(record=True) as heard:
        study = study_of(args, load_genomes(args))
    for other in (w.message for w in heard if w.category is not InputWarning):
        warnings.warn(other, stacklevel=1)
    doubts = [*repeated_names(study), *review(study, MODEL)]
    doubts += (Doubt("reading", str(w.message), "") for w in heard if w.category is InputWarning)
    artefacts = find_artefacts(study)
    told = {name for doubt in doubts if doubt.kind in _OF_MISSING for name in doubt.genomes}
    if needs_families := any(doubt.kind in _OF_NAMES for doubt in doubts):
        told = set(study.names)
    artefacts = [a for a in artefacts if a.kind is not MISSING or study.names[a.place] not in told]
    if needs_families and args.families is None and (study.family_table or _can_cluster(args)):
        given += ["--families", study.family_table or "similarity"]
    elif not (args.plastome or args.circular is False) and are_annotated_plastomes(study):
        given.append("--plastome")
    reason, command = _next_command(study, doubts, given)
    write_outputs(
        args,
        check_text(study, doubts, artefacts, reason, command),
        {**check_fields(study, doubts, artefacts), "next_command": command},
    )
    if not args.quiet:
        say(
            f"{counted(len(study.genomes), 'genome')}: {counted(len(doubts), 'warning')}, "
            f"{counted(len(artefacts), 'gene')} to look at"
        )
    return Status.DONE


def _next_command(
    study: Study, doubts: Sequence[Doubt], given: Sequence[str]
) -> tuple[str, list[str]]:
    if len(study.genomes) == 1:
        return "one genome can only be written out", ["skbio-ilp", "gene-order", *given]
    model, reason = suitable_model(study)
    remedies = [word for doubt in doubts for word in doubt.flags]
    if "--partial" in remedies and study.genomes[0].signed and model != MODEL.name:
        model, reason = MODEL.name, "only the DCJ model takes partial genomes"
    if "--name-by" in remedies:  # The other remedies use the names that it replaces.
        remedies = [w for doubt in doubts if "--partial" not in doubt.flags for w in doubt.flags]
    command = ["distances", "--metric", model] if study.genomes[2:] else [_PAIR_COMMANDS[model]]
    return reason, ["skbio-ilp", *command, *given, *remedies]


def _can_cluster(args: argparse.Namespace) -> bool:
    """Whether ``--families similarity`` is sure to run. A stream cannot be read again to see."""
    if not all(os.path.isfile(path) or os.path.isdir(path) for path in args.files):
        return False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)  # They have been given once.
        files = (each.file for path in args.files for each in load(path, args.input_format))
        return bool(find_spec("pyopal")) and all(any(map(_PROTEINS.match, f.lines)) for f in files)


def _as_given(args: argparse.Namespace) -> Iterator[str]:
    """The files, and the flags that say how to read them."""
    for path in args.files:
        yield os.path.join(".", path) if path.startswith("-") and path != "-" else path
    for name, value in stated_options(args).items():
        if name in ("files", "families_out") or value is None:
            continue
        if isinstance(value, bool):
            yield from filter(None, [flag_of(name) if value else _OPPOSITES.get(name)])
            continue
        for each in value if isinstance(value, list) else [value]:
            if isinstance(each, list):
                yield from (flag_of(name), *each)
            elif str(each).startswith("-"):
                yield f"{flag_of(name)}={each}"
            else:
                yield from (flag_of(name), str(each))
