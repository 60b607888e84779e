"""Whole genomes on a tree. The method is ours.

The distance is no metric, so ancestors with a free gene content would lose all their genes.
`start` therefore fixes by parsimony how many copies of each family every node has, and puts those
genes in a first order. `search` lets `_drift` change the orders by DCJs, `bound` gives a lower
bound for that content, `profile` prices other numbers of chromosomes, and `solve` is the outline.
`doubling` has what they all need for a whole-genome duplication.
"""
