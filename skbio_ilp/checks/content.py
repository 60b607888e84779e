"""Doubts about the genomes' names, and the genes that they have in common."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from statistics import median_high

import numpy as np
from numpy.typing import ArrayLike

from ..core.advice import Option, Placeholder, option
from ..core.arguments import listing
from ..core.genome import Genome
from ..core.words import counted
from .study import Doubt, Study, subject

_FEW_SHARED = 0.1  # This is a share of the families of the smaller genome.
_MANY_PRIVATE, _LEAST_PRIVATE = 0.25, 20
_LEAST_OVERLAP = 3  # Fewer genes show next to no order.
_MANY_DROPPED, _LEAST_DROPPED = 0.2, 4
_MOST_CULPRITS = 8
_MOST_OF_GAIN = 0.8
_EXCLUDE = option("exclude", Placeholder("NAME"), "read_genomes")


def by_families(study: Study) -> str:
    if study.family_table:
        way = option("families", study.family_table, "read_genomes")
    else:
        way = (
            option("families", "similarity", "read_genomes")
            + " (annotated proteins) or "
            + option("families", Placeholder("FILE"))
            + " (a table of orthologues)"
        )
    return "genes match only by name, so group them with " + way


def repeated_names(study: Study) -> Iterator[Doubt]:
    if names := tuple(name for name, count in Counter(study.names).items() if count > 1):
        files = {dict(genome.other_names).get("file") for genome in study.genomes} - {None}
        remedy = "rename them in the file, or try " + option("name_by")
        settings: tuple[Option, ...] = ()
        if len(files) == len(study.genomes):
            remedy, settings = "pass " + option("name_by", "file"), (Option("name_by", "file"),)
        yield Doubt(
            "repeated-names",
            f"several genomes are called {listing(names, 4)}, which a matrix or a tree refuses",
            remedy,
            names,
            settings=settings,
        )


def unshared_names(study: Study) -> Iterator[Doubt]:
    """Genomes that have next to nothing in common with the most typical one."""
    typical = study.copies[study.typical].keys()
    shared = {
        place: count
        for place, own in enumerate(study.copies)
        if own and (count := len(own.keys() & typical)) < _FEW_SHARED * min(len(own), len(typical))
    }
    if not shared:
        return
    names, most = study.named(shared), max(shared.values())
    some = f"no more than {counted(most, 'gene')}" if most else "no gene"
    yield Doubt(
        "no-shared-genes",
        f"{subject(names, 'shares', 'share')} {some} with {study.names[study.typical]}, so the "
        "result says little about their history",
        "check that " + option("families") + " covers every genome"
        if study.has_families
        else by_families(study),
        names,
        is_grave=True,
    )


def private_names(study: Study) -> Iterator[Doubt]:
    """Genomes with many gene names that no other has, which are probably locus tags."""
    if study.has_families or study.is_numbered or sum(not g.partial for g in study.genomes) < 2:
        return
    private = [[gene for gene in own if study.holders[gene] == 1] for own in study.copies]
    places = [
        place
        for place, own in enumerate(private)
        if len(own) >= max(_LEAST_PRIVATE, _MANY_PRIVATE * len(study.copies[place]))
    ]
    if places:
        worst = max(places, key=lambda place: len(private[place]))
        yield Doubt(
            "private-names",
            f"{len(private[worst])} of the {len(study.copies[worst])} gene names of "
            f"{study.names[worst]} occur in no other genome ({listing(private[worst], 2)})",
            by_families(study),
            study.named(places),
        )


def partial_taken_as_whole(study: Study) -> Iterator[Doubt]:
    """Partial genomes under a model that takes their missing genes for lost."""
    names = study.named(
        place
        for place, genome in enumerate(study.genomes)
        if genome.partial and len(study.copies[place]) < len(study.holders)
    )
    if names:
        yield Doubt(
            "partial",
            f"{subject(names, 'is', 'are')} partial, but this model takes missing genes for lost",
            "the DCJ model (dcj) compares a partial genome on the genes it has, and "
            + _EXCLUDE
            + " leaves it out",
            names,
            is_grave=True,
        )


def partial_without_overlap(study: Study) -> Iterator[Doubt]:
    """Two partial genomes with too few genes in common for their distance to mean anything."""
    contents = {
        frozenset(study.copies[place]): place
        for place, genome in enumerate(study.genomes)
        if genome.partial
    }
    # Two genomes that each have over half of all genes must overlap.
    small = {own for own in contents if 2 * len(own) < len(study.holders) + _LEAST_OVERLAP}
    for a, b in combinations(contents, 2) if small else ():
        if (a in small or b in small) and (count := len(a & b)) < _LEAST_OVERLAP:
            names = study.named([contents[a], contents[b]])
            yield Doubt(
                "no-overlap",
                f"the partial genomes {' and '.join(names)} have {counted(count, 'gene')} in "
                "common, so a small distance between them means nothing",
                "leave one out with " + _EXCLUDE,
                names,
                is_grave=True,
            )
            return


def uninformative(genomes: Sequence[Genome], distances: ArrayLike) -> Iterator[Doubt]:
    """Partial genomes that are equally far from all others, though those differ among themselves.

    The complete genomes judge if they differ, since a scrap of a genome is close to anything.
    """
    matrix, partial = np.asarray(distances), np.array([genome.partial for genome in genomes])
    judges = ~partial if matrix[np.ix_(~partial, ~partial)].any() else np.ones_like(partial)
    places = []
    for place in np.flatnonzero(partial).tolist():
        others = np.flatnonzero(judges & (np.arange(len(genomes)) != place))
        own = matrix[place, others]
        if len(set(own.tolist())) == 1 and matrix[np.ix_(others, others)].any():
            places.append(place)
    if names := Study(genomes).named(places):
        yield Doubt(
            "uninformative",
            f"{subject(names, 'is', 'are')} partial and uninformative: equally far from all "
            f"{'other' if judges.all() else 'complete'} genomes, which gives no place in a tree "
            "and can distort the rest of it",
            f"leave {'them' if names[1:] else 'it'} out with "
            + option("exclude", list(names), "read_genomes"),
            names,
            is_grave=True,
        )


def costly_sharing(study: Study) -> Iterator[Doubt]:
    """A run that loses many genes by keeping only those that occur once in every genome."""
    total = len(study.genomes)
    kept = sum(count == total for count in study.single_holders.values())
    usual = median_high(map(len, study.copies))
    if usual - kept < max(_LEAST_DROPPED, _MANY_DROPPED * usual):
        return
    problem = f"only {kept} of about {usual} genes occur once in every genome and are compared"
    culprits, gain = _culprits(study)
    if 2 * gain < usual - kept:
        way = "the DCJ model (dcj) compares all genes and copies"
        yield Doubt("few-shared-genes", problem, way, is_grave=True)
        return
    names = study.named(culprits)
    yield Doubt(
        "few-shared-genes",
        f"{problem}, mostly because of {counted(len(names), 'genome')}",
        option("exclude", list(names), "read_genomes") + f" would keep {kept + gain}",
        names,
        is_grave=True,
    )


def _culprits(study: Study) -> tuple[list[int], int]:
    """The few genomes without which many more genes would be kept, and how many more."""
    total = len(study.genomes)
    few = min(_MOST_CULPRITS, (total + 1) // 3, total - 2)
    near = {gene for gene, count in study.single_holders.items() if total - few <= count < total}
    faults = [near - own for own in study.singles]
    worst = sorted(range(total), key=lambda place: -len(faults[place]))[:few]
    seen: Counter[str] = Counter()
    gains = [0]
    for place in worst:
        seen.update(faults[place])
        gains.append(sum(study.single_holders[gene] + n == total for gene, n in seen.items()))
    count = next(n for n, gain in enumerate(gains) if gain >= _MOST_OF_GAIN * gains[-1])
    return worst[:count], gains[count]
