"""Naming genomes as the user asks, by a kind of name or from a table, and leaving some out."""

import csv
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence

from ...core.advice import option
from ...core.arguments import brief, check_choice, listing
from ...core.errors import InputError
from ...core.genome import Genome, altered
from ..source import Source, TextFile, is_source, read_text, warn
from .known import NAME_KINDS, also_called
from .matching import NameIndex

_RENAMED = "former"
_NAME_BY = option("name_by")
_RENAME = option("rename")
_EXCLUDE = option("exclude")

_DELIMITERS = "\t;, "
_LINE = "a genome's name, then its new name, with a tab or a comma between them"


class Naming:
    """Applies the options `name_by`, `rename` and `exclude`, which `read_genomes` describes."""

    def __init__(
        self,
        name_by: str | None,
        rename: Mapping[str, str] | Source | None,
        exclude: str | Iterable[str] | None,
    ) -> None:
        self._kind = None if name_by is None else check_choice("name_by", name_by, NAME_KINDS)
        if isinstance(rename, Mapping):
            if not all(isinstance(own, str) and own.strip() for own in (*rename, *rename.values())):
                raise TypeError(f"rename must map names to names, not {brief(rename)}")
        elif not (rename is None or is_source(rename)):
            raise TypeError(f"rename must be a mapping or a path, not {brief(rename)}")
        self._table = rename if rename is None or isinstance(rename, Mapping) else read_text(rename)
        names = [] if exclude is None else [exclude] if isinstance(exclude, str) else exclude
        self._unwanted = list(names) if isinstance(names, Iterable) else [names]
        if not all(isinstance(name, str) for name in self._unwanted):
            raise TypeError(f"exclude must be a name or a list of names, not {brief(exclude)}")

    def excluded(self, genomes: Sequence[Genome]) -> set[int]:
        """The places of the genomes to leave out. Only their names are needed, not their genes."""
        if not self._unwanted:
            return set()
        index = NameIndex(self._called(genomes)[0])
        places = {index.find(name, _EXCLUDE) for name in self._unwanted}
        if len(places) == len(genomes):
            raise InputError(_EXCLUDE + " leaves no genome")
        return places

    def applied(self, genomes: Sequence[Genome]) -> list[Genome]:
        """The genomes that stay, under their new names. Their old names still find them."""
        excluded = self.excluded(genomes)
        called, spare = self._called(genomes, excluded)
        kept = [place for place in range(len(genomes)) if place not in excluded]
        counts = Counter(called[place].name for place in kept)
        changed = [called[place] for place in kept if called[place].name != genomes[place].name]
        if repeated := {genome.name for genome in changed if counts[genome.name] > 1}:
            raise InputError(
                (_RENAME if self._table else _NAME_BY) + " gives several genomes one name: "
                f"{listing(sorted(map(brief, repeated)))}; give each a name of its own"
            )
        known = [genomes[place] for place in kept]
        if self._kind and (lacking := [g.name for g in known if not _name_of(g, self._kind)]):
            warn(f"no {self._kind} is given for {listing(lacking)}; choose a name with " + _RENAME)
        missed = [called[at].name for at in kept if not _name_of(called[at], _RENAMED)]
        if spare and missed:
            warn(
                _RENAME + f": no genome is called {listing(map(brief, spare), 4)}, and no new name "
                f"is given for {listing(missed, 4)}; check the spelling"
            )
        return [called[place] for place in kept]

    def _called(
        self, genomes: Sequence[Genome], excluded: Collection[int] = ()
    ) -> tuple[list[Genome], list[str]]:
        """The genomes under their new names, and the names in the table that fit no genome."""
        called = _named_by(genomes, self._kind, excluded) if self._kind else list(genomes)
        if self._table is None:
            return called, []
        index, table = NameIndex(called), self._table
        if not isinstance(table, Mapping):
            table = _read_new_names(table, index)
        # One table may serve several studies, but one that fits none of these genomes is a mistake.
        olds = [old for old in table if index.candidates(old)] or list(table)
        news: dict[int, str] = {}
        for old in olds:
            place = index.find(old, _RENAME)
            if news.setdefault(place, table[old]) != table[old]:
                raise InputError(
                    _RENAME + f" calls {called[place].name} both {brief(news[place])} and "
                    f"{brief(table[old])}; keep one"
                )
        for place, name in news.items():
            called[place] = _renamed(called[place], name, _RENAMED)
        return called, [old for old in table if not index.candidates(old)]


def _name_of(genome: Genome, kind: str) -> str:
    return dict(genome.other_names).get(kind, "")


def _named_by(genomes: Sequence[Genome], kind: str, excluded: Collection[int]) -> list[Genome]:
    """Name each genome by its name of this kind, adding its own where several share that."""
    names = [_name_of(genome, kind) for genome in genomes]
    counts = Counter(name for place, name in enumerate(names) if place not in excluded)
    return [
        _renamed(genome, name if counts[name] < 2 else f"{name}_{genome.name}") if name else genome
        for genome, name in zip(genomes, names, strict=True)
    ]


def _renamed(genome: Genome, name: str, kind: str = "original") -> Genome:
    """Rename a genome, and keep its present name among its other names, under `kind`."""
    return altered(also_called(genome, **{kind: genome.name}), name=name)


def _read_new_names(file: TextFile, index: NameIndex) -> dict[str, str]:
    """Read a table of old and new names. Titles are skipped; lines for absent genomes are kept."""
    lines = [(n, line) for n, line in file.numbered() if not line.startswith("sep=")]

    def is_genome(name: str) -> bool:
        return bool(index.candidates(name))

    def count_known(delimiter: str) -> int:
        rows = (_cells(line, delimiter) for _, line in lines)
        return sum(len(cells) > 1 and is_genome(cells[0]) for cells in rows)

    delimiter = max(_DELIMITERS, key=count_known)
    table: dict[str, str] = {}
    for number, line in lines:
        cells = _cells(line, delimiter)
        if delimiter not in line:
            # A line typed with another separator would otherwise seem to name an absent genome.
            others = (_cells(line, mark) for mark in _DELIMITERS)
            cells = next((own for own in others if len(own) > 1 and is_genome(own[0])), cells)
        if not (cells and is_genome(cells[0])):
            if len(cells) == 2 and (table or index.nearest(cells[0])):
                table[cells[0]] = cells[1]
            continue
        if len(cells) != 2:
            raise file.error(number, f"{brief(line)} should be {_LINE}")
        old, new = cells
        if table.setdefault(old, new) != new:
            raise file.error(
                number, f"{brief(old)} is already renamed {brief(table[old])}; keep one line"
            )
    if not any(map(is_genome, table)):
        raise file.error(None, f"no line starts with a genome's name; each should be {_LINE}")
    return table


def _cells(line: str, delimiter: str) -> list[str]:
    if line.startswith("#") or len(line) > csv.field_size_limit():
        return []
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    cells = [cell.strip() for cell in cells if cell.strip()]
    # Where spaces separate the columns, the new name may hold more of them.
    return [cells[0], " ".join(cells[1:])] if delimiter == " " and len(cells) > 2 else cells
