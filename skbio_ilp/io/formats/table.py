"""The table of annotation formats. A new format needs a parser and a row here."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ..annotations.features import Replicon
from ..source import TextFile
from .bed import is_bed, read_bed
from .genbank import EMBL_SIGN, GENBANK_SIGN, read_records
from .gff import GFF_SIGN, is_gtf, read_gff3, read_gtf
from .positions import is_positions, read_positions
from .tbl import TBL_HEADING, is_tbl, read_tbl


class Format(NamedTuple):
    suffixes: tuple[str, ...]
    #: The parser takes a file, and whether the user calls its molecules circular.
    parse: Callable[[TextFile, bool], list[Replicon]]
    #: A line that matches the sign shows the format, provided that the file also `fits`.
    sign: re.Pattern[str] | None
    fits: Callable[[TextFile], bool] = lambda _: True


#: Where a folder has one genome in several formats, the earliest of these is read.
ANNOTATION_FORMATS = {
    "genbank": Format(
        (".gbff", ".gb", ".gbk", ".gbf", ".genbank"), partial(read_records, "genbank"), GENBANK_SIGN
    ),
    "embl": Format((".embl",), partial(read_records, "embl"), EMBL_SIGN),
    "gff3": Format((".gff", ".gff3"), read_gff3, GFF_SIGN, lambda file: not is_gtf(file)),
    "gtf": Format((".gtf",), read_gtf, GFF_SIGN, is_gtf),
    "tbl": Format((".tbl",), read_tbl, TBL_HEADING, is_tbl),
    "bed": Format((".bed",), read_bed, None, is_bed),
    "positions": Format((), read_positions, None, is_positions),
}


def annotation_format(file: TextFile) -> str | None:
    """The file's format, or None. The first sign decides, and formats without one come last."""
    formats = ANNOTATION_FORMATS.items()
    for line in file.head():
        for name, format in formats:
            if format.sign and format.sign.match(line) and format.fits(file):
                return name
        if line.startswith(">"):
            return None
    return next((name for name, format in formats if not format.sign and format.fits(file)), None)
