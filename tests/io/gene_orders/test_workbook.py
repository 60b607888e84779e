import io
from datetime import date

import openpyxl
import pytest

from skbio_ilp import Genome
from skbio_ilp.core.errors import InputError
from skbio_ilp.io import source
from skbio_ilp.io.gene_orders import workbook

from ..annotations.texts import read, read_noting


def book(*sheets):
    made = openpyxl.Workbook()
    for rows in sheets:
        sheet = made.create_sheet()
        for row in rows:
            sheet.append(row)
    made.save(saved := io.BytesIO())
    return io.BytesIO(saved.getvalue())


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["My study"],
            [],
            [None, "name", "g1", "g2", "g3"],
            [None, "E. coli", "x", 2.0, 3],
            [None, "b", "=-x", -3, 2],
        ],
        [
            ["species", "note", "gene order"],
            ["E. coli", 'a "b"\nc', "x 2 3"],
            ["b", None, "-x -3 2"],
        ],
        [[">E. coli"], ["x", 2, 3], [">b"], ["-x", -3, 2]],
    ],
)
def test_layouts(rows):
    assert read(book(rows)) == [Genome("x 2 3", "E. coli", signed=True), Genome("-x -3 2", "b")]


def test_a_second_sheet_is_pointed_out():
    _, (note,) = read_noting(book([["a", 1, 2], ["b", 2, 1]], [["c", 1, 2]]))
    assert "only the sheet 'Sheet1' is read, and not 'Sheet2'" in note


@pytest.mark.parametrize(
    ("cell", "message"),
    [
        ("=-NAD6", "took the gene -NAD6 for a formula"),
        (date(2020, 9, 2), "date"),
        ("=1+1", "no value"),
    ],
)
def test_what_excel_made_of_a_gene_is_refused(cell, message):
    with pytest.raises(InputError, match=f"row 2: .*{message}"):
        read(book([["a", "x", "y"], ["b", "x", cell]]))


def test_damage_and_size(monkeypatch):
    with pytest.raises(InputError, match="cut short"):
        read(io.BytesIO(book([["a", 1]]).getvalue()[:-50]))
    monkeypatch.setattr(source, "LARGEST_FILE", 10_000)
    with pytest.raises(InputError, match="larger than the limit"):
        read(book([["a", 1]]))


@pytest.mark.parametrize(
    ("limit", "row"),
    [("_MOST_ELEMENTS", [1] * 600), ("_MOST_CELLS", {2000: 1}), ("LARGEST_TEXT", ["a" * 600] * 2)],
)
def test_cells_are_counted(limit, row, monkeypatch):
    monkeypatch.setattr(workbook, limit, 1000)
    assert len(read(book([["a", 1, 2], ["b", 2, 1]]))) == 2
    with pytest.raises(InputError, match="is limited to"):
        read(book([row]))
