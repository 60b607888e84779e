"""One simulated nuclear genome has one gene order, however an annotator writes it."""

import random
from itertools import product

import pytest

from .texts import MITOCHONDRION, genbank, gff, order, read, read_noting


def simulated(seed):
    """Genes as (contig, name, strand, isoforms), some with long introns that hold another gene."""
    rng, genes = random.Random(seed), []
    for number in range(1, 25):
        start, exons = 100_000 * number, []
        for _ in range(rng.randint(1, 5)):
            exons.append((start, start + 3 * rng.randint(30, 200) - 1))
            start += rng.choice([1000, 15_000])
        isoforms = [exons] + [exons[1:], exons[:-1]] * (len(exons) > 2)
        genes.append((f"c{number // 13}", f"g{number}", rng.choice("+-"), isoforms))
        if len(exons) > 1:
            nested = [[(exons[0][0] + 700, exons[0][0] + 849)]]
            genes.append((genes[-1][0], f"g{100 + number}", rng.choice("+-"), nested))
    return genes


def expected(genes):
    def place(gene):
        return gene[3][0][0 if gene[2] == "+" else -1]

    return [(strand + name).lstrip("+") for _, name, strand, _ in sorted(genes, key=place)]


# The attributes of the rows of a gene, a transcript, an exon and a CDS.
GFF_DIALECTS = {
    "augustus": ("ID={g}", "ID={t};Parent={g}", "Parent={t}", "ID={t}.CDS{n};Parent={t};"),
    "refseq": (
        "ID=gene-{g};Name={g};gene={g};gene_biotype=protein_coding",
        "ID=rna-{t};Parent=gene-{g};gene={g}",
        "ID=exon-{t}-{n};Parent=rna-{t};gene={g}",
        "ID=cds-{t};Parent=rna-{t};Name=XP_{t};gene={g}",
    ),
    "ensembl": (
        "ID=gene:{g};biotype=protein_coding;gene_id={g}",
        "ID=transcript:{t};Parent=gene:{g}",
        "Parent=transcript:{t};rank={n}",
        "ID=CDS:P{t};Parent=transcript:{t};protein_id=P{t}",
    ),
    "gffread": ("ID={g}", "ID={t};geneID={g}", "Parent={t}", "Parent={t}"),
    "miniprot": (None, "ID=MP{t}x;Target={g} 1 99", None, "Parent=MP{t}x;Target={g} {n} 99"),
    "braker": ("{g}", "{t}", *['transcript_id "{t}"; gene_id "{g}";'] * 2),
    "gencode": (
        'gene_id "E{g}"; gene_name "{g}"; gene_type "protein_coding";',
        *['gene_id "E{g}"; transcript_id "{t}"; gene_name "{g}"; exon_number {n};'] * 3,
    ),
    "ucsc": (None, None, *['gene_id "{t}"; transcript_id "{t}";'] * 2),
    "jgi": (None, None, 'name "{g}"; transcriptId {n}', 'name "{g}"; exonNumber {n}'),
}


def as_gff(genes, dialect, levels):
    gene, transcript, exon, cds = GFF_DIALECTS[dialect]
    rna = "mRNA" if "=" in cds else "transcript"
    lines = []
    for contig, name, strand, isoforms in genes:
        rows = [("gene", isoforms[0], gene, "", 0)] * (levels == 3)
        for number, exons in enumerate(isoforms, start=1):
            id = f"{name}.t{number}"
            rows += [(rna, exons, transcript, id, 0)] * (levels > 1)
            for n, each in enumerate(exons):
                rows += [("exon", [each], exon, id, n), ("CDS", [each], cds, id, n)]
        lines += [
            f"{contig}\tx\t{type}\t{exons[0][0]}\t{exons[-1][1]}\t.\t{strand}\t.\t"
            + text.format(g=name, t=id, n=n + 1)
            for type, exons, text, id, n in rows
            if text
        ]
    return lines


def names(text):
    (genome,) = read(text, chromosome="all")
    words = (word for own in sorted(genome.chromosomes, key=lambda c: c.name) for word in own.genes)
    return [word.replace("gene:", "").replace("transcript:", "").split(".t")[0] for word in words]


@pytest.mark.parametrize("dialect", GFF_DIALECTS)
@pytest.mark.parametrize("levels", [1, 2, 3])
def test_gff3_and_gtf(dialect, levels):
    for seed, most_isoforms in product(range(2), [1, 1 if dialect == "jgi" else 3]):
        genes = [(*gene[:3], gene[3][:most_isoforms]) for gene in simulated(seed)]
        lines = as_gff(genes, dialect, levels)
        for own in (lines, random.Random(seed).sample(lines, len(lines))):
            assert names("\n".join([*own, ""])) == expected(genes)


