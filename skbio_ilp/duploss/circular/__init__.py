"""Linearising circular genomes. This goes beyond the paper, whose genomes are linear already.

`linearising` chooses the openings in shared stretches, from the `canonical` reading of a pair.
"""
