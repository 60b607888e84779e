import warnings

import pytest

from skbio_ilp import InputWarning, multi_align_nucl

from .families import coding, dna, turned

GENE = coding(250)


def with_a_shift(gene):
    """The two differ by a lost base and, soon after, a gained one."""
    return [gene, gene[:300] + gene[301:340] + "C" + gene[340:]]


@pytest.mark.parametrize("strand", [str, turned])
def test_genes_out_of_frame_are_pointed_to_codons(strand):
    gene = GENE[:300] + "GCACCAGGCACGCCAGACGGCAACCCGCAGCACGGACCGCAC" + GENE[342:]
    with pytest.warns(InputWarning, match="protein-coding .* use codons=True$"):
        multi_align_nucl(map(strand, with_a_shift(gene)))


@pytest.mark.parametrize(
    "sequences",
    [
        [GENE, GENE[:300] + GENE[306:]],
        with_a_shift(dna(750)),
        with_a_shift(dna(750, letters="GCGCGCGCGCGCA")),
        ["GATAC" * 150, "GATAC" * 70 + "C" + "GATAC" * 80],
    ],
    ids=["in frame", "noncoding", "too few bases for a stop", "repeat"],
)
def test_no_other_sequences_are(sequences):
    with warnings.catch_warnings(record=True, action="always") as caught:
        multi_align_nucl(sequences, max_gap=0.5)
    assert not [own for own in caught if "codons" in str(own.message)]
