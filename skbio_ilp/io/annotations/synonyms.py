"""The user's own table of gene names."""

import csv
import re
from collections.abc import Mapping

from ...core.arguments import brief
from ...core.errors import InputError
from ..source import Source, TextFile, read_text
from .features import (
    Gene,
)
from .gene_names import writable
from .rnas import LABELS

_NUMBERED_TRNA = re.compile(r"trn[LS][12]", re.IGNORECASE)
# The second cell of a heading, such as "old name, new name".
_HEADING = re.compile(
    r"\b(?:names?|symbols?|synonyms?|spellings?|labels?|new|use|standard|replace\w*)\b", re.I
)
_LINE = "a spelling, then the name to use, with a tab or a comma between them"


class Synonyms:
    def __init__(self, table: Mapping[str, str] | Source | None) -> None:
        if table is None or isinstance(table, Mapping):
            self._exact = _checked(table or {})
        else:
            self._exact = _read_table(read_text(table))
        self._folded = {spelling.casefold(): name for spelling, name in self._exact.items()}
        self.unused = bool(self._exact)

    def name(self, gene: Gene) -> str:
        """Look the gene up by its name and labels. If unlisted, it keeps its family or name."""
        if not self._exact:
            return gene.family or gene.name
        labels = gene.feature.values("locus_tag", "old_locus_tag", "protein_id", *LABELS)
        if _NUMBERED_TRNA.fullmatch(gene.name):
            # The record's own number may be the other copy's.
            labels = [label for label in labels if not _NUMBERED_TRNA.fullmatch(label)]
        for label in (gene.name, *labels):
            if name := self._exact.get(label) or self._folded.get(label.casefold()):
                self.unused = False
                return name
        return gene.family or gene.name


def _fault(name: str) -> str:
    if name and writable(name) == name:
        return ""
    return f"{brief(name)} cannot name a gene; use one word, without a sign or any of |$;,#@>()"


def _checked(table: Mapping[str, str]) -> dict[str, str]:
    for spelling, name in table.items():
        if not (isinstance(spelling, str) and isinstance(name, str)):
            raise TypeError(
                f"synonyms must map text to text, not {brief(spelling)} to {brief(name)}"
            )
        if fault := _fault(name):
            raise InputError(f"synonyms: {fault}")
    return dict(table)


def _read_table(file: TextFile) -> dict[str, str]:
    table: dict[str, str] = {}
    lines = [(n, line) for n, line in file.numbered() if not line.startswith(("#", "sep="))]
    delimiter = next((mark for mark in "\t;," if lines and mark in lines[-1][1]), "")
    for number, line in lines:
        cells = _cells(line, delimiter)
        # Empty rows, and a title above the table.
        if not cells or (delimiter and not table and len(cells) == 1 and number != lines[-1][0]):
            continue
        if len(cells) != 2:
            raise file.error(number, f"{brief(line)} should be {_LINE}")
        spelling, name = cells
        if fault := _fault(name):
            if _HEADING.search(name) and number in [n for n, _ in lines[:-1][:2]]:
                continue
            raise file.error(number, fault)
        if table.setdefault(spelling, name) != name:
            raise file.error(
                number,
                f"{brief(spelling)} is already named {brief(table[spelling])}; keep one line",
            )
    if not table:
        raise file.error(None, f"the table of synonyms is empty; each line should be {_LINE}")
    return table


def _cells(line: str, delimiter: str) -> list[str]:
    if not delimiter or len(line) > csv.field_size_limit():
        return line.split()
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    cells = [cell.strip() for cell in cells if cell.strip()]
    return line.split() if delimiter not in line and len(line.split()) == 2 else cells
