"""One parser for each format of annotation, and the `table` of them.

A parser reports replicons with their features or rows, and `annotations.genes` makes the genes.
`seqrecords` and `text` give replicons of Biopython's records and of gene orders. `busco` gives a
finished genome, since BUSCO's genes are families already, and `block_tables` does likewise for
synteny tools. `pair_alignments` gives markers, from which blocks are built.
"""
