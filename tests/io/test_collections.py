import gzip
import io
import tarfile
import zipfile

import pytest

from skbio_ilp.cli import main
from skbio_ilp.core.errors import InputError
from skbio_ilp.io import source
from skbio_ilp.io.collections import loading, members

from .annotations.texts import genbank, gff, proteins, read, read_noting

A, B, C = (f"GCF_00000000{number}.1" for number in (1, 2, 3))
DATASET = {
    "README.md": "The genomes that you asked for.\n",
    "ncbi_dataset/data/assembly_data_report.jsonl": '{"accession": 1}\n',
    f"ncbi_dataset/data/{B}/genomic.gff": gff("CDS 1 90 - gene=b", "CDS 101 190 + gene=a"),
    f"ncbi_dataset/data/{A}/genomic.gff": gff("CDS 1 90 + gene=worse"),
    f"ncbi_dataset/data/{A}/genomic.gbff": genbank(*proteins("a b")),
    f"ncbi_dataset/data/{A}/{A}_ASM1_genomic.fna": ">c1\n" + "ACGT" * 2000,
    f"__MACOSX/ncbi_dataset/data/{C}/._genomic.gff": "\0",
}


def packed(kind, files, folder):
    path = folder / "download"
    files = {name: own.encode() if isinstance(own, str) else own for name, own in files.items()}
    if kind == "zip":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, data in files.items():
                archive.writestr(name, data)
    elif kind == "folder":
        for name, data in files.items():
            (path / name).parent.mkdir(parents=True, exist_ok=True)
            (path / name).write_bytes(data)
    else:
        with tarfile.open(path, kind) as archive:
            for name, data in files.items():
                entry = tarfile.TarInfo(f"./{name}")
                entry.size = len(data)
                archive.addfile(entry, io.BytesIO(data))
    return path


def orders(genomes):
    return [(genome.name, str(genome)) for genome in genomes]


@pytest.mark.parametrize("kind", ["zip", "folder", "w", "w:gz", "w:bz2", "w:xz"])
def test_ncbi_datasets(kind, tmp_path):
    path = packed(kind, DATASET, tmp_path)
    assert orders(read(path)) == [(A, "a b"), (B, "-b a")]
    assert orders(read(path, format="gff3", exclude=B)) == [(A, "worse")]


def test_assemblies_without_annotation_are_named(tmp_path):
    bare = {f"ncbi_dataset/data/{C}/genomic.gbff": genbank()}
    genomes, (note,) = read_noting(packed("zip", DATASET | bare, tmp_path))
    assert (len(genomes), C in note) == (2, True)
    with pytest.raises(InputError, match="--include gbff"):
        read(packed("zip", bare, tmp_path))


def test_a_folder_gives_each_genome_once(tmp_path):
    files = {
        "one/result.gff": gff("CDS 1 90 + gene=a"),
        "one/result.bed": "c1\t0\t90\tworse\t0\t+\n",
        "one/result.geneorder": ">c1\nworse other\n",
        "two/result.gff.gz": gzip.compress(gff("CDS 1 90 - gene=a").encode()),
        "x.gb": genbank(*proteins("a b")),
        "x.txt": ">another\nb -a\n",
        "out/ancestors.txt": ">root\na b |\n",
        "out/branches.tsv": "node\tcost\n",
        "tree.nwk": "(a,b);",
        "samples.csv": "name,host\none,cow\n",
        "photo.tiff": b"\0\1",
    }
    genomes, (note,) = read_noting(packed("folder", files, tmp_path))
    assert orders(genomes) == [("one", "a"), ("two", "-a"), ("X1", "a b"), ("another", "b -a")]
    assert "passed over photo.tiff, samples.csv;" in note


def test_an_output_does_not_replace_a_file_of_the_folder(tmp_path, capsys):
    folder = packed("folder", {"a.gb": genbank(*proteins("a"))}, tmp_path)
    assert main(["gene-order", str(folder), "-o", str(folder / "a.gb")]) == 2
    assert "would replace an input" in capsys.readouterr().err


def test_a_damaged_annotation_is_not_passed_over(tmp_path):
    files = {"a.gb": genbank(*proteins("a")), "b.gb": genbank(*proteins("a"))[:-3]}
    with pytest.raises(InputError, match=r"download/b\.gb, line \d+: .*cut short"):
        read(packed("zip", files, tmp_path))


