import pytest

from skbio_ilp import InputWarning, multi_align_nucl
from skbio_ilp.align.preparation.strands import check_rotations
from skbio_ilp.align.sequences import Inputs

from .families import dna, relatives

pytestmark = pytest.mark.filterwarnings("error::skbio_ilp.InputWarning")


def check(sequences):
    check_rotations(Inputs.read(sequences, None, None), lambda: None)


@pytest.mark.parametrize("odd", [0, 2])
@pytest.mark.parametrize("shift", [150, 1000, 1800])
def test_the_odd_one_is_named_with_its_right_start(odd, shift):
    family = relatives(dna(2000), 4)
    family[odd] = family[odd][shift:] + family[odd][:shift]
    with pytest.warns(InputWarning, match=rf"shown: '{odd}' \(near base {2001 - shift:,}\)$"):
        check(family)


def test_the_preset_warns():
    circle = dna(400)
    with pytest.warns(InputWarning, match=r"circular.*'1' \(near base 301\)"):
        multi_align_nucl([circle, circle[100:] + circle[:100]])


def test_overlaps_and_fragments_are_no_rotations():
    a, b, c = relatives(dna(1000), 3)
    check([a[:600], b[400:], c[200:500]])
