"""The work of ``align``.

A `request` has what all alignments of a run share. `problem` reads, solves and presents one, and
`each` runs many.
"""
