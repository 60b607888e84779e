"""Importing this adds the gene-order formats to `skbio.io`.

It may run in the middle of any import that needs scikit-bio, so the readers load on first use.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import IO, Any

from skbio.io import FileFormatError, create_format
from skbio.io.registry import DuplicateRegistrationError

from ..core.errors import InputError
from ..core.genome import Genome

_SNIFFED_CHARACTERS = 2**20
_ENDS_A_CHROMOSOME = re.compile(r"(?:\s[|)]|[$@])$")
_NUMBER = re.compile(r"[+-]?\d+")


class GeneOrderFormatError(InputError, FileFormatError):  # type: ignore[misc]
    """A bad gene-order file. Handlers for this package's errors and scikit-bio's both catch it."""


def _sniff(handle: IO[str]) -> tuple[bool, dict[str, Any]]:
    """Claim a file only if it cannot be FASTA, since scikit-bio fails if two formats claim it."""
    start = "\n" + handle.read(_SNIFFED_CHARACTERS).removeprefix("\N{BYTE ORDER MARK}")
    preamble, *records = start.split("\n>", 2)
    # Sequence formats such as FASTQ and GFF3 can hold a line that starts with '>' too.
    if not records or any(
        line and not line.startswith(("#", "//")) for line in preamble.split("\n")
    ):
        return False, {}
    lines = [line.strip() for line in records[0].split("\n")[1:]]
    body = " ".join(line for line in lines if not line.startswith(("#", "//"))).strip()
    words = body.split()
    # Quality scores are numbers too, but unsigned and repeated.
    is_order = all(map(_NUMBER.fullmatch, words)) and ("-" in body or len(set(words)) == len(words))
    return len(words) > 1 and (is_order or bool(_ENDS_A_CHROMOSOME.search(body))), {}


def _add_format(name: str, format: str | None, *, writable: bool = False) -> None:
    registered = create_format(name)

    def read_all(handle: IO[str], cls: type | None = None, **options: Any) -> Iterator[Genome]:
        from .genomes import read_genomes

        try:
            yield from read_genomes(handle, format, **options)
        except InputError as error:
            raise GeneOrderFormatError(str(error)) from None

    def read_one(
        handle: IO[str], cls: type | None = None, genome_num: int = 1, **options: Any
    ) -> Genome:
        genomes = dict(enumerate(read_all(handle, **options), start=1))
        if genome_num not in genomes:
            raise InputError(f"genome_num must be from 1 to {len(genomes)}, not {genome_num!r}")
        return genomes[genome_num]

    def write(genomes: Genome | Iterable[Genome], handle: IO[str]) -> None:
        from .genomes import write_genomes

        write_genomes(genomes, handle, name)

    registered.reader(None)(read_all)
    registered.reader(Genome)(read_one)
    if writable:
        registered.writer(None)(write)
        registered.writer(Genome)(write)
    if format is None:
        registered.sniffer()(_sniff)


# Only "gene_order" has the sniffer. If a named format had it, scikit-bio would warn of every
# valid file that the cautious sniffer does not claim.
for _name, _format in (
    ("gene_order", None),
    ("unimog", "unimog"),
    ("grimm", "grimm"),
    ("gene_table", "table"),
    ("gene_rows", "rows"),
):
    # A name that another package took must not break importing either.
    with suppress(DuplicateRegistrationError):
        _add_format(_name, _format, writable=_name == _format)
