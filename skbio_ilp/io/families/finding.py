"""Tables of families that lie among the genomes, known by the names that their tools give."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

_TABLE = re.compile(
    r"(?:.*orthogroups\.(?:tsv|txt)|n0\.tsv|.*gene_presence_absence(?:_roary)?\.csv"
    r"|gene_families\.tsv|.*\.(?:proteinortho|poff)\.tsv)(?:\.gz)?",
    re.IGNORECASE,
)
# OrthoFinder 3.1 writes to Orthogroups.tsv the finer families that were in N0.tsv before.
_ORTHOFINDER = ("Phylogenetic_Hierarchical_Orthogroups/N0.tsv", "Orthogroups/Orthogroups.tsv")


def is_named_as_table(name: str) -> bool:
    return bool(_TABLE.fullmatch(name))


def table_beside(paths: Sequence[str]) -> str | None:
    """Find a table in the first input, if that is a folder, or else next to it.

    OrthoFinder's results in that folder count too, unless there are several runs to choose from.
    """
    first = Path(paths[0])
    with suppress(OSError):
        if first.is_dir() or first.is_file():
            folder = first if first.is_dir() else first.parent
            tables = sorted(path for path in folder.iterdir() if is_named_as_table(path.name))
            if len(runs := list(folder.glob("OrthoFinder/Results_*"))) == 1:
                tables += [runs[0] / name for name in _ORTHOFINDER if (runs[0] / name).is_file()]
            return str(tables[0]) if tables else None
    return None
