import gzip
import warnings

from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqFeature import SeqFeature, SimpleLocation
from Bio.SeqRecord import SeqRecord

from skbio_ilp import read_genomes


def record(name, genes):
    features = [
        SeqFeature(SimpleLocation(30 * at, 30 * at + 30, 1), "CDS", qualifiers={"gene": [gene]})
        for at, gene in enumerate(genes.split())
    ]
    facts = {"molecule_type": "DNA", "organism": name, "topology": "linear"}
    return SeqRecord(Seq("A" * 90), name, name, features=features, annotations=facts)


def test_formats_mix_in_the_order_given(cli, file, tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(record("a", "x y z").format("genbank").encode()))
    SeqIO.write(record("c", "z x y"), tmp_path / "c", "embl")
    run = cli("gene-order", "a.gz", file(">b\ny x z\n"), "c", "--json", "-")
    assert [("".join(g["genes"]), g["signed"]) for g in run.json["genomes"]] == [
        ("xyz", True),
        ("yxz", True),
        ("zxy", True),
    ]


def test_records_and_their_parser_are_sources(tmp_path):
    records = [record("a", "x y z"), record("b", "z y x")]
    SeqIO.write(records, path := tmp_path / "both.gb", "genbank")
    for source in (records, path, SeqIO.parse(path, "genbank")):
        assert [str(genome) for genome in read_genomes(source)] == ["x y z", "z y x"]
    assert [str(genome) for genome in read_genomes(records[0], synonyms={"x": "w"})] == ["w y z"]


def test_the_synonyms_are_used_and_not_overwritten(cli, file):
    words = ["gene-order", file(record("a", "x y").format("genbank")), "--synonyms"]
    assert cli(*words, file("x\tw\n", "names")).out.endswith("\n+w +y |\n")
    assert "would overwrite an input" in cli(*words, "names", "-o", "names").refusal()


def test_a_chromosome_can_be_chosen(cli, file):
    name = file(">a\n1 2 $ 3 4 $\n>b\n1 2 $ -4 -3 $\n")
    assert "--chromosome" in cli("reversals", name).refusal()
    assert cli("reversals", name, "--chromosome", 2, "--json", "-").json["distance"] == 1


def test_a_warning_is_one_plain_line(cli, file):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        run = cli("gene-order", file("1 2 3\n3 1"), "--quiet")
    assert (run.status, run.err.count("\n")) == (0, 1)
    assert run.err.startswith("skbio-ilp: warning: input.txt, line 2: ")
