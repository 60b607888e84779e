"""Replicons and their features, as every parser reports them, and the genes made of those."""

from array import array
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from functools import lru_cache, partial
from itertools import repeat
from operator import itemgetter
from typing import Literal, NamedTuple

from ...core.errors import InputError
from ..source import TextFile, warn

_COMPLEMENT = str.maketrans("ACGURYKMBVDH", "UGCAYRMKVBHD")


def as_rna(bases: str) -> str:
    return bases.upper().replace("T", "U")


def reverse_complement(rna: str) -> str:
    return rna.translate(_COMPLEMENT)[::-1]


class Compartment(Enum):
    """Where a replicon lives, which decides what a name such as "16S" means."""

    MITOCHONDRION = "mitochondrion"
    PLASTID = "plastid"
    OTHER = "other"


class Part(NamedTuple):
    """A half-open stretch, whose `stop` may pass the origin. `strand` is 0 if unknown."""

    start: int
    stop: int
    strand: int

    @property
    def size(self) -> int:
        return self.stop - self.start

    @property
    def middle(self) -> float:
        return (self.start + self.stop) / 2


# This makes a Part of a tuple three times faster than the constructor does.
_as_part: Callable[[tuple[int, int, int]], Part] = partial(tuple.__new__, Part)
_START, _STOP = itemgetter(0), itemgetter(1)


@dataclass(slots=True)
class Feature:
    """`type` and the qualifiers' keys are in lower case, and `parts` in reading order."""

    type: str
    parts: list[Part]
    qualifiers: dict[str, list[str]]

    def values(self, *keys: str) -> list[str]:
        return [value for key in keys for value in self.qualifiers.get(key, ()) if value]

    def first(self, *keys: str) -> str:
        for key in keys:
            if values := self.qualifiers.get(key):
                return values[0] or "".join(self.values(*keys)[:1])
        return ""

    @property
    def size(self) -> int:
        return sum(map(_STOP, self.parts)) - sum(map(_START, self.parts))


@dataclass(slots=True)
class Row:
    """A line of GFF3 or GTF, which may be only a piece of a feature. `number` is the line's.

    A vertebrate has millions, so the last column stays `text` until its replicon's genes are made.
    """

    number: int
    type: str
    part: Part
    text: str
    parse: Callable[[int, str], dict[str, list[str]]]
    # The starts and stops of later lines that only add an exon to this one.
    more: "array[int] | None" = None

    def feature(self) -> Feature:
        parts = [self.part]
        if self.more:
            bounds = iter(self.more)
            parts += map(_as_part, zip(bounds, bounds, repeat(self.part.strand), strict=False))
        return Feature(self.type, parts, self.parse(self.number, self.text))


@dataclass(eq=False, slots=True)
class Gene:
    """One gene, however many features describe it."""

    kind: str
    feature: Feature
    pseudo: bool
    # The exons that stand for the gene: all of them, unless it is trans-spliced.
    exons: list[Part]
    name: str = ""
    # A name such as a locus tag is not comparable: no other genome can be expected to share it.
    comparable: bool = True
    amino_acid: str = ""
    # Under `families`, what the genome calls the gene in place of `name`.
    family: str = ""

    @property
    def strand(self) -> int:
        return self.exons[0].strand or 1

    @property
    def span(self) -> str:
        """The gene's place, for messages."""
        return f"{min(e.start for e in self.exons) + 1}..{max(e.stop for e in self.exons)}"


