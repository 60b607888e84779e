import gzip
import io
import tarfile
import zipfile

import pytest

from skbio_ilp import InputError, read_genomes
from skbio_ilp.io import streams
from skbio_ilp.io.collections.loading import load

GENES = tuple(f"{'-' * (i % 2)}Müller{i}" for i in range(200))
TEXT = "##gff-version 3\n" + "".join(
    f"c\tx\tCDS\t{i * 100 + 1}\t{i * 100 + 90}\t.\t{'+-'[i % 2]}\t0\tID=c{i};gene=Müller{i}\n"
    for i in range(200)
)


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(streams, "_STREAMED_FROM", 4000)
    monkeypatch.setattr(streams, "_CHUNK", 1001)


def streamed(source):
    (each,) = load(source, None)
    assert each.format == "gff3"
    assert len(each.file.lines) < 20
    return each.file


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_chunks_are_whole_decoded_lines(encoding, line_end, pack, tmp_path):
    data = pack(TEXT.replace("\n", line_end).encode(encoding))
    (path := tmp_path / "a").write_bytes(data)
    for file in (streamed(path), streamed(io.BytesIO(data))):
        chunks = list(file.chunks())
        assert "".join(chunks) == TEXT
        assert all(chunk.endswith("\n") for chunk in chunks)
        assert list(file.numbered()) == list(enumerate(TEXT.splitlines(), start=1))


def test_every_container_is_streamed(tmp_path):
    (folder := tmp_path / "in").mkdir()
    (folder / "a.gff3").write_bytes(TEXT.encode())
    with zipfile.ZipFile(tmp_path / "zip", "w") as archive:
        archive.writestr("a.gff3.gz", gzip.compress(TEXT.encode()))
    with tarfile.open(tmp_path / "tar", "w:gz") as archive:
        archive.add(folder, "in")
    for source in (folder, tmp_path / "zip", tmp_path / "tar", io.StringIO(TEXT)):
        assert "".join(streamed(source).chunks()) == TEXT
    assert read_genomes(tmp_path / "tar")[0].genes == GENES


@pytest.mark.parametrize(
    ("data", "limits", "message"),
    [
        (TEXT.encode() + b"\0\n", {}, "line 202: this is not plain text"),
        (gzip.compress(TEXT.encode())[:-20], {}, "cut short"),
        (gzip.compress(TEXT.encode()), {"LARGEST_STREAM": 8000}, "limit of .* GB; give a copy"),
        (gzip.compress(TEXT.encode() + b"#\n" * 10**6), {"LARGEST_FILE": 2000}, "200 times"),
        (TEXT.encode() + b"\n" * 2000, {"MOST_LINES": 10}, "too short"),
        (TEXT.encode() + b"#" * 5000, {"LARGEST_FILE": 2000}, "a line is longer"),
    ],
    ids=range(6),
)
def test_refusals(data, limits, message, monkeypatch):
    for name, limit in limits.items():
        monkeypatch.setattr(streams, name, limit)
    with pytest.raises(InputError, match=message):
        read_genomes(io.BytesIO(data))


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_members_of_an_archive_share_its_ratio(pack, monkeypatch):
    monkeypatch.setattr(streams, "LARGEST_FILE", 2**21)
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in "abcd":
            archive.writestr(f"{name}.gff", pack(b"##gff-version 3\n" * 2**16))
    with pytest.raises(InputError, match="200 times"):
        load(io.BytesIO(data.getvalue()), None)
