import pytest

from skbio_ilp import InputError, read_genomes

from ..annotations.texts import read, read_noting


def table(*rows, lineage="insecta_odb10"):
    head = f"# BUSCO version is: 5.4.3\n# The lineage dataset is: {lineage} (Creation date: 2020)\n"
    return head + "".join(row.replace(" ", "\t") + "\n" for row in rows)


ROWS = (
    "1at5 Complete chr10 500 900 + 99.1 100",
    "2at5 Duplicated chr2:100-400 400 100 - 99.1 100",
    "2at5 Duplicated chr10 100 400 + 99.1 100",
    "3at5 Fragmented chr2 500 600 + 9.1 10",
    "4at5 Missing",
)


def test_complete_and_duplicated_genes_by_position():
    (genome,) = read(table(*ROWS))
    assert str(genome) == "-2at5 | 2at5 1at5 |"
    assert [chromosome.name for chromosome in genome.chromosomes] == ["chr2", "chr10"]
    assert genome.positions == ((99, 400), (99, 400), (499, 900))
    assert str(read(table(*ROWS), chromosome="chr10")[0]) == "2at5 1at5"
    assert read(table(*ROWS).split("\n", 2)[2]) == [genome]
    assert read(table(*ROWS).replace("00\t", "00.0\t"))[0].positions == genome.positions


def test_old_tables_have_no_strands():
    (genome,), (note,) = read_noting(table("EOG1 Complete c 50 90 9 9", "EOG2 Complete c 1 9 9 9"))
    assert (str(genome), genome.signed) == ("EOG2 EOG1", False) and "signed=False" in note


def test_prodigal_numbers_the_genes_of_a_contig():
    text = table("1at2 Complete NC_1.1_12 500 900 + 9 9", "2at2 Complete NC_1.1_3 1 90 - 9 9")
    assert str(read(text)[0]) == "-2at2 1at2"


@pytest.mark.parametrize(
    "path", ["moth_full_table.tsv", "full_table_moth.tsv", "moth/run_insecta_odb10/full_table.tsv"]
)
def test_the_genome_is_named_after_its_run(tmp_path, path):
    (tmp_path / path).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / path).write_text(table(*ROWS))
    assert read_genomes(tmp_path / path)[0].name == "moth"


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ([table("1at5 Complete XP_1.1 99.1 100")], "line 3: .*--mode genome"),
        ([table("4at5 Missing")], "no complete gene"),
        ([table(*ROWS, "5at5 Compl")], "line 8: .* is no row"),
        ([table(*ROWS), table(*ROWS, lineage="insecta_odb12")], "lineage insecta_odb12 here"),
    ],
)
def test_refusals(texts, cause):
    with pytest.raises(InputError, match=cause):
        read(*texts)


def test_a_damaged_first_row_is_no_title():
    rows = "1at2\tComplete.\tc\t1\t90\t+\t1\t1\n2at2\tComplete\tc\t101\t190\t+\t1\t1\n"
    with pytest.raises(InputError, match=r"line 1: .* is no row"):
        read_noting(rows)


def test_miniprot_puts_the_protein_before_the_sequence():
    rows = (f"{n}at5 Complete {n}at5_9_0:00a|chr1:{n}0-{n}9 {n}0 {n}9 + 9 9" for n in (1, 2))
    assert [each.name for each in read(table(*rows))[0].chromosomes] == ["chr1"]


def test_names_cut_at_the_underscore():
    text = table("1at2 Complete {} 1 90 + 9 9").replace("5.4.3", "5.7.1")
    with pytest.raises(InputError, match=r"first underscore.*'NZ'"):
        read(text.format("NZ"))
    assert "may be several contigs" in read_noting(text.format("strain7"))[1][0]
    assert not read_noting(text.format("CP012345.1"))[1]


def test_compleasm_does_not_state_its_lineage(tmp_path):
    def written(name, *ids):
        (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text("".join(f"{n}at5\tSingle\tc\t{n}0\t{n}9\t+\t9\t9\n" for n in ids))
        return path

    a = written("a/insecta_odb10/full_table.tsv", 1, 2, 3)
    assert len(read_genomes([a, written("b.tsv", 3, 2, 1)])) == 2
    with pytest.raises(InputError, match="lineage insecta_odb12 here"):
        read_genomes([a, written("b/insecta_odb12/full_table.tsv", 1, 2, 3)])
    with pytest.raises(InputError, match="another release"):
        read_genomes([a, written("c.tsv", 3, 4, 5)])
