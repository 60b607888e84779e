import json
from dataclasses import dataclass
from pathlib import Path

import pytest

from skbio_ilp.cli import main


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def refusal(self):
        """The one line with which bad input is turned down."""
        assert (self.status, self.out, self.err.count("\n")) == (2, "", 1), self.err
        return self.err


@pytest.fixture
def cli(capsys, monkeypatch, tmp_path):
    """Run the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        status = main([str(word) for word in words])
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture
def file(tmp_path):
    """Write a file into the command's folder, and give its name."""

    def write(text, name="input.txt"):
        Path(tmp_path, name).write_text(text, encoding="utf-8")
        return name

    return write
