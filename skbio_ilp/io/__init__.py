"""Readers and writers. Every reader starts from `source`, and every writer ends in `output`.

`genomes` reads and writes genomes, through the line of `stages`. `collections` opens folders and
archives, `formats` parses annotations, `annotations` makes their genes, `families` matches genes
between genomes, and `names` holds the names that genomes go by. `sequences`, `gene_orders`, `trees`
and `tables` each hold one kind of file. `skbio_hook` and `skbio_formats` add the gene-order formats
to scikit-bio's registry.
"""
