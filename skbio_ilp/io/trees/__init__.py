"""Trees: `reading` parses them with `newick`, `newick_writer` writes them, and `leaves` matches
their leaves with genomes.
"""
