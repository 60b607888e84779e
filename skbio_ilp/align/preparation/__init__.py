"""What the presets do with sequences before and after the solver.

`strands` finds sequences that are reverse-complemented or rotated, `ends` chooses what end gaps
cost, and `codons` aligns genes by their translations. Each warns of data that would align badly.
"""
