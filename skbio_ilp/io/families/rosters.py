"""A genome's genes, with every id by which a table might know them."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import PurePath

from ...core.genome import Genome, bare
from ..annotations.features import Feature, Gene, Replicon
from ..annotations.options import ReadOptions

#: The attributes that may hold an id, besides any that ends in "id". Earlier ones win a tie.
ATTRIBUTES = ("locus_tag", "protein_id", "id", "parent", "old_locus_tag", "dbxref", "db_xref")
#: These hold names, which genes of different genomes share by right.
NAMES = ("gene", "name", "alias", "label", "standard_name")
POSITION = "position"
#: Prodigal's ID=3_7, the seventh gene of the third contig, is CONTIG_7 among its proteins.
PRODIGAL = "contig and number"
_PRODIGAL_ID = re.compile(r"\d+(_\d+)")
_PRODIGAL_NOTE = re.compile(r"ID=\d+(_\d+);")


@dataclass(eq=False)
class Member:
    name: str
    # Under each attribute, the gene's own ids come before those of its other transcripts.
    ids: dict[str, list[str]]
    # The annotation is None in a gene order that was read as text.
    annotation: tuple[Replicon, Gene] | None = None

    @property
    def needs_family(self) -> bool:
        """Tables leave out RNAs, whose standard names serve as families."""
        return self.annotation is None or self.annotation[1].kind == "cds"


@dataclass(eq=False)
class Roster:
    """One genome's genes."""

    name: str
    # The file, for messages.
    place: str
    # What a table might call the genome, the likeliest first.
    aliases: list[str]
    members: list[Member]


def text_roster(genome: Genome, file: str) -> Roster:
    members = [Member(name, {"name": [name]}) for name in map(bare, genome.genes)]
    name = genome.name or _stems(file)[-1]
    return Roster(name, file, [name, *_stems(file)], members)


def annotated_roster(
    replicons: Sequence[Replicon], name: str, file: str, options: ReadOptions
) -> Roster:
    members = []
    for replicon, gene in ((r, g) for r in replicons for g in r.genes if options.keeps(g)):
        ids: dict[str, list[str]] = defaultdict(list)
        for key, value in dict.fromkeys(_ids(gene.feature)):
            ids[key].append(value)
        own = gene.feature
        if found := _PRODIGAL_ID.fullmatch(own.first("id")) or _PRODIGAL_NOTE.match(
            own.first("note")
        ):
            ids[PRODIGAL] = [replicon.id + found[1]]
        ids["name"].append(gene.name)
        ids[POSITION] = [f"{replicon.id}:{gene.span}"]
        members.append(Member(gene.name, dict(ids), (replicon, gene)))
    source = replicons[0].source
    organism, strain = source.get("organism", ""), source.get("strain", "")
    aliases = [
        *_stems(file),
        name,
        *(alias for replicon in replicons for alias in (replicon.id, *replicon.aliases)),
        source.get("assembly", "").rpartition(":")[2],
        *PurePath(file).parts[-2:-1],
        f"{organism} {strain}".strip(),
        organism,
        strain,
    ]
    place = file or replicons[0].place
    return Roster(name or place, place, list(dict.fromkeys(filter(None, aliases))), members)


def _stems(file: str) -> list[str]:
    return [PurePath(file.removesuffix(".gz")).stem] if file else []


def _ids(feature: Feature) -> Iterator[tuple[str, str]]:
    for key, values in feature.qualifiers.items():
        if key.endswith("id") or key in ATTRIBUTES or key in NAMES:
            yield from ((key, value) for value in values if value)
