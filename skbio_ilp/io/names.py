"""The names that a genome goes by: its own, its accession, its locus, its organism and its file's.

`NameIndex` finds the genome that a name stands for, `Naming` renames and excludes genomes as the
user asks, and `match_leaves` matches them with the leaves of a tree.
"""

import csv
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from pathlib import PurePath
from typing import NamedTuple

from ..core.advice import Placeholder, joined, option
from ..core.arguments import brief, check_choice, listing
from ..core.errors import InputError
from ..core.genome import Genome, altered
from .source import Line, Source, TextFile, is_source, read_text, warn

#: `name_by` chooses among these kinds of name.
NAME_KINDS = ("accession", "locus", "organism", "file")
# Annotation programs and sequence editors write these where a record has no name yet.
_PLACEHOLDER = re.compile(
    r"(?i)([\W_]*|0|x{3,}|n/?a|none|null|tb[ad]|pending|exported|un(named|known|titled|assigned)"
    r"|<unknown.*)(\.\d*)?"
)
_SUFFIXES = re.compile(r"(?<=.)(\.[A-Za-z][A-Za-z0-9]{0,9})?(\.gz)?$")
_NO_FILES = ("standard input", "the open file", "<stdin>")

_VERSION = re.compile(r"(?<=\w)\.\d+$")

_RENAMED = "former"
_NAME_BY = option("name_by")
_RENAME = option("rename")
_EXCLUDE = option("exclude")

_DELIMITERS = "\t;, "
_LINE = "a genome's name, then its new name, with a tab or a comma between them"

_NEW_NAME = re.compile(r"(?i)(new|display|short)([ _.-]?(name|label|id))?|name|label")

_MOST_LEAVES_LISTED = 12


def is_placeholder(name: str) -> bool:
    return bool(_PLACEHOLDER.fullmatch(name))


def file_stem(path: str) -> str:
    """A file's name without its folders and suffixes, or an empty string for a stream."""
    return "" if path in _NO_FILES else _SUFFIXES.sub("", PurePath(path).name, count=1)


def also_called(genome: Genome, **names: str | None) -> Genome:
    """The genome with more names, each under its kind. Empty names are left out."""
    known = dict(genome.other_names) | {kind: name for kind, name in names.items() if name}
    return altered(genome, other_names=tuple(known.items()))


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
    column = _column_of_names(file, lines, delimiter, is_genome)
    table: dict[str, str] = {}
    for number, line in lines:
        cells = _cells(line, delimiter)
        if column and len(row := _row(line, delimiter)) > column:
            cells = [cell for cell in (row[0], row[column]) if cell]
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


def _column_of_names(
    file: TextFile, lines: list[Line], delimiter: str, is_genome: Callable[[str], bool]
) -> int | None:
    """Where a sheet of samples, with more than two columns, has the new names."""
    rows = [row for _, line in lines if len(row := _row(line, delimiter)) > 1]
    known = [row for row in rows if is_genome(row[0])]
    if delimiter == " " or not any(any(row[2:]) for row in known):
        return None
    width = max(map(len, known))
    headings = next((row for row in rows[: rows.index(known[0])] if len(row) >= width), [])
    # Without headings, one longer line is more likely a name that holds the separator.
    if not headings and (len(known) < 2 or min(map(len, known)) < width):
        return None
    if titled := [at for at, title in enumerate(headings) if at and _NEW_NAME.fullmatch(title)]:
        return titled[0]
    warn(
        f"{file.name}: the new names are taken from the second of {width} columns, such as "
        f"{brief(known[0][1])}; to use another column, give it the heading 'name'"
    )
    return 1


def _row(line: str, delimiter: str) -> list[str]:
    if line.startswith("#") or len(line) > csv.field_size_limit():
        return []
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _cells(line: str, delimiter: str) -> list[str]:
    cells = list(filter(None, _row(line, delimiter)))
    # Where spaces separate the columns, the new name may hold more of them.
    return [cells[0], " ".join(cells[1:])] if delimiter == " " and len(cells) > 2 else cells


def match_leaves(
    leaves: Sequence[str], genomes: Sequence[Genome], *, prune: bool = False
) -> dict[str, str]:
    """Each leaf's genome, by name. Every genome needs a leaf; `prune` allows spare leaves."""
    index = NameIndex(genomes)
    places = index.pair_off(leaves)
    used = set(places.values())
    lone_genomes = [genome for place, genome in enumerate(genomes) if place not in used]
    lone_leaves = [leaf for leaf in leaves if leaf not in places]
    if lone_genomes or (lone_leaves and not prune):
        raise InputError(_mismatch(lone_leaves, lone_genomes, prune))
    return {leaf: genomes[places[leaf]].name or "" for leaf in leaves if leaf in places}


def _mismatch(leaves: Sequence[str], genomes: Sequence[Genome], prune: bool) -> str:
    index, problems, ways_out = NameIndex(genomes), [], []

    def described(leaf: str) -> str:
        if fitting := index.candidates(leaf):
            names = listing(repr(genomes[place].name) for place in fitting)
            taken = ", as another leaf does" if len(fitting) == 1 else ""
            return f"{leaf!r} (fits {names}{taken})"
        near = " or ".join(
            map(repr, index.nearest(leaf, 0.4 if len(leaves) <= len(genomes) else 0.8))
        )
        return f"{leaf!r} (nearest: {near})" if near else repr(leaf)

    if leaves:
        shown = [*map(described, leaves[:_MOST_LEAVES_LISTED]), *leaves[_MOST_LEAVES_LISTED:]]
        problems.append(f"leaves without a genome: {listing(shown, _MOST_LEAVES_LISTED)}")
    if genomes:
        names = listing((repr(genome.name) for genome in genomes), _MOST_LEAVES_LISTED)
        problems.append(f"genomes without a leaf: {names}")
    if leaves and genomes:
        ways_out.append(
            option("rename", Placeholder("FILE"), "read_genomes")
            + " gives genomes the leaves' names"
        )
    if leaves and not prune:
        ways_out.append(option("prune", True) + " drops the spare leaves")
    if genomes:
        ways_out.append(
            option("exclude", Placeholder("NAME"), "read_genomes") + " leaves a genome out"
        )
    return (
        "the tree does not match the genomes: "
        + joined("; ", ways_out)
        + ". It has "
        + "; ".join(problems)
    )
