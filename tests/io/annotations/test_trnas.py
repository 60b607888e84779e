import pytest
from Bio.Seq import reverse_complement

from .texts import MITOCHONDRION, PLASTID, genbank, gff, order, proteins, read, read_noting


def trna(anticodon, stem="gcgcc", flank="acccacacaccaacacccaaccacac"):
    """A made-up tRNA with one anticodon arm, whose anticodon is at 34..36."""
    return f"{flank}{stem}ct{anticodon}aa{reverse_complement(stem)}{flank[::-1]}"


def mitochondrion(*features, **fields):
    return genbank(*features, source=MITOCHONDRION, **fields)


@pytest.mark.parametrize(
    ("name", "qualifiers"),
    [
        ("trnL2", 'gene="trnL1"|anticodon=(pos:34..36,aa:Leu,seq:taa)'),
        ("trnL2", 'gene="trnL1"|codon_recognized="UUR"'),
        ("trnL2", 'gene="trnL1"|codon_recognized="TAA"'),
        ("trnL2", 'gene="trnL1(uaa)"'),
        ("trnL2", 'gene="trnL1"|gene_synonym="mt:tRNA:Leu-TAA"'),
        ("trnL2", 'product="tRNA-Leu(UUR)"'),
        ("trnL1", 'product="tRNA-Leu (CUN)"'),
        ("trnL1", 'gene="trnL2"|note="codons recognized: CUN"'),
        ("trnL1", 'gene="trnL2"|note="anticodon:tag"'),
        ("trnL1", 'product="tRNA-Leu"|note="CUN"'),
        ("trnL1", 'product="tRNA-Leu"|note="tRNA-Leu (CUN) gene"'),
        ("trnS1", 'gene="trnS2(tct)"'),
        ("trnS1", 'gene="trnS2"|codon_recognized="AGA"'),
        ("trnS1", 'product="tRNA-Ser(AGY)"'),
        ("trnS1", 'product="tRNA-Ser"|note="trnS(gcu)"'),
        ("trnS2", 'gene="trnS1"|codon_recognized="UCU"'),
        ("trnS2", 'gene="trnS-UGA"'),
    ],
)
def test_the_written_triplet_beats_the_number(name, qualifiers):
    assert order(mitochondrion(f"tRNA 1..70 {qualifiers}")) == name


def test_ncbis_numbered_codons():
    rows = ["region 1 900 + genome=mitochondrion", "tRNA 1 70 + gene=TRNL1;codons=2,3"]
    assert order(gff(*rows)) == "trnL2"


def test_an_anticodon_given_by_position():
    feature = 'tRNA complement(1..9) gene="trnL2"|anticodon=(pos:complement(4..6),aa:Leu)'
    assert order(mitochondrion(feature, sequence="cccctaccc")) == "-trnL1"


@pytest.mark.parametrize(
    ("letter", "anticodon", "name"),
    [("L", "taa", "trnL2"), ("L", "tag", "trnL1"), ("S", "gct", "trnS1"), ("S", "tga", "trnS2")],
)
def test_the_sequence_beats_the_number(letter, anticodon, name):
    rna = trna(anticodon)
    features = [f'tRNA 1..69 gene="trn{letter}1"', f'tRNA complement(70..138) gene="trn{letter}2"']
    text = mitochondrion(*features, sequence=rna + reverse_complement(rna))
    assert order(text) == f"{name} -{name}"


def test_a_flawed_arm_counts_only_if_the_other_copy_agrees():
    flawed = trna("gct").replace("aaggcgc", "aaaacgc")
    features = ['tRNA 1..69 gene="trnS"', 'tRNA 70..138 gene="trnS"']
    assert order(mitochondrion(*features, sequence=flawed + trna("tga"))) == "trnS1 trnS2"
    (genome,), (_,) = read_noting(mitochondrion(features[0], sequence=flawed))
    assert str(genome) == "trnS"


def test_a_sequence_that_does_not_fold_is_compared_with_labelled_copies():
    one, two = trna("ccc"), trna("ccc", "attta", "gtgtggtttgtggggttgtgttgggt")
    labelled = mitochondrion(
        'tRNA 1..69 gene="trnL(tag)"', 'tRNA 70..138 gene="trnL(taa)"', sequence=one + two
    )
    bare = mitochondrion(
        'tRNA 1..69 gene="trnL1"', 'tRNA 70..138 gene="trnL2"', name="X2", sequence=two + one
    )
    assert [str(genome) for genome in read(bare, labelled)] == ["trnL2 trnL1", "trnL1 trnL2"]


@pytest.mark.parametrize(
    ("others", "label", "expected", "words"),
    [
        ([], "trnL", "trnL", "trnL at 1..70 (left as trnL)"),
        ([], "trnL1", "trnL1", "named trnL1 by the record's number, which may be swapped"),
        (['tRNA 101..170 gene="trnL(tag)"'], "trnL1", "trnL2 trnL1", "named trnL2 by elimination"),
    ],
)
def test_a_doubt_is_a_warning_that_names_the_gene(others, label, expected, words):
    (genome,), (note,) = read_noting(mitochondrion(f'tRNA 1..70 gene="{label}"', *others))
    assert str(genome) == expected
    assert words in note


def test_without_sequences_neighbours_are_compared():
    texts = [
        mitochondrion(*proteins("cox1 . cox2"), f'tRNA 1001..1070 gene="{label}"', name=label[:5])
        for label in ("trnL1", "trnL2(taa)")
    ]
    (a, b), (note,) = read_noting(*texts)
    assert str(a) == str(b) == "cox1 trnL2 cox2"
    assert "between the same genes" in note


def test_no_warning_about_genes_that_are_unread_or_named_by_the_user():
    text = mitochondrion('tRNA 1..70 gene="trnL"|locus_tag="t1"', *proteins(". cox1"))
    assert order(text, features="cds") == "cox1"
    assert order(text, synonyms={"t1": "trnL2"}) == "trnL2 cox1"


def test_names_by_anticodon():
    spliced = trna("taa")
    text = genbank(
        'tRNA join(1..34,135..169) product="tRNA-Leu"',
        'tRNA 171..180 gene="trnF(gaa)"',
        'tRNA 181..190 product="tRNA-His"|note="codon recognized: CAC"',
        sequence=spliced[:34] + "g" * 100 + spliced[34:] + "c" * 30,
        source=PLASTID,
    )
    assert order(text) == "trnL trnF trnH"
    assert order(text, trna_names="anticodon") == "trnL-UAA trnF-GAA trnH-GUG"
