"""Coding sequences as their translations, and the aligned translations as codons."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from ...core.arguments import listing
from ...core.errors import InputError
from ..arrays import Layout
from ..result import AlignResult
from ..sequences import layout_of, spell
from ..start import MatchedStart, read_start
from .frames import STOP, Gene, better_codes, choose_leads
from .inputs import Inputs, warn

_NO_BASE = re.compile("(?i)[^ACGTURYSWKMBDHVNX?]")
_MOST_STOPS_NAMED = 3


class Translation:
    """Every base belongs to one residue of `proteins`; a codon that lacks some is an X."""

    def __init__(self, inputs: Inputs, code: int) -> None:
        for id, letters in zip(inputs.ids, inputs.letters, strict=True):
            if stray := _NO_BASE.search(letters):
                raise InputError(
                    f"codons=True needs DNA or RNA, but {id!r} has {stray[0]!r} "
                    f"at position {stray.end()}"
                )
        self._inputs, self._code = inputs, code
        self._genes = [Gene(letters) for letters in inputs.letters]
        self._leads = choose_leads(self._genes, code)
        fixed = inputs.fixed
        if len(fixed):
            # The given columns say in which frame each row is, relative to the first.
            firsts = fixed.argmax(axis=1)
            self._leads[: len(fixed)] = ((firsts - firsts[0] + self._leads[0]) % 3).tolist()
            fixed = self._by_codon("add_to", fixed)
        pairs = zip(self._genes, self._leads, strict=True)
        proteins = (gene.translation(lead, self._code) for gene, lead in pairs)
        self.proteins = replace(inputs.with_letters(proteins, kind=None), fixed=fixed)

    def check(self) -> None:
        """Warn of stops and of broken frames."""
        inputs, stopped, broken = self._inputs, {}, {}
        for index, (lead, protein) in enumerate(
            zip(self._leads, self.proteins.letters, strict=True)
        ):
            inner = re.finditer(re.escape(STOP), protein[:-1])
            if stops := [3 * stop.start() - lead + 1 for stop in inner]:
                stopped[index] = f"at base {listing(stops, _MOST_STOPS_NAMED)}"
            length = len(inputs.records[index].letters)
            if lead or length % 3:
                last = length - (lead + length) % 3
                broken[index] = f"bases {-lead % 3 + 1} to {last} of {length}"
        if stopped:
            warn(
                f"genetic code {self._code} gives internal stop codons in {inputs.name(stopped)}; "
                + (better_codes(self._genes, self._code) or "look for a frameshift or a pseudogene")
            )
        if broken:
            warn(
                "some sequences begin or end within a codon, or have a frameshift; no base is "
                f"dropped, and these are read as whole codons: {inputs.name(broken)}"
            )

    def start(self, start: Any) -> MatchedStart:
        """An alignment of the bases as one of the translations."""
        layout = read_start("start", start, self._inputs.records, self._inputs.ids)
        return MatchedStart(self._by_codon("start", layout))

    def in_codons(self, result: AlignResult) -> AlignResult:
        records = self._inputs.records
        return replace(
            result,
            rows=spell(records, self._by_base(layout_of(result.rows))),
            genetic_code=self._code,
            confidence=result.confidence and tuple(np.repeat(result.confidence, 3).tolist()),
            _percents=tuple(np.repeat(bytearray(row), 3).tobytes() for row in result._percents),
            _kind=next((record.kind for record in records if record.kind), None),
            _settings=(
                ("Scored as", f"translations, genetic code {self._code}"),
                *result._settings,
            ),
        )

    def _by_base(self, codons: Layout) -> Layout:
        layout = codons.repeat(3, axis=1)
        for row, lead, letters in zip(layout, self._leads, self._inputs.letters, strict=False):
            columns = np.flatnonzero(row)
            row[columns[:lead]] = row[columns[lead + len(letters) :]] = False
        return layout

    def _by_codon(self, name: str, layout: Layout) -> Layout:
        """The inverse of `_by_base`."""
        before = (self._leads[0] - int(layout[0].argmax())) % 3
        layout = np.pad(layout, ((0, 0), (before, -(before + layout.shape[1]) % 3)))
        codons = layout[:, ::3] | layout[:, 1::3] | layout[:, 2::3]
        if len(wrong := np.flatnonzero((self._by_base(codons) != layout).any(axis=1))):
            raise InputError(
                f"with codons=True, {name} must align whole codons, but it breaks the "
                f"frame of {self._inputs.ids[wrong[0]]!r}"
            )
        return codons
