"""The former path of `io.formats.genbank`."""

from ...formats.genbank import numbered_records as numbered_records
