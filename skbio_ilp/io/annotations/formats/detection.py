"""The former path of `io.formats.table`."""

from ...formats.table import annotation_format as annotation_format
