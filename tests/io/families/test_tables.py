import io

import pytest

from skbio_ilp import InputError
from skbio_ilp.io.families.finding import table_beside

from ..annotations.texts import genbank, gff, read_noting


def genes(*ids, name="c1", size=300):
    """A GFF3 with a CDS for each set of attributes; "-" before it is the strand."""
    rows = [
        f"CDS {1000 * at + 1} {1000 * at + size} {'-' if id[0] == '-' else '+'} {id.lstrip('-')}"
        for at, id in enumerate(ids)
    ]
    return gff(*rows, name=name)


def orders(table, *texts, **options):
    table = io.StringIO(table) if isinstance(table, str) else table
    return list(map(str, read_noting(*texts, families=table, **options)[0]))


A = genes("ID=a1", "-ID=a2", "ID=a3", name="A")
B = genes("ID=b1", "ID=b2", name="B")
ROARY = '"Gene","Non-unique Gene name","Annotation","No. isolates","QC","one","two"\n'


@pytest.mark.parametrize(
    "table",
    [
        "Orthogroup\tone\ttwo\nX\ta1, a3\tb2\nY\ta2\tb1\nZ\t\tb9\n",
        "\tone\ttwo\nX\ta1, a3\tb2\nY\ta2\tb1\n",
        "HOG\tOG\tGene Tree Parent Clade\tone\ttwo\nX\tOG1\tn1\ta1, a3\tb2\nY\tOG1\tn2\ta2\tb1\n",
        ROARY + '"X","","b1, or so","2","","a1\ta3","b2"\n"Y","","","2","","a2___7","b1"\n',
        "Gene,Non-unique Gene name,Annotation,one,two\nX,,,a1;a3_len,b2;0_refound_1\nY,,,a2,b1\n",
        "one\ttwo\tOrthogroup\na1, a3\tb2\tX\na2\tb1\tY\n",
        "a1\tX\na2\tY\na3\tX\nb1\tY\nb2\tX\n",
        "X a1\nY a2\nX a3\nY b1\nX b2\n",
        "My families\n\nFamily;Gene ID;Note\nX;a1;b1\nY;a2\nX;a3\nY;b1\nX;b2\n;;\n",
        {"a1": "X", "a2": "Y", "a3": "X", "b1": "Y", "b2": "X"},
        {"A": {"a1": "X", "a2": "Y", "a3": "X"}, "B": {"b1": "Y", "b2": "X"}},
    ],
)
def test_each_kind_of_table(table):
    assert orders(table, A, B) == ["X -Y X", "Y X"]


@pytest.mark.parametrize(
    ("attributes", "listed"),
    [
        ("ID=x;locus_tag=T_1", "T_1"),
        ("ID=cds-WP_1.1", "WP_1.1"),
        ("ID=x;protein_id=WP_1.1", "lcl|NC_1.1_prot_WP_1.1_17"),
        ("ID=x;protein_id=WP_1.1", "WP_1"),
        ("ID=CDS:ENSP1", "ENSP1.4"),
        ("ID=x;Parent=transcript:ENST1", "transcript_ENST1"),
        ("ID=Afu1g1", "Afu1g1-T-p1"),
        ("ID=g1.t1.cds", "g1.t1"),
        ("ID=x;proteinId=415", "jgi|Asp1|415|gm1.1_g"),
        ("ID=g1", "c1_g1"),
    ],
)
def test_ids_as_tools_spell_them(attributes, listed):
    assert orders({listed: "X"}, genes(attributes)) == ["X"]


def test_a_like_id_of_another_gene_is_no_match():
    assert orders({"s1.1": "X"}, genes("ID=s1.1", "ID=s1.2")) == ["X s1.2"]
    assert orders({"cds-1": "X"}, genes("ID=cds-1", "ID=cds-2;Parent=gene-1")) == ["X gene-1"]


def test_the_table_may_name_a_shorter_isoform():
    text = gff(
        "gene 1 900 + ID=g",
        "mRNA 1 900 + ID=long;Parent=g",
        "CDS 1 900 + Parent=long",
        "mRNA 1 600 + ID=short;Parent=g",
        "CDS 1 600 + Parent=short",
    )
    assert orders({"short": "X"}, text) == ["X"]


