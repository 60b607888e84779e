"""Giving every gene of a run the name of its family."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count
from typing import Any, TypeAlias

from ...core.advice import Placeholder, option
from ...core.arguments import brief, listing
from ...core.errors import InputError
from ...core.genome import Genome, altered, bare
from ...core.limits import Budget
from ...core.words import counted
from ..annotations.features import Replicon
from ..annotations.gene_names import writable
from ..annotations.options import ReadOptions
from ..source import Source, is_source, read_text, warn
from ..tables.cells import tab_separated, text_cell
from .fragments import lesser_pieces
from .matching import Match, match_genomes
from .rosters import POSITION, Member, Roster, annotated_roster, text_roster
from .tables import FRAGMENT, HEADER, IS_FRAGMENT, Table, from_mapping, read_table

FamilySource: TypeAlias = Mapping[Any, Any] | Source

SIMILARITY = "similarity"
_SPELLINGS = {"id": "ID", "parent": "Parent"}
_MOST_LISTED = 12
# Orthology tools leave out the genes without homologues, which are seldom a larger share than this.
_MOST_LEFT_OUT = 0.2
# A smaller share is suspect too, if about as many families of the genome's column have no gene.
_MOST_MISMATCHED = 0.05


class Families:
    """The families of one run. `tell` takes the lines that say how they were found.

    Clustering keeps to `threads` and to `budget`.
    """

    def __init__(
        self,
        source: FamilySource,
        tell: Callable[[str], None] = warn,
        threads: int = 1,
        budget: Budget | None = None,
    ) -> None:
        self._tell, self._threads, self._budget = tell, threads, budget or Budget()
        self._readings: list[Table] = []
        self._found: list[tuple[Roster, dict[Member, str]]] = []
        self._orphans: set[str] = set()
        self._fragments: set[Member] = set()
        self._lesser: set[Member] = set()
        if isinstance(source, Mapping):
            self._readings = [from_mapping(source)]
        elif not is_source(source):
            raise TypeError(
                f"families must be a path, a mapping or {SIMILARITY!r}, not {brief(source)}"
            )
        elif source != SIMILARITY:
            self._readings = read_table(read_text(source))

    def label(
        self, genomes: Sequence[tuple[list[Replicon], str, str]], options: ReadOptions
    ) -> None:
        """Set `family` in the genes of annotations, given as replicons, name and file."""
        rosters = [annotated_roster(*genome, options) for genome in genomes]
        kinds = {gene.kind for own, *_ in genomes for replicon in own for gene in replicon.genes}
        note = ""
        if options.features == ("cds",) and kinds & {"trna", "rrna"}:
            note = "; RNA genes are left out, unless " + option("features") + " names them"
        # A genome without genes gets its own error later.
        if all(roster.members for roster in rosters):
            for member, name in self._names(rosters, note).items():
                if member.annotation:
                    member.annotation[1].family = name
        if lesser := {member.annotation[1] for member in self._lesser if member.annotation}:
            for replicon in (each for own, *_ in genomes for each in own):
                replicon.genes = [gene for gene in replicon.genes if gene not in lesser]

    def renamed(self, genomes: Sequence[tuple[Genome, str]]) -> list[Genome]:
        """Replace the ids in gene-order text by families. Each genome comes with its file."""
        rosters = [text_roster(*genome) for genome in genomes]
        names = self._names(rosters, "")
        return [
            altered(
                genome,
                genes=tuple(
                    gene.removesuffix(bare(gene)) + names[member]
                    for gene, member in zip(genome.genes, roster.members, strict=True)
                ),
            )
            for (genome, _), roster in zip(genomes, rosters, strict=True)
        ]

    def _names(self, rosters: Sequence[Roster], note: str) -> dict[Member, str]:
        """The new name of each protein-coding gene, and of any other that has a family."""
        found = (self._looked_up if self._readings else self._clustered)(rosters, note)
        self._found += [(r, {m: found[m] for m in r.members if m in found}) for r in rosters]
        labels = sorted(set(found.values()))
        orphans = [
            member
            for roster in sorted(rosters, key=lambda roster: roster.name)
            for member in roster.members
            if member.needs_family and member not in found
        ]
        rnas = {m.name for r in rosters for m in r.members if not m.needs_family and m not in found}
        words = dict(zip(labels, _distinct(map(writable, labels), rnas - {*labels}), strict=True))
        own = _distinct(
            (member.name for member in orphans), {*words.values(), *rnas, *self._orphans}
        )
        self._orphans.update(own)
        return {m: words[label] for m, label in found.items()} | dict(
            zip(orphans, own, strict=True)
        )

    def table(self) -> str:
        """The families that were found, as `read_table` reads them."""
        rows = [
            (id, families[member], roster.name, IS_FRAGMENT if member in self._fragments else "")
            for roster, families in self._found
            for member, id in zip(roster.members, _unique_ids(roster), strict=True)
            if member in families
        ]
        header = (*HEADER, FRAGMENT) if self._fragments else HEADER
        return tab_separated([header, *(row[: len(header)] for row in rows)])

    def _looked_up(self, rosters: Sequence[Roster], note: str) -> dict[Member, str]:
        table = self._readings[0].name
        matches = match_genomes(self._readings, rosters)
        found = {m: families[0] for match in matches for m, (_, families) in match.entries.items()}
        shares = _shares(rosters, found)
        attributes = dict.fromkeys(_SPELLINGS.get(m.attribute, m.attribute) for m in matches)
        if lesser := lesser_pieces(rosters, matches):
            note += f"; broken genes count once, without {counted(len(lesser), 'shorter piece')}"
            self._lesser |= lesser
            self._fragments |= {
                member
                for match in matches
                for member, (id, _) in match.entries.items()
                if (match.column, id) in match.table.fragments
            }
        self._tell(f"{table} lists, by {listing(attributes)}, {_in_words(shares)}" + note)
        _warn_of_left_out(table, shares, matches)
        return found

    def _clustered(self, rosters: Sequence[Roster], note: str) -> dict[Member, str]:
        from .similarity import cluster

        proteins = [_proteins(roster) for roster in rosters]
        genomes = [list(own.values()) for own in proteins]
        with self._budget as budget:
            numbers = cluster(genomes, self._threads, budget, self._tell)
        groups: dict[int, list[Member]] = defaultdict(list)
        for own in proteins:
            for member, protein in own.items():
                groups[numbers[protein]].append(member)
        families = [groups[number] for number in sorted(groups)]
        names = _distinct(map(_commonest_name, families), {"family"})
        found = {m: name for family, name in zip(families, names, strict=True) for m in family}
        spread = Counter(name for own in proteins for name in {found[member] for member in own})
        self._tell(
            f"{counted(len(found), 'protein')} form {counted(len(names), 'family', 'families')} by "
            f"similarity: {sum(n == len(rosters) for n in spread.values())} in every genome, and "
            f"{sum(n == 1 for n in spread.values())} in only one" + note
        )
        return found


def _proteins(roster: Roster) -> dict[Member, str]:
    from .similarity import protein

    coding = [member for member in roster.members if member.needs_family]
    found = {m: text for m in coding if m.annotation and (text := protein(*m.annotation))}
    way_out = (
        "give GenBank or EMBL records with their sequence, or GFF3 with the sequence after a "
        "##FASTA line, or a table of families with " + option("families", Placeholder("FILE"))
    )
    if not found:
        lack = "neither translations nor a sequence" if coding else "no protein-coding genes"
        raise InputError(f"{roster.place}: {roster.name} has {lack} to compare; " + way_out)
    if missing := [member.name for member in coding if member not in found]:
        warn(
            f"{roster.place}: {listing(missing, 4)} can join no family, for lack of a translation "
            "and a sequence; " + way_out
        )
    return found


def _commonest_name(family: list[Member]) -> str:
    names = Counter(m.name for m in family if m.annotation and m.annotation[1].comparable)
    return max(sorted(names), key=names.__getitem__, default="family")


def _distinct(names: Iterable[str], taken: set[str]) -> list[str]:
    """Append a number to each name that repeats or is taken."""
    wanted = [name or "family" for name in names]
    counts = Counter(wanted)
    used = taken | counts.keys()
    numbers: dict[str, count[int]] = defaultdict(lambda: count(1))
    return [
        name
        if counts[name] == 1 and name not in taken
        else next(new for n in numbers[name] if (new := f"{name}_{n}") not in used)
        for name in wanted
    ]


def _shares(rosters: Sequence[Roster], found: Mapping[Member, str]) -> list[tuple[str, int, int]]:
    return [
        (
            roster.name,
            sum(member in found for member in roster.members),
            sum(member in found or member.needs_family for member in roster.members),
        )
        for roster in rosters
    ]


def _warn_of_left_out(table: str, shares: list[tuple[str, int, int]], matches: list[Match]) -> None:
    """Give one warning for each likely cause, with the genomes that it concerns."""
    takers = Counter(match.column for match in matches)
    causes: dict[str, list[str]] = defaultdict(list)
    for (name, listed, total), match in zip(shares, matches, strict=True):
        left_out = total - listed
        found = {families[0] for _, families in match.entries.values()}
        unused = len({own[0] for own in match.table.columns[match.column].values()} - found)
        # Far more unused families mean only that some chromosomes were not read.
        is_replaced = match.column and left_out / 2 <= unused <= 2 * left_out
        if is_replaced and left_out > _MOST_MISMATCHED * total:
            cause = (
                "The table has other ids in their place, so it was probably made from another "
                "release of the annotation; give the one whose proteins were clustered"
            )
        elif left_out <= _MOST_LEFT_OUT * total:
            continue
        elif match.column and takers[match.column] > 1:
            cause = "Several genomes take one column; make the table again with all of them"
        else:
            cause = (
                "The table probably holds only some families, such as the core or the single-copy "
                "ones, or was made from other annotations; give the whole table of these genomes"
            )
        causes[cause].append(f"{left_out} of {total} genes of {name}")
    for cause, poor in causes.items():
        warn(
            f"{table} leaves out {listing(poor, 4)}, which count as gained or lost. {cause}, or "
            "compare only the genes that all genomes have, with " + option("shared_genes", True)
        )


def _in_words(shares: list[tuple[str, int, int]]) -> str:
    """List the genomes with the smallest shares first, since a long list is cut."""
    ranked = sorted(shares, key=lambda share: share[1] / share[2])
    text = listing((f"{n} of {total} genes of {name}" for name, n, total in ranked), _MOST_LISTED)
    is_all = all(listed == total for _, listed, total in shares)
    return text if is_all else f"{text}; each other gene is kept, and matches none"


def _unique_ids(roster: Roster) -> list[str]:
    counts = Counter(id for m in roster.members for id in {i for v in m.ids.values() for i in v})

    def unique_id(member: Member) -> str:
        ids = (id for key in ("locus_tag", "protein_id", "id") for id in member.ids.get(key, ()))
        fallback = member.ids.get(POSITION, [member.name])[0]
        return next((id for id in ids if counts[id] == 1 and text_cell(id) == id), fallback)

    return [unique_id(member) for member in roster.members]
