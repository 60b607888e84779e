"""The output folders of BUSCO and compleasm, in which one table stands for the genome."""

import re
from pathlib import PurePosixPath

from .members import Member

_TABLE = re.compile(r"full_table.*\.tsv(?:\.gz)?")
_RUN = re.compile(r"run_.+|.+_odb\d+(?:\.\d+)?")
_ONLY_IN_A_RUN = {"busco_sequences", "hmmer_output", "miniprot_output.gff"}
_BESIDE_A_RUN = re.compile(
    r"logs|tmp|blast_db|prodigal_output|auto_lineage|(?:busco|mb)_downloads"
    r"|(?:short_|batch_)?summary\b.*"
)


def without_working_files(members: list[Member]) -> list[Member]:
    """Leave out what these tools write besides their tables, such as a GFF file for each gene."""
    marked = {
        PurePosixPath(*each.path.parts[:depth])
        for each in members
        for depth, part in enumerate(each.path.parts)
        if part in _ONLY_IN_A_RUN
    }
    tables = {each.path for each in members if _TABLE.fullmatch(each.path.name)}
    runs = {own.parent for own in tables if own.parent in marked or _RUN.fullmatch(own.parent.name)}
    if not runs:
        return members
    outputs = {run.parent for run in runs}
    # On its way to the closest lineage, BUSCO tries those of the domains.
    trials = {
        run for run in runs if run.parent.name == "auto_lineage" and run.parents[1] in outputs
    }
    # compleasm writes its table a second time, in BUSCO's words.
    first = {path.parent for path in tables if "busco_format" not in path.name}

    def is_kept(path: PurePosixPath) -> bool:
        if path in tables and path.parent in runs:
            is_copy = "busco_format" in path.name and path.parent in first
            return not (is_copy or path.parent in trials)
        return runs.isdisjoint(path.parents) and not any(map(_BESIDE_A_RUN.fullmatch, path.parts))

    return [each for each in members if is_kept(each.path)]