def test_genes_in_no_family_match_nothing_and_are_counted():
    a = genes("ID=a1", "ID=a2;gene=tnp", "ID=a3;gene=X", "ID=a4", name="A")
    b = genes("ID=b1", "ID=b2;gene=tnp", name="B")
    genomes, notes = read_noting(a, b, families={"a1": "X", "b1": "X"})
    assert list(map(str, genomes)) == ["X tnp_1 X_1 a4", "X tnp_2"]
    assert "by ID, 1 of 4 genes of A, 1 of 2 genes of B; each other gene is kept" in notes[0]
    assert "families leaves out 3 of 4 genes of A, 1 of 2 genes of B" in notes[1]


def test_families_stay_apart_whatever_their_names_hold():
    table = {"a1": "x (1)", "a2": "x;1", "a3": "-y"}
    assert orders(table, A) == ["x_1_1 -x_1_2 y"]


def test_rnas_are_read_only_on_request():
    text = genbank('CDS 1..90 locus_tag="t1"', 'tRNA 101..170 product="tRNA-Phe"')
    (genome,), (note,) = read_noting(text, families={"t1": "X"})
    assert str(genome) == "X" and "RNA genes are left out" in note
    assert orders({"t1": "X"}, text, features="cds,trna") == ["X trnF"]


def test_a_locus_tag_is_no_numbered_copy():
    row = "ID=P_{0};gene=P_{0};locus_tag=P_{0};inference=Prodigal"
    assert orders({"P_1": "X"}, genes(*map(row.format, (1, 2)))) == ["X P_2"]


def test_gene_orders_of_ids():
    assert orders({"a": 1, "b": 2, "c": 1}, ">p\na -b |\n>q\nc d |\n") == ["1 -2", "1 d"]


def test_ids_that_repeat_between_genomes():
    a, b = genes("ID=g1", "ID=g2", name="A"), genes("ID=g1", "ID=g2", name="B", size=600)
    wide = "Orthogroup\t{}\t{}\nX\tg1\tg2\nY\tg2\tg1\n"
    assert orders(wide.format("B.proteins", "A.proteins"), a, b) == ["Y X", "X Y"]
    assert orders("A|g1 X\nA|g2 Y\nB|g1 Y\nB|g2 X\n", a, b) == ["X Y", "Y X"]
    for table, cause in [
        (wide.format("one", "two"), "name the file after its column"),
        ("g1 X\ng2 Y\ng1 Y\ng2 X\n", "'g1' is in the families 'X' and 'Y'"),
        ("g1 X\ng2 Y\n", "use the same ids"),
        ("Orthogroup\tA\tC\nX\tg1\tc1\nY\tg2\tc2\n", "'A' of .* may be another genome's"),
    ]:
        with pytest.raises(InputError, match=cause):
            orders(table, a, b)


def test_refseq_shares_the_ids_of_identical_proteins():
    copies = "ID=cds-WP_1.1;protein_id=WP_1.1", "ID=cds-WP_1.1-2;protein_id=WP_1.1"
    a, b = (genes(*copies, name=name) for name in "AB")
    assert orders("Orthogroup\tone\ttwo\nX\tWP_1.1\tWP_1.1\n", a, b) == ["X X", "X X"]


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("z1\tX\nz2\tY\n", "lists 0 of the 3 genes of A. It has ids such as 'z1'.*called 'a1'"),
        ("", "no table of families"),
        ("a1\tb1\t98.5\n", "line 1: 3 columns under no known header"),
        ("Orthogroup\tone\ttwo\n", "lists no genes"),
        ("Orthogroup\tone\ttwo\tTotal\nX\t1\t2\t3\n", "counts genes"),
        ("Orthogroup\tone\ttwo\nX\ta1\tb1\tb2\n", "line 2: the row does not fit"),
        (ROARY + '"X","","a\nb","2","","a1","b2"\n', "line 2: a quotation is not closed"),
        ("# BUSCO version is: 5.0.0\n", "a genome by itself"),
    ],
)
def test_refusals(table, cause):
    with pytest.raises(InputError, match=cause):
        orders(table, A)


def test_an_excluded_gene_order_need_not_be_in_the_table():
    text = ">a\na1 a2\n>b\nb2 b1\n>c\nc1 c2\n"
    table = {"a1": "x", "a2": "y", "b1": "x", "b2": "y"}
    genomes, _ = read_noting(text, families=table, exclude="c")
    assert list(map(str, genomes)) == ["x y", "y x"]


PANAROO = "Gene,Non-unique Gene name,Annotation,A,B\n"


