"""Distances between all pairs of genomes.

`api` has the public functions. `pairs` starts from the model's quick bounds, and sends the pairs
that they leave unproven to the workers.
"""
