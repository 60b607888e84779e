"""Tables with a name, a chromosome, a start and an end in each row, in any order of columns."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ...core.arguments import brief, listing
from ..annotations.features import (
    Feature,
    Part,
    Replicon,
    is_transcript_type,
    lay_across_origin,
    may_be_gene,
    measure,
    replicon_in,
)
from ..annotations.rnas import names_no_gene
from ..source import HEAD_LINES, PLAIN_MINUS, TextFile
from .columns import Cells, checked_position, position, table_rows

STRANDS = {
    **dict.fromkeys(("+", "'+", "1", "+1", "1.0", "plus", "forward", "f"), 1),
    **dict.fromkeys(("-", "'-", "-1", "-1.0", "minus", "reverse", "r"), -1),
    **dict.fromkeys((".", "?", "", "0", "na"), 0),
}
# The headings of each field, without spaces or marks. Earlier ones are preferred.
_HEADINGS = {
    "name": (
        "(gene)?symbol|genename|gene",
        "locustag",
        "name|marker(id|name)?|busco(id)?|family|orthogroup",
        "gene(stable)?id|id|locus",
    ),
    "chromosome": (
        "(genomic)?accession|seq(uence)?(id|names?)?",
        "(chr|chrom|chromosome|scaffold|contig|replicon)(scaffold)?(id|name)?",
    ),
    "start": ("(gene|chrom|seq)?(start|begin)(pos|position|bp)?|from|left",),
    "end": ("(gene|chrom|seq)?(end|stop)(pos|position|bp)?|to|right",),
    "strand": ("(gene)?(strand|orientation|direction|sign)",),
    "kind": ("feature(type)?|type", "(gene)?(bio)?type"),
    "genome": ("genome|assembly", "strain|sample", "species|organism|taxon"),
}
_NEEDED = {"name", "chromosome", "start", "end"}
# Wider tables without headings hold alignments or measurements.
_MOST_UNNAMED_COLUMNS = 6
# Lower numbers may well be genes or chromosomes.
_LEAST_COORDINATE = 100
_MCSCANX_CHROMOSOME = re.compile(r"([A-Za-z]{2})\d+")


class Layout(NamedTuple):
    #: The columns of each field. The first that is filled gives a row's value.
    columns: dict[str, list[int]]
    #: The number of the line of headings, or 0.
    heading: int


class Place(NamedTuple):
    """One row. As in the file, `start` and `end` count from 1, and either may be the greater."""

    line: int
    name: str
    chromosome: str
    start: int
    end: int
    strand: int
    kind: str
    genome: str


def is_positions(file: TextFile) -> bool:
    return _layout(file) is not None


def read_positions(file: TextFile, circular: bool) -> list[Replicon]:
    rows = list(places(file))
    _check_one_genome(file, rows)
    # Without a column of strands, a reversed gene may show in its end being below its start.
    is_directed = not any(row.strand for row in rows) and any(row.end < row.start for row in rows)
    replicons: dict[str, Replicon] = {}
    backward = []
    for row in rows:
        low, high = sorted((row.start, row.end))
        strand = (-1 if row.end < row.start else 1) if is_directed else row.strand
        feature = named_feature(row.name, [Part(max(low - 1, 0), max(high, 1), strand)], row.kind)
        replicon = replicon_in(replicons, row.chromosome, file, row.line)
        replicon.features.append(feature)
        if row.end < row.start:
            backward.append((row, replicon, feature))
    for replicon in replicons.values():
        measure(replicon)
    for row, replicon, feature in backward:
        is_long = 2 * feature.size > replicon.length and len(replicon.features) > 2
        if is_long and (circular or row.strand > 0):
            lay_across_origin(replicon, feature, Part(row.start - 1, row.end, row.strand))
        elif row.strand > 0:
            raise file.error(
                row.line,
                f"the start {row.start} is after the end {row.end} on the plus strand; put the "
                "lower number first",
            )
    return list(replicons.values())


def named_feature(name: str, parts: list[Part], kind: str = "") -> Feature:
    """A row as a feature. `kind` may be a type such as CDS, or a biotype such as protein_coding."""
    qualifiers = {"gene": [name], "id": [name]}
    if may_be_gene(type := kind.lower()) or is_transcript_type(type) or type == "exon":
        return Feature(type, parts, qualifiers)
    if kind:
        qualifiers["gene_biotype"] = [type.replace("-", "_").replace(" ", "_")]
    return Feature("rep_origin" if names_no_gene(name) else "gene", parts, qualifiers)


def places(file: TextFile) -> Iterator[Place]:
    if (layout := _layout(file)) is None:
        raise file.error(
            None,
            "the columns of this table are not clear; head them gene, chromosome, start, end and "
            "strand, with one gene in each row below",
        )
    width = 1 + max(min(layout.columns.get(field, [0])) for field in (*_NEEDED, "strand"))
    for line, cells in _body(file, layout.heading):
        own = {field: _value(cells, columns) for field, columns in layout.columns.items()}
        if missing := [field for field in sorted(_NEEDED) if not own[field]]:
            raise file.error(line, f"this row has no {listing(missing)}; complete or remove it")
        if len(cells) < width:
            raise file.error(line, "this row is cut short; complete it, or export the table again")
        strand = checked_strand(file, line, own.get("strand", ""))
        start, end = (checked_position(file, line, own[field]) for field in ("start", "end"))
        kind, genome = own.get("kind", ""), own.get("genome", "")
        yield Place(line, own["name"], own["chromosome"], start, end, strand, kind, genome)


def _value(cells: list[str], columns: list[int]) -> str:
    filled = (cells[at] for at in columns if at < len(cells))
    return next((cell for cell in filled if cell not in ("", ".", "NA")), "")


def _strand(text: str) -> int | None:
    return STRANDS.get(text.translate(PLAIN_MINUS).lower())


def checked_strand(file: TextFile, line: int, text: str) -> int:
    if (strand := _strand(text)) is None:
        raise file.error(line, f"{brief(text)} is not a strand; write + or -")
    return strand


def _body(file: TextFile, heading: int) -> Iterator[Cells]:
    return (row for row in table_rows(file) if row[0] > heading and not row[1][0].startswith("#"))


def _check_one_genome(file: TextFile, rows: list[Place]) -> None:
    if len(genomes := dict.fromkeys(row.genome for row in rows if row.genome)) > 1:
        raise file.error(
            None, f"the table holds the genomes {listing(genomes, 4)}; give each a file of its own"
        )
    names = dict.fromkeys(row.chromosome for row in rows)
    species = dict.fromkeys(own[1] for own in map(_MCSCANX_CHROMOSOME.fullmatch, names) if own)
    if len(species) > 1:
        file.warn(
            rows[0].line,
            f"the chromosomes are read as one genome, but {listing(species, 4)} may stand for "
            "species, as in MCScanX; if so, give each a file of its own",
        )


def _layout(file: TextFile) -> Layout | None:
    for line, cells in islice(table_rows(file), HEAD_LINES):
        if (columns := by_headings(cells)).keys() >= _NEEDED:
            below = [cells for _, cells in islice(_body(file, line), HEAD_LINES)]
            # An accession or a sequence that differs in every row is the gene's own.
            columns["chromosome"].sort(
                key=lambda at: len({_value(cells, [at]) for cells in below}) == len(below)
            )
            return Layout(columns, line) if below else None
        if not cells[0].startswith("#") and any(map(position, cells[1:])):
            break
    rows = list(islice(_body(file, 0), HEAD_LINES))
    # A first line without a number holds headings that we do not know.
    heading = rows.pop(0)[0] if rows and not any(map(position, rows[0][1])) else 0
    columns = _by_content([cells for _, cells in rows])
    return Layout(columns, heading) if columns else None


def by_headings(cells: list[str]) -> dict[str, list[int]]:
    words = [re.sub(r"[\W_]", "", cell[:100].lower()) for cell in cells[:HEAD_LINES]]
    found = {
        field: [at for own in patterns for at, word in enumerate(words) if re.fullmatch(own, word)]
        for field, patterns in _HEADINGS.items()
    }
    return {field: columns for field, columns in found.items() if columns}


def _by_content(rows: list[list[str]]) -> dict[str, list[int]]:
    """The columns of a table without headings, or nothing if it may be something else."""
    rows = [row for row in rows if len(row) == len(rows[0])]
    if len(rows) < 2 or len(rows[0]) > _MOST_UNNAMED_COLUMNS:
        return {}
    columns = {at: own for at, own in enumerate(zip(*rows, strict=True)) if any(own)}
    large = [at for at, own in columns.items() if _are_coordinates(own)]
    if len(large) != 2 or large[1] != large[0] + 1:
        return {}
    start, end = large
    # Orders of numbered genes repeat their numbers.
    if len(set(columns.pop(start) + columns.pop(end))) <= len(rows):
        return {}
    found = {"start": [start], "end": [end]}
    signs = [at for at, own in columns.items() if _are_strands(own, follow_end=at > end)]
    if signs:
        found["strand"] = [max(signs, key=lambda at: (len(set(columns[at])), at))]
    # A score may follow the positions, and in AGORA a transcript follows the gene.
    labels = [
        at for at, own in columns.items() if at < start or (at not in signs and _are_names(own))
    ]
    labels = [at for at in labels if [at] != found.get("strand")]
    if labels == [0, 4, 5]:
        labels.pop()
    if len(labels) != 2:
        return {}
    chromosome, name = sorted(labels, key=lambda at: len(set(columns[at])))
    return found | {"chromosome": [chromosome], "name": [name]} if _are_names(columns[name]) else {}


def _are_coordinates(cells: tuple[str, ...]) -> bool:
    """A few faulty cells are let pass, so that the reader can name their lines."""
    numbers = [number for number in map(position, cells) if number is not None]
    return 2 * len(numbers) > len(cells) and max(numbers) > _LEAST_COORDINATE


def _are_strands(cells: tuple[str, ...], *, follow_end: bool) -> bool:
    """Before the positions, a column of ones is a chromosome."""
    strands = [strand for strand in map(_strand, cells) if strand]
    are_numbered = any(cell.isdecimal() and (cell != "1" or not follow_end) for cell in cells)
    return 2 * len(strands) > len(cells) and (-1 in strands or not are_numbered)


def _are_names(cells: tuple[str, ...]) -> bool:
    return any(char.isalpha() for cell in cells if position(cell) is None for char in cell)
