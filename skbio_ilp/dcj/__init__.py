"""The DCJ-indel distance of whole genomes, with duplicates and several chromosomes.

The model is that of Bohnenkämper, Braga, Doerr and Stoye (2021), under maximal matching.
`api` and `model` are the ways in, and `solve` is the outline. `content` and `encoding` turn a pair
into the graph of `_matching`, which holds the distance formula of Bohnenkämper (2024). `groups`
splits its undecided copies into independent problems, `matching` pairs them, `packing` bounds and
proves that choice, and `scenario` finds the steps. `partial` handles incomplete genomes, `tree`
finds ancestors, and `simulate` makes genomes with a known history.
"""
