"""Doubts about the molecules: where they end, and whether they are whole."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise

from ..core.advice import Option, option
from ..core.genome import flip, parts_of, same_order
from ..core.kinds import GenomeKind
from ..core.words import counted, spread
from .study import Adjacency, Doubt, Study, as_partial, subject

# A linear organelle is an excerpt if the genes that it lacks exceed this share of those it has.
_MISSING_OF_EXCERPT = 0.15
# A genome may be a draft if it has this many times the chromosomes of the genome with the fewest.
_MORE_CHROMOSOMES = 3
_MOST_CHROMOSOMES = 100
_SCRAP = 0.05  # A piece with less than this share of the largest piece's genes is a scrap.
_MOST_COMPARED = 2  # Each genome is compared with this many others, which keeps the work linear.
_LEAST_ROTATED = 4  # Orders of fewer genes are often rotations by chance.
_NEARLY = 0.8  # Genomes that have this share of their adjacencies in common are nearly the same.


def molecule_doubts(study: Study, kind: GenomeKind) -> Iterator[Doubt]:
    """Each genome is named once, for the likeliest cause."""
    complete = [place for place, genome in enumerate(study.genomes) if not genome.partial]
    if drafts := _drafts(study, complete):
        yield _draft_doubt(study, drafts)
    linear = [
        place
        for place in complete
        if (genome := study.genomes[place]).chromosome_count == 1 and not genome.circular
    ]
    excerpts = [
        place
        for place in linear
        if len(study.missing[place]) > _MISSING_OF_EXCERPT * len(study.copies[place])
        and study.organelle(place)
        and len(study.genomes[place]) < len(study.genomes[study.typical])
    ]
    if excerpts:
        yield _excerpt_doubt(study, excerpts, kind)
    linear = sorted(set(linear) - set(excerpts))
    if study.topology_is_chosen or not linear:
        return
    if any(genome.circular for genome in study.genomes):
        yield _mixed(study, linear, kind)
    elif doubt := _rotated(study, linear) or _linear_organelles(study, linear):
        yield doubt


def _drafts(study: Study, complete: Sequence[int]) -> list[int]:
    best = min((study.genomes[p] for p in complete), key=lambda g: g.chromosome_count, default=None)

    def is_draft(place: int) -> bool:
        sizes = sorted(size for _, size, circular in parts_of(study.genomes[place]) if not circular)
        if best is None or len(sizes) <= _MORE_CHROMOSOMES * best.chromosome_count:
            return len(sizes) > _MOST_CHROMOSOMES
        # Karyotypes differ too, but they seldom have scraps.
        return best.circular or sizes[len(sizes) // 4] < _SCRAP * sizes[-1]

    return list(filter(is_draft, complete))


def _draft_doubt(study: Study, drafts: Sequence[int]) -> Doubt:
    names = study.named(drafts)
    pieces = spread((study.genomes[place].chromosome_count for place in drafts), "piece")
    return Doubt(
        "draft",
        f"{subject(names, 'is', 'are')} in {pieces}, like a draft assembly, and every break "
        "between contigs counts as a rearrangement",
        as_partial(names) + " leaves the breaks and any missing genes uncounted",
        names,
        is_grave=True,
        settings=(Option("partial", list(names)),),
    )


def _excerpt_doubt(study: Study, excerpts: Sequence[int], kind: GenomeKind) -> Doubt:
    names = study.named(excerpts)
    lacking = spread((len(study.missing[place]) for place in excerpts), "gene")
    model = "" if kind.takes_partial else " and use the DCJ model"
    return Doubt(
        "unmarked-partial",
        f"{subject(names, 'is linear and lacks', 'are linear and lack')} {lacking} that most "
        "others have, which count as lost",
        "if they are only unknown, pass " + as_partial(names) + model,
        names,
        is_grave=True,
        settings=(Option("partial", list(names)),),
    )


def _topology_doubt(study: Study, kind: str, problem: str, places: Sequence[int]) -> Doubt:
    names = study.named(places)
    remedy: str = "pass " + option("circular", True) + " if the molecules are circles, or "
    remedy += option("circular", False) + " if they are not"
    settings: tuple[Option, ...] = (Option("circular", True),)
    # Among many linear phages, say, it may be the one circle that is wrong.
    is_minority = 2 * len(places) <= len(study.genomes)
    if kind == "mixed-topology" and not (is_minority or study.organelle(study.typical)):
        settings = ()
    if any(genome.chromosome_count > 1 for genome in study.genomes):
        # Reading all chromosomes as circles would close every contig.
        remedy = "if the assembly is only unclosed, pass " + as_partial(names)
        settings = (Option("partial", list(names)),)
    return Doubt(kind, problem, remedy, names, is_grave=True, settings=settings)


def _mixed(study: Study, linear: Sequence[int], kind: GenomeKind) -> Doubt:
    circles = sum(genome.circular for genome in study.genomes)
    effect = (
        "which adds a step to each such pair"
        if kind.takes_chromosomes
        else "so all are read as circles"
    )
    problem = (
        f"{subject(study.named(linear), 'is', 'are')} read as linear, but "
        f"{counted(circles, 'other genome')} as circular, {effect}"
    )
    return _topology_doubt(study, "mixed-topology", problem, linear)


def _linear_organelles(study: Study, linear: Sequence[int]) -> Doubt | None:
    if not (places := list(filter(study.organelle, linear))):
        return None
    problem = (
        f"{subject(study.named(places), 'has', 'have')} the genes of a whole "
        f"{study.organelle(places[0])} genome but no mark of a circle, so the place where a "
        "record starts counts as gene order"
    )
    return _topology_doubt(study, "linear-organelle", problem, places)


def _rotated(study: Study, linear: Sequence[int]) -> Doubt | None:
    """Two genomes, each of which has the two ends of the other side by side."""

    def turned(left: str, right: str) -> Adjacency:
        return (flip(right), flip(left)) if study.genomes[0].signed else (right, left)

    def key(left: str, right: str) -> Adjacency:
        return min((left, right), turned(left, right))

    @cache
    def inner(place: int) -> set[Adjacency]:
        return {key(*pair) for pair in pairwise(study.genomes[place].genes)}

    seams = {
        place: key(genes[-1], genes[0])
        for place in linear
        if len(genes := study.genomes[place].genes) >= _LEAST_ROTATED
    }
    if len(set(seams.values())) < 2:
        return None
    # Looking only for the seams keeps a study of thousands of genomes within its time limit.
    readings = {pair: seam for seam in set(seams.values()) for pair in (seam, turned(*seam))}
    held = {
        place: {readings[pair] for pair in readings.keys() & pairwise(study.genomes[place].genes)}
        for place in seams
    }
    seams = {place: seam for place, seam in seams.items() if seam not in held[place]}
    first_with = {seam: place for place, seam in reversed(seams.items())}
    for place, seam in seams.items():
        others = sorted(first_with[own] for own in held[place] & first_with.keys())
        for other in [other for other in others if seam in held[other]][:_MOST_COMPARED]:
            if len(inner(place) & inner(other)) + 1 >= _NEARLY * len(inner(place)):
                a, b = study.genomes[place], study.genomes[other]
                nearly = "" if same_order(a, b, signed=a.signed, circular=True) else "nearly "
                problem = (
                    f"{study.names[place]} and {study.names[other]} are read as linear, but are "
                    f"{nearly}rotations of each other, like a circle opened at two places"
                )
                return _topology_doubt(study, "rotation", problem, [place, other])
    return None
