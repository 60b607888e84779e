import pytest

from ..annotations.texts import MITOCHONDRION, genbank, order, proteins, read, read_noting

RECORD = genbank(*proteins("COI ND4L -CYTB"), source=MITOCHONDRION)


def test_text_beside_annotations_is_pointed_out_and_can_be_normalised():
    text = ">t\nCOI OL nad4l -cob )\n"
    (written, _), (note,) = read_noting(text, RECORD)
    assert str(written) == "COI OL nad4l -cob"
    assert all(word in note for word in ("COI", "OL", "nad4l", "normalise_names"))
    a, b = read(text, RECORD, normalise_names=True)
    assert (a.genes, a.name, a.circular, a.positions) == (b.genes, "t", True, None)
    read(">t\ncox1 nad4L -cob other )\n", RECORD)


def test_options_apply_to_text_or_say_that_they_do_not():
    text, options = ">t\nCOI L2 -F 12S ND1 CR\n", {"features": "cds", "synonyms": {"nad1": "x"}}
    _, (note,) = read_noting(text, **options)
    assert "features and synonyms do not apply" in note
    assert order(text, normalise_names=True, **options) == "cox1 x"
    assert order(text, normalise_names=True) == "cox1 trnL2 -trnF rrnS nad1"


def test_other_text_stays_as_it_is():
    text = ">a\n3 1 F | 2 )\n>b\n1 2 3 F |\n"
    assert read(text, normalise_names=True) == read(text)


BUSCO = "# BUSCO version is: 5.4.7\n1at2\tComplete\tc1\t1\t90\t+\t50\t30\n"


@pytest.mark.parametrize(
    ("text", "options", "name"),
    [
        (">t\na b\n", {"pseudogenes": True}, "pseudogenes"),
        (">t\na b\n", {"features": "cds", "families": {"a": "x", "b": "y"}}, "features"),
        (BUSCO, {"synonyms": {"1at2": "x"}}, "synonyms"),
        (BUSCO, {"normalise_names": True}, "normalise_names"),
        (RECORD, {"features": "cds", "trna_names": "anticodon"}, "trna_names"),
        (RECORD, {"inverted_repeat": "one"}, "inverted_repeat"),
    ],
)
def test_an_option_that_cannot_apply_is_named(text, options, name):
    assert f"{name} does not apply" in read_noting(text, **options)[1][-1]
