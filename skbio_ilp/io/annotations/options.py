"""What the user can choose about reading annotations."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from ...core.arguments import brief, check_choice, check_flag
from ...core.errors import InputError
from ..source import Source, is_source
from .features import Gene

FEATURES = ("cds", "trna", "rrna", "ncrna", "tmrna", "gene")
DEFAULT_FEATURES = ("cds", "trna", "rrna")
TRNA_NAMES = ("amino-acid", "anticodon")
INVERTED_REPEAT = ("both", "one")
ALL_CHROMOSOMES = "all"


class _Default(str):
    """Equal to the word that a caller may pass, but never the same object."""


DEFAULT_TRNA_NAMES = _Default("amino-acid")
DEFAULT_COPIES = _Default("both")


@dataclass(frozen=True)
class Options:
    """The options of `read_genomes` that bear on annotations, which describes them.

    A true `circular` lets a bacterium start at dnaA although its record does not call it circular.
    """

    features: str | Iterable[str] = DEFAULT_FEATURES
    synonyms: Mapping[str, str] | Source | None = None
    trna_names: str = "amino-acid"
    inverted_repeat: str = "both"
    plastome: bool = False
    pseudogenes: bool = False
    normalise_names: bool = False
    chromosome: str | int | None = None
    circular: bool | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "features", _checked_features(self.features))
        check_choice("trna_names", self.trna_names, TRNA_NAMES)
        check_choice("inverted_repeat", self.inverted_repeat, INVERTED_REPEAT)
        check_flag("pseudogenes", self.pseudogenes)
        check_flag("normalise_names", self.normalise_names)
        table = self.synonyms
        if not (table is None or isinstance(table, Mapping) or is_source(table)):
            raise TypeError(f"synonyms must be a mapping or a path, not {brief(table)}")

    def given_flags(self) -> list[str]:
        """The flags for choosing and naming genes that depart from their defaults."""
        flags = {
            "--features": set(self.features) != set(DEFAULT_FEATURES),
            "--synonyms": self.synonyms is not None,
            "--trna-names": self.trna_names != "amino-acid" and not self.plastome,
            "--inverted-repeat": self.inverted_repeat != "both" and not self.plastome,
            "--plastome": self.plastome,
            "--pseudogenes": self.pseudogenes,
        }
        return [flag for flag, is_given in flags.items() if is_given]

    def keeps(self, gene: Gene) -> bool:
        is_wanted = gene.kind in self.features or "gene" in self.features
        return is_wanted and (self.pseudogenes or not gene.pseudo)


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
