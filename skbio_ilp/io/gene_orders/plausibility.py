"""Refusing text that splits into words as gene orders do, but is something else."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import islice, pairwise

from ...core.advice import joined, option
from ...core.arguments import brief
from ...core.errors import InputError
from ..source import TextFile
from .entries import COMMENT, TERMINATORS, Entry
from .unimog import LEGEND, NAME_MARKS

GIVE_ORDERS = "give gene orders, or annotations in GenBank, EMBL, GFF3, GTF, BED or .tbl format"

_MOST_LOOKED_AT = 2000
_MOST_COLUMNS = 40
# Lower numbers may well be the genes of a few short orders.
_LEAST_COORDINATE = 100
_FUNCTION_WORDS = re.compile(
    "the|of|and|is|to|in|for|with|this|that|are|was|were|from|by|on|we|it|you|not|be|as|have|"
    "der|die|das|und|ist|nicht|le|la|les|et|est|de|des|el|los|que|en"
)
_ENDS_SENTENCE = re.compile(r"[^\W\d_]{2,}[.!]")
_NO_NAME = re.compile(r"[\W_]+|.*[={}].*|.*://.*|\w+:|\d\d:\d\d:\d\d.*|\d{4}-\d\d-\d\d.*")


def _doubt(file: TextFile, line: int, kind: str) -> InputError:
    is_named = any(text.startswith(NAME_MARKS) for _, text in file.numbered())
    formats = ["unimog"] if is_named else ["table", "rows"]
    return file.error(
        line,
        f"this looks like {kind}, not like gene orders; {GIVE_ORDERS}. If they are gene orders, "
        "say so with " + joined(" or ", (option("format", name) for name in formats)),
    )


def refuse_coordinates(file: TextFile) -> None:
    """Refuse two columns of large numbers that, unlike genes, seldom occur in other columns."""
    lines = [
        (number, re.split(r"[\s,;]+|\.\.|(?<=\d)[-:](?=\d)|:", line.replace('"', "")))
        for number, line in islice(file.numbered(), _MOST_LOOKED_AT)
        if len(line) < _MOST_LOOKED_AT and not line.startswith(NAME_MARKS)
        if not COMMENT.match(line)
    ]
    if not lines or any(cells[-1].lstrip("+-0123456789") in TERMINATORS for _, cells in lines):
        return
    width = Counter(len(cells) for _, cells in reversed(lines)).most_common(1)[0][0]
    rows = [(number, cells) for number, cells in lines if len(cells) == width]
    if len(rows) > 2 and not any(map(str.isdecimal, rows[0][1])):
        del rows[0]
    if len(rows) < 2 or 2 * len(rows) < len(lines) or width > _MOST_COLUMNS:
        return
    columns = list(zip(*(cells for _, cells in rows), strict=True))
    counts = Counter(cell.lstrip("+-") for _, cells in lines for cell in cells)
    # Long orders of numbers are wrapped into lines of equal length.
    if all(map(str.isdecimal, counts)) and any(line[:1] == ">" for line in file.lines):
        return
    for first, second in pairwise(columns):
        if not all(cell.isdecimal() and len(cell) < 13 for cell in first + second):
            continue
        own = Counter(first + second)
        are_large = max(map(int, own)) > max(_LEAST_COORDINATE, 4 * len(counts))
        stay = sum(counts[cell] == count for cell, count in own.items())
        if are_large and len(own) > len(rows) and 3 * stay > 2 * len(own):
            raise _doubt(file, rows[0][0], "a table of coordinates or measurements")


def refuse_other_text(entries: Sequence[Entry], file: TextFile, *, tabular: bool) -> None:
    """Refuse prose and other tables. Only the words that were read as genes are judged."""
    orders = [[gene for part in entry.chromosomes for gene in part.genes] for entry in entries]
    words = list(islice((gene for order in orders for gene in order), _MOST_LOOKED_AT))
    parts = (part for entry in entries for part in entry.chromosomes)
    is_declared = all(part.circular is not None for part in parts) or LEGEND in file.lines
    if not words or (is_declared and not tabular):
        return
    line = entries[0].line
    # The reader of rows has joined the words of a cell with underscores.
    pieces = [piece for word in words for piece in word.split("_")]
    common = [piece for piece in pieces if _FUNCTION_WORDS.fullmatch(piece)]
    stops = sum(bool(_ENDS_SENTENCE.fullmatch(piece)) for piece in pieces)
    if (len(set(common)) > 1 and 10 * len(common) > len(pieces)) or 20 * stops > len(pieces):
        raise _doubt(file, line, "prose")
    if 10 * len(odd := list(filter(_NO_NAME.fullmatch, words))) > len(words):
        raise _doubt(file, line, f"some other text, with {brief(odd[0])} for a gene")
    if tabular and len(orders) > 1 and len(set(map(len, orders))) == 1:
        if _is_distance_matrix(orders):
            raise _doubt(file, line, "a distance matrix")
        are_named = len({entry.name for entry in entries}) == len(entries)
        if are_named and not any(entry.signed for entry in entries) and _are_attributes(orders):
            raise _doubt(file, line, "a table whose columns hold different things")


def _is_distance_matrix(rows: list[list[str]]) -> bool:
    is_symmetric = rows == [list(column) for column in zip(*rows, strict=True)]
    return is_symmetric and all(row[place] == "0" for place, row in enumerate(rows))


def _are_attributes(rows: list[list[str]]) -> bool:
    """Whether most columns vary and yet share no value, which rearranged genes would."""
    columns = [set(column) for column in zip(*rows, strict=True)]
    varied = sum(len(column) > 1 for column in columns)
    return sum(map(len, columns)) == len(set().union(*columns)) and 2 * varied > len(columns)
