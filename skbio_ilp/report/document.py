"""Results as JSON: the fields under their Python names, with the version and the options."""

import json
import math
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import __version__
from ..core.genome import Genome
from ..core.words import Resolutions

# The format's version rises only when a field is removed or changes its meaning.
FORMAT_VERSION = 1


def json_document(command: str, options: Mapping[str, Any], content: Mapping[str, Any]) -> str:
    """The document with one top-level field a line, so that a long result is easy to search."""
    header = {"format_version": FORMAT_VERSION, "version": __version__, "command": command}
    entries = {**header, "options": options, **content}
    lines = (f"  {json.dumps(key)}: {json.dumps(_plain(value))}" for key, value in entries.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def fields_of(result: Any) -> dict[str, Any]:
    found = {f.name: getattr(result, f.name) for f in fields(result) if not f.name.startswith("_")}
    found.pop("resolutions", None)
    return found | resolution_fields(getattr(result, "resolutions", ()))


def resolution_fields(resolutions: Resolutions) -> dict[str, Any]:
    rows = [{"genome": name, **fields_of(own)} for name, own in resolutions]
    return {"resolutions": rows} if rows else {}


def path_fields(gaps: ArrayLike, rows: int) -> dict[str, Any]:
    """The arguments of scikit-bio's ``AlignPath``, from which rows have a gap in each column."""
    bits = np.asarray(gaps, dtype=bool).reshape(-1, rows)
    is_new = np.ones(len(bits), dtype=bool)
    is_new[1:] = (bits[1:] != bits[:-1]).any(axis=1)
    firsts = np.flatnonzero(is_new)
    return {
        "lengths": np.diff(firsts, append=len(bits)).tolist(),
        "states": np.packbits(bits[firsts].T, axis=0, bitorder="little"),
        "starts": [0] * rows,
    }


def _genome_fields(genome: Genome) -> dict[str, Any]:
    found = {name: getattr(genome, name) for name in ("genes", "name", "circular", "signed")}
    if genome.chromosome_count > 1:
        found["chromosomes"] = [
            {"name": c.name, "genes": c.genes, "circular": c.circular} for c in genome.chromosomes
        ]
    return {**found, "partial": True} if genome.partial else found


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype.kind in "biu":
        return value.tolist()
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float) and not math.isfinite(value):
        return None  # JSON has no infinity.
    if isinstance(value, Genome):
        value = _genome_fields(value)
    if is_dataclass(value):
        value = fields_of(value)
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value
