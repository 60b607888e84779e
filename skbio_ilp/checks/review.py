"""The doubts that bear on a run under one model."""

import warnings
from collections.abc import Collection, Sequence
from typing import Any

from ..core.advice import command
from ..core.arguments import listing
from ..core.errors import InputWarning
from ..core.genome import Genome, altered
from ..core.model import Model
from . import artefacts, content
from .counters import counters
from .fit import rearranged
from .misreads import lone_genome, misreads
from .molecules import molecule_doubts
from .polyploids import undeclared_doubling
from .study import Doubt, Study


class PairWarning(InputWarning):
    """A caller that has reviewed the genomes itself silences these."""


def review(
    study: Study,
    model: Model[Any],
    *,
    shared_genes: bool = False,
    read: Study | None = None,
    compares: bool = True,
) -> list[Doubt]:
    """The doubts, gravest first. If `study` is a chosen pair, `read` has all the genomes."""
    doubts = list(counters(study)) or list(content.unshared_names(study))
    if not (doubts or shared_genes):
        doubts += content.private_names(study)
    doubts = [*misreads(study), *doubts]
    if compares and not any(doubt.kind == "joined-genomes" for doubt in doubts):
        doubts += lone_genome(study)
    if model.kind.takes_partial:
        doubts += content.partial_without_overlap(study)
    elif shared_genes:
        doubts += content.costly_sharing(read or study)
    else:
        doubts += content.partial_taken_as_whole(study)
    if model.kind.takes_chromosomes:
        doubts += undeclared_doubling(study)
    doubts += molecule_doubts(study, model.kind)
    if model.keeps_order:
        doubts += rearranged(study)
    return doubts


def warn_of_gravest(study: Study, model: Model[Any], *, shared_genes: bool) -> None:
    for doubt in review(study, model, shared_genes=shared_genes):
        if doubt.is_grave:
            warnings.warn(doubt.message, InputWarning, stacklevel=4)


def warn_of_misreads(a: Genome, b: Genome) -> None:
    """For the functions that compare a pair. Genomes that were typed in cannot be misread."""
    was_read = a.positions or b.positions
    if was_read or max(a.chromosome_count, b.chromosome_count) > 1:
        study = Study([altered(a, name=a.name or "a"), altered(b, name=b.name or "b")])
        doubts = (*misreads(study), *counters(study)) if was_read else ()
        for doubt in (*doubts, *undeclared_doubling(study)):
            warnings.warn(doubt.message, PairWarning, stacklevel=4)


def artefacts_in_brief(study: Study, names: Collection[str]) -> list[Doubt]:
    """At most one doubt, about the genomes of these `names`."""
    if study.is_numbered:
        return []
    kinds = {artefacts.NEAR_MISS, artefacts.TINY}
    # Gains, losses and reversals are what the models explain, so they raise a doubt only where an
    # organelle departs from several others.
    if len(study.genomes) > 2 and study.organelle(study.typical):
        kinds = set(artefacts.KINDS)
    found = [own for own in artefacts.find_artefacts(study) if study.names[own.place] in names]
    parts = [
        f"{kind.noun} ({_instances(study, own)})"
        for kind in artefacts.KINDS
        if kind in kinds and (own := [each for each in found if each.kind is kind])
    ]
    if not parts:
        return []
    problem = f"the annotation may be at fault: {', '.join(parts)}"
    return [Doubt("artefacts", problem, command("check") + " lists them")]


def _instances(study: Study, found: Sequence[artefacts.Artefact]) -> str:
    return listing((f"{own.gene} in {study.names[own.place]}" for own in found), 1)
