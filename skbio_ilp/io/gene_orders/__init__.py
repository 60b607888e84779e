"""Gene orders as text. `detection` chooses the reader.

`unimog` reads and writes genomes under ``>name`` lines. `rows` reads one genome a line,
with `cells`. Both end in `entries`.
"""
