"""GFF3 and GTF files as replicons of rows. The two differ only in their last column."""

import re
from collections import defaultdict
from collections.abc import Callable
from urllib.parse import unquote

from ...core.advice import option
from ...core.arguments import brief
from ..annotations.features import Part, Replicon, Row, is_gene_type, may_be_gene
from ..source import PLAIN_MINUS, Line, TextFile

GFF_SIGN = re.compile(r"##\s*gff-version|(?!>)([^\t]+\t){3}\d+\t\d+\t[^\t]+\t[-+.?]\t[012.](\t|$)")
_GTF = re.compile(r'(?:\S+\s+){7,}?(?:gene|transcript)_id +["\w]')
_STRANDS = {"+": 1, "-": -1, ".": 0, "?": 0}
_WHOLE_MOLECULE = {"region", "source", "chromosome", "contig", "supercontig", "databank_entry"}
_LISTS = {"parent", "dbxref", "gene_synonym", "alias", "codons"}
_MITOS = {"mitos", "mitfi"}
# A type may be given by its accession in the Sequence Ontology.
_TERMS = {
    "so:0000001": "region",
    "so:0000147": "exon",
    "so:0000234": "mrna",
    "so:0000252": "rrna",
    "so:0000253": "trna",
    "so:0000316": "cds",
    "so:0000336": "pseudogene",
    "so:0000340": "chromosome",
    "so:0000584": "tmrna",
    "so:0000655": "ncrna",
    "so:0000673": "transcript",
    "so:0000704": "gene",
    "so:0001217": "protein_coding_gene",
    "so:0001263": "ncrna_gene",
}
_VERSION = re.compile(r"##\s*gff-version")
_ATTRIBUTE = re.compile(r'[^=;"]+=|;')
_NUMBER = re.compile(r"[0-9]{1,12}")
_NOT_A_BASE = re.compile(r"[^A-Za-z*.-]")

_Attributes = Callable[[TextFile, int, str], dict[str, list[str]]]

_GTF_ATTRIBUTE = re.compile(r'\s*+([^\s;"=]++)\s++(?:"([^"]*+)"|([^\s;"]++))\s*+;?')
# GENCODE's and Ensembl's words for GFF3's.
_GTF_KEYS = {"gene_name": "gene", "gene_type": "gene_biotype"}


def is_gtf(file: TextFile) -> bool:
    return any(
        not line.startswith("#") and "=" not in line.partition("_id ")[0] and _GTF.match(line)
        for line in file.head()
    )


def read_gff3(file: TextFile, circular: bool) -> list[Replicon]:
    return _read(file, circular, _gff3_attributes)


def read_gtf(file: TextFile, circular: bool) -> list[Replicon]:
    replicons = _read(file, circular, _gtf_attributes)
    for replicon in replicons:
        replicon.tied_by = "gene_id"
    return replicons


def _read(file: TextFile, circular: bool, attributes: _Attributes) -> list[Replicon]:
    lines = list(file.numbered())
    # A title may stand above the version line.
    top = next((i for i, (_, line) in enumerate(lines) if "\t" in line or _VERSION.match(line)), 0)
    end = next((i for i, (_, line) in enumerate(lines) if _opens_fasta(line)), len(lines))
    replicons: dict[str, Replicon] = {}
    rows: dict[str, list[Row]] = defaultdict(list)

    def replicon(name: str, number: int) -> Replicon:
        if name not in replicons:
            replicons[name] = Replicon(name, file.place(number), circular=circular, aliases=[name])
        return replicons[name]

    assembly = ""
    for number, line in lines[top:end]:
        if not line.startswith("#"):
            name, row = _row(file, number, line, attributes)
            if not _describes_molecule(replicon(name, number), row):
                rows[name].append(row)
            replicons[name].source.setdefault("assembly", assembly)
        elif (words := line.split())[0] == "#!genome-build-accession":
            assembly = words[-1]
        elif words[0] == "##sequence-region" and len(words) == 4 and _NUMBER.fullmatch(words[3]):
            replicon(unquote(words[1]), number).length = int(words[3])
    if not rows:
        raise file.error(None, "the file has no GFF3 features; annotate the sequence first")
    _read_fasta(file, lines[end:], replicons, rows)
    _check_ending(file, lines[top:end], replicons[name])
    for name, own in rows.items():
        replicons[name].rows = _fitted(file, replicons[name], own)
    for each in replicons.values():
        each.length = each.length or 1
    return list(replicons.values())


