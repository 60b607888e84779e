"""The 27 short sets of BAliBASE Reference 1, against known optima."""

import csv

import numpy as np
import pytest
import skbio
from Bio import SeqIO

from skbio_ilp import GapCost, multi_align

# The first seven are the paper's V1 group, below 25% identity; V2 and V3 follow.
SETS, V2_AND_V3 = range(27), range(7, 27)


def expected(data_dir, name):
    with (data_dir / "expected" / name).open() as table:
        return list(csv.reader(table, delimiter="\t"))


def sequences(data_dir, folder, name):
    with (data_dir / "alignments" / folder / f"{name}.fasta").open() as fasta:
        return [str(record.seq) for record in SeqIO.parse(fasta, "fasta")]


@pytest.mark.parametrize("index", SETS)
def test_linear_costs_equal_pastars(data_dir, index):
    name, cost = expected(data_dir, "align-short-linear-pastar.tsv")[1 + index]
    header, *rows = expected(data_dir, "pastar-costs.tsv")
    matrix = skbio.SubstitutionMatrix(header[1:], -np.array([row[1:] for row in rows], float))
    result = multi_align(sequences(data_dir, "balibase1-short", name), matrix, 30, False)
    assert (result.score, result.optimal) == (-int(cost), True)


@pytest.mark.parametrize("index", V2_AND_V3)
def test_branch_and_cut_alone_proves_the_same(data_dir, index):
    name, score, _ = expected(data_dir, "align-short.tsv")[1 + index]
    proteins = sequences(data_dir, "balibase2-ref1/in", name)
    result = multi_align(proteins, "BLOSUM62", GapCost(8, 2, 2), False, method="branch-and-cut")
    assert (result.score, result.optimal) == (pytest.approx(float(score), abs=1e-4), True)
