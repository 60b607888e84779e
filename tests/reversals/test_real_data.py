import csv

import pytest

from skbio_ilp import read_genomes, replay, reversal_distance, sort_by_reversals
from skbio_ilp.core.genome import same_order


@pytest.mark.parametrize(("name", "expected"), [("permutation36", 26), ("drosophila25", 13)])
def test_published_unsigned_distances(data_dir, name, expected):
    result = sort_by_reversals(*read_genomes(data_dir / "gene-orders" / f"{name}.txt"))
    assert (result.distance, result.optimal, result.signed) == (expected, True, False)


@pytest.mark.parametrize(
    ("name", "signs", "shape"),
    [
        ("campanulaceae", "signed", "circular"),
        ("campanulaceae", "unsigned", "circular"),
        ("mammal-x", "signed", "linear"),
    ],
)
def test_matrices_equal_those_of_grimm(data_dir, name, signs, shape):
    genomes = {g.name: g for g in read_genomes(data_dir / "gene-orders" / f"{name}.txt")}
    table = data_dir / "expected" / f"reversals-{name}-{signs}-{shape}.tsv"
    (_, *columns), *rows = csv.reader(table.read_text().splitlines(), delimiter="\t")
    assert set(columns) == set(genomes)
    model = {"signed": signs == "signed", "circular": shape == "circular"}
    for row, *values in rows:
        for column, expected in zip(columns, values, strict=True):
            pair = genomes[row], genomes[column]
            result = sort_by_reversals(*pair, **model)
            assert result.optimal
            assert result.distance == len(result.events) == int(expected), (row, column)
            assert same_order(replay(pair[0], result.events), pair[1], **model)
            assert reversal_distance(*pair, **model) == int(expected)
