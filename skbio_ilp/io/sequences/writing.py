"""Writing alignments. Biopython's writers load slowly, so FASTA is written without them."""

import io
import re
from collections.abc import Sequence

from ...core.arguments import brief
from ...core.errors import InputError
from .alphabet import ALPHABETS
from .fasta import SequenceRecord

SUFFIXES = {
    "fasta": ".fasta",
    "clustal": ".aln",
    "phylip": ".phy",
    "stockholm": ".sto",
    "nexus": ".nex",
}
FORMATS = tuple(SUFFIXES)
# What each format would take for syntax, or Biopython would silently change.
_UNFIT_IDS = {
    "phylip": re.compile(r"[][(),:;]"),
    "stockholm": re.compile(r"^#|^//"),
    "nexus": re.compile(r"""^(['"])(?=(.*\1)?$)"""),
}
# NEXUS would take a bare number for a taxon's place. Underscores stay bare, as in Newick.
_NEEDS_QUOTES = re.compile(r"""[][(){}/\\,;:=*'"`+<>\s-]|^\d+$""")
_NOT_IN_NEXUS = {
    "dna": re.compile("(?i)[^ACGTRYSWKMBDHVNX?]"),
    "rna": re.compile("(?i)[^ACGURYSWKMBDHVNX?]"),
    "protein": re.compile("(?i)[JOU]"),
}
_STRICT_PHYLIP_WIDTH, _FASTA_WIDTH = 10, 60


def check_ids(records: Sequence[SequenceRecord], format: str) -> None:
    """Refuse ids that the format cannot hold; call this before a long solve."""
    for record in records:
        if format in _UNFIT_IDS and (unfit := _UNFIT_IDS[format].search(record.id)):
            raise InputError(
                f"the {format} format cannot hold the {unfit[0]!r} in the id {brief(record.id)}; "
                "rename the sequence or choose another format"
            )


def nexus_datatype(records: Sequence[SequenceRecord], alphabet: str) -> str:
    """The datatype that has all the letters; call this before a long solve too."""
    if alphabet != "protein":
        bases = (base for own in records for base in own.letters.upper() if base in "TU")
        alphabet = {"T": "dna", "U": "rna"}.get(next(bases, ""), alphabet)
    for record in records:
        if stray := _NOT_IN_NEXUS[alphabet].search(record.letters):
            raise record.error(
                f"the nexus format cannot hold {stray[0]!r}, residue {stray.end()} of "
                f"{brief(record.id)}, in {ALPHABETS[alphabet]}; replace it or choose another format"
            )
    return alphabet


def format_alignment(
    records: Sequence[SequenceRecord],
    rows: Sequence[str],
    format: str,
    marks: Sequence[str] = (),
    alphabet: str = "dna",
) -> str:
    """Write one aligned row for each record, under its id and description.

    `marks` are Stockholm's PP lines: one for each row, and one for the columns.
    """
    if format == "fasta":
        return "".join(_fasta_entry(*own) for own in zip(records, rows, strict=True))
    check_ids(records, format)
    if format == "nexus":
        return _nexus([record.id for record in records], rows, nexus_datatype(records, alphabet))
    from Bio import AlignIO
    from Bio.Align import MultipleSeqAlignment
    from Bio.AlignIO.PhylipIO import SequentialPhylipWriter
    from Bio.Seq import Seq
    from Bio.SeqRecord import SeqRecord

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


def _nexus(ids: Sequence[str], rows: Sequence[str], datatype: str) -> str:
    """Biopython's writer leaves numbers, and names with a slash, without their quotes."""
    names = ["'" + id.replace("'", "''") + "'" if _NEEDS_QUOTES.search(id) else id for id in ids]
    width = max(map(len, names))
    matrix = "".join(f"{name:<{width}}  {row}\n" for name, row in zip(names, rows, strict=True))
    return (
        f"#NEXUS\nbegin data;\ndimensions ntax={len(rows)} nchar={len(rows[0])};\n"
        f"format datatype={datatype} missing=? gap=-;\nmatrix\n{matrix};\nend;\n"
    )


def _with_whole_ids(clustal: str, ids: Sequence[str]) -> str:
    """Biopython cuts Clustal ids at 30 characters, so it is given row numbers to swap back."""
    width = 4 + max(map(len, ids))
    return re.sub(r"(?m)^(\d+) +", lambda number: ids[int(number[1])].ljust(width), clustal)