@pytest.mark.parametrize(
    "table",
    [
        "X: a1 a3 b2\nY: a2 b1\nZ: b9\n",
        "X\ta1\t\t\nX\ta3\t\t\nX\tb2\t\tF\nY\ta2\t\t\nY\tb1\t\t\n",
        "X\ta1\nX\ta3\nX\tb2\tF\nY\ta2\nY\tb1\n",
        "X A_CDS_1 a1\nX A_CDS_3 a3\nX B_CDS_2 b2 F\nY A_CDS_2 a2\nY B_CDS_1 b1\n",
        ROARY + '"X","shell","","2","","a1" "a3","b2"\n"Y","","","2","","a2","b1"\n',
    ],
)
def test_lists_of_groups_and_ppanggolin(table):
    assert orders(table, A, B) == ["X -Y X", "Y X"]


def test_proteinortho():
    table = "# Species\tGenes\tAlg.-Conn.\tA.faa\tB.faa\n2\t3\t1\ta1,a3\tb2\n1\t1\t0\ta2\t*\n"
    assert orders(table, A, B) == ["group_1 -group_2 group_1", "b1 group_1"]


def test_prodigal_names_proteins_after_their_contig():
    assert orders({"ctg_1": "X", "ctg_2": "Y"}, genes("ID=4_1", "ID=4_2", name="ctg")) == ["X Y"]


@pytest.mark.parametrize(
    ("whole", "second", "expected"),
    [(600, "ID=b2", "X"), (300, "ID=b2", "X X"), (600, "-ID=b2", "X -X")],
)
@pytest.mark.parametrize("table", [PANAROO + "X,,,a1,b1;b2\n", "X\ta1\nX\tb1\t\tF\nX\tb2\t\tF\n"])
def test_pieces_count_once_but_copies_twice(table, whole, second, expected, tmp_path):
    texts = genes("ID=a1", name="A", size=whole), genes("ID=b1", second, name="B")
    assert orders(table, *texts, families_out=tmp_path / "saved.tsv") == ["X", expected]
    assert orders(tmp_path / "saved.tsv", *texts) == ["X", expected]


def test_a_genome_that_roary_renamed_takes_no_other_column():
    table = PANAROO + f"X,,,ECO_1,{'f' * 32}_2\nY,,,ECO_2,{'f' * 32}_1\n"
    with pytest.raises(InputError, match="fixed_input_files"):
        orders(table, genes("ID=ECO_1", "ID=ECO_2", name="B"))
    fixed = genes(*(f"ID={'f' * 32}_{n};locus_tag=ECO_{n}" for n in (1, 2)), name="B")
    assert orders(table, genes("ID=ECO_1", "ID=ECO_2", name="A"), fixed) == ["X Y", "Y X"]


@pytest.mark.parametrize("id", ["g{}.t1", "PROKKA_0000{}", "FUN_00000{}-T1", "1_{}"])
def test_counters_claim_no_column(id):
    one, two = map(id.format, (1, 2))
    table = f"Orthogroup\tA\tB\nX\t{one}\tb1\nY\t{two}\tb2\n"
    a, c, like_a = (genes(f"ID={one}", f"ID={two}", name=name) for name in ("A", "other", "A_plus"))
    assert orders(table, a) == ["X Y"]
    for texts in [c], [a, like_a]:
        with pytest.raises(InputError, match="may be another genome's"):
            orders(table, *texts)


@pytest.mark.parametrize(
    ("listed", "others", "cause"),
    [(9, 0, None), (9, 30, None), (9, 1, "another release"), (7, 0, "only some families")],
)
def test_genes_left_out_get_their_likely_cause(listed, others, cause):
    ids = [*(f"a{n}" for n in range(listed)), *(f"old{n}" for n in range(others))]
    text = genes(*(f"ID=a{n}" for n in range(10)), name="A")
    _, (_, *notes) = read_noting(text, families={"A": {id: id for id in ids}})
    assert [cause in note for note in notes] == ([True] if cause else [])


def test_orthofinder_results_are_found_with_or_without_n0(tmp_path):
    for name in "Orthogroups/Orthogroups.tsv", "Phylogenetic_Hierarchical_Orthogroups/N0.tsv":
        path = tmp_path / "OrthoFinder/Results_Jan01" / name
        path.parent.mkdir(parents=True)
        path.touch()
        assert table_beside([str(tmp_path)]) == str(path)
