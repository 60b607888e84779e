"""NCBI's five-column feature tables (.tbl) as replicons."""

import re
from itertools import dropwhile

from ...core.arguments import brief
from ..annotations.features import (
    Feature,
    Part,
    Replicon,
    is_gene_type,
    lay_across_origin,
    may_be_gene,
    measure,
    replicon_in,
)
from ..annotations.gene_names import mitochondrial_name
from ..source import TextFile

TBL_HEADING = re.compile(r">Features?(?:\s+|$)(\S*)", re.IGNORECASE)
_TBL_FEATURE = re.compile(r"<?\d+\s+>?\d+\s+[A-Za-z35]\S*[A-Za-z]|\[offset")
_INTERVAL = re.compile(r"[<>]?(\d{1,12})\^?\s+[<>]?(\d{1,12})(?:\s+(\S+)(?:\s+(.*))?)?")
_OFFSET = re.compile(r"\[offset\s*=\s*(-?\d{1,12})\]")
_QUALIFIER = re.compile(r"([A-Za-z]\w*)(?:\s+(.*))?")
# As in ref|NC_012920.1| and gnl|centre|contig1.
_DATABASE = re.compile(r"(?:gi\|\d+\|)?(?:gnl\|[^|]*|[a-z]{2,3})\|([^|]+)\|?.*")
# No unspliced product spans this much of its molecule and of the other genes.
_MOST_SPANNED = 0.75


def is_tbl(file: TextFile) -> bool:
    """Whether features follow the heading, which might also name a FASTA record."""
    return any(map(_TBL_FEATURE.match, dropwhile(lambda line: line[0] != ">", file.head())))


def read_tbl(file: TextFile, circular: bool) -> list[Replicon]:
    replicons: dict[str, Replicon] = {}
    replicon, feature, offset = None, None, 0
    for number, line in file.numbered():
        if heading := TBL_HEADING.match(line):
            name = named[1] if (named := _DATABASE.fullmatch(heading[1])) else heading[1]
            replicon = replicon_in(replicons, name or "unnamed", file, number)
            feature, offset = None, 0
        elif replicon is None or line.startswith("#"):
            continue
        elif shift := _OFFSET.fullmatch(line):
            offset = int(shift[1])
        elif (interval := _INTERVAL.fullmatch(line)) and (feature := _own(interval, feature)):
            first, last = int(interval[1]) + offset, int(interval[2]) + offset
            if min(first, last) < 1:
                raise file.error(number, "a feature table counts bases from 1; correct this line")
            if not feature.parts:
                replicon.features.append(feature)
            # A single base shows no direction.
            strand = (last > first) - (last < first) or [*feature.parts, Part(0, 0, 1)][0].strand
            feature.parts.append(Part(min(first, last) - 1, max(first, last), strand))
            _add_qualifier(feature, interval[4] or "")
        elif not (feature and _add_qualifier(feature, line)):
            raise file.error(
                number,
                f"{brief(line)} is neither a feature (start, end, type) nor a qualifier of one; if "
                "the file is cut short, download or export it again",
            )
    if not replicons:
        raise file.error(None, "no line starts with >Feature, so this is no feature table")
    for each in replicons.values():
        measure(each)
        _mend_origin(each)
        for source in (feature for feature in each.features if feature.type == "source"):
            each.source |= {key: values[0] for key, values in source.qualifiers.items()}
    return list(replicons.values())


def _own(interval: re.Match[str], last: Feature | None) -> Feature | None:
    """The feature that the line opens or, before any qualifier, continues."""
    if interval[3]:
        return Feature(interval[3].lower(), [], {})
    return None if last is None or last.qualifiers else last


def _add_qualifier(feature: Feature, text: str) -> bool:
    qualifier = _QUALIFIER.fullmatch(text)
    # "gene -" says that the feature has no gene.
    if qualifier and qualifier[2] != "-":
        feature.qualifiers.setdefault(qualifier[1].lower(), []).append(qualifier[2] or "")
    return bool(qualifier)


def _mend_origin(replicon: Replicon) -> None:
    """MITOS writes a gene across the origin as one interval, which reads as the rest reversed."""
    genes = [feature for feature in replicon.features if may_be_gene(feature.type)]
    # The `gene` features if there are any, since one gene may hold many isoforms.
    loci = {each.parts[0] for each in [g for g in genes if is_gene_type(g.type)] or genes}
    labels = (label for gene in genes for label in gene.values("gene", "product"))
    # A gene may span others with its introns, and a virus's polyprotein without any.
    unbroken = ("trna", "rrna", "cds") if any(map(mitochondrial_name, labels)) else ("trna", "rrna")
    products = {gene.parts[0] for gene in genes if gene.type in unbroken and len(gene.parts) == 1}
    for feature in genes:
        (start, stop, strand), *more = feature.parts
        if (
            more
            or feature.parts[0] not in products
            or stop - start < _MOST_SPANNED * replicon.length
        ):
            continue
        others = loci - {feature.parts[0]}
        inside = sum(start < part.middle < stop for part in others)
        if inside > max(1, _MOST_SPANNED * len(others)):
            lay_across_origin(replicon, feature, Part(stop - 1, start + 1, -strand))
