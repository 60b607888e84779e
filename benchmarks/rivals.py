"""Heuristic aligners' results under our scoring, as columns beside ours."""

import argparse
from collections.abc import Mapping, Sequence
from typing import Any

from skbio_ilp import align_score

from .aligners import ALIGNERS, align, installed
from .alignment import Outcome
from .common import JobFailed, megabytes

_TIMEOUT = 300
_ROUNDING = 1e-6


def add_peers_flag(parser: argparse.ArgumentParser, default: Sequence[str] = ALIGNERS) -> None:
    parser.add_argument(
        "--peers", nargs="*", choices=ALIGNERS, default=default, help="default: %(default)s"
    )


class Rivals:
    """`affine` is the scoring that scikit-bio aligns with; the others use their defaults."""

    def __init__(
        self, peers: Sequence[str], scoring: Mapping[str, Any], affine: Mapping[str, Any]
    ) -> None:
        if missing := [peer for peer in peers if not installed(peer)]:
            raise SystemExit(f"not installed: {', '.join(missing)}; choose others with --peers")
        self._peers, self._scoring, self._affine = peers, scoring, affine
        self.header = [f"{peer}: score (process s, MB)" for peer in peers]
        self._compared = 0
        self._defeats: list[str] = []

    def cells(self, name: str, sequences: Sequence[str], ours: Outcome) -> list[str]:
        return [self._cell(peer, name, sequences, ours) for peer in self._peers]

    def verdict(self) -> str:
        where = f": {', '.join(self._defeats)}" if self._defeats else ""
        return f"{len(self._defeats)} of {self._compared} peers' alignments beat ours{where}."

    def _cell(self, peer: str, name: str, sequences: Sequence[str], ours: Outcome) -> str:
        try:
            run = align(peer, sequences, _TIMEOUT, **self._affine)
        except JobFailed as failure:
            return str(failure).splitlines()[0].rstrip(":")
        score = align_score(run.value, **self._scoring)
        if score > ours.bound + _ROUNDING:
            raise SystemExit(f"{name}: {peer} scores {score}, above our bound {ours.bound}")
        self._compared += 1
        if score > ours.score + _ROUNDING:
            self._defeats.append(f"{name} by {peer}")
        return f"{score:.2f} ({run.wall:.1f}, {megabytes(run.peak)})"
