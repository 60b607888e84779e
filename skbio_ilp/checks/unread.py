"""Genomes of which `read_genomes` kept only the largest chromosome, as it does by default."""

import warnings
from collections.abc import Iterable

from ..core.advice import option
from ..core.arguments import listing
from ..core.errors import InputWarning
from ..core.genome import Genome


def warn_of_unread(genomes: Iterable[Genome]) -> None:
    """For a model of whole genomes, whose caller would take the answer for theirs."""
    if cut := [f"{g.name} (1 of {g._unread + 1})" for g in genomes if g._unread]:
        warnings.warn(
            "only the largest chromosome of a genome was read, so the answer is not that of the "
            "whole genomes; pass "
            + option("chromosome", "all", "read_genomes")
            + f", or name the one chromosome there. This concerns {listing(cut, 4)}",
            InputWarning,
            stacklevel=4,
        )
