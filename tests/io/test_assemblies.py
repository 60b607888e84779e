import gzip
import random
import shutil
import textwrap

import pytest

from skbio_ilp import InputError, InputWarning, read_genomes, sort_by_dcj


def dna(seed, length=30_000):
    return "".join(random.Random(seed).choices("ACGT", k=length))


A = dna(0)
B = A[:9000] + A[9000:20_000][::-1].translate(str.maketrans("ACGT", "tgca")) + A[20_000:]


def folder(path, a, b):
    (path / "a.fa").write_text(f">x\n{a}\n")
    (path / "b.fna.gz").write_bytes(gzip.compress(f">y\n{b}\n".encode()))
    return path


def test_a_soft_masked_inversion_is_one_event(tmp_path):
    assert sort_by_dcj(*read_genomes(folder(tmp_path, A, B))).distance == 1


def test_a_rotated_circle_asks_for_the_topology(tmp_path):
    folder(tmp_path, A, A[9000:] + A[:9000])
    with pytest.warns(InputWarning, match="circular=True"):
        read_genomes(tmp_path)
    assert sort_by_dcj(*read_genomes(tmp_path, circular=True)).distance == 0


def test_unrelated_sequences_are_refused(tmp_path):
    with pytest.raises(InputError, match="too distant"):
        read_genomes(folder(tmp_path, A, dna(1)))


def test_one_file_of_many_genomes(tmp_path):
    (path := tmp_path / "all.fa").write_text(f">a\n{A}\n>b\n{B}\n")
    with pytest.raises(InputError, match="split_records"):
        read_genomes(path)
    assert sort_by_dcj(*read_genomes(path, split_records=True)).distance == 1


def test_proteins_are_refused(tmp_path):
    (path := tmp_path / "a.faa").write_text(">p\n" + "MKLVEFPQRS" * 20)
    with pytest.raises(InputError, match="protein sequences"):
        read_genomes(path)


def test_fasta_beside_gene_orders_is_not_read(tmp_path):
    (folder(tmp_path, A, B) / "mitos.fas").write_text(">m\ncox1 -nad6 cob\n")
    with pytest.warns(InputWarning, match="passed over a.fa"):
        assert [genome.name for genome in read_genomes(tmp_path)] == ["m"]


def test_an_archive_of_long_lines_is_streamed(tmp_path, monkeypatch):
    monkeypatch.setattr("skbio_ilp.io.streams._STREAMED_FROM", 4096)
    monkeypatch.setattr("skbio_ilp.io.streams._CHUNK", 4096)
    (inner := tmp_path / "in").mkdir()
    archive = shutil.make_archive(tmp_path / "all", "zip", folder(inner, A, textwrap.fill(B)))
    assert sort_by_dcj(*read_genomes(archive)).distance == 1
