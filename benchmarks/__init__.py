"""Run a benchmark from the project's root: ``python -m benchmarks.NAME --help``."""
