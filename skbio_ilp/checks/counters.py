"""Gene names that coincide only because each annotation counts its own genes.

The names alone cannot tell, since a lifted annotation rightly keeps the g1, g2 and so on of its
reference. There, however, the genes of one name agree in length and strand.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from ..core.arguments import listing
from ..core.genome import Genome, bare
from .content import by_families
from .study import Doubt, Study

_NUMBER = re.compile(r"[0-9]{1,18}")
# These two patterns match a name's form, which has # in place of each number.
_MEANINGFUL = re.compile(
    r"(n#\.)?h?og#|#at#|(group|fam(ily)?|cluster|block)_?#|(cox|nad|nd|atp|rp[sl]|ycf|rrn|trn).*",
    re.IGNORECASE,
)
_OF_ANNOTATOR = re.compile(
    r"(.*[._])?(j?g|gene|mrna|model|m?strg|prokka|fun|xloc|tcons)[._-]?#([._-].*)?|(evm|maker)\W.*",
    re.IGNORECASE,
)
# Prokka and Prodigal annotate each genome afresh, so even genes that agree do so by luck.
_AFRESH = ("PROKKA_#", "#_#")
_IN_ORDER = 0.75  # Numbers count genes if this share of the steps between them go one way.
_LEAST_NUMBERED = 3
_UNLIKE_LENGTHS = 1.5
_MANY_CHANCES, _LEAST_CHANCES = 1 / 3, 2
# Two close strains are numbered alike up to their first difference, so one stretch is enough.
_STRETCH, _CHANCES_IN_STRETCH = 30, 18


class _Numbered(NamedTuple):
    """`strand` is 1 along the numbering, -1 against it, and 0 where that has no direction."""

    name: str
    length: int
    strand: int
    is_afresh: bool

    def is_chance(self, other: "_Numbered") -> bool:
        """Whether two genes seem to have one name by chance."""
        if self.is_afresh and other.is_afresh:
            return True
        shorter, longer = sorted((self.length, other.length))
        return longer > _UNLIKE_LENGTHS * shorter or self.strand * other.strand < 0


def counters(study: Study) -> Iterator[Doubt]:
    """Each gene is compared with the first of its name, which keeps the work linear."""
    annotated = [place for place, genome in enumerate(study.genomes) if genome.positions]
    if study.has_families or len(annotated) < 2:
        return
    parse = cache(_form_and_numbers)
    first: dict[str, tuple[int, _Numbered]] = {}
    found: dict[tuple[int, int], list[str]] = {}
    for place in annotated:
        genome, forms = study.genomes[place], defaultdict(list)
        for at, name in enumerate(map(bare, genome.genes)):
            if study.copies[place][name] == 1 and (parsed := parse(name)):
                forms[parsed[0]].append((at, parsed[1]))
        compared = defaultdict(list)
        for gene in _numbered(genome, forms):
            other, namesake = first.setdefault(gene.name, (place, gene))
            if other != place:
                compared[other].append((gene.name, gene.is_chance(namesake)))
        for other, own in compared.items():
            if _are_many([is_chance for _, is_chance in own]):
                found[other, place] = [name for name, is_chance in own if is_chance]
    if found:
        pair = max(found, key=lambda pair: len(found[pair]))
        yield Doubt(
            "counters",
            f"{' and '.join(study.named(pair))} share gene names that look like counters "
            f"({listing(found[pair], 2)}), which are no evidence of homology",
            by_families(study),
            study.named(sorted({place for pair in found for place in pair})),
            is_grave=True,
        )


def _form_and_numbers(name: str) -> tuple[str, list[int]] | None:
    form, count = _NUMBER.subn("#", name)
    if not count or _MEANINGFUL.fullmatch(form):
        return None
    return form, list(map(int, _NUMBER.findall(name)))


def _numbered(genome: Genome, forms: dict[str, list[tuple[int, list[int]]]]) -> Iterator[_Numbered]:
    """The genes whose numbers follow their order, or whose names an annotator is known to write."""
    spans, has_strands = genome.positions or (), any(gene[0] == "-" for gene in genome.genes)
    for form, members in forms.items():
        if len(members) < _LEAST_NUMBERED:
            continue
        steps = [1 if a < b else -1 for (_, a), (_, b) in pairwise(members)]
        way = next((way for way in (1, -1) if steps.count(way) >= _IN_ORDER * len(steps)), 0)
        if way or _OF_ANNOTATOR.fullmatch(form):
            is_afresh = form in _AFRESH and len(set(steps)) == 1
            for (at, _), around in zip(members, pairwise([way, *steps, way]), strict=True):
                gene, (start, stop) = genome.genes[at], spans[at]
                along = way if has_strands and around == (way, way) else 0
                strand = -along if gene[0] == "-" else along
                yield _Numbered(bare(gene), stop - start, strand, is_afresh)


def _are_many(chances: Sequence[bool]) -> bool:
    return sum(chances) >= max(_LEAST_CHANCES, _MANY_CHANCES * len(chances)) or any(
        sum(chances[at : at + _STRETCH]) >= _CHANCES_IN_STRETCH
        for at in range(0, len(chances), _STRETCH // 3)
    )
