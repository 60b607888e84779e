"""The first step of the gene stage: rows of one feature, such as its exons, are joined."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise

from .features import (
    Feature,
    Part,
    Replicon,
    extent,
    is_gene_type,
    is_spliced_type,
    may_be_gene,
    share_an_exon,
)

_DEEPEST_NESTING = 8
_LEAST_OVERLAP = 0.1
# The marks of an isoform in g1.t1, g1-RA, g1-T1, g1-mRNA-1 and AT1G01010.1.
_ISOFORM = re.compile(r"(.+?)(?:[._-](?:[tT]|mRNA[-.]?)\d+|-R[A-Z]|(?<=\d)\.(\d{1,2}))")
_GENE_LABELS = ("gene", "gene_name", "locus_tag")


def join_rows(replicon: Replicon) -> None:
    """Turn the replicon's rows into features, each tied to its gene by the qualifier "owner"."""
    rows = [row.feature() for row in replicon.rows]
    replicon.rows = []
    join = _by_parent if replicon.tied_by == "parent" else _by_gene_id
    features = join(rows, replicon.marks_coding)
    replicon.features = (
        _without_isoforms(replicon.features) + features + _genes_of_isoforms(features)
    )


def _without_isoforms(features: list[Feature]) -> list[Feature]:
    """Of the lines of BED that are one gene's, keep the longest, under the first of their names."""
    lines = [each for each in features if each.type == "gene" and each.first("id")]
    dropped: set[int] = set()
    for locus in _isoforms(lines, _are_lines_of_one_gene):
        if len(locus) > 1:
            names = sorted({each.first("id") for each in locus}, key=lambda id: (len(id), id))
            longest = max(locus, key=lambda each: each.size)
            longest.qualifiers |= {"gene": names[:1], "id": names}
            dropped.update(id(each) for each in locus if each is not longest)
    return [each for each in features if id(each) not in dropped]


def _are_lines_of_one_gene(a: Feature, b: Feature) -> bool:
    """Genes overlap and nest, so isoforms must share a splice site or the stem of their names."""
    if a.first("id") == b.first("id"):
        return False
    if _stem(a.first("id")) != _stem(b.first("id")):
        return bool(_splices(a) & _splices(b))
    # The genes of a contig may be numbered as isoforms are, but they overlap only by their ends.
    x, y = _span([a]), _span([b])
    return min(x.stop, y.stop) - max(x.start, y.start) > _LEAST_OVERLAP * min(x.size, y.size)


def _splices(feature: Feature) -> set[int]:
    introns = pairwise(sorted(feature.parts))
    return {base for low, high in introns for base in (low.stop, high.start)}


def _by_parent(rows: list[Feature], marks_coding: bool) -> list[Feature]:
    """Join rows that name their parents, as in GFF3."""
    by_id = {id: row for row in rows if (id := row.first("id"))}
    groups: dict[object, list[Feature]] = defaultdict(list)
    for tie, row in _one_for_each_parent(rows):
        parent = by_id.get(tie)
        key: object = None
        if row.type == "exon":
            key = parent and ("exon", tie)
        elif row.type == "cds" and tie and (parent is None or is_spliced_type(parent.type)):
            # One transcript may hold the several genes of an operon.
            key = "cds", tie, row.first("gene"), row.first("locus_tag")
        # Simple converters use the gene's name as the ID of every copy of an RNA.
        elif (tie or is_gene_type(row.type) or row.type == "cds") and (own := row.first("id")):
            key = row.type, own, tie
        groups[key or len(groups)].append(row)
    features = []
    for group in groups.values():
        row = group[0]
        if row.type == "exon" and row.first("parent") in by_id:
            continue
        exons = groups.get(("exon", row.first("id"))) if row.type == "trna" else None
        row.parts = _in_reading_order(exons or group)
        top = _topmost(row, by_id)
        if is_gene_type(top.type):
            row.qualifiers["owner"] = [top.first("id")]
        elif top is not row and row.type == "cds" and is_spliced_type(top.type):
            # The transcript's parent is the gene, though it has no row.
            labels = {key: top.values(key) for key in _GENE_LABELS if top.first(key)}
            stated = top.values("parent", "geneid", "gene_id")
            row.qualifiers = labels | ({"gene_id": stated} if stated else {}) | row.qualifiers
        if is_gene_type(row.type) and row.first("name") not in ("", row.first("locus_tag")):
            row.qualifiers.setdefault("gene", row.values("name"))
        features.append(row)
    if marks_coding:
        _mark_noncoding(features, by_id)
    return features


