"""Reading the sequences to align, whatever their format."""

from collections.abc import Iterable
from dataclasses import replace

from ...core.arguments import brief
from ..annotations.formats.detection import annotation_format
from ..source import TextFile
from .alignment_reader import ALIGNMENT_FORMATS, alignment_format, read_rows
from .fasta import NO_GAPS, SequenceRecord, read_gapped_fasta
from .fastq import read_fastq

_ANNOTATED = ("genbank", "embl")
FORMATS = ("fasta", "fastq", *_ANNOTATED, *ALIGNMENT_FORMATS)


def read_sequences(file: TextFile, format: str | None = None) -> list[SequenceRecord]:
    """Read every record; ids may repeat. Gaps are dropped, so an alignment can be aligned again.

    A row of only gaps gives a record without letters.
    """
    format = format or _detect_format(file)
    if format in _ANNOTATED:
        records = _read_annotated(file, format)
    elif format in ALIGNMENT_FORMATS:
        records = read_rows(file, format)
    else:
        records = read_fastq(file) if format == "fastq" else read_gapped_fasta(file)
    return without_gaps(records, file)


def without_gaps(records: Iterable[SequenceRecord], file: TextFile) -> list[SequenceRecord]:
    # Without the lines, which the records would keep in memory.
    origin = TextFile(file.name, [])
    return [replace(each, letters=each.letters.translate(NO_GAPS), file=origin) for each in records]


def _detect_format(file: TextFile) -> str:
    annotated = annotation_format(file)
    if annotated in _ANNOTATED:
        return annotated
    if annotated:
        raise file.error(None, "this is an annotation; give the sequences, such as in FASTA")
    first = next((line[0] for _, line in file.numbered() if line[0] in ">@"), ">")
    return alignment_format(file) or ("fastq" if first == "@" else "fasta")


def _read_annotated(file: TextFile, format: str) -> list[SequenceRecord]:
    from ..annotations.formats.records import numbered_records

    records = []
    for line, record in numbered_records(file, format):
        if record.seq is None or not len(record.seq) or not record.seq.defined:
            cause = f"the record {brief(record.id)} has no sequence; download it with its sequence"
            raise file.error(line, cause)
        records.append(SequenceRecord(record.id, record.description, str(record.seq), line))
    return records
