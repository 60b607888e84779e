"""The genomes beside the tree in a picture of ancestors.

Where genes can be named, `rows` marks what changed from each parent and `grid` sets the rows with
their key. Larger genomes become a `painting`.
"""
