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
