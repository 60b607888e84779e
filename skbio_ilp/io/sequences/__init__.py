"""Files of sequences and alignments.

`reading` detects the format, and has the parsers `fasta` and `nexus` beside Biopython's. `alphabet`
tells DNA, RNA and protein apart, and `writing` formats an alignment.
"""
