"""Small annotation files, written on the spot."""

import io
import warnings

from skbio_ilp import read_genomes
from skbio_ilp.core.errors import InputWarning

MITOCHONDRION = 'organelle="mitochondrion"'
PLASTID = 'organelle="plastid:chloroplast"'


def genbank(*features, name="X1", length=9000, shape="circular", source="", sequence=""):
    """Each feature is 'type location qualifier|qualifier|...'."""
    length = len(sequence) or length
    lines = [
        f"LOCUS       {name:<16}{length:>12} bp    DNA     {shape:<8} UNK 01-JAN-2020",
        f"VERSION     {name}",
        "FEATURES             Location/Qualifiers",
    ]
    for feature in (f"source 1..{length} {source}", *features):
        kind, location, qualifiers = [*feature.split(" ", 2), ""][:3]
        lines.append(f"     {kind:<16}{location}")
        lines += [f"{'':21}/{qualifier}" for qualifier in qualifiers.split("|") if qualifier]
    lines.append("ORIGIN")
    lines += [f"{at + 1:>9} {sequence[at : at + 60]}" for at in range(0, len(sequence), 60)]
    return "\n".join([*lines, "//", ""])


def proteins(order, start=1):
    """A CDS every 1000 bases for each word, such as "-cox1"; "." leaves a place empty."""
    features = []
    for place, word in enumerate(order.split()):
        span = f"{start + 1000 * place}..{start + 1000 * place + 599}"
        location = f"complement({span})" if word[0] == "-" else span
        features += [f'CDS {location} gene="{word.lstrip("-")}"'] * (word != ".")
    return features


def gff(*rows, name="c1", tool="tool"):
    """Each row is 'type start end strand attributes', or a whole line that starts with # or >."""
    lines = ["##gff-version 3"]
    for row in rows:
        if row[0] not in "#>":
            kind, start, end, strand, attributes = row.split(" ", 4)
            row = "\t".join([name, tool, kind, start, end, ".", strand, ".", attributes])
        lines.append(row)
    return "\n".join([*lines, ""])


def read_noting(*texts, **options):
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("error")
        warnings.simplefilter("always", InputWarning)
        sources = [io.StringIO(text) if isinstance(text, str) else text for text in texts]
        return read_genomes(sources, **options), [str(note.message) for note in notes]


def read(*texts, **options):
    genomes, notes = read_noting(*texts, **options)
    assert notes == []
    return genomes


def order(text, **options):
    (genome,) = read(text, **options)
    return str(genome)
