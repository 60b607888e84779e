"""Finding the genome that a name stands for."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from ...core.arguments import brief, listing
from ...core.errors import InputError
from ...core.genome import Genome
from .known import file_stem

_VERSION = re.compile(r"(?<=\w)\.\d+$")


def _plain(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).replace("_", " ").split())


def _loose(name: str) -> str:
    """A name without case and punctuation, which tree programs often replace."""
    return " ".join(re.findall(r"\w+", _plain(name).casefold()))


def _own(genome: Genome) -> list[str]:
    return [genome.name or ""]


def _of_kind(*kinds: str) -> Callable[[Genome], list[str]]:
    return lambda genome: [name for kind, name in genome.other_names if kind in kinds]


def _all(genome: Genome) -> Iterator[str]:
    yield from _own(genome)
    yield from (name for _, name in genome.other_names)
    for versioned in _of_kind("accession", "assembly")(genome):
        yield _VERSION.sub("", versioned)
        for organism in _of_kind("organism")(genome):
            for accession in (versioned, _VERSION.sub("", versioned)):
                yield from (f"{organism} {accession}", f"{accession} {organism}")


class _Way(NamedTuple):
    """A way to match: which names of a genome count, and how they and the sought name are keyed."""

    names_of: Callable[[Genome], Iterable[str]]
    key: Callable[[str], str]
    sought_key: Callable[[str], str]


# The ways are tried in this order, from the surest to the loosest.
_WAYS = (
    _Way(_own, str, str),
    _Way(_own, _plain, _plain),
    _Way(_all, _plain, _plain),
    _Way(_all, _loose, _loose),
    _Way(_of_kind("accession"), str, lambda name: _VERSION.sub("", name)),
    _Way(_of_kind("file"), str, file_stem),
)


class NameIndex:
    """Finds genomes by any of their names, and returns their places in the list."""

    def __init__(self, genomes: Sequence[Genome]) -> None:
        self._genomes = genomes
        self._tables: dict[int, dict[str, list[int]]] = {}

    def _found(self, name: str, way: int) -> list[int]:
        names_of, key, sought = _WAYS[way]
        if way not in self._tables:
            table = self._tables[way] = defaultdict(list)
            for place, genome in enumerate(self._genomes):
                for own in set(map(key, names_of(genome))) - {""}:
                    table[own].append(place)
        return self._tables[way].get(sought(name), [])

    def candidates(self, name: str) -> list[int]:
        """The genomes that match this name, in the surest way in which any genome matches."""
        return next(filter(None, (self._found(name, way) for way in range(len(_WAYS)))), [])

    def find(self, name: str, asked_by: str) -> int:
        """The one genome of this name; an error begins with the option that `asked_by` names."""
        places = self.candidates(name)
        if len(places) == 1:
            return places[0]
        names = [genome.name for genome in self._genomes]
        if places:
            raise InputError(
                asked_by + f": several genomes go by {brief(name)}; name one of "
                f"{listing(names[place] for place in places)}"
            )
        near = self.nearest(name)
        hint = f"did you mean {' or '.join(near)}?" if near else f"the input holds {listing(names)}"
        raise InputError(asked_by + f": no genome is called {brief(name)}; {hint}")

    def pair_off(self, names: Sequence[str]) -> dict[str, int]:
        """Match names with genomes one to one. A name that is ambiguous or unknown is left out."""
        matched: dict[str, int] = {}
        for way in range(len(_WAYS)):
            taken = set(matched.values())
            if len(taken) == len(self._genomes):
                break
            free = {
                name: [place for place in self._found(name, way) if place not in taken]
                for name in names
                if name not in matched
            }
            sure = {name: places[0] for name, places in free.items() if len(places) == 1}
            claims = Counter(sure.values())
            matched |= {name: place for name, place in sure.items() if claims[place] == 1}
        return matched

    def nearest(self, name: str, likeness: float = 0.6) -> list[str]:
        """Up to two names, of any kind, that may have been meant."""
        known = {
            _loose(own): own
            for genome in self._genomes
            for own in (*dict(genome.other_names).values(), *_own(genome))
        }
        return [known[key] for key in get_close_matches(_loose(name), known, 2, likeness)]