def _one_for_each_parent(rows: list[Feature]) -> Iterator[tuple[str, Feature]]:
    """Isoforms may share a CDS row, and a row without a parent may still name its transcript."""
    for row in rows:
        parents = row.qualifiers.get("parent", [""])
        if row.type != "cds" or (len(parents) == 1 and parents[0]):
            yield parents[0], row
        else:
            for parent in row.values("parent") or [row.first("transcript_id")]:
                tie = {"parent": [parent]} if parent else {}
                yield parent, Feature(row.type, row.parts, row.qualifiers | tie)


def _topmost(row: Feature, by_id: dict[str, Feature]) -> Feature:
    """The row's gene, or else its furthest ancestor."""
    for _ in range(_DEEPEST_NESTING):
        if is_gene_type(row.type) or (parent := by_id.get(row.first("parent"))) is None:
            break
        row = parent
    return row


def _mark_noncoding(features: list[Feature], by_id: dict[str, Feature]) -> None:
    """A plain "transcript" says nothing of coding. The mark counts only for a gene without CDS."""
    for row in features:
        if row.type.endswith("transcript"):
            by_id.get(row.first("owner"), row).qualifiers["without_cds"] = []


def _in_reading_order(rows: list[Feature]) -> list[Part]:
    parts = rows[0].parts if len(rows) == 1 else [part for row in rows for part in row.parts]
    if len(parts) == 1 or rows[0].first("exception") == "trans-splicing":
        return parts
    if len(rows) > 1 and len({part.strand for part in parts}) > 1:
        return parts
    return sorted(parts, reverse=parts[0].strand < 0)


def _by_gene_id(rows: list[Feature], marks_coding: bool) -> list[Feature]:
    """Join rows that name their gene and transcript, as in GTF."""
    genes: dict[str, list[Feature]] = defaultdict(list)
    for row in _with_transcripts(rows):
        if key := row.first("gene_id", "transcript_id"):
            genes[key].append(row)
    features = []
    for key, own in genes.items():
        lacks_cds = marks_coding and all(row.type not in ("cds", "mrna") for row in own)
        for locus in _loci(own):
            features += _gene_and_products(key, locus, lacks_cds)
    return features


def _with_transcripts(rows: list[Feature]) -> Iterator[Feature]:
    """NCBI gives one transcript_id to all features that have no gene, so each gets its own here."""
    latest: dict[str, list[str]] = {}
    for row in rows:
        if not row.first("gene_id") and row.first("transcript_id").startswith("unknown_transcript"):
            label, kind = row.first("protein_id", "gene", "product"), row.first("gbkey").lower()
            if row.first("exon_number") in ("", "1") or label not in latest:
                latest[label] = [f"{kind or row.type}_{row.parts[0].start + 1}"]
            row.qualifiers["transcript_id"] = latest[label][:]
            if row.type == "exon" and may_be_gene(kind):
                row.type = kind
        yield row


def _loci(rows: list[Feature]) -> list[list[Feature]]:
    """Without a row for the gene, its copies may share an id; their transcripts lie apart."""
    if any(is_gene_type(row.type) for row in rows):
        return [rows]
    transcripts: dict[str, list[Feature]] = defaultdict(list)
    for row in rows:
        transcripts[row.first("transcript_id")].append(row)
    loci: list[list[Feature]] = []
    reach = 0
    for name in sorted(transcripts, key=lambda name: _span(transcripts[name])):
        start, stop, _ = _span(transcripts[name])
        # Transcripts that are numbered after their gene are its isoforms wherever they lie.
        if start >= reach and not (loci and _stem(name) == rows[0].first("gene_id") != name):
            loci.append([])
        loci[-1] += transcripts[name]
        reach = max(reach, stop)
    return loci


def _span(rows: list[Feature]) -> Part:
    return Part(*extent([part for row in rows for part in row.parts]), rows[0].parts[0].strand)


