"""Groups of flags that commands share, each beside the code that acts on it.

Reading: `inputs` and `labels`. Solving: `models`, and the options of an alignment. Writing:
`outputs` and `pictures`. `flags` has the types of their values.
"""
