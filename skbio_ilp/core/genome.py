"""Gene orders."""

import re
from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import MISSING, dataclass, field, fields
from itertools import chain, compress, islice, pairwise
from numbers import Integral
from operator import index
from typing import Any, Literal, TypeAlias

import numpy as np

from .advice import Placeholder, command, option
from .arguments import brief, check_flag, check_optional_flag
from .errors import InputError

GenomeLike: TypeAlias = "Genome | str | Iterable[int | str]"
Positions: TypeAlias = tuple[tuple[int, int], ...] | None
#: Pairs of a kind, such as "organism", and the name of that kind.
OtherNames: TypeAlias = tuple[tuple[str, str], ...]
Part: TypeAlias = tuple[str | None, int, bool]

_TERMINATOR = re.compile(r"(?<!\S)([|)])(?!\S)")


def flip(gene: str) -> str:
    """The same gene on the other strand."""
    return gene[1:] if gene[0] == "-" else "-" + gene


def bare(gene: str) -> str:
    """The gene's name without its strand."""
    return gene.removeprefix("-")


def has_reverse_strand(genes: Iterable[str]) -> bool:
    """An inverted copy carries signs even if the input had none."""
    return any(gene[0] == "-" for gene in genes)


@dataclass(frozen=True)
class Resolution:
    """The least span of a genome's synteny blocks, and the share of it that they cover, 0 to 1."""

    size: int
    unit: Literal["markers", "bases"]
    coverage: float


