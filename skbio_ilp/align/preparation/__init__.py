"""What the presets do with sequences as they come, around the solver.

`inputs` holds them by name, and `missing` sets rows of gaps aside. `ends` chooses what the end gaps
of nucleotides cost. `strands`, `rotations` and `extensions` warn of sequences that would be aligned
badly, and `strands` can turn them. `codons` translates them in the `frames` that it finds, and
spells the aligned translations as nucleotides again. In the result, `overlaps` looks for reads that
were not joined, and `coding` for genes that are out of frame.
"""
