"""Running independent subproblems here, in local processes, or on an executor such as Dask's.

`workers` hands out the tasks, `processes` is the local pool, and `tasks` is a worker's side.
"""