def _gene_and_products(key: str, rows: list[Feature], lacks_cds: bool) -> list[Feature]:
    genes = [row for row in rows if is_gene_type(row.type)]
    groups: dict[tuple[str, str], list[Feature]] = defaultdict(list)
    for row in rows:
        if may_be_gene(row.type) and not is_gene_type(row.type):
            groups[row.type, row.first("transcript_id")].append(row)
    products = [
        Feature(type, _in_reading_order(own), own[0].qualifiers | {"parent": [transcript or key]})
        for (type, transcript), own in groups.items()
    ]
    # UCSC's tables give each isoform its own gene_id, which is its transcript_id.
    if products and not genes and all(each.first("transcript_id") == key for each in products):
        for product in products:
            product.qualifiers.pop("gene_id", None)
        return products
    if not (genes or products or any(row.type in ("exon", "transcript", "mrna") for row in rows)):
        return []
    # A tRNA's product and anticodon stand on its transcript.
    qualifiers: dict[str, list[str]] = {}
    for row in reversed(rows):
        qualifiers |= row.qualifiers
    if lacks_cds and not (genes and len(rows) == len(genes)):
        qualifiers["without_cds"] = []
    parts = _in_reading_order(genes) if genes else [_span(rows)]
    features = [Feature(genes[0].type if genes else "gene", parts, qualifiers), *products]
    for feature in features:
        feature.qualifiers |= {"owner": [key], "id": [key]}
    return features


def _genes_of_isoforms(features: list[Feature]) -> list[Feature]:
    """A `gene` for each set of coding transcripts whose gene has no row."""
    loose = [
        each
        for each in features
        if each.type == "cds" and "owner" not in each.qualifiers and each.first("parent")
    ]
    if not loose:
        return []
    wholes = {each.first("id") for each in features if not is_spliced_type(each.type)}
    loci = _isoforms([each for each in loose if each.first("parent") not in wholes], _of_one_gene)
    stems = Counter(_stem(locus[0].first("parent")) for locus in loci)
    genes = []
    for locus in loci:
        ids = sorted(each.first("parent") for each in locus)
        match = _ISOFORM.fullmatch(ids[0])
        # A bare number may count the genes of a contig, and not the isoforms of a gene.
        is_stem = match and (not match[2] or (match[2] == "1" and stems[match[1]] == 1))
        name = locus[0].first("gene_id") or (_stem(ids[0]) if is_stem else ids[0])
        for each in locus:
            each.qualifiers["owner"] = [name]
            # An aligner such as miniprot names a gene by the protein that it found there.
            if target := each.first("target").split():
                each.qualifiers.setdefault("gene", target[:1])
        genes.append(Feature("gene", [_span(locus)], {"owner": [name], "id": [name]}))
    return genes


def _isoforms(
    products: list[Feature], belong: Callable[[Feature, Feature], bool]
) -> list[list[Feature]]:
    """Group the products that overlap on one strand and are one gene's."""
    loci: list[list[Feature]] = []
    reaching: list[tuple[int, list[Feature]]] = []
    for product in sorted(products, key=lambda each: min(each.parts)):
        start, stop = extent(product.parts)
        reaching = [(end, locus) for end, locus in reaching if end > start]
        for at, (end, locus) in enumerate(reaching):
            is_alongside = locus[0].parts[0].strand == product.parts[0].strand
            if is_alongside and any(belong(product, other) for other in locus):
                locus.append(product)
                reaching[at] = max(end, stop), locus
                break
        else:
            loci.append([product])
            reaching.append((stop, loci[-1]))
    return loci


def _of_one_gene(a: Feature, b: Feature) -> bool:
    for key in ("gene_id", *_GENE_LABELS):
        if a.first(key) and b.first(key):
            return a.first(key) == b.first(key)
    match = _ISOFORM.fullmatch(a.first("parent"))
    is_named_so = match and not match[2] and match[1] == _stem(b.first("parent"))
    return bool(is_named_so) or share_an_exon(a.parts, b.parts)


def _stem(transcript: str) -> str:
    return match[1] if (match := _ISOFORM.fullmatch(transcript)) else transcript
