"""The reversal benchmark still runs, on tiny orders and with a stand-in for GRIMM."""

import pytest

from benchmarks import reversals


@pytest.fixture
def run_beside(tmp_path, monkeypatch):
    """Run two rows. The peer, which prints the given text, gets orders at distance 1."""
    work = {
        "unsigned": reversals.Work(6, 2, moves=1, beside_grimm=True),
        "random": reversals.Work(6, 2, signed=True, scenario=False),
    }
    monkeypatch.setattr(reversals, "WORK", work)

    def run(text):
        peer = tmp_path / "grimm"
        peer.write_text(f"#!/bin/sh\necho '{text}'\n")
        peer.chmod(0o755)
        reversals.main(["--grimm", str(peer)])

    return run


def test_each_row_is_measured(run_beside, capsys):
    run_beside("Reversal Distance: 1")
    assert capsys.readouterr().out.count("| 2 of 2 | 0.0% |") == 2


@pytest.mark.parametrize(
    ("text", "message"), [("Reversal Distance: 2", "contradicts"), ("ERROR", "no distance")]
)
def test_a_peer_that_disagrees_stops_the_run(run_beside, text, message):
    with pytest.raises(SystemExit, match=message):
        run_beside(text)
