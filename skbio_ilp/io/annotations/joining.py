"""The first step of the gene stage: rows of one feature, such as its exons, are joined."""

from collections import defaultdict

from .features import (
    Feature,
    Part,
    Replicon,
    Row,
    is_gene_type,
    is_transcript_type,
    may_be_gene,
)

_DEEPEST_NESTING = 8


def join_rows(replicon: Replicon) -> None:
    """Turn the replicon's rows into features, each tied to its gene by the qualifier "owner"."""
    join = _by_parent if replicon.tied_by == "parent" else _by_gene_id
    replicon.features += join(replicon.rows)
    replicon.rows = []


def _by_parent(rows: list[Row]) -> list[Feature]:
    """Join rows that name their parents, as in GFF3."""
    by_id = {row.get("id"): row for row in rows if row.get("id")}
    groups: dict[tuple[str, str | int], list[Row]] = defaultdict(list)
    for row in rows:
        parent = by_id.get(row.get("parent"))
        if row.type == "exon":
            key = row.get("parent") if parent else ""
        elif row.type == "cds" and parent and _is_spliced(parent.type):
            # One transcript may hold the several genes of an operon.
            key = "\t".join(map(row.get, ("parent", "gene", "locus_tag")))
        elif row.get("parent") or is_gene_type(row.type) or row.type == "cds":
            key = row.get("id") and f"{row.get('id')}\t{row.get('parent')}"
        else:
            # Simple converters use the gene's name as the ID of every copy.
            key = ""
        groups[row.type, key or row.number].append(row)
    features = []
    for (kind, _), group in groups.items():
        if kind == "exon" and group[0].get("parent") in by_id:
            continue
        row, qualifiers = group[0], group[0].attributes
        exons = groups.get(("exon", row.get("id"))) if kind == "trna" else None
        if owner := _owner(row, by_id):
            qualifiers["owner"] = [owner.get("id")]
        if is_gene_type(kind) and row.get("name") not in ("", row.get("locus_tag")):
            qualifiers.setdefault("gene", qualifiers["name"])
        features.append(Feature(kind, _in_reading_order(exons or group), qualifiers))
    return features


def _is_spliced(type: str) -> bool:
    """Whether the CDS rows under a feature of this type are pieces of one protein."""
    return is_transcript_type(type) or type.endswith(("rna", "_transcript", "_segment"))


def _owner(row: Row, by_id: dict[str, Row]) -> Row | None:
    for _ in range(_DEEPEST_NESTING):
        if is_gene_type(row.type):
            return row
        if (parent := by_id.get(row.get("parent"))) is None:
            break
        row = parent
    return None


def _in_reading_order(rows: list[Row]) -> list[Part]:
    parts = [row.part for row in rows]
    if len({part.strand for part in parts}) > 1 or rows[0].get("exception") == "trans-splicing":
        return parts
    return sorted(parts, reverse=parts[0].strand < 0)


def _by_gene_id(rows: list[Row]) -> list[Feature]:
    """Join rows that name their gene and transcript, as in GTF."""
    genes: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        if key := row.get("gene_id") or row.get("transcript_id"):
            genes[key].append(row)
    return [
        feature
        for key, own in genes.items()
        for locus in _loci(own)
        for feature in _gene_and_products(key, locus)
    ]


def _loci(rows: list[Row]) -> list[list[Row]]:
    """Without a row for the gene, its copies may share an id; their transcripts lie apart."""
    if any(is_gene_type(row.type) for row in rows):
        return [rows]
    transcripts: dict[str, list[Row]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: row.part):
        transcripts[row.get("transcript_id")].append(row)
    loci: list[list[Row]] = []
    reach = 0
    for own in transcripts.values():
        if own[0].part.start >= reach:
            loci.append([])
        loci[-1] += own
        reach = max(reach, *(row.part.stop for row in own))
    return [sorted(locus, key=lambda row: row.number) for locus in loci]


def _gene_and_products(key: str, rows: list[Row]) -> list[Feature]:
    genes = [row for row in rows if is_gene_type(row.type)]
    products: dict[tuple[str, str], list[Row]] = defaultdict(list)
    # A tRNA's product and anticodon stand on its transcript.
    qualifiers: dict[str, list[str]] = {}
    for row in rows:
        qualifiers = row.attributes | qualifiers
        if may_be_gene(row.type) and not is_gene_type(row.type):
            products[row.type, row.get("transcript_id")].append(row)
    if not (genes or products or any(row.type in ("exon", "transcript") for row in rows)):
        return []
    start, stop = min(row.part.start for row in rows), max(row.part.stop for row in rows)
    parts = _in_reading_order(genes) if genes else [Part(start, stop, rows[0].part.strand)]
    qualifiers.setdefault("gene_biotype", qualifiers.get("transcript_biotype", []))
    return [
        Feature(genes[0].type if genes else "gene", parts, qualifiers | _ids(key, key)),
        *(
            Feature(type, _in_reading_order(own), own[0].attributes | _ids(key, transcript))
            for (type, transcript), own in products.items()
        ),
    ]


def _ids(gene: str, parent: str) -> dict[str, list[str]]:
    return {"owner": [gene], "id": [gene], "parent": [parent]}
