"""Which records make one genome, and what that genome is called."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from pathlib import PurePath

from ...core.advice import Placeholder, option
from ...core.arguments import brief, listing
from ...core.genome import (
    Genome,
    checked_genome,
)
from ..names import also_called, file_stem, is_placeholder
from ..source import TextFile
from .features import (
    Compartment,
    Replicon,
)
from .options import ALL_CHROMOSOMES

_IDENTITY = ("organism", "taxon", "strain", "isolate", "cultivar", "specimen_voucher", "assembly")


def choose_replicons(
    replicons: list[Replicon], chromosome: str | int | None
) -> list[list[Replicon]]:
    """The replicons of each genome, in the file's order."""
    is_whole = chromosome == ALL_CHROMOSOMES
    organisms: dict[tuple[str, ...], list[Replicon]] = defaultdict(list)
    for replicon in replicons:
        # An assembly's organelles often name another strain, or none.
        keys = ("assembly",) if is_whole and replicon.source.get("assembly") else _IDENTITY
        organisms[tuple(replicon.source.get(key, "") for key in keys)].append(replicon)
    if is_whole:
        genomes = [genome for group in organisms.values() for genome in _individuals(group)]
    else:
        genomes = [[each] for group in organisms.values() for each in _choose(group, chromosome)]
    places = {replicon: place for place, replicon in enumerate(replicons)}
    return sorted(genomes, key=lambda genome: places[genome[0]])


def largest_of(group: list[Replicon]) -> Replicon:
    return max(group, key=lambda replicon: (bool(replicon.genes), replicon.length))


def _individuals(group: list[Replicon]) -> list[list[Replicon]]:
    """An organism's records are one genome, or each is the same molecule of another individual."""
    largest = largest_of(group)
    versions = [each for each in _versions(largest, group) if not _are_apart(largest, each)]
    if len(versions) == 1:
        return [group]
    if others := [each.id for each in group if each.genes and each not in versions]:
        raise largest.error(
            f"{listing((each.id for each in versions), 4)} have much the same genes, as in several "
            f"individuals, and nothing says to which of them {listing(others, 4)} belongs; give "
            "each genome a file of its own, or read one molecule with "
            + option("chromosome", Placeholder("NAME"))
        )
    return [[each] for each in versions]


def _are_apart(a: Replicon, b: Replicon) -> bool:
    """Whether records with like gene names are still different molecules."""
    if a is b:
        return False
    if any(
        len({a.source.get(key), b.source.get(key)} - {None}) == 2
        for key in ("chromosome", "segment")
    ):
        return True
    if a.compartment is b.compartment is not Compartment.OTHER:
        return False
    # Where proteins have only locus tags, all chromosomes agree in their tRNAs' names.
    own, other = ({g.name for g in each.genes if g.kind == "cds"} for each in (a, b))
    return bool(own or other) and not own & other


def _choose(group: list[Replicon], chromosome: str | int | None) -> list[Replicon]:
    largest = largest_of(group)
    genomes = _versions(largest, group)
    if chromosome is not None:
        return _requested(group, chromosome, all_alike=len(genomes) == len(group))
    if len(genomes) < len(group):
        used = set(genomes)
        others = [replicon.id for replicon in group if replicon not in used]
        largest.warn(
            f"{len(group)} records are replicons or contigs of one organism, so the largest is "
            f"used: {listing(replicon.id for replicon in genomes)} ({largest.length} bases), "
            f"without {listing(others, 4)}; choose another with "
            + option("chromosome")
            + ", or read them as one genome with "
            + option("chromosome", ALL_CHROMOSOMES)
        )
    return genomes


