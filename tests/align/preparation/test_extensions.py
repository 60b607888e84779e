import pytest

from skbio_ilp import InputWarning, multi_align_prot

from .families import dna

pytestmark = pytest.mark.filterwarnings("error::skbio_ilp.InputWarning")

CORE, TAIL = (dna(60, seed, "ACDEFGHIKLMNPQRSTVWY") for seed in (0, 1))


def test_a_long_protein_is_named_with_the_way_out():
    with pytest.warns(InputWarning, match=r"typical 60 .*end_gap_cost=\(5, 0.5\).*'2' \(120\)"):
        multi_align_prot([CORE, CORE, CORE + TAIL])


@pytest.mark.parametrize("choice", [{"end_gap_cost": (5, 0.5)}, {"free_ends": True}])
def test_a_chosen_end_cost_needs_no_advice(choice):
    assert multi_align_prot([CORE, CORE + TAIL], **choice).rows[0] == CORE + "-" * 60


def test_a_short_extension_is_ordinary():
    multi_align_prot([CORE, CORE + TAIL[:40]])
