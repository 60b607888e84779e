"""GenBank and EMBL files, parsed by Biopython, with its complaints turned into our messages.

The feature table is checked first, for faults that Biopython passes over or misplaces.
"""

import io
import re
import warnings
from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

from ...core.advice import option
from ...core.arguments import brief
from ..annotations.features import Replicon, may_be_gene
from ..source import Line, TextFile
from .seqrecords import from_record

if TYPE_CHECKING:
    from Bio.SeqRecord import SeqRecord

GENBANK_SIGN = re.compile(r"LOCUS\s.*\d\s+(bp|aa)\b|FEATURES\s+Location/Qualifiers")
EMBL_SIGN = re.compile(r"ID\s.*;.*\d\s+(BP|AA)\b|FH\s+Key\s+Location/Qualifiers")
_TITLES = {"genbank": "GenBank", "embl": "EMBL"}
_OPENINGS = {"genbank": "LOCUS", "embl": "ID"}
_LOCUS = re.compile(r"LOCUS\s+(?:(.*?\S)\s+)?(\d+)\s+(bp|aa)\b(.*)")
# Tools join a long name to the length, with no space between.
_JOINED_LOCUS = re.compile(r"LOCUS\s+(\S+?)()\s+(bp|aa)\b(.*)")
_EMBL_LENGTH = re.compile(r"\b(\d+)\s+(BP|AA)\b")
_MOLECULE = re.compile(r"\b[a-z]{0,3}[DR]NA\b")
_BASES_FOLLOW = re.compile(r"(ORIGIN|SQ)(\s|$)")
_NOT_RESIDUES = str.maketrans("", "", "0123456789 \t")
_NOT_A_RESIDUE = re.compile(r"[^A-Za-z0-9*.?\s-]")
# These complaints of Biopython's change neither a gene's place nor its name.
_HARMLESS = re.compile(
    r"Non-standard feature line wrapping|White space after equals|double-quote characters"
    r"|Over indented|TITLE line without|trailing comma|Attempting to fix invalid location"
    r"|Structured comment|Non-upper case|should be uppercase"
    r"|Malformed DR line|Dropping bond qualifier"
)

_WAY_OUT = "correct it, or download or export the record again"

_AFTER_TABLE = ("BASE COUNT", "CONTIG", "WGS", "TSA", "TLS", "COMMENT")
_QUALIFIER_COLUMN = 21
_POSITION = r"[<>]?(?:\d{1,12}|\?|\(\d+\.\d+\)|one-of\([\d,]+\))>?"
_SPAN = re.compile(rf"(?:[A-Za-z][\w.|-]{{0,60}}:)?{_POSITION}(?:(?:\.\.|\^|\.){_POSITION})?")
_OPERATOR = re.compile(r"(?:complement|join|order|bond)\(")
_QUOTED = re.compile(r'/\w+= *"')
_QUALIFIER = re.compile(r"/\w+(?:=|$)")
_RANGE = re.compile(r"(\d+)(\.\.|\^)>?(\d+)")
_NEXT_QUOTED = re.compile(r'/\w+="[^"]')


def read_records(format: str, file: TextFile, circular: bool) -> list[Replicon]:
    records = numbered_records(file, format, circular)
    return [from_record(record, file.place(line)) for line, record in records]


def numbered_records(
    file: TextFile, format: str, circular: bool = False
) -> list[tuple[int, "SeqRecord"]]:
    """Each record with its first line's number. One without a sequence has an undefined `seq`."""
    spans = _spans(file, format)
    return [(start + 1, _parse(file, format, start, stop, circular)) for start, stop in spans]


def _spans(file: TextFile, format: str) -> Iterator[tuple[int, int]]:
    """The indices of each record's first line and of its closing ``//``."""
    title, word = _TITLES[format], _OPENINGS[format]
    opening = re.compile(rf"{word}\s")
    inner = re.compile(
        r"FEATURES\s+Location|ORIGIN\s*$|(FT|SQ)   | {5}\w+ +\S*\d\.\.| +\d+( [a-z]{10})+"
    )
    start, found, last = None, False, 0
    for index, line in enumerate(file.lines):
        if not line or line.isspace():
            continue
        if opening.match(line if start is not None else line.lstrip()):
            if start is not None:
                break
            start, found = index, True
        elif start is not None and line.startswith("//"):
            yield start, index
            start = None
        elif start is None and (inner.match(line) or (found and word.startswith(line.strip()))):
            raise file.error(
                index + 1,
                f"{brief(line.strip())} is outside any {title} record: the {word} line that "
                f"opens it is missing or cut short; {_WAY_OUT}",
            )
        last = index
    if start is not None:
        raise file.error(
            last + 1,
            f"the record that starts on line {start + 1} stops here without its closing '//', so "
            "it is cut short; download or export it again",
        )
    if not found:
        raise file.error(
            None,
            f"no line starts with {word}, so this is not {title} format; name another format, "
            "or none to have it detected",
        )


