import pytest

from skbio_ilp import InputError, InputWarning
from skbio_ilp.io.sequences.reading import read_alignment

from ..texts import text_file


def nexus(format, matrix, size="ntax=2 nchar=4"):
    return f"#NEXUS\nbegin data;\ndimensions {size};\nformat {format};\nmatrix\n{matrix}\n;\nend;\n"


def rows(text):
    return " ".join(f"{row.id} {row.letters}" for row in read_alignment(text_file(text)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (nexus("datatype=protein gap=*", "a MKVL\nb M**L"), "a MKVL b M--L"),
        (nexus("GAP = '_' MISSING=0 MATCHCHAR=:", "a_1 ACGT\nb0 :_0:"), "a_1 ACGT b0 A-?T"),
        (nexus("datatype=dna gap=. missing=N", "a ACGT\nb A.NT"), "a ACGT b A-NT"),
        (nexus("datatype=dna", "a(A) {AG}(C,U){A C G}U\nb .(ACGT)GT"), "a(A) RYVU b RNGT"),
        (nexus("datatype=protein", "a {DN}(AG)VL\nb MKVL"), "a BXVL b MKVL"),
        (nexus('equate="1={AG} Z=T"', "a 1CGZ\nb ACGT"), "a RCGT b ACGT"),
        (nexus("interleave", "a AC\nb A-\n[3; [4]]\na GT [x]\nb -T"), "a ACGT b A--T"),
        (nexus("interleave=no", "'a; b''s'\nAC\nGT\n5'x AC GT"), "a;_b's ACGT 5'x ACGT"),
        ("2 4\nX1.1  ACGT\nX2.1  .T-.\n", "X1.1 ACGT X2.1 AT-T"),
        ("2 4\nE. coli   AC\nB. sub    ..\n\nGT\nA.\n", "E._coli ACGT B._sub ACAT"),
        ("2 4\na  A.GT\nb  AC.T\n", "a A-GT b AC-T"),
        ("# STOCKHOLM 1.0\na_1 AC_U\nb ~.GU\n//\n", "a_1 AC-U b --GU"),
    ],
)
def test_symbols(text, expected):
    assert rows(text) == expected


def test_dots_that_may_be_gaps_are_pointed_out():
    with pytest.warns(InputWarning, match="if dots are gaps"):
        assert rows("2 4\na  ACGT\nb  AC..\n") == "a ACGT b ACGT"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (nexus("", "a ACGT\nb ACG"), "but 'b' has 3"),
        (nexus("", "a ACGT"), "but there are 1"),
        (nexus("", "a ACGT\nb AC{G"), "'{' in the row 'b'"),
        (nexus("interleave", "a AC\nb AC\na GT\nc GT"), "'c' is not among"),
        (nexus("matchchar=.", "a AC.T\nb ACGT"), "first row has the match symbol"),
        (nexus("transpose", "1 AC\n2 AC"), "no named row for each taxon"),
        (nexus("datatype=standard", "a 0101\nb 0011"), "not sequences"),
        (nexus("", "a ACGT", size="ntax=1"), "lacks its 'dimensions'"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        rows(text)
