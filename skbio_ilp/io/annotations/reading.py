"""The steps from a run's annotations to its genomes."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeAlias

from ...core.genome import Genome
from ..source import TextFile, warn
from .duplicates import merge_duplicates
from .features import Replicon
from .formats.bed import read_bed
from .formats.gff3 import read_gff3
from .formats.gtf import read_gtf
from .formats.seqrecords import from_record
from .formats.tbl import read_tbl
from .formats.text import text_replicons
from .genes import find_genes
from .identity import named_genomes
from .names.naming import name_genes
from .names.synonyms import Synonyms
from .names.trnas import distinguish_trnas
from .options import Options
from .order import gene_order
from .plastomes import settle_plastomes
from .replicons import choose_replicons, largest_of

if TYPE_CHECKING:
    from Bio.SeqRecord import SeqRecord

    from ..families.assignment import Families

#: A file with its format or with the gene orders that it lists, or a record that is already parsed.
Annotation: TypeAlias = "tuple[TextFile, str | list[Genome]] | SeqRecord"


@contextmanager
def _without_collections() -> Iterator[None]:
    """Searching a eukaryote's features for cycles, again and again, takes a third of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collections()
def read_annotations(
    inputs: Sequence[Annotation],
    options: Options,
    families: "Families | None",
    are_excluded: Callable[[list[list[Genome]]], list[bool]],
) -> list[list[Genome]]:
    """The genomes of each input. They are read together, since one may help to name another's.

    Those that `are_excluded`, which sees only their names, stay without genes.
    """
    synonyms = Synonyms(options.synonyms)
    chosen = [{largest_of(each): each for each in group} for group in _chosen(inputs, options)]
    files = {
        main: source[0] if isinstance(source, tuple) else None
        for source, group in zip(inputs, chosen, strict=True)
        for main in group
    }
    named = named_genomes(files)
    excluded = iter(are_excluded([[named[main] for main in group] for group in chosen]))
    wholes = {main: own for group in chosen for main, own in group.items() if not next(excluded)}
    names = {each: named[main].name or each.id for main, own in wholes.items() for each in own}
    if "trna" in options.features or "gene" in options.features:
        distinguish_trnas(list(names), options.trna_names == "anticodon", synonyms)
    elif "--trna-names" in options.given_flags():
        warn(
            "--trna-names does not apply, as no tRNAs are read; add trna to --features (features=)"
        )
    if families and wholes:
        shown = {main: file.name if file else "" for main, file in files.items()}
        families.label([(own, named[m].name or "", shown[m]) for m, own in wholes.items()], options)
    settle_plastomes(names, options, synonyms)
    for main, own in wholes.items():
        named[main] = gene_order(own, named[main], options, synonyms)
    if synonyms.unused:
        warn(
            "no gene matches the table of synonyms; each entry gives the record's spelling first, "
            "then the name to use"
        )
    return [[named[main] for main in group] for group in chosen]


def _chosen(inputs: Sequence[Annotation], options: Options) -> list[list[list[Replicon]]]:
    """The genomes of each input, as their replicons."""
    circular = bool(options.circular)
    found = [_replicons(source, circular) for source in inputs]
    for replicon in (each for groups in found for group in groups for each in group):
        replicon.circular |= circular
        replicon.genes = find_genes(replicon)
        name_genes(replicon)
        merge_duplicates(replicon)
    # Records parsed from one file arrive one by one; those that name an organism are regrouped.
    loose = [
        group[0]
        for source, (group, *_) in zip(inputs, found, strict=True)
        if not isinstance(source, tuple) and group[0].source["organism"]
    ]
    pooled = set(loose)
    by_first = {whole[0]: whole for whole in choose_replicons(loose, options.chromosome)}
    return [
        groups
        if isinstance(source, tuple) and isinstance(source[1], list)
        else [by_first[each] for each in groups[0] if each in by_first]
        if groups[0][0] in pooled
        else choose_replicons(groups[0], options.chromosome)
        for source, groups in zip(inputs, found, strict=True)
    ]


def _replicons(source: Annotation, circular: bool) -> list[list[Replicon]]:
    """In one group, except that gene-order text says which belong to each genome."""
    if not isinstance(source, tuple):
        return [[from_record(source, f"the record {source.id}")]]
    file, format = source
    if isinstance(format, list):
        return [text_replicons(genome, file.name) for genome in format]
    if format in ("bed", "tbl"):
        return [(read_bed if format == "bed" else read_tbl)(file)]
    if format in ("gff3", "gtf"):
        return [(read_gff3 if format == "gff3" else read_gtf)(file, circular)]
    from .formats.records import numbered_records

    records = numbered_records(file, format, circular)
    return [[from_record(record, file.place(line)) for line, record in records]]
