"""Reading and writing gene orders, whatever their format."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import cast

from ..core.arguments import brief, check_choice, check_optional_flag, listing
from ..core.errors import InputError
from ..core.genome import Genome, GenomeLike, as_genome, bare, checked_genome
from .grimm import format_grimm
from .output import Destination, write_text
from .source import Source, TextFile, is_source, read_text
from .unimog import format_unimog, read_unimog

READERS: dict[str, Callable[[TextFile], list[Genome]]] = {
    "unimog": read_unimog,
    "grimm": read_unimog,
}
WRITERS: dict[str, Callable[[Sequence[Genome]], str]] = {
    "unimog": format_unimog,
    "grimm": format_grimm,
}
_LETTERS = re.compile(r"[A-Za-z*.-]+")
_PLAINLY_RESIDUES = re.compile(r".{20,}|[A-Z*-]{8,}|[ACGTUNacgtun]{4,}")


def read_genomes(
    path_or_paths: Source | Iterable[Source],
    format: str | None = None,
    *,
    signed: bool | None = None,
    circular: bool | None = None,
) -> list[Genome]:
    r"""Read gene orders.

    Parameters
    ----------
    path_or_paths : path or open file, or several
        ``"-"`` is standard input.
    format : {"unimog", "grimm"}, optional
        Detected by default.
    signed : bool, optional
        By default all genomes are signed if any gene in any of the files carries a sign. False
        drops the signs.
    circular : bool, optional
        By default each genome follows its terminator, and is linear without one.

    Returns
    -------
    list of Genome

    Raises
    ------
    InputError
        With the file, the line and the cause.

    Examples
    --------
    >>> from io import StringIO
    >>> a, b = read_genomes(StringIO(">a\ncox1 cob nad6 )\n>b\ncox1 -nad6 -cob )\n"))
    >>> a.genes, a.signed, a.circular
    (('cox1', 'cob', 'nad6'), True, True)
    """
    if format is not None:
        check_choice("format", format, list(READERS))
    signed = check_optional_flag("signed", signed)
    circular = check_optional_flag("circular", circular)
    genomes = []
    for source in _sources(path_or_paths):
        file = read_text(source)
        genomes += READERS[format or _detect_format(file)](file)
    if signed is None:
        signed = any(genome.signed for genome in genomes)
    return [
        checked_genome(
            genome.genes if signed else map(bare, genome.genes),
            genome.name,
            circular=genome.circular if circular is None else circular,
            signed=signed,
        )
        for genome in genomes
    ]


def _sources(value: Source | Iterable[Source]) -> list[Source]:
    if is_source(value):
        return [cast(Source, value)]
    if not isinstance(value, Iterable) or isinstance(value, bytes):
        raise TypeError(f"path_or_paths must be a path, an open file or a list, not {brief(value)}")
    if not (sources := list(value)):
        raise InputError("path_or_paths names no file")
    return sources


def _detect_format(file: TextFile) -> str:
    body = [(number, line) for number, line in file.numbered() if line[0] not in ">#;"]
    if all(_LETTERS.fullmatch(line) for _, line in body):
        for number, line in body:
            if _PLAINLY_RESIDUES.fullmatch(line):
                raise file.error(
                    number,
                    f"{brief(line)} looks like a sequence, not a gene order; if it is a gene, "
                    "name the format (format='unimog', --input-format unimog)",
                )
    return "unimog"


def write_genomes(genomes: Iterable[GenomeLike], path: Destination, format: str = "unimog") -> None:
    """Write gene orders. The file appears whole or not at all.

    Parameters
    ----------
    genomes : iterable of Genome, list or str
        One without a name is called ``genome1``, ``genome2``, ... by its place.
    path : path or open text file
        ``"-"`` is standard output.
    format : {"unimog", "grimm"}, default "unimog"
        GRIMM's format has neither gene names nor topology, so those go into comments.

    Examples
    --------
    >>> write_genomes([Genome("cox1 -nad6 cob", "a", circular=True), [2, 1]], "-")
    >a
    cox1 -nad6 cob )
    >genome2
    2 1 |
    """
    write_text(path, format_genomes(genomes, format))


def format_genomes(genomes: Iterable[GenomeLike], format: str = "unimog") -> str:
    writer = WRITERS[check_choice("format", format, list(WRITERS))]
    if isinstance(genomes, Genome | str):
        genomes = [genomes]
    if not isinstance(genomes, Iterable):
        raise TypeError(f"genomes must be a list of genomes, not {brief(genomes)}")
    named = [_named(genome, place) for place, genome in enumerate(genomes, start=1)]
    if not named:
        raise InputError("genomes is empty")
    if repeated := [name for name, count in Counter(g.name for g in named).items() if count > 1]:
        raise InputError(f"genomes in one file need different names; repeated: {listing(repeated)}")
    return writer(named)


def _named(value: GenomeLike, place: int) -> Genome:
    genome = as_genome(value, "each of genomes")
    name = (genome.name or "").strip() or f"genome{place}"
    if "\n" in name or "\r" in name:
        raise InputError(f"the genome name {brief(name)} does not fit on one line")
    return checked_genome(genome.genes, name, circular=genome.circular, signed=genome.signed)
