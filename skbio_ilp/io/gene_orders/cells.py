"""Splitting a table of genomes into cells, and telling its titles and heading from its genomes."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ..source import TextFile
from .entries import COMMENT, TERMINATORS, plain_signs, split_words

_LETTER = re.compile(r"[^\W\d]")
_WHOLE_DECIMAL = re.compile(r"([+-]?\d++)\.0++")
_LABELLED = re.compile(r'([^,;\t:="]++)[:=](?=[\s(\[+-]|\d++[\s,])(.*)')
_QUOTED = re.compile(r'=?"((?:[^"]++|"")*+)"')
_DECLARED = re.compile(r'"?sep=.?"?', re.IGNORECASE)
# R and pandas fill up a short row with these cells.
_PADDING = frozenset(["", "NA", "NaN", "nan", "<NA>"])
_LABEL = ":"
_DELIMITERS = (_LABEL, "\t", ";", ",")

_NAME_LABEL = re.compile(
    r"(?:genomes?|species|tax(?:on|a)|organisms?|strains?|samples?|isolates?|accession|label)?"
    r"[ _.-]?(?:names?|id)?",
    re.IGNORECASE,
)
_NEVER_NAMES = ("", "name", "id")
# The surest label comes first: beside "gene order", "genes" is a count and "order" a taxon.
_ORDER_LABELS = [
    re.compile(label, re.IGNORECASE)
    for label in (r"(?:gene|block|marker)[ _.-]?orders?|permutation", r"genes|blocks", r"order")
]
_NUMBERED_LABEL = re.compile(r"(\D*+)(\d{1,9})")
_WORD = re.compile(r'[^\s,;"*$|@()\[\]+-][^\s,;"*$|@()\[\]]*+')


@dataclass(slots=True)
class Row:
    line: int
    cells: list[str]


def is_number(word: str) -> bool:
    return word.isdecimal() or (word[1:].isdecimal() and word[0] in "+-")


def are_numbers(words: Sequence[str]) -> bool:
    return bool(words) and all(is_number(w) or w in TERMINATORS for w in words if not w.isdecimal())


def split_rows(file: TextFile) -> tuple[list[Row], bool]:
    """The rows that hold anything, and whether more than spaces separates their cells."""
    lines = [
        (number, plain_signs(file.lines[number - 1].rstrip()))
        for number, line in file.numbered()
        if line.strip(',;\t "') and not COMMENT.match(line) and not _DECLARED.fullmatch(line)
    ]
    if not lines:
        return [], False
    delimiter = _delimiter([line for _, line in lines])
    rows = []
    for number, line in lines:
        cells = _cells(line, delimiter, file, number)
        while cells and cells[-1] in _PADDING:
            cells.pop()
        if cells:
            rows.append(Row(number, [_whole(cell) if "." in cell else cell for cell in cells]))
    # The table may start to the right of the sheet's first column.
    margin = min((_margin(row) for row in rows if sum(map(bool, row.cells)) > 1), default=0)
    for row in rows:
        del row.cells[: min(margin, _margin(row))]
    return rows, delimiter is not None


def _margin(row: Row) -> int:
    return next(place for place, cell in enumerate(row.cells) if cell)


def _whole(cell: str) -> str:
    return match[1] if (match := _WHOLE_DECIMAL.fullmatch(cell)) else cell


def _delimiter(lines: list[str]) -> str | None:
    """The delimiter that most lines use, or None for spaces. One only in a title is ignored."""
    bare = [COMMENT.split(_QUOTED.sub("_", line), maxsplit=1)[0].strip(" ;") for line in lines]
    counts = {}
    for delimiter in _DELIMITERS:
        uses = [
            bool(_LABELLED.match(line)) if delimiter == _LABEL else delimiter in line.strip()
            for line in bare
        ]
        if uses[-1] or 2 * sum(uses) > len(uses):
            counts[delimiter] = sum(uses)
    # A name such as "isolate #3" looks like the start of a comment.
    fallback = next((mark for mark in _DELIMITERS[1:] if all(mark in x for x in lines)), None)
    if not counts and not are_numbers(bare[-1].split()):
        return fallback
    return max(counts, key=counts.__getitem__, default=None)


def _cells(line: str, delimiter: str | None, file: TextFile, number: int) -> list[str]:
    if delimiter == _LABEL and (labelled := _LABELLED.match(line)):
        return [labelled[1].strip(), *split_words(labelled[2])]
    if delimiter is None or delimiter == _LABEL:
        return _spaced_cells(split_words(line))
    cells = _split(line, delimiter, file, number)
    has_only_marks = '"' not in line and not _LETTER.search(cells[0])
    if has_only_marks and not all(is_number(cell) for cell in cells if cell):
        may_be_named = delimiter == "\t" and len(cells) == 2 and is_number(cells[0])
        if not may_be_named and are_numbers(words := split_words(line)):
            return words
    if "#" in line or "//" in line:
        for place, cell in enumerate(cells[1:], start=1):
            if comment := COMMENT.search(cell):
                return [*cells[:place], cell[: comment.start()].strip()]
    return cells


def _spaced_cells(words: list[str]) -> list[str]:
    """Join the words before a list of numbers into one cell, since they are a name."""
    start = next((place for place, word in enumerate(words) if is_number(word)), 0)
    if start > 1 and are_numbers(words[start:]) and all(map(_LETTER.search, words[:start])):
        return [" ".join(words[:start]), *words[start:]]
    return words


def _split(line: str, delimiter: str, file: TextFile, number: int) -> list[str]:
    """Split a line as `csv` does, but with no limit on a cell, which may hold a whole genome."""
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    cell = re.compile(rf' *+(?:{_QUOTED.pattern} *+|(?!")([^{delimiter}]*+))({delimiter}|$)')
    cells, start = [], 0
    while match := cell.match(line, start):
        cells.append((match[2] if match[1] is None else match[1].replace('""', '"')).strip())
        if not match[3]:
            return cells
        start = match.end()
    raise file.error(
        number,
        "a quoted cell does not end at its closing quote; the file is cut short, or the cell "
        "holds a line break, which must be removed",
    )


@dataclass(frozen=True)
class Columns:
    """The column of the genomes' names, if there is one, and the columns of their genes."""

    name: int | None
    genes: slice


