import json
import random

import pytest

from skbio_ilp import Genome, InputWarning, dcj_distance, distance_matrix, write_genomes
from skbio_ilp.checks.content import uninformative
from skbio_ilp.checks.polyploids import polyploids, undeclared_doubling
from skbio_ilp.checks.study import Study
from skbio_ilp.cli import main

from .blocks.test_doubled import genome, study

PLAIN = Genome("+a b c d | e f g h |", "plain")
TETRAPLOID = Genome("a b c d | e f g h | -c -b g -a h | d -f e |", "tetraploid")


def test_python_names_the_option():
    for compare in (dcj_distance, lambda *pair: distance_matrix(pair, "dcj")):
        with pytest.warns(InputWarning, match="tetraploid looks polyploid.*doubled=NODE"):
            compare(PLAIN, TETRAPLOID)


def test_a_declared_doubling_raises_no_doubt():
    assert not list(undeclared_doubling(Study([PLAIN, TETRAPLOID], has_doubling=True)))


def test_check_names_the_flag_and_lists_no_copy_to_delete(tmp_path):
    write_genomes([PLAIN, Genome("+a b c d | e f g h |", "other"), TETRAPLOID], tmp_path / "in")
    main(["check", str(tmp_path / "in"), "--json", str(tmp_path / "out")])
    found = json.loads((tmp_path / "out").read_text())
    assert [own["kind"] for own in found["warnings"]] == ["polyploid"]
    assert "--doubled NODE" in found["warnings"][0]["remedy"]
    assert "doubled" not in {own["kind"] for own in found["artefacts"]}


def test_an_old_duplication_shows_in_its_twin_regions():
    assert polyploids(Study(study(0, moves=10))) == {2: True}


def test_other_copies_are_no_doubling():
    rng = random.Random(0)
    root = [list(range(start, start + 500)) for start in (1, 501, 1001)]
    scattered = [list(own) for own in root]
    for gene in rng.sample(range(1, 1501), 400):
        rng.choice(scattered).insert(rng.randrange(500), gene)
    others = {
        "scattered": scattered,
        "tandem": [sorted(own * 2) for own in root],
        "inverted": [own + [-gene for gene in own[::-1]] for own in root],
        "one more chromosome": [*root, root[0]],
    }
    assert not polyploids(Study([genome(*own) for own in {"plain": root, **others}.items()]))


@pytest.mark.filterwarnings("ignore::skbio_ilp.InputWarning")
@pytest.mark.parametrize("orders", [["a -b c d e", "a b -d -c e"], ["+a b c d e"] * 2])
def test_a_partial_genome_that_favours_no_other_is_uninformative(orders):
    genomes = [
        *(Genome(order, str(number)) for number, order in enumerate(orders)),
        Genome("+a e", "scrap", partial=True),
        Genome("a -b c", "telling", partial=True),
    ]
    distances = [[dcj_distance(a, b) for b in genomes] for a in genomes]
    found = [doubt.genomes for doubt in uninformative(genomes, distances)]
    assert found == [("scrap",)]
