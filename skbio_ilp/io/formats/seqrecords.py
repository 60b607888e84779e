"""Biopython's records as replicons."""

import re
from typing import TYPE_CHECKING, Any

from ..annotations.features import (
    Feature,
    Part,
    Replicon,
)
from ..names import is_placeholder

if TYPE_CHECKING:
    from Bio.SeqRecord import SeqRecord

# NCBI calls an excerpt by its genes, each of which may be complete.
_EXCERPT = re.compile(
    r"\b(partial(ly)?|incomplete|(near(ly)?|almost)[ -]complete)\b"
    r"|\b(genes?|cluster|operon|island|region|locus), complete (cds|sequence)\b",
    re.IGNORECASE,
)
_WHOLE = re.compile(r"(?<!nearly )(?<!near.)(?<!almost )\bcomplete genome\b", re.IGNORECASE)
_NOT_FULL = re.compile(r"COMPLETENESS:\s+(not full|incomplete)")
# GenBank could not confirm the annotation, which often leaves out genes that the sequence has.
_UNVERIFIED = re.compile(r"\bUNVERIFIED\b")


def from_record(record: "SeqRecord", place: str) -> Replicon:
    names = [name for name in (record.id, record.name) if name and not is_placeholder(name)]
    has_letters = record.seq is not None and record.seq.defined
    replicon = Replicon(
        id=names[0] if names else "unnamed",
        place=place,
        length=0 if record.seq is None else len(record.seq),
        circular=str(record.annotations.get("topology", "")).lower() == "circular",
        sequence=str(record.seq) if has_letters else "",
        description=f"{record.description} {record.annotations.get('source', '')}",
        locus=record.name if record.name in names else "",
        aliases=names,
        # NCBI leaves the definition as it is when a region of a record is downloaded.
        partial="REGION:" in str(record.annotations.get("accessions", ""))
        or says_partial(record.description, str(record.annotations.get("comment", ""))),
    )
    for feature in record.features:
        qualifiers = {key.lower(): _texts(value) for key, value in feature.qualifiers.items()}
        if feature.type == "source":
            replicon.source = {k: v[0] for k, v in qualifiers.items() if v} | replicon.source
        elif parts := _parts(feature.location, record.id):
            if others := [p.ref for p in feature.location.parts if p.ref not in (None, record.id)]:
                qualifiers["other_records"] = list(dict.fromkeys(others))
            replicon.features.append(Feature(feature.type.lower(), parts, qualifiers))
    replicon.source.setdefault("organism", str(record.annotations.get("organism", "")).strip(". "))
    for link in record.dbxrefs:
        if link.startswith("Assembly:"):
            replicon.source["assembly"] = link
    return replicon


def _texts(value: object) -> list[str]:
    """Records made in code often hold a bare value where the parser gives a list."""
    values = value if isinstance(value, list | tuple) else [value]
    return ["" if each is None else str(each).strip() for each in values]


def _parts(location: Any, own_id: str | None) -> list[Part]:
    """The parts that lie on this record at known positions."""
    return [
        Part(int(part.start), int(part.end), part.strand or 0)
        for part in (location.parts if location is not None else ())
        if part.ref in (None, own_id) and isinstance(part.start, int) and isinstance(part.end, int)
    ]


def says_partial(definition: str, comment: str = "") -> bool:
    """Whether a record says that it holds only part of its genome."""
    if _NOT_FULL.search(comment) or _UNVERIFIED.search(definition):
        return True
    return bool(_EXCERPT.search(definition)) and not _WHOLE.search(definition)
