"""The weights w of the paper's objective (1), from the user's scoring.

`substitution` encodes the letters, and `objective` scores an alignment from the definition.
`tables` tabulates the gap costs, and finds the step and the precision that a proof needs. `_scores`
has the kernels that score a given alignment.
"""
