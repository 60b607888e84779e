"""The objective of maximum expected accuracy: how likely each two residues are to be aligned.

`model` scores a pair's matches and gaps, `pair` turns those scores into posterior probabilities
within a band, and `posteriors` does so for all pairs and makes them consistent (Do, Mahabhashyam,
Brudno and Batzoglou 2005). `objective` sums them over an alignment, and `api` has `trace` maximise
that sum. The parameters in the JSON files come from `benchmarks/align_fit.py`.
"""
