"""The names that a genome goes by: its own, its accession, its locus, its organism and its file's.

`known` collects them, `matching` finds the genome that a user or a tree means, and `choosing`
renames and excludes genomes.
"""