@dataclass(frozen=True)
class Body:
    """The rows of genomes, the columns that a heading gives, and warnings by line number."""

    rows: list[Row]
    columns: Columns | None
    doubts: dict[int, str]


def words_of(cells: list[str]) -> list[str]:
    """The words of some cells without their signs, which is exact enough to compare rows."""
    return _WORD.findall(" ".join(cells))


def find_body(rows: list[Row], *, delimited: bool, guess: bool) -> Body:
    """Drop the titles and the heading. With `guess`, a line that shares no gene is a title too."""
    rows_with = Counter(word for row in rows for word in set(words_of(row.cells)))
    width = max(len(row.cells) for row in rows)
    last = rows[-1].cells
    last_is_unnamed, last_has_numbers = are_numbers(last), are_numbers(words_of(last[1:]))
    doubts = {}
    for place, row in enumerate(rows[:-1]):
        words = words_of(row.cells)
        shared = sum(rows_with[word] > 1 for word in words)
        is_unlike_genes = 2 * shared <= len(words)
        filled = sum(map(bool, row.cells))
        is_alone = filled == 1 and len(last) > 1
        # Whole cells are compared here, since the label "gene 1" holds a word that is a gene.
        genes = sum(rows_with[cell.lstrip("+-")] > 1 for cell in row.cells)
        holds_an_order = shared > 1 and filled == 2
        if not is_alone and _is_heading(row.cells, not genes and not holds_an_order, delimited):
            if genes > 1 and row.cells[0].lower() not in _NEVER_NAMES:
                doubts[row.line] = "this row is read as a heading; rename it if it is a genome"
            return Body(rows[place + 1 :], _columns(row.cells, width), doubts)
        is_prose = last_has_numbers and not are_numbers(words_of(row.cells[1:]))
        if delimited:
            is_title = is_alone or (is_prose and not any(map(is_number, row.cells[1:-1])))
        else:
            is_title = is_alone or is_prose or last_is_unnamed
        is_unrelated = guess and not shared and place < len(rows) - 2
        if are_numbers(words) or not is_unlike_genes or not (is_title or is_unrelated):
            return Body(rows[place:], None, doubts)
        is_wide = filled >= len(last) if is_title else 2 * filled > len(last)
        if shared > 1 or (is_wide and not is_alone and (delimited or not is_title)):
            doubts[row.line] = "this line is unlike the genomes below, and is read as a title"
    only_a_heading = any(map(_ORDER_LABELS[0].fullmatch, last))
    return Body([] if only_a_heading else rows[-1:], None, doubts)


def _is_heading(cells: list[str], is_unlike_genes: bool, delimited: bool) -> bool:
    numbered = _numbered(cells)
    counts_places = bool(numbered) and numbered.stop == len(cells) and numbered.start <= 1
    if counts_places and not is_number(cells[-1]) and is_unlike_genes:
        return True
    if counts_places and numbered.start == 1:
        return bool(_NAME_LABEL.fullmatch(cells[0]))
    if not delimited or are_numbers(words_of(cells[1:])):
        return False
    has_label = any(label.fullmatch(cell) for label in _ORDER_LABELS[:2] for cell in cells)
    is_named = bool(_NAME_LABEL.fullmatch(cells[0]))
    has_signs = any(cell.startswith("-") for cell in cells)
    places = bool(numbered) and (is_unlike_genes or is_number(cells[numbered.start]))
    return not has_signs and (has_label or (is_named and (is_unlike_genes or places)))


def _numbered(cells: list[str]) -> range:
    """The first run of labels that count from 0 or 1, such as gene1, gene2, gene3."""
    labels = [_NUMBERED_LABEL.fullmatch(cell) for cell in cells]
    for start, first in enumerate(labels):
        if first and int(first[2]) <= 1:
            stop = start + 1
            while (
                stop < len(labels)
                and (label := labels[stop])
                and (label[1], int(label[2])) == (first[1], int(first[2]) + stop - start)
            ):
                stop += 1
            if stop > start + 1:
                return range(start, stop)
    return range(0)


def _columns(cells: list[str], width: int) -> Columns:
    names = [place for place, cell in enumerate(cells) if _NAME_LABEL.fullmatch(cell)]
    name = next((place for place in names if cells[place]), 0 if 0 in names else None)
    genes = _numbered(cells) or next(
        (
            range(place, place + 1)
            for label in _ORDER_LABELS
            for place, cell in enumerate(cells)
            if label.fullmatch(cell)
        ),
        None,
    )
    if genes is None:
        # A heading that does not span the table may be only a title with a comma in it.
        name = name if len(cells) >= width else None
        return Columns(name, slice(0 if name is None else name + 1, None))
    stop = next((place for place in range(genes.stop, len(cells)) if cells[place]), None)
    return Columns(0 if name is None and genes.start else name, slice(genes.start, stop))
