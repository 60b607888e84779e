"""Writing alignments. Biopython's writers load slowly, so FASTA is written without them."""

import io
import re
from collections.abc import Sequence

from ...core.arguments import brief
from ...core.errors import InputError
from .fasta import SequenceRecord

SUFFIXES = {"fasta": ".fasta", "clustal": ".aln", "phylip": ".phy", "stockholm": ".sto"}
FORMATS = tuple(SUFFIXES)
# What each format would take for syntax, or Biopython would silently change.
_UNFIT_IDS = {"phylip": re.compile(r"[][(),:;]"), "stockholm": re.compile(r"^#|^//")}
_STRICT_PHYLIP_WIDTH, _FASTA_WIDTH = 10, 60


def check_ids(records: Sequence[SequenceRecord], format: str) -> None:
    """Refuse ids that the format cannot hold; call this before a long solve."""
    for record in records:
        if format in _UNFIT_IDS and (unfit := _UNFIT_IDS[format].search(record.id)):
            raise InputError(
                f"the {format} format cannot hold the {unfit[0]!r} in the id {brief(record.id)}; "
                "rename the sequence or choose another format"
            )


def format_alignment(
    records: Sequence[SequenceRecord], rows: Sequence[str], format: str, marks: Sequence[str] = ()
) -> str:
    """Write one aligned row for each record, under its id and description.

    `marks` are Stockholm's PP lines: one for each row, and one for the columns.
    """
    if format == "fasta":
        return "".join(_fasta_entry(*own) for own in zip(records, rows, strict=True))
    from Bio import AlignIO
    from Bio.Align import MultipleSeqAlignment
    from Bio.AlignIO.PhylipIO import SequentialPhylipWriter
    from Bio.Seq import Seq
    from Bio.SeqRecord import SeqRecord

    check_ids(records, format)
    entries = []
    for place, (record, row) in enumerate(zip(records, rows, strict=True)):
        id = str(place) if format == "clustal" else record.id
        entries.append(SeqRecord(Seq(row), id=id, name=id, description=record.description.strip()))
    alignment = MultipleSeqAlignment(entries)
    if marks and format == "stockholm":
        for entry, own in zip(entries, marks, strict=False):
            entry.letter_annotations["posterior_probability"] = own
        alignment.column_annotations["posterior_probability"] = marks[-1]
    ids = [record.id for record in records]
    text = io.StringIO()
    if format == "phylip":
        # Strict and relaxed readers both take this when the ids are short enough for either.
        width = max(_STRICT_PHYLIP_WIDTH, 1 + max(map(len, ids)))
        SequentialPhylipWriter(text).write_alignment(alignment, id_width=width)
    else:
        AlignIO.write(alignment, text, format)
    return _with_whole_ids(text.getvalue(), ids) if format == "clustal" else text.getvalue()


def _fasta_entry(record: SequenceRecord, row: str) -> str:
    title = record.header or f"{record.id} {record.description}"
    lines = (row[start : start + _FASTA_WIDTH] for start in range(0, len(row), _FASTA_WIDTH))
    return "\n".join([">" + re.sub("[\r\n]", " ", title.strip()), *lines, ""])


def _with_whole_ids(clustal: str, ids: Sequence[str]) -> str:
    """Biopython cuts Clustal ids at 30 characters, so it is given row numbers to swap back."""
    width = 4 + max(map(len, ids))
    return re.sub(r"(?m)^(\d+) +", lambda number: ids[int(number[1])].ljust(width), clustal)
