"""What becomes of annotated `features`, whatever their format, under the user's `options`.

`genes` is the one stage that decides what a gene is, helped by `joining`, `gene_names` and `rnas`.
`grouping` gathers records into named genomes. `trnas` and `synonyms` refine the genes' names,
`plastomes` and `unfolding` settle inverted repeats, and `order` gives the gene order.
"""
