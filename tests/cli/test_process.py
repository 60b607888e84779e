"""What shows only in a process of its own: start-up, pipes and signals."""

import json
import os
import pty
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

COMMAND = [sys.executable, "-m", "skbio_ilp"]


@pytest.mark.parametrize("words", [[], ["align"]])
def test_help_imports_no_heavy_library(words):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], *words, "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip().split(".")[0] for line in done.stderr.splitlines()}
    assert done.stdout.startswith("usage: skbio-ilp") and "argparse" in imported
    assert not imported & {"skbio", "pyscipopt", "Bio", "scipy", "ete3"}


def test_an_alignment_loads_nothing_for_genomes(examples):
    script = "import sys; from skbio_ilp.cli import main; main(sys.argv[1:]); print(*sys.modules)"
    words = [sys.executable, "-c", script, "align", examples / "proteins.fasta"]
    loaded = set(subprocess.run(words, capture_output=True, text=True, check=True).stdout.split())
    assert "skbio_ilp.align.api" in loaded
    assert not loaded & {"skbio_ilp.phylo", "skbio_ilp.io.gene_orders", "Bio.SeqIO", "pyscipopt"}


def test_standard_input_and_output_are_utf8_in_any_locale():
    text = ">Müller\n1 2 |\n".encode()
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    done = subprocess.run(
        [*COMMAND, "gene-order", "-"], input=text, capture_output=True, env=environment
    )
    assert (done.returncode, done.stdout) == (0, text)


def test_a_reader_may_leave_early():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, "simulate", "-q"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


def test_sigterm_to_every_process_keeps_the_workers_answers(cli):
    cli(
        "simulate",
        "--model",
        "reversal",
        "--length",
        300,
        "--moves",
        150,
        "--leaves",
        4,
        "-o",
        "in",
    )
    command = [*COMMAND, "distances", "in", "--jobs", "2", "-o", "out.tsv", "--json", "out.json"]
    with subprocess.Popen(command, start_new_session=True) as process:
        while process.poll() is None and len(psutil.Process(process.pid).children()) < 2:
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGTERM)
    assert process.returncode == 130
    assert json.loads(Path("out.json").read_text())["stats"]["stopped_by"] == "interrupt"


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c_or_sigterm_still_writes_the_best_result(cli, stop):
    cli("simulate", "--model", "permutation", "--length", 600, "-o", "hard.txt")
    screen, terminal = pty.openpty()
    command = [*COMMAND, "reversals", "hard.txt", "-o", "out.txt", "--json", "out.json"]
    with subprocess.Popen(command, stderr=terminal) as process:
        os.close(terminal)
        shown = os.read(screen, 4096)  # The first line of progress: the solver is running.
        process.send_signal(stop)
        while not shown.endswith(b"\n"):
            shown += os.read(screen, 4096)
    os.close(screen)
    assert process.returncode == 130
    assert b"not proven" in shown and b"interrupted" in shown
    result = json.loads(Path("out.json").read_text())
    assert result["bound"] < result["distance"] == len(result["events"])
    assert f"distance {result['distance']}, not proven" in Path("out.txt").read_text()
