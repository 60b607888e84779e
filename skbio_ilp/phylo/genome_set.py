"""The genomes of one run, under one model: checked once, for matrices and ancestors alike."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

from ..checks.review import warn_of_gravest
from ..checks.study import Study
from ..checks.unread import warn_of_unread
from ..core.arguments import brief, check_choice, check_optional_flag, listing
from ..core.errors import InputError
from ..core.genome import (
    Genome,
    GenomeLike,
    altered,
    as_genome,
)
from ..core.model import GenomeSet
from ..core.words import resolutions_of
from .models import MODELS, model_named

GenomesLike: TypeAlias = Iterable[GenomeLike] | Mapping[str, GenomeLike]


def make_genome_set(
    genomes: GenomesLike,
    model_name: str,
    options: Mapping[str, Any],
    *,
    argument: str = "model",
    warns: bool = True,
    has_doubling: bool = False,
) -> GenomeSet[Any]:
    """Check the genomes and the options. Errors call the model `argument`.

    A caller that reviews the genomes itself turns `warns` off.
    """
    model = model_named(check_choice(argument, model_name, list(MODELS)))
    known = ("signed", "circular", *model.option_names)
    if unknown := [name for name in options if name not in known]:
        raise TypeError(
            f"{argument}={model_name!r} has no option {listing(map(brief, unknown))}; "
            f"its own are {listing(known)}"
        )
    named = _named(genomes)
    signed = check_optional_flag("signed", options.get("signed"))
    circular = check_optional_flag("circular", options.get("circular"))
    if signed is None:
        signed = any(genome.signed for genome in named.values())
    kept = model.kind.normalised(named, signed=signed, circular=circular)
    circular = all(genome.circular for genome in kept)
    given: GenomeSet[Any] = GenomeSet(model, None, tuple(kept), tuple(named), signed, circular)
    others = {name: genome.other_names for name, genome in named.items() if genome.other_names}
    resolutions = resolutions_of(*kept)
    as_read = {name: genome for name, genome in named.items() if genome.positions}
    given = replace(given, other_names=others, resolutions=resolutions, as_read=as_read)
    prepared = model.prepare(given, options)
    if warns:
        if model.kind.takes_chromosomes:
            warn_of_unread(named.values())
        chosen = options.get("circular") is not None
        # Normalising may have dropped a genome's own topology and its mark as partial.
        marked = [
            altered(
                own,
                partial=read.partial,
                circular=(own if chosen else read).circular,
                positions=read.positions,
                other_names=read.other_names,
            )
            for own, read in zip(kept, named.values(), strict=True)
        ]
        warn_of_gravest(
            Study(marked, chosen, has_doubling=has_doubling),
            model,
            shared_genes=bool(options.get("shared_genes")),
        )
    return prepared


def _named(genomes: GenomesLike) -> dict[str, Genome]:
    """A genome without a name gets its place from 0, as in scikit-bio."""
    if isinstance(genomes, Genome | str | bytes) or not isinstance(genomes, Iterable):
        raise TypeError(
            f"genomes must be a list of genomes or a mapping from names to genomes, not "
            f"{brief(genomes)}; read_genomes reads a file"
        )
    if isinstance(genomes, Mapping):
        found = [(str(key), as_genome(g, f"genomes[{brief(key)}]")) for key, g in genomes.items()]
    else:
        parsed = [as_genome(genome, f"genomes[{place}]") for place, genome in enumerate(genomes)]
        found = [(genome.name or str(place), genome) for place, genome in enumerate(parsed)]
    if not found:
        raise InputError("genomes is empty")
    if repeated := [name for name, count in Counter(n for n, _ in found).items() if count > 1]:
        raise InputError(
            f"each genome needs its own name, but these repeat: {listing(map(brief, repeated))}"
        )
    return dict(found)
