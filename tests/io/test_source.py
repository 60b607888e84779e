import gzip
from io import BytesIO

import pytest

from skbio_ilp.io import source
from skbio_ilp.io.source import read_text

LINES = [">Müller", "1 2", ""]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends_read_alike(encoding, line_end):
    assert read_text(BytesIO(line_end.join(LINES).encode(encoding))).lines == LINES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(b">a\n1 2\n"), "compressed with gzip"),
        (b"PK\x03\x04", "save it as plain text"),
        (b">a\n1 \x00 2\n", "line 2: this is not plain text"),
        (">a\n".encode("utf-16")[:-1], "cut short"),
    ],
)
def test_what_is_not_text_is_refused_by_name(tmp_path, content, message):
    (path := tmp_path / "input.txt").write_bytes(content)
    with pytest.raises(ValueError, match=f"input.txt.*{message}"):
        read_text(path)


def test_a_file_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(source, "LARGEST_FILE", 4)
    assert read_text(BytesIO(b"1234")).lines == ["1234"]
    with pytest.raises(ValueError, match="larger than the limit"):
        read_text(BytesIO(b"12345"))
