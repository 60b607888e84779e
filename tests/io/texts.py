from io import StringIO

from skbio_ilp.io.source import read_text


def text_file(text):
    return read_text(StringIO(text))
