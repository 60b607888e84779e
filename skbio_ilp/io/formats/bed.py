"""BED files as replicons, one feature a line."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from ...core.arguments import brief
from ...core.errors import InputError
from ..annotations.features import Part, Replicon, lay_across_origin, measure, replicon_in
from ..source import HEAD_LINES, PLAIN_MINUS, TextFile
from .columns import Cells, checked_position, position, table_rows
from .gff import is_gtf, read_gff3, read_gtf
from .positions import STRANDS, by_headings, named_feature

_SHORTEST_GENE = 30
_BED_HEADING = re.compile(
    r"#|_header |(?:track|browser)\s+\D|\S+?\W+(?:chrom_?)?start\b", re.IGNORECASE
)
_NUMBER = re.compile(r"[0-9]{1,12}")


def read_bed(file: TextFile, circular: bool) -> list[Replicon]:
    if _holds_gff(next(_rows(file), (0, []))[1]):
        gff = _as_gff(file)
        return (read_gtf if is_gtf(gff) else read_gff3)(gff, circular)
    replicons: dict[str, Replicon] = {}
    backward = []
    for number, columns in _checked_rows(file):
        replicon = replicon_in(replicons, columns[0], file, number)
        name, strand = columns[3], "".join(columns[5:6]).translate(PLAIN_MINUS)
        if strand not in STRANDS:
            raise file.error(number, f"{brief(strand)} is not a strand; column 6 takes +, - or .")
        start, stop = (checked_position(file, number, text) for text in columns[1:3])
        whole = Part(start, stop, STRANDS[strand])
        feature = named_feature(name, _blocks(whole, columns))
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


def _holds_gff(columns: list[str]) -> bool:
    """BEDOPS keeps a GFF line's source, type, phase and attributes in columns 7 to 10."""
    return len(columns) > 9 and columns[8] in (".", "0", "1", "2") and columns[7][:1].isalpha()


def _as_gff(file: TextFile) -> TextFile:
    """The GFF3 or GTF that the file was converted from, line for line."""
    lines = [""] * (len(file.lines) + 1)
    for number, columns in _rows(file):
        if len(columns) < 10:
            raise _too_short(file, number, len(columns), 10)
        name, _, _, _, score, strand, tool, type, phase, *rest = columns
        start, stop = (checked_position(file, number, text) for text in columns[1:3])
        # The quotes of GTF's attributes belong to them, so tabs give the cell as it was written.
        attributes = "".join(file.lines[number - 1].split("\t")[9:10]) or " ".join(rest)
        cells = name, tool, type, start + 1, stop, score, strand, phase, attributes
        lines[number - 1] = "\t".join(map(str, cells))
    return replace(file, lines=lines)


def _too_short(file: TextFile, line: int, found: int, needed: int) -> InputError:
    return file.error(
        line,
        f"this BED line has {found} columns where {needed} are needed; if the file is cut short, "
        "download or export it again",
    )


def _checked_rows(file: TextFile) -> Iterator[Cells]:
    width = 0
    for number, columns in _rows(file):
        width = width or min(len(columns), 6)
        if len(columns) < max(width, 3):
            raise _too_short(file, number, len(columns), max(width, 4))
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


def _rows(file: TextFile) -> Iterator[Cells]:
    """The cells of each line below the titles and headings."""
    started = False
    for number, cells in table_rows(file):
        if not _BED_HEADING.match(" ".join(cells[:3])[:1000]):
            # One position is enough, so that a fault in the first gene's line is reported.
            if started := started or any(position(cell) is not None for cell in cells[1:3]):
                while not cells[-1]:
                    cells.pop()
                yield number, cells
            elif number > HEAD_LINES:
                return


def is_bed(file: TextFile) -> bool:
    """Without strands, BED differs from a table of numbered genes only in its named intervals."""
    if 1 not in by_headings(next(table_rows(file), (0, []))[1]).get("start", [1]):
        return False
    rows = [row for _, row in islice(_rows(file), HEAD_LINES)]
    if rows and len(first := rows[0]) > 5 and first[5] in ("+", "-", ".", "\N{MINUS SIGN}"):
        is_score = not any(map(str.isalpha, first[4].lower().replace("e", "")))
        has_place = any(None not in map(position, row[1:3]) for row in rows[:2])
        return has_place and (is_score or first[4] in ("NA", "None"))
    return bool(rows) and all(map(_is_named_interval, rows))


def _is_named_interval(row: list[str]) -> bool:
    # A strand in place of the score makes it a table of positions.
    if len(row) not in (4, 5) or STRANDS.get("".join(row[4:]).lower(), 0) < 0 or row[-1] == "+":
        return False
    start, stop = position(row[1]), position(row[2])
    is_name = any(map(str.isalpha, row[3])) and position(row[3]) is None
    return is_name and start is not None and (stop or 0) > max(start, _SHORTEST_GENE)
