"""BED, NCBI's feature tables and GTF."""

import pytest

from skbio_ilp.core.errors import InputError

from .texts import gff, order, read, read_noting


def tabbed(*lines):
    return "".join(line.replace(" ", "\t").replace("~", " ") + "\n" for line in lines)


BED = tabbed(
    "m 25 900 cox1 1.5e-10 +",
    "m 1000 1600 nad6_0 2.5 -",
    "m 1610 1640 OL 2.5 +",
    "m 1700 1770 trnL2(taa) 3e-9 +",
    "m 9950 20 trnF(gaa) 3e-9 -",
)
TBL = tabbed(
    ">Feature~gb|m|",
    "26 900 gene",
    "   gene COI",
    "<26 >900 CDS",
    "   product cytochrome~c~oxidase~subunit~1",
    "1600 1400 CDS",
    "1200 1001",
    "   gene ND6",
    "1611 1640 rep_origin",
    "1701 1770 gene",
    "   gene trnL2(taa)",
    "1801 1900 gene",
    "   gene atp8",
    "   pseudo",
    "20 9951 gene",
    "   gene trnF(gaa)",
    "20 9951 tRNA",
    "   product tRNA-PHE",
)
GTF = gff(
    'gene 101 90000 + gene_id "g1"; gene_name "AAA"; gene_type "protein_coding";',
    'CDS 101 900 + gene_id "g1"; transcript_id "t1"; note "a; b=c";',
    'CDS 80001 90000 + gene_id "g1"; transcript_id "t2"; exon_number 2;',
    'exon 91001 91200 - gene_id "g2"; transcript_id "t3";',
    'CDS 91001 91100 - gene_id "g2"; transcript_id "t3";',
    'gene 92001 92070 + gene_id "g3"; transcript_id ""; gene_biotype "tRNA";',
    'transcript 92001 92070 + gene_id "g3"; transcript_id "t4"; product "tRNA-Phe";',
    'gene 93001 93900 + gene_id "g4"; gene_biotype "lncRNA";',
    'gene 94001 94900 + gene_id "g5"; gene_biotype "processed_pseudogene";',
    'exon 95001 95200 - gene_id "g2"; transcript_id "t5";',
)


@pytest.mark.parametrize(
    "text",
    [
        BED,
        'track name="my genes"\nchrom\tstart\tend\tname\tscore\tstrand\n' + BED,
        BED.replace("\t", " "),
        BED.replace("\t", ","),
        TBL,
        TBL.replace("\t", "  "),
    ],
)
def test_a_mitogenome_with_a_gene_across_the_origin(text):
    (genome,) = read(text)
    assert (str(genome), genome.name, genome.circular) == ("-trnF cox1 -nad6 trnL2", "m", True)
    assert (genome.positions[1], genome.positions[0]) == ((25, 900), (9950, 9971))


def test_bed_with_chromosomes_isoforms_and_blocks():
    text = tabbed(
        "c1 0 5000 a 0 - 0 5000 0 2 100,200, 0,4800,",
        "c1 2000 2500 b 0 + 0 0 0 1 500 0",
        "c1 2000 2400 b 0 + 0 0 0 1 400 0",
        "c2 10 90 c 0 + 0 0 0 1 80 0",
    )
    (genome,) = read(text, chromosome="all")
    assert [own.genes for own in genome.chromosomes] == [("b", "-a"), ("c",)]


def test_bed_without_strands_says_so():
    (genome,), (note,) = read_noting(tabbed("c 0 900 a", "c 1000 1900 b"))
    assert (str(genome), "no strand" in note) == ("a b", True)


def test_a_long_reversed_gene_does_not_cross_the_origin():
    text = tabbed(">Feature~c", "9000 1 gene", "   gene a", "9100 9200 gene", "   gene b")
    (genome,) = read(text)
    assert (str(genome), genome.circular) == ("-a b", False)


def test_gtf():
    assert order(GTF) == "AAA -g2 trnF -g2"
    assert order(GTF, features="ncrna") == "g4"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BED + "m\t5\t9", "line 6: .*3 columns"),
        (BED + tabbed("m 900 800 a 0 +"), "line 6: the start 900 is not before"),
        (BED + tabbed("m 1.5 2000 a 0 +"), "line 6: '1.5' is not a position"),
        (BED + tabbed("m 1 200 . 0 +"), "line 6: .*names no gene"),
        (BED + tabbed("m 1 200 a 0 x"), "line 6: 'x' is not a strand"),
        (TBL + "300\t400", "line 19: .*cut short"),
        (TBL + "0\t400\tgene", "line 19: .*from 1"),
        (GTF[:-4], "line 11: .*cut short"),
    ],
)
def test_malformed_lines(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
