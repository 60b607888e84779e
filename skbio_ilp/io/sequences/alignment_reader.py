"""Reading an alignment in FASTA, Clustal, PHYLIP, Stockholm, NEXUS or MSF."""

import io
import re
import warnings
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from ...core.arguments import brief
from ..source import TextFile
from .fasta import NOT_A_RESIDUE, SequenceRecord, make_record, read_gapped_fasta
from .nexus import nexus_rows, with_matches

_TITLES = {
    "clustal": re.compile(r"CLUSTAL|.* multiple sequence alignment", re.IGNORECASE),
    "phylip": re.compile(r"(\d+)\s+(\d+)(\s+[A-Za-z])*$"),
    "stockholm": re.compile(r"#\s*STOCKHOLM"),
    "nexus": re.compile(r"#NEXUS", re.IGNORECASE),
    "msf": re.compile(r"(.*\s)?MSF:\s*(\d+)\s.*\.\.$"),
}
ALIGNMENT_FORMATS = tuple(_TITLES)
_NAMES = dict(zip(_TITLES, ("Clustal", "PHYLIP", "Stockholm", "NEXUS", "MSF"), strict=True))
_LINES_SEARCHED = 200
_CONSERVATION = re.compile(r"[*:.\s]*")
_PHYLIP_DIALECTS = ("phylip-relaxed", "phylip", "phylip-sequential")
# Biopython refuses dots in PHYLIP, so they pass through it as a character that no text holds.
_DOT = "\x01"


def alignment_format(file: TextFile) -> str | None:
    """One of `ALIGNMENT_FORMATS`, or None for any other file, such as FASTA."""
    found = None
    for _, line in islice(file.numbered(), _LINES_SEARCHED):
        if line.startswith((">", "@")):
            return None
        for format, title in _TITLES.items():
            if title.match(line[:1000]):
                # Free text above FASTA or MSF may look like the title of these two.
                if format not in ("clustal", "phylip"):
                    return format
                found = found or format
    return found


def read_alignment(file: TextFile) -> list[SequenceRecord]:
    """Read the file's one alignment, with ``-`` for gaps; its content tells the format."""
    if format := alignment_format(file):
        records = read_rows(file, format)
    elif any(line.startswith(">") for _, line in file.numbered()):
        records = read_gapped_fasta(file)
    else:
        for number, line in file.numbered():
            if not line.startswith("#"):
                formats = ", ".join(_NAMES.values())
                raise file.error(number, f"expected an alignment in FASTA, or in one of {formats}")
        raise file.error(None, "the file holds no alignment")
    first = records[0]
    for record in records:
        if len(record.letters) != len(first.letters):
            raise file.error(
                None,
                f"the sequences are not aligned: {brief(first.id)} has {len(first.letters)} "
                f"columns and {brief(record.id)} has {len(record.letters)}",
            )
    return [replace(record, letters=re.sub("[.~]", "-", record.letters)) for record in records]


def read_rows(file: TextFile, format: str) -> list[SequenceRecord]:
    """The rows of a file in one of `ALIGNMENT_FORMATS`, below any title."""
    for number, line in file.numbered():
        if title := _TITLES[format].match(line[:1000]):
            body = [line.strip() for line in file.lines[number:]]
            break
    else:
        raise file.error(None, f"expected the line that starts a {_NAMES[format]} alignment")
    if format == "phylip":
        return _phylip(file, int(title[1]), int(title[2]), body)
    if format == "stockholm":
        rows = _parse(file, format, ["# STOCKHOLM 1.0", *body])
        return _records(file, [(id, more, row.replace("_", "-")) for id, more, row in rows])
    if format == "nexus":
        return _records(file, [(name, "", row) for name, row in nexus_rows(file, number)])
    if format == "msf":
        # Biopython takes only a few of the headings that programs write.
        heading = ["PileUp", f" MSF: {title[2]} Type: P Check: 0 ..", ""]
        lines = [*heading, *(" ".join(line.split()) for line in body)]
        return _records(file, _parse(file, format, lines))
    if not any(lines := list(map(_clustal_row, body))):
        raise file.error(None, "the file holds no alignment")  # Biopython would wait forever.
    return _records(file, _parse(file, format, ["CLUSTAL", "", *lines]))


def _clustal_row(line: str) -> str:
    """Drop conservation marks and residue counts: aligners differ on them, and Biopython checks."""
    return "" if _CONSERVATION.fullmatch(line) else re.sub(r"(?<=\S)\s+\d+$", "", line)


def _phylip(file: TextFile, count: int, width: int, body: list[str]) -> list[SequenceRecord]:
    """The file does not name its dialect, so take the one that gives the stated size."""
    lines = [f"{count} {width}", *(line.replace(".", _DOT) for line in body if line)]
    for dialect in _PHYLIP_DIALECTS:
        with suppress(ValueError):
            ids, _, rows = zip(*_parse(file, dialect, lines), strict=True)
            if len(rows) == count and all(len(row) == width for row in rows):
                filled = with_matches(file, [row.replace(_DOT, ".") for row in rows])
                named = zip(ids, filled, strict=True)
                return _records(file, [(id.replace(_DOT, "."), "", row) for id, row in named])
    raise file.error(None, f"expected {count} PHYLIP rows of {width} columns, as its top line says")


def _parse(file: TextFile, format: str, lines: Iterable[str]) -> list[tuple[str, str, str]]:
    """Each row's id, description and letters."""
    from Bio import AlignIO, BiopythonParserWarning

    try:
        with warnings.catch_warnings(action="ignore", category=BiopythonParserWarning):
            alignment = AlignIO.read(io.StringIO("\n".join(lines) + "\n"), format)
    except Exception as error:  # Each of Biopython's parsers fails in ways of its own.
        cause = " ".join(str(error).split())[:120] or "it is malformed or cut short"
        name = _NAMES[format.partition("-")[0]]
        raise file.error(None, f"cannot read one {name} alignment: {cause}") from None
    if not len(alignment):
        raise file.error(None, "the file holds no alignment")
    # Biopython fills in the id for a description.
    return [
        (row.id, "" if row.description == row.id else row.description, str(row.seq))
        for row in alignment
    ]


def _records(file: TextFile, rows: Iterable[tuple[str, str, str]]) -> list[SequenceRecord]:
    records = []
    for name, description, letters in rows:
        id = "_".join(name.split())
        if stray := NOT_A_RESIDUE.search(letters):
            raise file.error(None, f"{stray[0]!r} in the row {brief(id)} is not a residue or a gap")
        records.append(make_record(None, f"{id} {description}", [letters], file))
    return records
