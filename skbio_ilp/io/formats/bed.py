"""BED files as replicons, one gene a line."""

import re
from collections.abc import Iterator
from itertools import islice

from ...core.arguments import brief
from ..annotations.features import (
    Feature,
    Part,
    Replicon,
    lay_across_origin,
    measure,
    replicon_in,
)
from ..annotations.rnas import names_no_gene
from ..source import HEAD_LINES, PLAIN_MINUS, TextFile

_SHORTEST_GENE = 30
_BED_HEADING = re.compile(r"#|(?:track|browser)\s+\D|\S+?\W+(?:chrom_?)?start\W", re.IGNORECASE)
_BED_START = re.compile(r"\S+\t\d+\t\d+\t[^\t]*[^\W\d]")
_STRANDS = {"+": 1, "-": -1, ".": 0, "?": 0, "": 0}
_NUMBER = re.compile(r"[0-9]{1,12}")


def read_bed(file: TextFile, circular: bool) -> list[Replicon]:
    replicons: dict[str, Replicon] = {}
    backward = []
    for number, columns in _checked_rows(file):
        replicon = replicon_in(replicons, columns[0], file, number)
        name, strand = columns[3], "".join(columns[5:6]).translate(PLAIN_MINUS)
        if strand not in _STRANDS:
            raise file.error(number, f"{brief(strand)} is not a strand; column 6 takes +, - or .")
        whole = Part(int(columns[1]), int(columns[2]), _STRANDS[strand])
        type = "rep_origin" if names_no_gene(name) else "gene"
        feature = Feature(type, _blocks(whole, columns), {"gene": [name], "id": [name]})
        replicon.features.append(feature)
        if whole.size <= 0:
            backward.append((number, replicon, feature, whole))
    if not replicons:
        raise file.error(None, "the file has no BED lines; annotate the sequence first")
    for replicon in replicons.values():
        measure(replicon)
    for number, replicon, feature, whole in backward:
        if -whole.size < replicon.length / 2:
            raise file.error(
                number,
                f"the start {whole.start} is not before the end {whole.stop}; put the lower number "
                "first, and the strand in column 6",
            )
        lay_across_origin(replicon, feature, whole)
    return list(replicons.values())


def _checked_rows(file: TextFile) -> Iterator[tuple[int, list[str]]]:
    width = 0
    for number, columns in _rows(file):
        width = width or min(len(columns), 6)
        if len(columns) < max(width, 3):
            raise file.error(
                number,
                f"this BED line has {len(columns)} columns where {max(width, 4)} are needed; if "
                "the file is cut short, download or export it again",
            )
        for text in columns[1:3]:
            if not _NUMBER.fullmatch(text):
                raise file.error(
                    number, f"{brief(text)} is not a position; columns 2 and 3 count bases from 0"
                )
        if "".join(columns[3:4]) in ("", "."):
            raise file.error(number, "this BED line names no gene; put its name in column 4")
        yield number, columns


def _blocks(whole: Part, columns: list[str]) -> list[Part]:
    """The exons that columns 11 and 12 give, in reading order; other tools use those freely."""
    sizes, offsets = (text.rstrip(",").split(",") for text in [*columns[10:12], "", ""][:2])
    if len(sizes) != len(offsets) or not all(map(_NUMBER.fullmatch, sizes + offsets)):
        return [whole]
    starts = [whole.start + int(offset) for offset in offsets]
    parts = [Part(at, at + int(size), whole.strand) for at, size in zip(starts, sizes, strict=True)]
    fits = (parts[0].start, parts[-1].stop) == (whole.start, whole.stop)
    return sorted(parts, reverse=whole.strand < 0) if fits else [whole]


def _rows(file: TextFile) -> Iterator[tuple[int, list[str]]]:
    """The cells of each line below the titles and headings."""
    started = False
    for number, line in file.numbered():
        if line.strip(',;\t"') and not _BED_HEADING.match(line[:1000]):
            mark = (
                "\t" if "\t" in line else None if line.count(" ") > 2 else _spreadsheet_mark(line)
            )
            cells = [cell.strip(' "') for cell in line.split(mark, 12)]
            if started := started or "".join(cells[1:2]).isdecimal():
                yield number, cells
            elif number > HEAD_LINES:
                return


def _spreadsheet_mark(line: str) -> str | None:
    return next((mark for mark in ";," if mark in line), None)


def is_bed(file: TextFile) -> bool:
    """Without strands, BED differs from a table of numbered genes only in its named intervals."""
    rows = [row for _, row in islice(_rows(file), HEAD_LINES)]
    if rows and len(first := rows[0]) > 5 and first[5] in ("+", "-", ".", "\N{MINUS SIGN}"):
        is_score = not any(map(str.isalpha, first[4].lower().replace("e", "")))
        return first[2].isdecimal() and (is_score or first[4] in ("NA", "None"))
    return bool(rows) and all(
        len(row) in (4, 5)
        and _BED_START.match("\t".join(row))
        and float(row[1]) < float(row[2])
        and float(row[2]) > _SHORTEST_GENE
        for row in rows
    )
