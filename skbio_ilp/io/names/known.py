"""The other names that a genome's record and file give it."""

import re
from pathlib import PurePath

from ...core.genome import Genome, altered

#: `name_by` chooses among these kinds of name.
NAME_KINDS = ("accession", "locus", "organism", "file")
# Annotation programs and sequence editors write these where a record has no name yet.
_PLACEHOLDER = re.compile(
    r"(?i)([\W_]*|0|x{3,}|n/?a|none|null|tb[ad]|pending|exported|un(named|known|titled|assigned)"
    r"|<unknown.*)(\.\d*)?"
)
_SUFFIXES = re.compile(r"(?<=.)(\.[A-Za-z][A-Za-z0-9]{0,9})?(\.gz)?$")
_NO_FILES = ("standard input", "the open file", "<stdin>")


def is_placeholder(name: str) -> bool:
    return bool(_PLACEHOLDER.fullmatch(name))


def file_stem(path: str) -> str:
    """A file's name without its folders and suffixes, or an empty string for a stream."""
    return "" if path in _NO_FILES else _SUFFIXES.sub("", PurePath(path).name, count=1)


def also_called(genome: Genome, **names: str | None) -> Genome:
    """The genome with more names, each under its kind. Empty names are left out."""
    known = dict(genome.other_names) | {kind: name for kind, name in names.items() if name}
    return altered(genome, other_names=tuple(known.items()))