class _Lines(io.StringIO):
    """Numbered lines as a handle, which knows how far the parser has read."""

    def __init__(self, lines: list[Line]) -> None:
        super().__init__()
        self._rest = iter(lines)
        self.number = lines[0][0]

    def readline(self, size: int | None = -1, /) -> str:  # type: ignore[override]
        self.number, line = next(self._rest, (self.number, None))
        return "" if line is None else line + "\n"


def _parse(file: TextFile, format: str, start: int, stop: int, circular: bool) -> "SeqRecord":
    lines = [
        (index + 1, line.expandtabs())
        for index in range(start, stop)
        if (line := file.lines[index].rstrip())
    ]
    end = next((i for i, (_, line) in enumerate(lines) if _BASES_FOLLOW.match(line)), len(lines))
    residues = _residues(file, lines[end + 1 :])
    name, length, first = _first_line(file, format, *lines[0], len(residues), circular)
    if residues and length != len(residues):
        raise file.error(
            stop + 1,
            f"the sequence has {len(residues)} letters, but line {start + 1} announces {length}, "
            f"so part of it is missing or extra; {_WAY_OUT}",
        )
    # Biopython takes EMBL's list of contigs to stand in place of the sequence that we append.
    body = [entry for entry in lines[1:end] if not entry[1].startswith("CO   ")]
    body = _checked_lines(file, format, body, length, "circular" in first)
    if format == "genbank":
        tail = ["ORIGIN", *([f"{1:>9} {residues}"] if residues else []), "//"]
    else:
        tail = [f"SQ   Sequence {length} BP;", *([f"     {residues} 1"] if residues else []), "//"]
    lines = [(start + 1, first), *body, *((stop + 1, line) for line in tail)]
    record = _run_parser(file, format, lines)
    if str(record.id).partition(".")[0] in ("", "unnamed", "unknown", "XXX", "<unknown id>"):
        record.id = name
    record.name = name
    return record


def _residues(file: TextFile, lines: list[Line]) -> str:
    lines = [entry for entry in lines if not entry[1].startswith(("CONTIG", "XX"))]
    for number, line in lines:
        if stray := _NOT_A_RESIDUE.search(line):
            raise file.error(number, f"the sequence holds {stray[0]!r}; {_WAY_OUT}")
    return "".join(line for _, line in lines).translate(_NOT_RESIDUES)


def _first_line(
    file: TextFile, format: str, number: int, line: str, counted: int, circular: bool
) -> tuple[str, int, str]:
    """The name and length, and the line in the strict layout, which many tools do not keep to."""
    line = " ".join(line[:1000].split())
    if format == "embl":
        size = _EMBL_LENGTH.search(line)
        name, _, rest = line[3:].partition(";")
        name = name.removesuffix(" standard")
        digits, unit = size.groups() if size else ("", "BP")
        # A file made for submission has XXX for whatever the archive will fill in.
        if not size and rest.rstrip(". ").endswith("XXX"):
            digits = str(counted)
    else:
        match = _LOCUS.match(line) or _JOINED_LOCUS.match(line)
        name, digits, unit, rest = match.groups("") if match else ("", "", "bp", "")
        if not digits and counted and name.endswith(str(counted)):
            name, digits = name.removesuffix(str(counted)), str(counted)
    if not 0 < len(digits) < 13:
        raise file.error(number, f"{brief(line)} does not give the sequence's length; {_WAY_OUT}")
    length, name = int(digits), name.strip() or "unnamed"
    shape = next((word for word in ("circular", "linear") if word in rest.lower()), "")
    shape = "circular" if circular else shape
    molecule = found[0] if (found := _MOLECULE.search(rest)) else "DNA"
    if format == "embl":
        if size and line.count(";") == 6:
            return name, length, "ID   " + line[3:].replace("; linear;", f"; {shape};")
        molecule = "protein" if unit == "AA" else molecule
        return name, length, f"ID   {name}; ; {shape}; {molecule}; ; UNC; {length} {unit}."
    molecule = "" if unit == "aa" else molecule
    strict = f"{'unnamed':<16}{length:>12} {unit}    {molecule:<7} {shape:<8} UNK 01-JAN-1980"
    return name, length, f"LOCUS       {strict}"


