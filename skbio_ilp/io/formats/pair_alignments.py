"""Alignments of two genomes as markers, from which blocks are built."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...blocks.kmers import default_resolution
from ...blocks.markers import Markers
from ...core.advice import option
from ...core.arguments import brief, listing
from ...core.genome import checked_genome
from ..source import TextFile, read_text
from .block_tables import Row, data_lines, fields, matching_format, span
from .busco import naturally

PAIR_FORMATS = {
    "paf": r"\S+(?:\t\d+){3}\t(?:[+-]\t\S+|\*\t\*)(?:\t\d+){6}\s",
    "syri": r"(?:\S+\t){10}(?:NOTAL|SYN|INV|TRANS|INVTR|DUP|INVDP|SNP|INS|DEL|HDR)(?:AL)?\s",
    "mcscanx": r"#+ Parameters #+\n# MATCH_SCORE|## Alignment \d+: score",
    "anchors": r"###.*\n[^\s#]+\t\S+\t[\d.e+-]+L?\n",
}
_MARKERS_A_BLOCK = 20
_MOST_MARKERS = 5_000_000
_GENES_A_BLOCK = 5
_PAF = r"(\S+)\t(\d+)\t(\d+)\t(\d+)\t([+-])\t(\S+)\t(\d+)\t(\d+)\t(\d+)(?:\t\d+){3}(\t.*)?"


class _Alignment(NamedTuple):
    reference: Row
    query: Row


def pair_format(file: TextFile) -> str | None:
    return matching_format(file, PAIR_FORMATS)


def read_pair(
    file: TextFile,
    format: str,
    resolution: tuple[int, str] | None = None,
    given: Sequence[TextFile] = (),
) -> tuple[list[Markers], int, str]:
    """The markers of both genomes, and the resolution. `given` holds the positions of genes."""
    if format in ("mcscanx", "anchors"):
        return _of_genes(file, format, given), *(resolution or (_GENES_A_BLOCK, "markers"))
    alignments = list(_paf(file) if format == "paf" else _syri(file))
    if not alignments:
        raise file.error(None, "nothing is aligned; for distant genomes, compare gene families")
    ends: dict[str, int] = defaultdict(int)
    for reference, _ in alignments:
        ends[reference.chromosome] = max(ends[reference.chromosome], reference.stop)
    size, unit = resolution or (default_resolution(sum(ends.values())), "bases")
    if unit != "bases":
        raise file.error(
            None,
            "an alignment has no markers to count; give the resolution in bases, such as "
            + option("blocks", "100kb"),
        )
    step = max(size // _MARKERS_A_BLOCK, 1)
    if sum(own.stop - own.start for own, _ in alignments) > step * _MOST_MARKERS:
        raise file.error(
            None, f"{size:,} bases is too fine for so long an alignment; raise " + option("blocks")
        )
    return _markers(_sampled(alignments, step)), size, unit


def _paf(file: TextFile) -> Iterator[_Alignment]:
    lengths: dict[tuple[str, str], str] = {}
    for line, text in data_lines(file):
        if text.split("\t", 5)[4:5] == ["*"]:
            continue
        name, length, start, end, sign, target, target_length, low, high, tags = fields(
            file, line, text, _PAF, "the twelve columns of PAF"
        )
        for key, own in ((("query", name), length), (("target", target), target_length)):
            if lengths.setdefault(key, own) != own:
                raise file.error(
                    line, f"{brief(key[1])} has two lengths; give the alignment of only one pair"
                )
        # A secondary alignment is another copy of a repeat.
        if not re.search(r"\ttp:A:[Si]", tags):
            yield _Alignment(
                Row("", "reference", target, *span(file, line, low, high, 0), 1),
                Row("", "query", name, *span(file, line, start, end, 0), int(sign + "1")),
            )


def _syri(file: TextFile) -> Iterator[_Alignment]:
    """Regions are read rather than their alignments, since SyRI has already chained those."""
    pattern = r"(\S+)\t(\S+)\t(\S+)\t\S+\t\S+\t(\S+)\t(\S+)\t(\S+)\t\S+\t\S+\t([A-Z]+)(?:\t\S+)?"
    for line, text in data_lines(file):
        target, low, high, name, start, end, kind = fields(
            file, line, text, pattern, "the twelve columns of SyRI"
        )
        if kind in ("SYN", "TRANS", "INV", "INVTR"):
            strand = -1 if kind.startswith("INV") else 1
            yield _Alignment(
                Row("", "reference", target, *span(file, line, low, high, 1), 1),
                Row("", "query", name, *span(file, line, start, end, 1), strand),
            )


def _sampled(alignments: list[_Alignment], step: int) -> Iterator[Row]:
    """Cut the reference into tiles, and find each in the query by interpolation.

    A tile belongs to the alignment that holds its middle, and the outer tiles of an alignment reach
    to its ends. Alignments that overlap in the reference share tiles, which then count as repeats.
    """
    for reference, query in alignments:
        first, last = ((at + (step - 1) // 2) // step for at in (reference.start, reference.stop))
        if first == last:
            continue
        cuts = [reference.start, *range((first + 1) * step, last * step, step), reference.stop]
        scale = (query.stop - query.start) / (reference.stop - reference.start) * query.strand
        origin = query.start if query.strand > 0 else query.stop
        images = [origin + round((cut - reference.start) * scale) for cut in cuts]
        for at in range(last - first):
            tile = f"{reference.chromosome} {first + at}"
            low, high = sorted(images[at : at + 2])
            yield Row(tile, reference.genome, reference.chromosome, cuts[at], cuts[at + 1], 0)
            yield Row(tile, query.genome, query.chromosome, low, high, 0)


def _markers(rows: Iterator[Row]) -> list[Markers]:
    genomes: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        genomes[row.genome].append(row)
    families: dict[str, int] = {}
    found = []
    for name, own in genomes.items():
        names = sorted({row.chromosome for row in own}, key=naturally)
        numbers = {chromosome: number for number, chromosome in enumerate(names)}
        table = [
            (
                families.setdefault(row.block, len(families)),
                numbers[row.chromosome],
                row.start,
                row.stop,
            )
            for row in own
        ]
        family, chromosome, start, stop = np.array(table, dtype=np.int64).T
        chromosomes = tuple((each, False, None) for each in names)
        genome = checked_genome((), name, circular=False, signed=True)
        found.append(Markers(family, chromosome, start, stop, chromosomes, genome))
    return found


def _of_genes(file: TextFile, format: str, given: Sequence[TextFile]) -> list[Markers]:
    """Each pair of genes that lies in two genomes is a marker, unless either has other partners."""
    places = _gene_places(format, given or _beside(file, format))
    pattern = (
        r"\d+-\s*\d+:\s+(\S+)\s+(\S+)\s.*" if format == "mcscanx" else r"(\S+)\s+(\S+)(?:\s.*)?"
    )
    partners: dict[str, set[str]] = defaultdict(set)
    for line, text in data_lines(file):
        a, b = fields(file, line, text, pattern, "a pair of genes")
        if missing := [gene for gene in (a, b) if gene not in places]:
            raise file.error(
                line,
                f"the gene {brief(missing[0])} has no position; give the files of positions from "
                "which this one was made, together with it",
            )
        if places[a].genome != places[b].genome:
            partners[a].add(b)
            partners[b].add(a)
    if len(genomes := dict.fromkeys(places[gene].genome for gene in partners)) != 2:
        raise file.error(
            None,
            f"the genes pair {listing(genomes, 4) or 'a genome only with itself'}, but two genomes "
            "are needed; compare one pair. In MCScanX, begin each chromosome's name with two "
            "letters for its species",
        )
    single = {gene: min(own) for gene, own in partners.items() if len(own) == 1}
    mutual = {gene: other for gene, other in single.items() if other in single}
    if 2 * len(mutual) < len(partners):
        cause = (
            f"only {len(mutual):,} of {len(partners):,} paired genes have one partner, as after a "
            "whole-genome duplication, and the rest are left out; keep the best pairs first, as "
            "JCVI does with a C-score of 0.99"
        )
        if not mutual:
            raise file.error(None, cause)
        file.warn(1, cause)
    return _markers(places[gene]._replace(block=min(gene, other)) for gene, other in mutual.items())


def _beside(file: TextFile, format: str) -> list[TextFile]:
    """MCScanX makes X.collinearity from X.gff, and JCVI makes A.B.anchors from A.bed and B.bed."""
    path = Path(file.name.removesuffix(".gz"))
    if format == "mcscanx":
        names = [path.stem + ".gff"]
    else:
        names = [stem + ".bed" for stem in path.stem.split(".")[:2]]
    if not all((path.parent / name).is_file() for name in names):
        raise file.error(
            None,
            f"this file pairs genes without their positions; give {listing(names)} together with "
            "it, or keep them in its folder",
        )
    return [read_text(path.parent / name) for name in names]


def _gene_places(format: str, tables: Sequence[TextFile]) -> dict[str, Row]:
    places: dict[str, Row] = {}
    for table in tables:
        stem = Path(table.name.removesuffix(".gz")).stem
        for line, text in data_lines(table):
            chromosome, gene, start, end = fields(
                table, line, text, r"(\S+)\s+(\S+)\s+(\S+)\s+(\S+).*", "a gene and its position"
            )
            is_bed = gene.isdecimal() and (format == "anchors" or not end.isdecimal())
            if is_bed:
                start, end, gene = gene, start, end
            # MCScanX tells species by the first two letters of their chromosomes.
            genome = chromosome[:2] if format == "mcscanx" and len(tables) == 1 else stem
            row = Row(gene, genome, chromosome, *span(table, line, start, end, not is_bed), 0)
            if places.setdefault(gene, row).genome != genome:
                raise table.error(
                    line,
                    f"both genomes have a gene {brief(gene)}, so pairs are ambiguous; rename it",
                )
    return places
