"""Tables: an alignment's `scoring`, distance `matrices`, and the resumable table of pairs.

`pair_table` reads and writes the table of pairs. `cells` makes any name safe in a cell.
"""