@pytest.mark.parametrize(("kind", "size"), [("zip", -30), ("w:gz", -30), ("w", 1024), ("w", 1600)])
def test_an_archive_that_is_cut_short(kind, size, tmp_path):
    data = packed(kind, DATASET, tmp_path).read_bytes()
    with pytest.raises(InputError, match="cut short"):
        read(io.BytesIO(data[:size]))


def test_only_what_is_read_counts_towards_the_limit(tmp_path, monkeypatch):
    path = packed("w", DATASET, tmp_path)
    monkeypatch.setattr(loading, "LARGEST_FILE", 2000)
    monkeypatch.setattr(source, "LARGEST_FILE", 2000)
    assert len(read(path)) == 2
    monkeypatch.setattr(source, "LARGEST_FILE", 50)
    with pytest.raises(InputError, match=r"larger than the limit.*give the folder"):
        read(path)


@pytest.mark.parametrize("kind", ["zip", "w:gz"])
@pytest.mark.parametrize(
    "junk", [bytes(4000), gzip.compress(bytes(4000)), gzip.compress(gzip.compress(bytes(4000)))]
)
def test_members_that_are_passed_over_are_charged(kind, junk, tmp_path, monkeypatch):
    monkeypatch.setattr(source, "LARGEST_FILE", 10_000)
    genome = {"a.gb": genbank(*proteins("a"))}
    assert len(read_noting(packed(kind, genome | {"x": junk}, tmp_path))[0]) == 1
    with pytest.raises(InputError, match=r"download: unpacked.*give the folder"):
        read(packed(kind, genome | dict.fromkeys("xyz", junk), tmp_path))


@pytest.mark.parametrize("kind", ["w:gz", "w:bz2", "w:xz"])
def test_a_compressed_tar_is_charged_for_what_it_runs_through(kind, tmp_path, monkeypatch):
    monkeypatch.setattr(members, "LARGEST_FILE", 2**20)
    files = DATASET | {"reads.fna": bytes(3 * 2**20)}
    assert len(read(packed("w", files, tmp_path))) == 2
    with pytest.raises(InputError, match="times its own size; unpack it"):
        read(packed(kind, files, tmp_path))


def test_padding_inside_a_second_layer_is_refused():
    with pytest.raises(InputError, match="compressed several times over"):
        read(io.BytesIO(gzip.compress(gzip.compress(b"1 2 3\n") + bytes(2**23))))


@pytest.mark.parametrize("kind", ["folder", "zip"])
@pytest.mark.parametrize(
    "others",
    [
        ["run_a_odb10/busco_sequences/1at2.gff", "auto_lineage/run_b_odb10/full_table.tsv"],
        ["run_a_odb10/full_table_busco_format.tsv", "run_a_odb10/x.gff", "summary.txt"],
    ],
)
def test_of_a_tools_folder_only_the_table_is_read(kind, others, tmp_path):
    table = "# Busco id\n1at2\tComplete\tc\t1\t90\t+\n2at2\tComplete\tc\t101\t190\t-\n"
    files = {f"{name}/{path}": gff("CDS 1 90 + gene=a") for name in "xy" for path in others}
    files |= {f"{name}/run_a_odb10/full_table.tsv": table for name in "xy"}
    assert orders(read(packed(kind, files, tmp_path))) == [("x", "1at2 -2at2"), ("y", "1at2 -2at2")]


def test_symbolic_links(tmp_path):
    store = packed("folder", {"a.txt": ">a\n1 2\n", "more/b.txt": ">b\n2 1\n"}, tmp_path)
    (study := tmp_path / "study").mkdir()
    (study / "c.txt").write_text(">c\n1 -2\n")
    for name, target in {"a.txt": store / "a.txt", "b": store / "more", "loop": "."}.items():
        (study / name).symlink_to(target)
    (store / "more" / "back").symlink_to(store / "more")
    assert [genome.name for genome in read(study)] == ["a", "b", "c"]
    with tarfile.open(tmp_path / "study.tar", "w") as archive:
        archive.add(study, "study")
    genomes, (note,) = read_noting(tmp_path / "study.tar")
    assert [genome.name for genome in genomes] == ["c"]
    assert "links in place of study/a.txt, study/b, so" in note
