"""Tables of families that lie among the genomes, known by the names that their tools give."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

_TABLE = re.compile(r"(?:.*orthogroups\.tsv|n0\.tsv|.*gene_presence_absence\.csv)(?:\.gz)?", re.I)


def is_named_as_table(name: str) -> bool:
    return bool(_TABLE.fullmatch(name))


def table_beside(paths: Sequence[str]) -> str | None:
    """Find a table in the first input, if that is a folder, or else next to it."""
    first = Path(paths[0])
    with suppress(OSError):
        if first.is_dir() or first.is_file():
            folder = first if first.is_dir() else first.parent
            return min(
                (str(p) for p in folder.iterdir() if is_named_as_table(p.name)), default=None
            )
    return None