@pytest.mark.parametrize("most_isoforms", [1, 3])
@pytest.mark.parametrize("format", ["bed", "tbl", "genbank", "genbank without genes"])
def test_other_formats(format, most_isoforms):
    genes, rows = simulated(0), []
    for _, name, strand, isoforms in genes:
        span = [(isoforms[0][0][0], isoforms[0][-1][1])]
        features = [("gene", span)] * (format in ("tbl", "genbank"))
        features += [("CDS", exons) for exons in isoforms[:most_isoforms]]
        for number, (type, exons) in enumerate(features, start=1):
            low, high = exons[0][0] - 1, exons[-1][1]
            if format == "bed":
                sizes = ",".join(str(stop - start + 1) for start, stop in exons)
                offsets = ",".join(str(start - 1 - low) for start, _ in exons)
                cells = "c", low, high, f"{name}.t{number}", 0, strand, low, high, 0, len(exons)
                rows.append("\t".join(map(str, [*cells, sizes, offsets])))
            elif format == "tbl":
                ends = exons if strand == "+" else [exon[::-1] for exon in exons[::-1]]
                first, *rest = (f"{start}\t{stop}" for start, stop in ends)
                rows += [f"{first}\t{type}", *rest, f"\t\t\tgene\t{name}"]
            else:
                place = "join(" + ",".join(f"{start}..{stop}" for start, stop in exons) + ")"
                place = place if strand == "+" else f"complement({place})"
                rows.append(f'{type} {place} gene="{name}"')
    text = "\n".join([">Feature c"] * (format == "tbl") + rows) + "\n"
    if format.startswith("genbank"):
        text = genbank(*rows, length=3_000_000, shape="linear")
    assert names(text) == expected(genes)


def test_a_table_of_families_may_list_any_isoform():
    genes = simulated(0)
    families = {f"{name}.t{len(isoforms)}": f"F{name}" for _, name, _, isoforms in genes}
    for levels in (1, 3):
        text = "\n".join([*as_gff(genes, "augustus", levels), ""])
        (genome,), _ = read_noting(text, chromosome="all", families=families)
        assert sorted(gene.lstrip("-") for gene in genome.genes) == sorted(families.values())


@pytest.mark.parametrize(
    "rows",
    [
        ["gene 2001 2900 + ID=b;biotype=antisense"],
        ["gene 2001 2900 + ID=b;gene_type=TEC"],
        ["transposable_element_gene 2001 2900 + ID=b", "mRNA 2001 2900 + ID=m;Parent=b"],
        ["gene 2001 2900 + ID=b", "transcript 2001 2900 + ID=m;Parent=b"],
    ],
)
def test_only_coding_kinds_are_proteins(rows):
    text = gff("CDS 1 900 + gene=a", *rows)
    assert (order(text), order(text, features="gene")) == ("a", "a b")


def test_only_organelles_splice_far_exons_in_trans():
    features = 'CDS join(101..200,20001..21000) gene="x"', 'CDS 5001..5900 gene="y"'
    assert order(genbank(*features, length=99000)) == "x y"
    assert order(genbank(*features, length=99000, source=MITOCHONDRION)) == "y x"


def test_a_gene_spliced_from_two_records_counts_once():
    source = f'organism="Planta ficta"|{MITOCHONDRION}'
    a = 'CDS join(101..200,B:101..900) gene="nad1"', 'CDS 2001..2900 gene="cox1"'
    b = 'CDS join(A:101..200,101..900) gene="nad1"', 'CDS 2001..2900 gene="cob"'
    text = genbank(*a, name="A", source=source) + genbank(*b, name="B", source=source)
    assert names(text) == ["cox1", "nad1", "cob"]


def test_ncbis_gtf_gives_no_gene_id_to_rnas():
    ids = 'gene_id ""; transcript_id "unknown_transcript_1"; gbkey "tRNA";'
    rows = [(1, "Leu", 1), (101, "Lys", 1), (301, "Lys", 2), (501, "Lys", 1)]
    text = gff(
        *(
            f'exon {at} {at + 35} + {ids} product "tRNA-{x}"; exon_number "{n}";'
            for at, x, n in rows
        )
    )
    assert order(text) == "trnL trnK trnK"


def test_numbered_neighbours_in_bed_are_no_isoforms():
    assert order("c\t0\t1000\tctg1.1\t0\t+\nc\t990\t2000\tctg1.2\t0\t+\n") == "ctg1.1 ctg1.2"