def _opens_fasta(line: str) -> bool:
    return line.startswith((">", "##FASTA"))


def _row(file: TextFile, number: int, line: str, parse: _Attributes) -> tuple[str, Row]:
    columns = [c.strip() for c in (line.split("\t", 8) if "\t" in line else line.split(None, 8))]
    if len(columns) < 8 or (len(columns) == 8 and not file.lines[number - 1].endswith("\t")):
        raise file.error(
            number,
            f"a GFF3 line has 9 columns with tabs between them, but this has {len(columns)}; if "
            "the file is cut short, download or export it again",
        )
    name, tool, kind, start, stop, _, strand = columns[:7]
    for text in (start, stop):
        if not _NUMBER.fullmatch(text) or int(text) == 0:
            raise file.error(
                number, f"{brief(text)} is not a position; columns 4 and 5 count bases from 1"
            )
    if strand not in _STRANDS and (strand := strand.translate(PLAIN_MINUS)) not in _STRANDS:
        raise file.error(number, f"{brief(strand)} is not a strand; column 7 takes +, -, . or ?")
    attributes = parse(file, number, "".join(columns[8:]))
    if tool.lower() in _MITOS:
        attributes["annotator"] = ["mitos"]
    part = Part(int(start) - 1, int(stop), _STRANDS[strand])
    return unquote(name), Row(number, _TERMS.get(kind.lower(), kind.lower()), part, attributes)


def _gff3_attributes(file: TextFile, number: int, text: str) -> dict[str, list[str]]:
    if text.startswith('"') and text.endswith('"'):
        text = text[1:-1].replace('""', '"')
    if text not in ("", ".") and not _ATTRIBUTE.match(text):
        raise file.error(
            number,
            f"{brief(text)} is not a list of tag=value attributes; if the file is GTF, pass "
            + option("format", "gtf")
            + ", and if it is cut short, download it again",
        )
    attributes: dict[str, list[str]] = {}
    for pair in text.split(";"):
        key, _, value = pair.partition("=")
        key = key.strip().lower()
        # Many tools leave the commas of free text unescaped.
        values = attributes.setdefault(key, [])
        for each in value.split(",") if key in _LISTS else (value,):
            values.append((unquote(each) if "%" in each else each).strip(' "'))
    return attributes


def _describes_molecule(replicon: Replicon, row: Row) -> bool:
    if row.get("is_circular").lower() == "true":
        replicon.circular = True
    elif row.type not in _WHOLE_MOLECULE or row.part.start:
        return False
    if row.type in _WHOLE_MOLECULE or not (is_gene_type(row.type) or row.type == "cds"):
        if row.get("gbkey") == "Src" or row.get("is_circular"):
            replicon.length = replicon.length or row.part.stop
        taxa = [link for link in row.attributes.get("dbxref", ()) if link.startswith("taxon:")]
        found = {key: values[0] for key, values in row.attributes.items()}
        replicon.source = {"taxon": "".join(taxa)} | found | replicon.source
        replicon.aliases.append(row.get("name"))
        return True
    return False


