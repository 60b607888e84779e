"""The subcommands, each with `add_arguments` and `run`. Those for two genomes share `pairs`."""
