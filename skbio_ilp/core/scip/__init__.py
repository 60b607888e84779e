"""The only place that talks to SCIP: plain arrays in, plain arrays out."""