@dataclass(frozen=True, init=False)
class Chromosome:
    """The order of the genes on one chromosome, plasmid or contig of a `Genome`. Immutable.

    Parameters
    ----------
    genes : iterable of int or str, or str
        As for `Genome`.
    name : str, optional
    circular : bool, default False
    positions : iterable of (int, int), optional
        The first base of each gene and the base after its last, counted from 0. A gene across
        the origin of a circle ends beyond the circle's length.

    Attributes
    ----------
    genes : tuple of str
    """

    genes: tuple[str, ...]
    name: str | None
    circular: bool
    positions: Positions = field(compare=False, repr=False)
    _signed: bool = field(compare=False, repr=False)
    _length: int = field(default=0, compare=False, repr=False)

    def __init__(
        self,
        genes: GenomeLike,
        name: str | None = None,
        *,
        circular: bool = False,
        positions: Iterable[tuple[int, int]] | None = None,
    ) -> None:
        whole = as_genome(genes, "genes")
        if whole.chromosome_count > 1:
            raise InputError(f"genes holds {whole.chromosome_count} chromosomes, not one")
        spans = whole.positions if positions is None else _check_positions(positions, len(whole))
        circular = check_flag("circular", circular) or whole.circular
        made = checked_chromosome(whole.genes, _check_name(name), circular, spans, whole.signed)
        vars(self).update(vars(made), _length=lengths_of(whole)[0] if positions is None else 0)

    def __len__(self) -> int:
        return len(self.genes)

    def __iter__(self) -> Iterator[str]:
        return iter(self.genes)

    def __str__(self) -> str:
        return " ".join((*self.genes, ")" if self.circular else "|"))


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Genome:
    """The order of the genes on one chromosome or on several. Immutable.

    Parameters
    ----------
    genes : iterable of int or str, or str
        Gene names or numbers, or one space-separated string of them. A leading ``-`` marks the
        reverse strand; a leading ``+`` is allowed. In a string, ``|`` ends a linear chromosome
        and ``)`` a circular one.
    name : str, optional
    circular : bool, default False
        Of a single chromosome; several keep their own.
    signed : bool, optional
        Whether strands are known. By default, whether any gene carries a sign. False drops them.
    partial : bool, optional
        Whether only part of the genome is known, so that a missing gene is unknown and not lost.
        By default it is not, unless `genes` is a partial `Genome`.

    Attributes
    ----------
    genes : tuple of str
        Such as ``("cox1", "-nad6")``; those of all chromosomes, one after another.
    chromosomes : tuple of Chromosome
    circular : bool
        Whether every chromosome is circular.
    positions : tuple of (int, int) or None
        Each gene's bases on its chromosome, if they are known.
    other_names : tuple of (str, str)
        What else `read_genomes` found it called, such as ``("organism", "Homo sapiens")``.
    resolution : object or None
        For a genome of `synteny_blocks`, their least ``size``, its ``unit`` (``"markers"`` or
        ``"bases"``) and their ``coverage`` of this genome, from 0 to 1.

    Examples
    --------
    >>> genome = Genome("cox1 -nad6 +cob", "example")
    >>> genome.genes, genome.signed
    (('cox1', '-nad6', 'cob'), True)
    >>> [len(chromosome) for chromosome in Genome("a -b c | d e )").chromosomes]
    [3, 2]
    """

    genes: tuple[str, ...]
    name: str | None
    circular: bool
    signed: bool
    partial: bool = False
    positions: Positions = field(default=None, init=False)
    other_names: OtherNames = field(default=(), init=False)
    resolution: Resolution | None = field(default=None, init=False)
    # This is empty for one chromosome without a name; `parts_of` reads it.
    _parts: tuple[Part, ...] = field(default=(), init=False)
    # These are the chromosomes' lengths in bases, if any is known; `lengths_of` reads them.
    _lengths: tuple[int, ...] = field(default=(), init=False)
    # This many chromosomes were left out in reading, although the caller chose none.
    _unread: int = field(default=0, init=False)

    def __init__(
        self,
        genes: GenomeLike,
        name: str | None = None,
        *,
        circular: bool = False,
        signed: bool | None = None,
        partial: bool | None = None,
    ) -> None:
        whole = as_genome(genes, "genes")
        if check_optional_flag("partial", partial) is not None:
            whole = altered(whole, partial=bool(partial))
        signed = check_optional_flag("signed", signed)
        circular = check_flag("circular", circular)
        if whole.chromosome_count > 1 or not isinstance(genes, Genome):
            circular = whole.circular or (circular and whole.chromosome_count == 1)
        vars(self).update(vars(whole), name=_check_name(name), circular=circular)
        if signed is not None:
            vars(self).update(signed=signed)
        if whole.signed and signed is False:
            vars(self).update(genes=tuple(map(bare, whole.genes)))

    @classmethod
    def from_chromosomes(
        cls,
        chromosomes: Iterable["Chromosome | GenomeLike"],
        name: str | None = None,
        *,
        signed: bool | None = None,
        partial: bool = False,
    ) -> "Genome":
        """Build a genome of several chromosomes. Those without genes are left out.

        Parameters
        ----------
        chromosomes : iterable of Chromosome
            A list or a string of genes stands for a linear chromosome.
        name, signed, partial
            As for `Genome`.

        Returns
        -------
        Genome

        Examples
        --------
        >>> print(Genome.from_chromosomes(["a -b", Chromosome("c d", circular=True)]))
        a -b | c d )
        """
        if isinstance(chromosomes, str | Chromosome) or not isinstance(chromosomes, Iterable):
            raise TypeError(f"chromosomes must be a list of chromosomes, not {brief(chromosomes)}")
        own = [each if isinstance(each, Chromosome) else Chromosome(each) for each in chromosomes]
        whole = joined(own, signed=any(chromosome._signed for chromosome in own))
        return cls(whole, name, circular=whole.circular, signed=signed, partial=partial)

    @property
    def chromosome_count(self) -> int:
        return len(self._parts) or 1

    @property
    def chromosomes(self) -> tuple[Chromosome, ...]:
        found, start = [], 0
        for (name, size, circular), length in zip(parts_of(self), lengths_of(self), strict=True):
            span, start = slice(start, start + size), start + size
            positions = self.positions and self.positions[span]
            found.append(
                checked_chromosome(self.genes[span], name, circular, positions, self.signed, length)
            )
        return tuple(found)

    def _key(self) -> tuple[object, ...]:
        shape = tuple(part[1:] for part in parts_of(self))
        return self.genes, self.name, self.signed, shape, self.partial

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Pickles of earlier releases lack the fields that have defaults.
        vars(self).update(_DEFAULTS, **state)

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Genome) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __len__(self) -> int:
        return len(self.genes)

    def __iter__(self) -> Iterator[str]:
        return iter(self.genes)

    def __repr__(self) -> str:
        name, signed = f"name={self.name!r}", f"signed={self.signed}"
        signed += ", partial=True" * self.partial
        if self.chromosome_count > 1:
            return f"Genome.from_chromosomes({self.chromosomes}, {name}, {signed})"
        return f"Genome(genes={self.genes}, {name}, circular={self.circular}, {signed})"

    def __str__(self) -> str:
        return " ".join(map(str, self.chromosomes) if self.chromosome_count > 1 else self.genes)