@dataclass(eq=False)
class Replicon:
    """One annotated molecule or contig."""

    id: str
    # The file and line, for messages.
    place: str
    length: int = 0
    circular: bool = False
    sequence: str = ""
    description: str = ""
    partial: bool = False
    # A GenBank or EMBL record's own name, besides its accession.
    locus: str = ""
    aliases: list[str] = field(default_factory=list)
    # The qualifiers of the whole molecule: organism, strain, organelle, plasmid, ...
    source: dict[str, str] = field(default_factory=dict)
    features: list[Feature] = field(default_factory=list)
    # A format that spreads a feature over lines reports these, and the attribute that ties them.
    # The gene stage joins them into `features`.
    rows: list[Row] = field(default_factory=list)
    tied_by: Literal["parent", "gene_id"] = "parent"
    # Whether the file has CDS rows, so that a transcript without any is not known to code.
    marks_coding: bool = False
    genes: list[Gene] = field(default_factory=list)
    compartment: Compartment = Compartment.OTHER

    def position(self, gene: Gene) -> float:
        """The middle of the first exon.

        Unlike the lowest coordinate, it orders overlapping genes, and a gene inside another's
        intron, alike whichever strand was deposited.
        """
        return gene.exons[0].middle % self.length

    def bases(self, gene: Gene) -> tuple[int, int]:
        """From the gene's lowest base to its highest; across the origin, `stop` passes `length`."""
        exons = gene.exons[:: gene.strand]
        start, stop = min(exon.start for exon in exons), max(exon.stop for exon in exons)
        if exons[-1].stop <= exons[0].start:
            start, stop = exons[0].start, exons[-1].stop + self.length
        turns = start - start % self.length
        return start - turns, stop - turns

    def transcript(self, parts: list[Part]) -> str:
        """The spliced RNA, or nothing if the record has no sequence."""
        pieces = []
        for start, stop, strand in parts if self.sequence else ():
            rna = as_rna(self.sequence[start:stop] + self.sequence[: max(0, stop - self.length)])
            pieces.append(reverse_complement(rna) if strand < 0 else rna)
        return "".join(pieces)

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: " + cause)

    def warn(self, note: str) -> None:
        warn(f"{self.place}: " + note)


@lru_cache(256)
def is_gene_type(type: str) -> bool:
    return type in ("gene", "pseudogene") or type.endswith("_gene")


def is_spliced_type(type: str) -> bool:
    """Whether the CDS rows under a feature of this type are pieces of one protein."""
    return type.endswith(("rna", "transcript", "_segment"))


def extent(parts: list[Part]) -> tuple[int, int]:
    return parts[0][:2] if len(parts) == 1 else (min(map(_START, parts)), max(map(_STOP, parts)))


def share_an_exon(a: list[Part], b: list[Part]) -> bool:
    """Whether two exons overlap by more than half of the shorter, as those of isoforms do."""
    return any(
        2 * (min(x.stop, y.stop) - max(x.start, y.start)) > min(x.size, y.size)
        for x in a
        for y in b
        if x.start < y.stop and y.start < x.stop
    )


def is_transcript_type(type: str) -> bool:
    return type in ("mrna", "transcript")


def may_be_gene(type: str) -> bool:
    """Whether a feature of this type bears on the gene order."""
    return bool(is_gene_type(type) or product_kind(type))


@lru_cache(256)
def product_kind(type: str) -> str:
    type = type.removeprefix("pseudogenic_")
    if type in ("cds", "trna", "rrna", "tmrna"):
        return type
    is_noncoding = type.endswith("rna") and type not in ("mrna", "precursor_rna")
    return "ncrna" if is_noncoding else ""


def replicon_in(replicons: dict[str, Replicon], name: str, file: TextFile, line: int) -> Replicon:
    if name not in replicons:
        replicons[name] = Replicon(name, file.place(line), aliases=[name])
    return replicons[name]


def measure(replicon: Replicon) -> None:
    """Take the furthest annotated base for the length, in a format that does not state it."""
    parts = (part for feature in replicon.features for part in feature.parts)
    replicon.length = max((max(part.start + 1, part.stop) for part in parts), default=1)


def lay_across_origin(replicon: Replicon, feature: Feature, part: Part) -> None:
    """Place a feature whose `part` stops below its start, as MITOS writes one across the origin."""
    replicon.circular = True
    feature.parts = [part._replace(stop=part.stop + replicon.length)]
