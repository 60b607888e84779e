"""The record of one sequence, and reading it from FASTA and FASTQ."""

import re
from dataclasses import dataclass, field, replace

from ...core.advice import command
from ...core.arguments import brief
from ...core.errors import InputError
from ..source import PLAIN_MINUS, Line, TextFile

NO_GAPS = str.maketrans("", "", ".~-")
NOT_A_RESIDUE = re.compile(r"[^A-Za-z*?.~-]")


@dataclass(frozen=True)
class SequenceRecord:
    """A sequence as the user wrote it; `line` is that of its header in `file`, if it has one.

    `header` is the line that FASTA gives back where the id had to be made of several words.
    """

    id: str
    description: str
    letters: str
    line: int | None
    file: TextFile = field(default=TextFile("the input", []), compare=False, repr=False)
    header: str | None = None
    is_read: bool = False

    def error(self, cause: str) -> InputError:
        return self.file.error(self.line, cause)


def read_gapped_fasta(file: TextFile) -> list[SequenceRecord]:
    """Read every record with its gaps; ids may repeat."""
    headers: list[Line] = []
    bodies: list[list[str]] = []
    first_text = None
    for number, line in file.numbered():
        if line.startswith(">"):
            headers.append((number, line[1:]))
            bodies.append([])
        elif line.startswith((";", "#")):
            continue
        elif bodies:
            bodies[-1].append(_residues_of(line, file, number))
        elif _is_sequence(line):
            raise file.error(number, "this sequence has no '>id' line above it")
        else:
            first_text = first_text or number
    if not headers:
        cause = "expected FASTA: a '>id' line above each sequence"
        raise file.error(first_text, cause if first_text else "the file holds no sequences")
    return [make_record(*header, body, file) for header, body in zip(headers, bodies, strict=True)]


def _is_sequence(line: str) -> bool:
    """Whether a line above the first record is residues rather than a title."""
    return bool(re.fullmatch(r"[A-Z*?.-]+|[a-z*.-]+|[A-Za-z*?.-]{20,}", line)) and any(
        map(str.isalpha, line)
    )


def _residues_of(line: str, file: TextFile, number: int) -> str:
    letters = "".join(line.split()).translate(PLAIN_MINUS)
    if stray := NOT_A_RESIDUE.search(letters):
        advice = "a sequence holds only letters, gaps, '?' and '*'"
        if re.fullmatch(r"([-+]?\w+[\s,]+)+[-+]?\w+\s*[$|)@;]?", line):
            advice += (
                "; gene orders belong to " + command("reversals") + " and " + command("duploss")
            )
        if stray[0] == ">":
            advice = "a '>id' must start a line of its own"
        raise file.error(number, f"{stray[0]!r} is not a residue: " + advice)
    return letters


def make_record(line: int | None, header: str, body: list[str], file: TextFile) -> SequenceRecord:
    if not header.strip():
        raise file.error(line, "the sequence has no id after the '>' or '@'")
    id, *description = header.split(maxsplit=1)
    letters = "".join(body)
    if not letters:
        raise file.error(line, f"the sequence {brief(id)} is empty")
    return SequenceRecord(id, "".join(description), letters, line)


def read_fastq(file: TextFile) -> list[SequenceRecord]:
    """Read every record and drop its qualities. Lines may be wrapped, and a title is skipped."""
    records: list[SequenceRecord] = []
    lines = file.numbered()
    for start, header in lines:
        if not header.startswith("@"):
            if records:
                raise file.error(start, f"expected the next '@id' line, not {brief(header)}")
            continue
        body = []
        for number, line in lines:
            if line.startswith("+"):
                break
            body.append(_residues_of(line, file, number))
        record = make_record(start, header[1:], body, file)
        qualities = 0
        while qualities < len(record.letters) and (numbered := next(lines, None)):
            qualities += len(numbered[1])
        if qualities != len(record.letters):
            raise file.error(
                start,
                f"{brief(record.id)} has {len(record.letters)} residues but {qualities} qualities; "
                "is the file cut short?",
            )
        records.append(replace(record, is_read=True))
    if not records:
        raise file.error(None, "expected FASTQ: an '@id' line above each sequence")
    return records