def _read_fasta(
    file: TextFile, lines: list[Line], replicons: dict[str, Replicon], rows: dict[str, list[Row]]
) -> None:
    entries: list[tuple[int, str, list[str]]] = []
    for number, line in lines:
        if line.startswith(">"):
            entries.append((number, "".join(line[1:].split()[:1]), []))
        elif not line.startswith("#"):
            if not entries or _NOT_A_BASE.search(line):
                raise file.error(
                    number,
                    f"{brief(line)} is not FASTA, which is all that may follow ##FASTA; give "
                    "several GFF3 files separately rather than joined",
                )
            entries[-1][2].append(line)
    for number, name, pieces in entries:
        if replicon := replicons.get(name):
            replicon.sequence = "".join(pieces)
            if replicon.length not in (0, size := len(replicon.sequence)):
                doubt = (
                    f"{name} has {size} bases here, but {replicon.length} above; if the file is "
                    "cut short, download or export it again"
                )
                # An excerpt often keeps the length of the whole contig.
                furthest = max((row.part.stop for row in rows.get(name, ())), default=0)
                if replicon.circular or not furthest <= size < replicon.length:
                    raise file.error(number, doubt)
                file.warn(number, doubt)
            replicon.length = len(replicon.sequence)


def _check_ending(file: TextFile, lines: list[Line], last: Replicon) -> None:
    """GFF3 needs no closing line, but NCBI always writes one."""
    number, line = lines[-1]
    from_ncbi = any(text.startswith("#!processor NCBI") for _, text in lines[:10])
    if not from_ncbi or line.startswith("###") or last.sequence:
        return
    if number == len(file.lines):
        raise file.error(
            number,
            "the file stops inside this line, without the '###' that closes NCBI's files, so it "
            "is cut short; download it again",
        )
    last.warn(
        f"the file stops at line {number} without the '###' that closes NCBI's files; if it is "
        "cut short, download it again"
    )


def _fitted(file: TextFile, replicon: Replicon, rows: list[Row]) -> list[Row]:
    """Settle the molecule's length, and keep the rows that lie on it, as every gene must."""
    replicon.length = replicon.length or max(max(row.part.start + 1, row.part.stop) for row in rows)
    kept = []
    for row in rows:
        if not (fault := _fit(replicon, row)):
            kept.append(row)
        elif may_be_gene(row.type):
            raise file.error(row.number, fault)
        else:
            file.warn(row.number, f"this {row.type} is no gene, and is passed over: " + fault)
    return kept


def _fit(replicon: Replicon, row: Row) -> str:
    """Lay the row on the molecule, or say why it cannot be."""
    start, stop, strand = row.part
    if start >= stop:
        # MITOS writes a gene across the origin with its end below its start.
        wraps = replicon.circular or row.get("annotator")
        if not wraps or start - stop < replicon.length / 2:
            return (
                f"the start {start + 1} is after the end {stop}; put the lower number first, "
                "and across the origin add the molecule's length to the end"
            )
        replicon.circular = True
        row.part = Part(start, stop + replicon.length, strand)
    elif stop > replicon.length * (2 if replicon.circular else 1):
        return (
            f"the end {stop} is beyond the {replicon.length} bases of {replicon.id}; correct it, "
            "or mark a circular molecule with Is_circular=true or " + option("circular", True)
        )
    return ""


def _gtf_attributes(file: TextFile, number: int, text: str) -> dict[str, list[str]]:
    if text.startswith('"') and text.endswith('"'):
        text = text[1:-1].replace('""', '"')
    # AUGUSTUS gives the rows of genes and transcripts only their ids; the exons say all.
    if re.fullmatch(r'[^\s;"=]*', text) and number < len(file.lines):
        return {}
    attributes: dict[str, list[str]] = {}
    end = 0
    while match := _GTF_ATTRIBUTE.match(text, end):
        key = match[1].lower()
        attributes.setdefault(_GTF_KEYS.get(key, key), []).append(match[2] or match[3] or "")
        end = match.end()
    if not attributes or text[end:].strip("; \t")[:1] not in ("", "#"):
        raise file.error(
            number,
            f'{brief(text[end:].strip())} is not a GTF attribute such as gene_id "a"; if the file '
            "is cut short, download or export it again",
        )
    return attributes
