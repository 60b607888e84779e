"""Synteny blocks: the runs of markers that all genomes of a study share, at one resolution.

`markers` is the input, `chains` finds the blocks, `doubled` carries them across a whole-genome
duplication, and `api` makes genomes of them.
"""
