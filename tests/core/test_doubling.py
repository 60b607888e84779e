import json
from dataclasses import asdict

from skbio_ilp import Deletion, Doubling, Flank, Genome, Rearrangement, replay
from skbio_ilp.core.chromosomes.steps import renamed_step
from skbio_ilp.dcj.model import MODEL

FUSION = Rearrangement("fusion", ((Flank("-b", 1), None), (None, Flank("a", 3))))


def test_a_doubling_copies_every_chromosome():
    assert replay("a -b | c )", [Doubling()]) == Genome("a -b | c ) a -b | c )")


def test_second_copies_are_numbered_after_the_first_also_from_json():
    steps = json.loads(json.dumps([asdict(Doubling()), asdict(FUSION)]))
    assert replay("a -b | c )", steps) == Genome("a -b a -b | c ) c )")


def test_a_doubling_brings_no_deleted_gene_back():
    loss = Deletion(("b",), ((Flank("a", 0), Flank("b", 1)), (Flank("b", 1), None)))
    assert replay("a b |", [loss, Doubling()]) == Genome("a | a |", signed=True)


def test_a_doubling_is_free_and_has_no_gene_to_rename():
    assert MODEL.price(None, Genome("a -b | c )"), [Doubling(), FUSION]) == 1
    assert renamed_step(Doubling(), str.upper) == Doubling()
