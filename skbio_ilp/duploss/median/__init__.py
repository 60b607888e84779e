"""The best genome for one node of a phylogeny, given its neighbours. This goes beyond the paper.

`solve` seeks it among the subsequences of a `supersequence`. `space` has a pair's table for each
branch, `relaxation` bounds their sum, and `branch_and_bound` closes the gap.
`exhaustive` also tries all very short genomes.
"""
