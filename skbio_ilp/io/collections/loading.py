"""Any input of genomes as files with their formats."""

import io
import os
from dataclasses import replace
from functools import partial

from ..gene_orders.workbook import is_workbook, read_workbook
from ..source import (
    LARGEST_FILE,
    Allowance,
    LabelledPath,
    Source,
    TextFile,
    opened,
    shown_name,
    text_of,
)
from ..streams import read_or_stream
from .choice import AS_GFF, Collection, Input, format_of, is_streamed
from .members import UNPACK, archive_members, folder_members, is_archive


def load(source: Source, format: str | None) -> list[Input]:
    """A file or a workbook as one input, and a folder or an archive as one for each genome."""
    path = os.fspath(source) if isinstance(source, str | os.PathLike) and source != "-" else ""
    if os.path.isdir(path):
        return Collection(shown_name(path), folder_members(path)).genomes(format)
    if os.path.isfile(path) and os.path.getsize(path) > LARGEST_FILE:
        # The sequences that an archive holds beside its annotations do not count.
        with open(path, "rb") as large:
            if is_archive(large):
                name, size = shown_name(path), os.path.getsize(path)
                members = archive_members(name, large)
                return Collection(name, members, Allowance(name, size, UNPACK)).genomes(format)
    label = source if isinstance(source, LabelledPath) else None
    with opened(source) as (name, handle):
        content = read_or_stream(
            name, handle, partial(is_streamed, format), path=path if os.path.isfile(path) else None
        )
    if isinstance(content, TextFile):
        file = replace(content, labelled=label is not None)
    elif (
        isinstance(content, str)
        or len(content) > LARGEST_FILE
        or not is_archive(io.BytesIO(content))
    ):
        allowance = Allowance(name, len(content), AS_GFF)
        file = text_of(name, content, labelled=label is not None, allowance=allowance)
    else:
        members = archive_members(name, io.BytesIO(content))
        if not is_workbook([str(member.path) for member in members]):
            return Collection(name, members, Allowance(name, len(content), UNPACK)).genomes(format)
        file = read_workbook(name, content, labelled=label is not None)
    return [Input(file, format or format_of(file), label)]
