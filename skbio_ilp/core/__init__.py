"""What the solvers share: genomes, events, limits, errors and SCIP."""
