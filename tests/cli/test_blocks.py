"""Synteny blocks from the command and from `read_genomes`, and the advice to use them."""

import json
import pickle
import random
from io import StringIO
from pathlib import Path

import pytest

import skbio_ilp
from skbio_ilp import Genome, read_genomes
from skbio_ilp.checks.study import Study
from skbio_ilp.cli import main
from skbio_ilp.cli.options.models import advice_on_blocks
from skbio_ilp.report.pages.content import content_of

PLAIN = list(range(1, 1201))
INVERTED = [*PLAIN[:200], *(-gene for gene in PLAIN[399:199:-1]), *PLAIN[400:]]
NOISY = [-gene if gene % 30 == 15 else gene for gene in INVERTED]
SCOPE = "proof refer to blocks of at least 5 markers, which cover 100% of a"


def text(**orders):
    return "".join(f">{name}\n{' '.join(map(str, own))} |\n" for name, own in orders.items())


@pytest.fixture
def ran(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("noisy.txt").write_text(text(a=PLAIN, b=NOISY, c=PLAIN))
    Path("bare.txt").write_text(text(a=PLAIN, b=map(abs, INVERTED)))

    def run(line):
        return main(line.split()), *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("command", "field", "value"),
    [
        ("dcj --pair a b", "distance", 1),
        ("reversals --pair a b --shared-genes", "distance", 1),
        ("reversals --pair a b --circular", "distance", 1),
        ("duploss --pair a b", "cost", 2),
        ("distances --metric dcj", "values", [[0, 1, 0], [1, 0, 1], [0, 1, 0]]),
        ("ancestors --model dcj", "cost", 1),
        ("ancestors --model reversal", "cost", 1),
    ],
)
def test_every_result_says_that_it_refers_to_blocks(ran, command, field, value):
    status, out, err = ran(f"{command} noisy.txt --blocks 5 --json r.json")
    result = json.loads(Path("r.json").read_text())
    assert (status, result[field]) == (0, value)
    assert result["resolutions"][0] == {"genome": "a", "size": 5, "unit": "markers", "coverage": 1}
    assert SCOPE in err
    assert SCOPE in out or command.startswith("distances")
    assert "gene" not in out + err


def test_python_results_and_pages_say_so_too():
    genomes = read_genomes(StringIO(text(a=PLAIN, b=NOISY, c=PLAIN)), blocks=5)
    for result in (
        skbio_ilp.sort_by_dcj(*genomes[:2]),
        skbio_ilp.sort_by_reversals(*genomes[:2], signed=False),
        skbio_ilp.duploss_align(*genomes[:2]),
        skbio_ilp.pairwise_distances(genomes),
    ):
        assert SCOPE in str(pickle.loads(pickle.dumps(result)))
        page = content_of(result)
        assert SCOPE in page.proof
        assert "Blocks" in page.inputs.headings


def test_blocks_give_direction_to_markers_without_strands(ran):
    status, _, err = ran("dcj bare.txt --unsigned")
    assert status == 2
    assert "--blocks 5" in err
    assert "distance 1, proven" in ran("dcj bare.txt --blocks 5")[1]
    _, out, err = ran("dcj bare.txt --blocks 5 --unsigned")
    assert "distance 1, proven" in out
    assert "--unsigned does not apply" in err


def test_an_excluded_genome_cuts_no_block():
    genomes = read_genomes(StringIO(text(a=PLAIN, b=NOISY, c=PLAIN)), blocks=5, exclude="b")
    assert list(map(len, genomes)) == [1, 1]


def test_pairs_are_not_resumed_at_another_resolution(ran):
    line = "distances noisy.txt --pairs-out pairs.tsv --resume --blocks "
    assert ran(line + "5")[0] == ran(line + "5")[0] == 0
    status, _, err = ran(line + "6")
    assert status == 2
    assert "blocks=5" in err


@pytest.mark.parametrize(
    ("file", "problem"), [("noisy.txt", "a single marker"), ("bare.txt", "no strands")]
)
def test_check_and_the_solvers_advise_blocks(ran, file, problem):
    out = ran(f"check {file}")[1]
    assert problem in out
    assert out.endswith(f"{file} --blocks 5\n")
    assert "--blocks 5" in ran(f"distances {file}")[2]
    assert "Nothing looks wrong" in ran(f"check {file} --blocks 5")[1]


def test_clean_markers_and_numbered_blocks_get_no_advice():
    for orders in (PLAIN, INVERTED), (PLAIN[:900], NOISY[:900]):
        assert not list(advice_on_blocks(Study([Genome(own, signed=True) for own in orders]), []))


def test_no_blocks_are_advised_that_would_cover_little():
    shuffled = random.Random(1).sample(PLAIN, len(PLAIN))
    genomes = [Genome(own, signed=True) for own in (PLAIN, NOISY, shuffled)]
    assert not list(advice_on_blocks(Study(genomes), []))


def test_assemblies_are_renamed_excluded_and_never_mixed_with_genes(ran):
    bases = "".join(random.Random(1).choices("ACGT", k=30_000))
    turned = bases[10_000:20_000][::-1].translate(str.maketrans("ACGT", "TGCA"))
    Path("x.fa").write_text(f">x\n{bases}\n")
    Path("y.fa").write_text(f">y\n{bases[:10_000]}{turned}{bases[20_000:]}\n")
    Path("z.fa").write_text(f">z\n{bases[::-1]}\n")
    x, y = read_genomes(["z.fa", "x.fa", "y.fa"], exclude="z", rename={"x": "new"})
    assert (x.name, skbio_ilp.dcj_distance(x, y)) == ("new", 1)
    assert "give all genomes as FASTA" in ran("distances x.fa noisy.txt")[2]


def test_blocks_read_back_from_bed(ran):
    for name, order in ("a", PLAIN), ("b", NOISY):
        rows = (
            f"chr1\t{1000 * at}\t{1000 * at + 900}\tm{abs(gene)}x\t0\t{'+-'[gene < 0]}\n"
            for at, gene in enumerate(order)
        )
        Path(f"{name}.bed").write_text("".join(rows))
    assert ran("gene-order a.bed b.bed --blocks 5 --circular --format bed -o blocks.bed")[0] == 0
    made = read_genomes(["a.bed", "b.bed"], blocks=5, circular=True)
    read = read_genomes("blocks.bed")
    assert read == made
    assert [own.positions for own in read] == [own.positions for own in made]
    assert [own.resolution.size for own in read] == [5, 5]
    assert "BED needs them" in ran("gene-order noisy.txt --format bed")[2]