_DEFAULTS = {own.name: own.default for own in fields(Genome) if own.default is not MISSING}
_FIELDS = frozenset(own.name for own in fields(Genome))


def checked_genome(
    genes: Iterable[str], name: str | None = None, *, circular: bool, signed: bool
) -> Genome:
    """Build one chromosome from genes that came out of other genomes, without parsing them."""
    genome = object.__new__(Genome)
    vars(genome).update(_DEFAULTS, genes=tuple(genes), name=name, circular=circular, signed=signed)
    return genome


def checked_chromosome(
    genes: Iterable[str],
    name: str | None,
    circular: bool,
    positions: Positions = None,
    signed: bool = True,
    length: int = 0,
) -> Chromosome:
    """Build a chromosome from genes that came out of other genomes, without parsing them."""
    made = object.__new__(Chromosome)
    vars(made).update(genes=tuple(genes), name=name, circular=circular, positions=positions)
    vars(made).update(_signed=signed, _length=length)
    return made


def joined(chromosomes: Iterable[Chromosome], name: str | None = None, *, signed: bool) -> Genome:
    """The genome of those chromosomes that have genes."""
    given = list(chromosomes)
    kept = [chromosome for chromosome in given if chromosome.genes] or given[:1]
    circular = bool(kept) and all(chromosome.circular for chromosome in kept)
    genome = checked_genome(chain.from_iterable(kept), name, circular=circular, signed=signed)
    if len(kept) > 1 or any(chromosome.name for chromosome in kept):
        vars(genome).update(_parts=tuple((own.name, len(own), own.circular) for own in kept))
    if kept and all(chromosome.positions for chromosome in kept):
        vars(genome).update(positions=tuple(chain(*(own.positions or () for own in kept))))
        vars(genome).update(_lengths=tuple(own._length for own in kept))
    return genome


def parts_of(genome: Genome) -> tuple[Part, ...]:
    """The name, the number of genes and the topology of each chromosome."""
    if len(genome._parts) > 1:
        return genome._parts
    return ((genome._parts[0][0] if genome._parts else None, len(genome), genome.circular),)


def lengths_of(genome: Genome) -> tuple[int, ...]:
    """The bases of each chromosome, or 0 where they are unknown."""
    known = len(genome._lengths) == genome.chromosome_count
    return genome._lengths if known else (0,) * genome.chromosome_count


def end_bases(genome: Genome) -> list[tuple[int, int]]:
    """The base at each gene's left end and at its right end, as the genome is written, from 0.

    A circle that was turned to start at dnaA may be written against its record's direction.
    """
    found = []
    for own in genome.chromosomes:
        spans = own.positions or ()
        steps = pairwise(spans + spans[: own.circular])
        backwards = sum((after < before) - (after > before) for before, after in steps) > 0
        for start, stop in spans:
            last = max(start, stop - 1)
            ends = (start % own._length, last % own._length) if own._length else (start, last)
            found.append(ends[::-1] if backwards else ends)
    return found


def altered(genome: Genome, **values: object) -> Genome:
    """A copy with other values in some fields. New genes must be as many as the old."""
    if unknown := values.keys() - _FIELDS:
        raise TypeError(f"a Genome has no field {', '.join(sorted(unknown))}")
    copy = object.__new__(Genome)
    vars(copy).update(vars(genome), **values)
    return copy


def with_topology(genome: Genome, circular: bool) -> Genome:
    """A copy with every chromosome circular, or every one linear."""
    parts = tuple((name, size, circular) for name, size, _ in genome._parts)
    return altered(genome, circular=circular, _parts=parts)


def keeping(genome: Genome, kept: Iterable[bool]) -> Genome:
    """A copy without the genes that are marked False, or the chromosomes that are left empty."""
    marks, chromosomes = iter(kept), []
    for own in genome.chromosomes:
        here = list(islice(marks, len(own)))
        positions = own.positions and tuple(compress(own.positions, here))
        genes = compress(own.genes, here)
        chromosomes.append(
            checked_chromosome(genes, own.name, own.circular, positions, length=own._length)
        )
    rest = joined(chromosomes, genome.name, signed=genome.signed)
    return altered(
        rest, partial=genome.partial, other_names=genome.other_names, resolution=genome.resolution
    )


