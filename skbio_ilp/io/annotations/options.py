"""What the user can choose about reading genomes."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from ...core.advice import joined, option
from ...core.arguments import brief, check_choice, check_flag, check_integer, check_optional_flag
from ...core.errors import InputError
from ...core.genome import Genome
from ..output import Destination
from ..source import Source, is_source
from .features import Gene

PartialNames: TypeAlias = bool | str | Iterable[str] | None
DoubledNames: TypeAlias = str | Iterable[str] | Callable[[Sequence[Genome]], Iterable[str]]

FEATURES = ("cds", "trna", "rrna", "ncrna", "tmrna", "gene")
DEFAULT_FEATURES = ("cds", "trna", "rrna")
TRNA_NAMES = ("amino-acid", "anticodon")
INVERTED_REPEAT = ("both", "one")
ALL_CHROMOSOMES = "all"


class _Default(str):
    """A default that can be told from the same word passed by a caller, by its identity."""


DEFAULT_TRNA_NAMES = _Default("amino-acid")
DEFAULT_COPIES = _Default("both")


@dataclass(kw_only=True)
class ReadOptions:
    """The arguments of `read_genomes`, which describes them, with what they imply filled in."""

    format: str | None
    signed: bool | None
    circular: bool | None
    chromosome: str | int | None
    split_records: bool
    features: str | Iterable[str]
    synonyms: Mapping[str, str] | Source | None
    trna_names: str
    inverted_repeat: str
    plastome: bool
    pseudogenes: bool
    normalise_names: bool
    families: Any
    families_out: Destination | None
    partial: PartialNames
    name_by: str | None
    rename: Mapping[str, str] | Source | None
    exclude: str | Iterable[str] | None
    expect_strands: bool
    blocks: int | str | None
    doubled: DoubledNames
    #: The size and the unit that `blocks` stands for.
    resolution: tuple[int, str] | None = field(init=False, default=None)
    #: The options for choosing and naming genes that the user set. Only annotations can obey them.
    gene_options: list[str] = field(init=False)

    def __post_init__(self) -> None:
        for name in ("signed", "circular"):
            setattr(self, name, check_optional_flag(name, getattr(self, name)))
        for name in (
            "plastome",
            "pseudogenes",
            "normalise_names",
            "expect_strands",
            "split_records",
        ):
            setattr(self, name, check_flag(name, getattr(self, name)))
        check_choice("trna_names", self.trna_names, TRNA_NAMES)
        check_choice("inverted_repeat", self.inverted_repeat, INVERTED_REPEAT)
        self.chromosome = _checked_chromosome(self.chromosome)
        if self.blocks is not None:
            from ...blocks.api import parse_resolution

            self.resolution = parse_resolution(self.blocks)
            if self.chromosome is None:
                self.chromosome = ALL_CHROMOSOMES
        elif self.doubled:
            raise InputError(option("doubled") + " applies only with " + option("blocks", 5))
        if self.split_records and self.chromosome not in (None, ALL_CHROMOSOMES):
            raise InputError(
                option("split_records", True)
                + " makes a genome of every record, so there is none to choose; leave out "
                + option("chromosome")
            )
        table = self.synonyms
        if not (table is None or isinstance(table, Mapping) or is_source(table)):
            raise TypeError(f"synonyms must be a mapping or a path, not {brief(table)}")
        if self.families is None and self.families_out is not None:
            raise InputError(
                option("families_out")
                + " needs families, such as "
                + option("families", "similarity")
            )
        only_proteins = self.families is not None and self.features is DEFAULT_FEATURES
        self.features = _checked_features(self.features)
        given = {
            "features": set(self.features) != set(DEFAULT_FEATURES),
            "synonyms": self.synonyms is not None,
            "trna_names": self.trna_names != DEFAULT_TRNA_NAMES and not self.plastome,
            "inverted_repeat": self.inverted_repeat != DEFAULT_COPIES and not self.plastome,
            "plastome": self.plastome,
            "pseudogenes": self.pseudogenes,
        }
        self.gene_options = [name for name, is_given in given.items() if is_given]
        if only_proteins:
            self.features = ("cds",)
        if self.plastome:
            self.circular = self.circular is not False
            if self.trna_names is DEFAULT_TRNA_NAMES:
                self.trna_names = "anticodon"
            if self.inverted_repeat is DEFAULT_COPIES:
                self.inverted_repeat = "one"

    @property
    def needs_strands(self) -> bool:
        """Blocks take their direction from the order of their markers."""
        return self.signed is not False and self.blocks is None

    def keeps(self, gene: Gene) -> bool:
        is_wanted = gene.kind in self.features or "gene" in self.features
        return is_wanted and (self.pseudogenes or not gene.pseudo)


def not_applying(names: list[str]) -> str:
    """Say that the options of these names do not apply."""
    return joined(" and ", map(option, names)) + f" {'do' if names[1:] else 'does'} not apply"


def _checked_chromosome(value: str | int | None) -> str | int | None:
    if isinstance(value, str):
        return ALL_CHROMOSOMES if value.strip().lower() == ALL_CHROMOSOMES else value
    return None if value is None else check_integer("chromosome", value, least=1)


def _checked_features(value: object) -> tuple[str, ...]:
    words = value.replace(",", " ").split() if isinstance(value, str) else value
    if not isinstance(words, Iterable):
        raise TypeError(f"features must be a string or a list of strings, not {brief(value)}")
    features = tuple(
        check_choice("each of features", word.lower() if isinstance(word, str) else word, FEATURES)
        for word in words
    )
    if not features:
        raise InputError(f"features is empty; choose from {', '.join(FEATURES)}")
    return features