def _versions(largest: Replicon, group: list[Replicon]) -> list[Replicon]:
    """The largest record, and the records that hold the same molecule from other individuals."""
    if largest.source.get("assembly"):
        return [largest]
    names = _names(largest)

    def is_version(other: Replicon) -> bool:
        own = _names(other)
        # A partial organelle record is one more individual; a contig with rRNAs is not.
        in_organelle = largest.compartment is other.compartment is not Compartment.OTHER
        sizes = len(names), len(own)
        return 2 * len(names & own) > (min(sizes) if in_organelle else max(sizes))

    return [other for other in group if other is largest or is_version(other)]


def _names(replicon: Replicon) -> set[str]:
    return {gene.name for gene in replicon.genes if gene.comparable}


def _requested(group: list[Replicon], chromosome: str | int, all_alike: bool) -> list[Replicon]:
    wanted = str(chromosome).strip().casefold()
    if isinstance(chromosome, str) and (named := [r for r in group if wanted in _labels(r)]):
        return named
    place = int(wanted) if wanted.isdecimal() and len(wanted) < 10 else 0
    if all_alike and place == 1:
        return group
    if not all_alike and 1 <= place <= len(group):
        return [group[place - 1]]
    raise group[0].error(
        f"this organism has no chromosome {brief(chromosome)}; give "
        + option("chromosome", ALL_CHROMOSOMES)
        + ", or the name or the place from 1 of one of its replicons: "
        f"{listing(r.id for r in group)}"
    )


def _labels(replicon: Replicon) -> set[str]:
    stated = [replicon.source.get(key, "") for key in ("chromosome", "plasmid", "segment")]
    labels = [*replicon.aliases, replicon.id.rpartition(".")[0], *stated]
    return {label.casefold() for label in labels if label}


def named_genomes(files: Mapping[Replicon, TextFile | None]) -> dict[Replicon, Genome]:
    """A genome with names, but no genes yet, for the record that stands for each."""
    ids, loci = Counter(each.id for each in files), Counter(each.locus for each in files)
    names = _told_apart({each: _name(each, file, ids, loci) for each, file in files.items()}, files)
    return {
        replicon: also_called(
            checked_genome((), names[replicon], circular=False, signed=True),
            accession=_unless_placeholder(replicon.id),
            locus=replicon.locus,
            organism=_unless_placeholder(replicon.source.get("organism", "")),
            assembly=replicon.source.get("assembly", "").removeprefix("Assembly:"),
        )
        for replicon in files
    }


def _told_apart(
    names: dict[Replicon, str], files: Mapping[Replicon, TextFile | None]
) -> dict[Replicon, str]:
    """Files of one stem, such as each sample's result.gff, go by their folders or whole names."""
    alike: dict[str, dict[Replicon, PurePath]] = {}
    for replicon, file in files.items():
        if file and names[replicon]:
            alike.setdefault(names[replicon], {})[replicon] = PurePath(file.name)
    taken = set(names.values())
    for paths in (paths for paths in alike.values() if len(paths) > 1):
        for way in (
            {each: path.parent.name for each, path in paths.items()},
            {each: path.name for each, path in paths.items()},
            {each: f"{path.parent.name}_{path.name}" for each, path in paths.items()},
        ):
            if len(set(way.values()) - taken - {"", ".."}) == len(paths):
                names |= way
                taken.update(way.values())
                break
    return names


def _unless_placeholder(name: str) -> str:
    return "" if is_placeholder(name) else name


def _name(replicon: Replicon, file: TextFile | None, ids: Counter[str], loci: Counter[str]) -> str:
    """Name a genome by its accession, or else its locus, or else its file.

    The file is needed because assemblers give every genome a contig_1. A labelled file's genome is
    left nameless instead, to take the label.
    """
    if ids[replicon.id] == 1 and not is_placeholder(replicon.id):
        return replicon.id
    if replicon.locus and loci[replicon.locus] == 1:
        return replicon.locus
    if file and file.labelled:
        return ""
    if not (stem := file and file_stem(file.name)):
        return "" if is_placeholder(replicon.id) and ids[replicon.id] > 1 else replicon.id
    return stem if is_placeholder(replicon.id) else f"{stem}_{replicon.id}"
