"""Finding each genome's column of a table, and its genes there, however tools respell ids."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import islice, product

from ...core.advice import option
from ...core.arguments import brief, listing
from ...core.errors import InputError
from .rosters import ATTRIBUTES, NAMES, Member, Roster
from .tables import Table

# How many genes are tried against every column, and under every attribute.
_SAMPLE = 200
# A table that lists a smaller share of a genome's genes was hardly made from that genome.
_LEAST_MATCHED = 0.1
_REPEATED = (
    "add a column of genomes, under the header gene, family, genome, or begin each id with its "
    "file's name"
)

# NCBI's GFF3 has cds-WP_1.1, and Ensembl's transcript:ENST1, which OrthoFinder writes with "_".
_PREFIX = re.compile(r"(?:cds|gene|rna|mrna|transcript|protein|id|geneid)[-:_.](?=.)", re.I)
# The headers of NCBI's FASTA files of coding sequences.
_NCBI_HEADER = re.compile(r"lcl\|.+?_(?:prot|cds)_(.+)_\d+")
# A version or an isoform; Roary's mark of a repeated id; Panaroo's marks of a doubtful gene.
_SUFFIX = re.compile(
    r"(?:\.\d+|[-._](?:[tp]|mrna|cds|protein)[-.]?\d*|-[RP][A-Z]|___\d+|_(?:len|pseudo|stop))$",
    re.IGNORECASE,
)
_PUNCTUATION = re.compile(r"[\W_]+")
_MOST_SUFFIXES = 3
_LONGEST_ID = 300

#: An id as the table spells it, and the families that it is in.
Entry = tuple[str, list[str]]


@dataclass
class Match:
    """The genes of one genome that a column lists."""

    column: str
    entries: dict[Member, Entry] = field(default_factory=dict)
    attributes: dict[Member, str] = field(default_factory=dict)

    @property
    def attribute(self) -> str:
        return Counter(self.attributes.values()).most_common(1)[0][0]


def match_genomes(readings: Sequence[Table], rosters: Sequence[Roster]) -> list[Match]:
    matcher, *others = map(_Matcher, readings)
    if others:
        matcher = max(matcher, *others, key=lambda each: sum(map(each.evidence, rosters)))
    matches = [matcher.match(roster) for roster in rosters]
    _check_repeated_ids(matcher.table, rosters, matches)
    return matches


class _Matcher:
    def __init__(self, table: Table) -> None:
        self.table = table
        self._index = cache(lambda column: Index(table.columns[column]))

    def evidence(self, roster: Roster) -> int:
        return sum(len(self._sampled(roster, column).entries) for column in self.table.columns)

    def match(self, roster: Roster) -> Match:
        column = self._column(roster)
        match = self._find(roster, column, roster.members, self._attributes(roster, column))
        wanted = [member for member in roster.members if member.needs_family] or roster.members
        listed = self.table.columns[column]
        # A short table of chosen families is fine, if its genes are found.
        if not match.entries or len(match.entries) < min(
            _LEAST_MATCHED * len(wanted), len(listed) / 2
        ):
            raise self._mismatch(roster, match, wanted)
        for id, families in match.entries.values():
            if len(families) > 1:
                way_out = "" if column else f", or if genomes use the same ids, {_REPEATED}"
                raise InputError(
                    f"{self.table.name}: {brief(id)} is in the families {brief(families[0])} and "
                    f"{brief(families[1])}; keep one{way_out}"
                )
        return match

    def _column(self, roster: Roster) -> str:
        """Take the column named after the genome if it lists its ids, or else the best match."""
        columns = list(self.table.columns)
        named = _named_column(roster, columns)
        if named and 2 * len(self._sampled(roster, named).entries) > len(_sample(roster)):
            return named
        trials = [self._sampled(roster, column) for column in columns]
        best = max(trials, key=lambda trial: (len(trial.entries), trial.column == named))
        close = [trial for trial in trials if 2 * len(trial.entries) >= len(best.entries)]
        if named in (trial.column for trial in close):
            return named
        if rivals := [trial.column for trial in close if _disagree(trial, best)]:
            raise InputError(
                f"{roster.place}: its gene ids occur in the columns "
                f"{listing([best.column, *rivals], 4)} of {self.table.name}, in different "
                "families; name the file after its column, or the column after the file"
            )
        return best.column

    def _sampled(self, roster: Roster, column: str) -> Match:
        return self._find(roster, column, _sample(roster), _all_attributes(roster))

    def _attributes(self, roster: Roster, column: str) -> list[str]:
        """The attributes that hold ids, sorted by how many genes they find in the column."""
        sample = _sample(roster)
        return sorted(
            _all_attributes(roster),
            key=lambda key: -len(self._find(roster, column, sample, [key]).entries),
        )

    def _find(
        self, roster: Roster, column: str, members: list[Member], attributes: list[str]
    ) -> Match:
        index, match = self._index(column), Match(column)
        genomes = [plain(name) for name in ([column] if column else roster.aliases[:2])]
        loose: Callable[[str], Entry | None] = partial(index.loose, genomes=genomes)
        for look_up, key in product((index.exact, loose), attributes):
            # Otherwise gene-7, which is in no family, would take the line of another's mRNA-7.
            taken = {id for id, _ in match.entries.values()} if look_up is loose else set()
            for member in members:
                ids = () if member in match.entries else member.ids.get(key, ())
                if (entry := next(filter(None, map(look_up, ids)), None)) and entry[0] not in taken:
                    match.entries[member], match.attributes[member] = entry, key
        return match

    def _mismatch(self, roster: Roster, match: Match, wanted: list[Member]) -> InputError:
        ids = next((member for member in wanted if member not in match.entries), wanted[0]).ids
        own = dict.fromkeys(brief(ids[key][0]) for key in _all_attributes(roster) if key in ids)
        columns = self.table.columns
        theirs = listing(map(brief, islice(columns[match.column], 2)))
        genomes = f" for the genomes {listing(columns, 4)}" if match.column else ""
        return InputError(
            f"{roster.place}: {self.table.name} lists {len(match.entries)} of the {len(wanted)} "
            f"genes of {roster.name}. It has ids such as {theirs}{genomes}, but a gene here is "
            f"called {' or '.join(list(own)[:3])}. Give the annotation whose proteins were "
            "clustered, leave this genome out, or use " + option("families", "similarity")
        )


def _sample(roster: Roster) -> list[Member]:
    return roster.members[:: len(roster.members) // _SAMPLE + 1]


def _all_attributes(roster: Roster) -> list[str]:
    found = {key for member in roster.members for key in member.ids}
    ordered = [*ATTRIBUTES, *sorted(found - {*ATTRIBUTES, *NAMES}), *NAMES]
    return [key for key in ordered if key in found]


def _named_column(roster: Roster, columns: list[str]) -> str:
    """The column that has a name of the genome, or else the only one that has it as a part."""
    headings = {column: f"_{plain(column).casefold()}_" for column in columns if column}
    aliases = [f"_{plain(alias).casefold()}_" for alias in roster.aliases]
    for is_exact in (True, False):
        for alias in aliases:
            found = [
                column
                for column, heading in headings.items()
                if (alias == heading if is_exact else alias in heading or heading in alias)
            ]
            if len(found) == 1:
                return found[0]
    return ""


def _disagree(a: Match, b: Match) -> bool:
    """RefSeq gives identical proteins one id in all genomes, and then any column will do."""
    shared = a.entries.keys() & b.entries.keys()
    return 10 * sum(a.entries[each][1] != b.entries[each][1] for each in shared) > len(shared)


def _check_repeated_ids(table: Table, rosters: Sequence[Roster], matches: list[Match]) -> None:
    """Two genomes that both have a g1 may share its line only if it is the same gene in both."""
    first: dict[tuple[str, str], tuple[Roster, int]] = {}
    for roster, match in zip(rosters, matches, strict=True):
        shared, unlike = 0, []
        for member, (id, _) in match.entries.items():
            if member.annotation and match.attributes[member] not in NAMES:
                size = member.annotation[1].feature.size
                other, its_size = first.setdefault((match.column, id), (roster, size))
                shared += other is not roster
                if other is not roster and size != its_size:
                    unlike.append((id, other))
        if 2 * len(unlike) > shared:
            id, other = unlike[0]
            way_out = "give each genome a column, named as its file" if match.column else _REPEATED
            raise InputError(
                f"{other.place} and {roster.place} use the same ids, such as {brief(id)}, for "
                f"genes of different lengths, and {table.name} does not tell them apart; {way_out}"
            )


def plain(text: str) -> str:
    """Reduce punctuation to "_", since tools replace whatever marks trouble them."""
    return _PUNCTUATION.sub("_", text).strip("_")


def _cores(id: str) -> list[str]:
    """The id, and what is left without each prefix."""
    id = id[:_LONGEST_ID]
    if header := _NCBI_HEADER.fullmatch(id):
        return [id, header[1]]
    cores = [id, *id.split()[:1]] if " " in id else [id]
    if "|" in id:
        cores += cores[-1].split("|")[1:]
    return cores + [core[found.end() :] for core in cores if (found := _PREFIX.match(core))]


def _stems(cores: Iterable[str]) -> Iterator[str]:
    for core in cores:
        for _ in range(_MOST_SUFFIXES):
            core, found = _SUFFIX.subn("", core)
            if not found:
                break
            yield core


class Index:
    """Finds ids in one column of a table."""

    def __init__(self, families: Mapping[str, list[str]]) -> None:
        self._exact = families
        self._cores: dict[str, Entry] = {}
        self._stems: dict[str, Entry] = {}
        for id in sorted(families):
            cores = _cores(id)
            for core in map(plain, cores):
                first, known = self._cores.get(core, (id, []))
                # Two families are enough to show that the spelling is ambiguous.
                self._cores[core] = first, list(dict.fromkeys([*known, *families[id]]))[:2]
            for stem in _stems(cores):
                # The first isoform speaks for a gene.
                self._stems.setdefault(plain(stem), (id, families[id]))

    def exact(self, id: str) -> Entry | None:
        return (id, self._exact[id]) if id in self._exact else None

    def loose(self, id: str, genomes: Iterable[str]) -> Entry | None:
        """Find another spelling of the id, perhaps prefixed with one of the `plain` `genomes`.

        Only the table or the annotation may lose a suffix, or contig1.1 would be contig1.2.
        """
        cores = _cores(id)
        keys = [plain(core) for core in cores]
        keys = [*(f"{genome}_{key}" for genome in genomes for key in keys), *keys]
        for key in keys:
            if entry := self._cores.get(key) or self._stems.get(key):
                return entry
        return next(filter(None, (self._cores.get(plain(s)) for s in _stems(cores))), None)
