"""Which gene-order format a file has, or what it is instead."""

import re
from itertools import dropwhile, islice

from ...core.advice import option
from ...core.arguments import brief
from ..formats.block_tables import block_format
from ..formats.busco import is_busco
from ..formats.pair_alignments import pair_format
from ..formats.table import annotation_format
from ..source import Line, TextFile
from .entries import COMMENT, TERMINATORS
from .plausibility import GIVE_ORDERS, refuse_coordinates
from .unimog import NAME_MARKS

_LINES_SEARCHED = 200
_LINE_START = 2000
_OTHER_FILES = {
    "a NEXUS file": r"#(?i:NEXUS)",
    "a sequence alignment": r"CLUSTAL|# STOCKHOLM|MUSCLE \(|!!.._MULTIPLE_ALIGNMENT",
    "a file of sequences in FASTQ format": r"@\S.*\n[A-Za-z*.\n-]+\n\+",
    "a sequence alignment in PHYLIP format": r"\d+[ \t]+\d+\n\S+[ \t]+[A-Za-z?*-]{8}",
    "a Newick tree": r"(?:\[[^\]]*+\]\s*)?\((?:\s*\(|[^)]*[A-Za-z:][^)]*,|[^;]*\)[^;\n]*;)",
    "a web page or XML": r"<[!?A-Za-z]",
    "JSON": r'\{\s*["}]|\[\s*[{"]|\[\s*\[',
    "a PDF document": r"%PDF|%!PS",
    "a file of variants (VCF)": r"##fileformat=VCF|#CHROM\s+POS",
    "a file of reads (SAM)": r"@(?:HD|SQ|RG|PG)\t|\S+\t\d+\t\S+\t\d+\t\d+\t(?:\*|\d+[A-Z=])",
    "a BLAST result": r"(?:# )?T?BLAST[NPX] \d|\S+\t\S+\t\d+\.\d+(?:\t\d+){7}\t",
    "an assembly graph (GFA)": r"H\tVN:Z:|S\t\S+\t[ACGTN*]+(?:\t[A-Z]{2}:|\n[SL]\t)",
    "a profile or a structure": r"HMMER\d|INFERNAL\d|HEADER {4}|data_\w+\n[#_]",
    "a table of gene families, which goes with " + option("families"): (
        r'Orthogroup\t|HOG\tOG\t|"?Gene"?,"?Non-unique Gene name'
    ),
    "a distance matrix": r"([^\t\n]*[A-Za-z][^\t\n]*)\t.*\n\1\t0(?:\.0*)?\t",
    "a script": r"#!\s*/",
}
# These hold what we need, in a form that another tool must convert.
_CONVERTIBLE = {
    "a genome alignment in MAF; make blocks of it with maf2synteny, and give blocks_coords.txt": (
        r"##maf|a score=.*\ns "
    ),
    "an alignment from MUMmer; convert it with paftools.js delta2paf, and give the PAF": (
        r".*\n(?:NUCMER|PROMER)(?:\n|$)"
    ),
    "a chain file; give the alignment as PAF, or the two assemblies as FASTA": (
        r"(?:#.*\n)*chain \d+ \S+ \d+ [+-] "
    ),
    "JCVI's summary of blocks; give the .anchors file from which it was made": (
        r"(?:\S*[A-Za-z]\S*\t){4}\d+\t[+-](?:\n|$)"
    ),
}
_LETTERS = re.compile(r"[A-Za-z*.~-]+")
_RESIDUES = re.compile(r"[A-Za-z*.~?-]{20,}|[A-Z*][A-Z*-]{7,}|[ACGTUNacgtun][ACGTUNacgtun-]{3,}")


def detect_format(file: TextFile) -> str | None:
    """The format's name; None for one genome a line, where the reader looks for names."""
    if is_busco(file):
        return "busco"
    if format := block_format(file) or pair_format(file) or annotation_format(file):
        return format
    head = list(islice(file.numbered(), _LINES_SEARCHED))
    start = "\n".join(line[:_LINE_START] for _, line in head[:20])
    for advice, sign in _CONVERTIBLE.items():
        if re.match(sign, start):
            raise file.error(head[0][0], "this is " + advice)
    for kind, sign in _OTHER_FILES.items():
        if re.match(sign, start):
            raise file.error(head[0][0], "this is " + kind + "; " + GIVE_ORDERS)
    is_named = any(line.startswith(NAME_MARKS) for _, line in file.numbered())
    if is_named:
        named = dropwhile(lambda numbered: not numbered[1].startswith(NAME_MARKS), file.numbered())
        head = list(islice(named, _LINES_SEARCHED))
    _refuse_sequences(head, file, "unimog" if is_named else "rows")
    refuse_coordinates(file)
    return "unimog" if is_named else None


def _refuse_sequences(head: list[Line], file: TextFile, format: str) -> None:
    body = [
        (number, line)
        for number, line in head
        if not line.startswith((*NAME_MARKS, ";")) and not COMMENT.match(line[:_LINE_START])
    ]
    if not body or any(line.endswith(tuple(TERMINATORS)) for _, line in body):
        return
    words = [(n, word) for n, line in body for word in re.split(r"[\s,;]+", line[:_LINE_START])]
    residues = [(number, word) for number, word in words if _RESIDUES.fullmatch(word)]
    if all(_LETTERS.fullmatch(line[:_LINE_START]) for _, line in body):
        # One word for a whole genome is a short sequence, or genes without spaces between them.
        is_one_a_name = len(body) <= sum(line.startswith(NAME_MARKS) for _, line in head)
        suspects = residues or [(n, word) for n, word in words if is_one_a_name and len(word) > 2]
    else:
        # Sequences come in blocks of ten; shorter words may be genes named by their codons.
        suspects = [(number, word) for number, word in residues if len(word) >= 10]
        if 2 * sum(len(word) for _, word in suspects) <= sum(len(word) for _, word in words):
            return
    if suspects:
        number, word = suspects[0]
        raise file.error(
            number,
            f"{brief(word)} looks like a sequence, not a gene order; "
            + GIVE_ORDERS
            + ". If it is a gene, name the format with "
            + option("format", format),
        )