def _run_parser(file: TextFile, format: str, lines: list[Line]) -> "SeqRecord":
    # Biopython is slow to import, and only this format needs it.
    from Bio import BiopythonParserWarning, SeqIO

    handle = _Lines(lines)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        warnings.simplefilter("error", BiopythonParserWarning)
        warnings.filterwarnings("ignore", f"(?s).*({_HARMLESS.pattern})")
        try:
            return next(SeqIO.parse(handle, format))
        except MemoryError:
            raise
        # The parser lets out assertion, index and attribute errors as well as its own.
        except Exception as error:
            cause = " ".join(str(error).split()).removesuffix("; setting feature location to None.")
            raise file.error(
                _line_of(cause, lines, handle.number),
                f"this is not valid {_TITLES[format]} format "
                f"({cause[:200] or 'unexpected layout'}); {_WAY_OUT}",
            ) from None


def _line_of(cause: str, lines: list[Line], reached: int) -> int:
    """Features are interpreted once the whole table is read, so look for the quoted text."""
    for quoted in re.findall(r"'([^']{3,200})'", cause[:1000]):
        for number, line in lines:
            if number <= reached and quoted in line[:200]:
                return number
    return reached


def _checked_lines(
    file: TextFile, format: str, lines: list[Line], length: int, circular: bool
) -> list[Line]:
    """A record's lines as Biopython can parse them, less misplaced features that are no genes."""
    kept = dict(lines)
    for type, feature in _features(file, format, lines):
        end = next((i for i, (_, text) in enumerate(feature) if text[:1] == "/"), len(feature))
        location = "".join(text for _, text in feature[:end]).replace(" ", "")
        if fault := _fault(location, length, circular):
            if may_be_gene(type.lower()) or type == "source":
                raise file.error(feature[0][0], fault)
            file.warn(feature[0][0], f"this {type} is no gene, and is passed over: " + fault)
            for number, _ in feature:
                del kept[number]
            continue
        # Biopython takes any quotation mark at the end of a line to close the value.
        for number, following in reversed(_check_qualifiers(file, feature[end:])):
            kept[number] += " " + kept.pop(following)[_QUALIFIER_COLUMN:]
    return list(kept.items())


def _features(file: TextFile, format: str, lines: list[Line]) -> list[tuple[str, list[Line]]]:
    features: list[tuple[str, list[Line]]] = []
    for number, line in _table(file, format, lines):
        if line[:_QUALIFIER_COLUMN].strip():
            type, *rest = line.split()
            features.append((type, [(number, "".join(rest))]))
        elif features:
            features[-1][1].append((number, line.strip()))
        else:
            raise file.error(number, f"{brief(line.strip())} belongs to no feature; {_WAY_OUT}")
    return features


def _table(file: TextFile, format: str, lines: list[Line]) -> Iterator[Line]:
    in_table = False
    for number, line in lines:
        if format == "embl":
            if line.startswith("FT "):
                yield number, line.replace("FT", "  ", 1)
        elif line.startswith(("FEATURES", *_AFTER_TABLE)):
            in_table = line.startswith("FEATURES")
        elif in_table:
            if not line.startswith(" " * 5):
                raise file.error(
                    number,
                    f"{brief(line)} is not indented as a feature table must be, with keys in "
                    f"column 6 and the rest in column 22; {_WAY_OUT}",
                )
            yield number, line


def _fault(location: str, length: int, circular: bool) -> str:
    rest = _SPAN.sub("", _OPERATOR.sub("(", location))
    if not location or rest.strip("(,)") or rest.count("(") != rest.count(")"):
        return f"{brief(location)} is not a location; {_WAY_OUT}"
    spans = _RANGE.findall(location)
    if all(mark == ".." and int(start) <= int(stop) for start, mark, stop in spans):
        return ""
    from Bio.SeqFeature import Location

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            Location.fromstring(location, length, circular)
        except (ValueError, AssertionError):
            unless = (
                ""
                if circular
                else ", unless it crosses the origin: then pass " + option("circular", True)
            )
            return f"{brief(location)} does not fit the {length} bases; correct it" + unless
    return ""


def _check_qualifiers(file: TextFile, lines: list[Line]) -> list[tuple[int, int]]:
    """Each line that ends in a quotation mark inside its value, with the line that follows."""
    opened, closed, marks, inner = None, False, 0, []
    for (number, text), (following, more) in pairwise([*lines, (0, "")]):
        if opened and _NEXT_QUOTED.match(text):
            break
        if opened or _QUOTED.match(text):
            marks = text.count('"') + (marks if opened else 0)
            closed = text.endswith('"') and marks > 1
            if closed and more and not _QUALIFIER.match(more) and (marks % 2 or more[0] == '"'):
                inner.append((number, following))
                closed = False
            opened = None if closed else opened or number
        elif text.startswith("/"):
            closed = "=" not in text
        elif closed:
            raise file.error(
                number, f"{brief(text)} is neither a feature nor a qualifier; {_WAY_OUT}"
            )
    if opened:
        raise file.error(opened, f"the quotation that opens here is never closed; {_WAY_OUT}")
    return inner