def as_genome(value: GenomeLike, argument: str) -> Genome:
    """Accept anything that stands for a genome; errors name `argument`."""
    if isinstance(value, Genome):
        return value
    if isinstance(value, Chromosome):
        return joined([value], signed=value._signed)
    if isinstance(value, str) and len(pieces := _TERMINATOR.split(value)) > 1:
        parsed = [_parse_genes(piece, argument) for piece in pieces[::2]]
        chromosomes = (
            checked_chromosome(genes, None, terminator == ")")
            for (genes, _), terminator in zip(parsed, [*pieces[1::2], "|"], strict=True)
        )
        return joined(chromosomes, signed=any(signed for _, signed in parsed))
    genes, signed = _parse_genes(value, argument)
    return checked_genome(genes, circular=False, signed=signed)


def as_one_chromosome(value: GenomeLike, argument: str) -> Genome:
    """Accept anything that stands for a genome of one chromosome; errors name `argument`."""
    genome = as_genome(value, argument)
    if genome.chromosome_count > 1:
        raise InputError(
            f"{genome.name or argument} has {genome.chromosome_count} chromosomes, and this model "
            "takes one. Read one with "
            + option("chromosome", Placeholder("N"), "read_genomes")
            + ", or compare whole genomes under the DCJ model: use "
            + command("dcj", "sort_by_dcj")
            + ", "
            + option("metric", "dcj")
            + " or "
            + option("model", "dcj")
        )
    return genome


def _check_name(name: object) -> str | None:
    if name is not None and not isinstance(name, str):
        raise TypeError(f"name must be a string, not {brief(name)}")
    return name


def _check_positions(positions: Iterable[tuple[int, int]], count: int) -> Positions:
    try:
        spans = tuple((index(start), index(stop)) for start, stop in positions)
    except (TypeError, ValueError):
        raise TypeError(f"positions must be pairs of integers, not {brief(positions)}") from None
    if len(spans) != count:
        raise InputError(f"positions has {len(spans)} entries for {count} genes")
    if wrong := [(start, stop) for start, stop in spans if not 0 <= start <= stop]:
        raise InputError(f"positions holds {wrong[0]}, but needs 0 <= start <= stop")
    return spans


def _parse_genes(genes: object, argument: str) -> tuple[tuple[str, ...], bool]:
    """Return the genes without plus signs, and whether any carried a sign."""
    if isinstance(genes, str):
        genes = genes.split()
    elif isinstance(genes, np.ndarray):
        genes = genes.tolist()
    if not isinstance(genes, Iterable) or isinstance(genes, bytes | bytearray | Mapping | Set):
        raise TypeError(
            f"{argument} must be a Genome, a list of gene names or numbers, or a space-separated "
            f"string, not {brief(genes)}"
        )
    words = [str(gene) if type(gene) is int else _parse_gene(gene, argument) for gene in genes]
    has_signs = any(word[0] in "+-" for word in words)
    return tuple([word.removeprefix("+") for word in words]), has_signs


def _parse_gene(gene: object, argument: str) -> str:
    if isinstance(gene, str):
        word = gene.strip().replace("\N{MINUS SIGN}", "-")
        name = word[1:] if word.startswith(("+", "-")) else word
        if not name or name[0] in "+-" or name[0].isspace():
            raise InputError(
                f"{argument} holds {brief(gene)}, which is not a gene: write a name with at most "
                "one sign directly before it"
            )
        return word
    if isinstance(gene, Integral) and not isinstance(gene, bool):
        return str(int(gene))
    raise TypeError(f"{argument} must hold gene names or integers, not {brief(gene)}")


def same_order(a: Genome, b: Genome, *, signed: bool, circular: bool) -> bool:
    """Whether two genomes are one order; circular ones up to rotation and reflection."""
    first, second = (a.genes, b.genes) if signed else (tuple(map(bare, g)) for g in (a, b))
    if first == second:
        return True
    if not circular or len(first) != len(second):
        return False
    mirrored = tuple(map(flip, first[::-1])) if signed else first[::-1]
    return any(
        order[start:] + order[:start] == second
        for order in (first, mirrored)
        for start, gene in enumerate(order)
        if gene == second[0]
    )
