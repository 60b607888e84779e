import io

import pytest

from skbio_ilp import read_genomes
from skbio_ilp.core.errors import InputError

from .texts import PLASTID, genbank, order, proteins, read, read_noting

MIXED = genbank(
    'gene 1..90 gene="abc"',
    'CDS 1..90 product="kinase"',
    'tRNA complement(101..170) product="tRNA-Phe"',
    'rRNA 201..290 product="5S ribosomal RNA"',
    'ncRNA 301..390 gene="ffs"',
    'gene 401..490 gene="old"|pseudo',
    'CDS 401..490 gene="old"',
    'gene 501..590 gene="trnW"',
    'misc_feature 601..690 gene="other"',
)


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, "abc -trnF rrn5 trnW"),
        ({"features": "tRNA, rrna"}, "-trnF rrn5 trnW"),
        ({"features": ["cds"], "pseudogenes": True}, "abc old"),
        ({"features": "gene"}, "abc -trnF rrn5 ffs trnW"),
    ],
)
def test_kinds_of_gene(options, expected):
    assert order(MIXED, **options) == expected


def test_nothing_to_read():
    with pytest.raises(InputError, match=r"no genes of the kinds tmrna, only 1 cds, 2 trna"):
        order(MIXED, features="tmrna")
    with pytest.raises(InputError, match="line 1: X1 has no annotated genes"):
        order(genbank())
    with pytest.raises(InputError, match="got 'exon'"):
        order(MIXED, features="cds,exon")


@pytest.mark.parametrize("shape", ["circular", "linear"])
def test_topology_comes_from_the_record(shape):
    (genome,) = read(genbank(*proteins("a b"), shape=shape))
    assert (genome.name, genome.circular, genome.signed) == ("X1", shape == "circular", True)


@pytest.mark.parametrize(
    ("locations", "expected"),
    [
        (["join(8501..9000,1..50)"], "a b x"),
        (["complement(join(8501..9000,1..50))"], "a b -x"),
        (["join(8991..9000,1..90)"], "x a b"),
        (["8501..50"], "a b x"),
        (["8501..>9000", "<1..50"], "a b x"),
    ],
)
def test_a_gene_across_the_origin(locations, expected):
    features = [f'{kind} {where} gene="x"' for where in locations for kind in ("gene", "CDS")]
    assert order(genbank(*features, *proteins("a b", 101))) == expected


def test_a_gene_in_an_intron_follows_its_host_on_either_strand():
    forward = ['CDS join(1..30,2001..2030) gene="host"', 'CDS 101..400 gene="guest"']
    backward = [
        'CDS complement(join(1..30,2001..2030)) gene="host"',
        'CDS complement(1631..1930) gene="guest"',
    ]
    assert (order(genbank(*forward)), order(genbank(*backward))) == ("host guest", "-guest -host")


@pytest.mark.parametrize(
    "features",
    [
        ['CDS join(complement(701..814),5001..5232,5701..5726) gene="rps12"|trans_splicing'],
        [
            'gene complement(701..814) gene="rps12"',
            'gene 5001..5726 gene="rps12"',
            'CDS join(complement(701..814),5001..5232,5701..5726) gene="rps12"',
        ],
        ['CDS complement(701..814) gene="rps12"', 'CDS join(5001..5232,5701..5726) gene="rps12"'],
    ],
)
def test_a_trans_spliced_gene_stands_at_its_largest_piece(features):
    assert order(genbank(*features, *proteins("a b"), source=PLASTID)) == "a b rps12"


def test_isoforms_and_second_annotations_count_once_but_tandem_copies_twice():
    text = genbank(
        'gene 1..900 gene="dnaX"|locus_tag="t1"',
        'CDS 1..900 locus_tag="t1"',
        'CDS 1..300 locus_tag="t1"',
        'tRNA 1001..1070 gene="trnF-GAA"',
        'tRNA 1002..1072 product="tRNA-Phe"',
        'tRNA 1081..1150 product="tRNA-Phe"',
        'CDS 2001..2100 gene="ycf1-fragment"',
    )
    assert order(text) == "dnaX trnF trnF"


@pytest.mark.parametrize(
    ("genes", "shape", "expected"),
    [
        ("a -b dnaA c", "circular", "dnaA c a -b"),
        ("a -b -dnaA c", "circular", "dnaA b -a -c"),
        ("a -b dnaA c", "linear", "a -b dnaA c"),
    ],
)
def test_a_circular_bacterium_starts_at_dnaa(genes, shape, expected):
    assert order(genbank(*proteins(genes), shape=shape)) == expected


def test_a_linear_record_that_the_user_calls_circular_starts_at_dnaa():
    file = io.StringIO(genbank(*proteins("a dnaA"), shape="linear"))
    (genome,) = read_genomes(file, circular=True)
    assert str(genome) == "dnaA a"


def test_dnaa_sets_the_start_even_when_proteins_are_not_read():
    text = genbank(
        'tRNA 1..70 product="tRNA-Phe"',
        'CDS 101..900 product="chromosomal replication initiator protein DnaA"',
        'tRNA 1001..1070 product="tRNA-Gly"',
    )
    assert order(text, features="trna") == "trnG trnF"


PLASTOME = "psbA rbcL -rps3 -rpl2 ndhB rps7 ndhF -ccsA -rps7 -ndhB rpl2".split()  # noqa: SIM905


def plastome(genes, *more):
    features = proteins(" ".join(genes))
    return genbank(*features, *more, length=1000 * len(genes), source=PLASTID)


@pytest.mark.parametrize("turn", range(len(PLASTOME)))
@pytest.mark.parametrize("mirrored", [False, True])
def test_the_same_copy_of_the_inverted_repeat_is_kept_however_the_record_lies(turn, mirrored):
    genes = PLASTOME[turn:] + PLASTOME[:turn]
    kept = [gene for gene in genes if gene not in PLASTOME[-3:]]
    if mirrored:
        genes, kept = ([f"-{g}".removeprefix("--") for g in each[::-1]] for each in (genes, kept))
    assert order(plastome(genes)) == " ".join(genes)
    assert order(plastome(genes), inverted_repeat="one") == " ".join(kept)


def test_genes_that_the_two_copies_annotate_differently():
    text = plastome(
        PLASTOME,
        'CDS 3701..3790 locus_tag="t1"',
        'CDS complement(9811..9900) locus_tag="t2"',
        'CDS complement(8811..8900) gene="ycf15"',
        'CDS 5701..5760 gene="ycf1"',
        'CDS complement(7601..7900) gene="ycf1"',
    )
    expected = "psbA rbcL -rps3 -rpl2 t1 ndhB ycf15 rps7 ndhF -ccsA -ycf1"
    assert order(text, inverted_repeat="one") == expected


def test_a_plastome_without_the_repeat_is_left_whole():
    (genome,), (note,) = read_noting(plastome(["psbA", "rbcL", "-psbA"]), inverted_repeat="one")
    assert str(genome) == "psbA rbcL -psbA"
    assert "no inverted repeat" in note
