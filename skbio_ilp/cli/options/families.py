"""``--families`` and ``--families-out``."""

import argparse
import sys
from typing import Any

from ...core.errors import InputError
from ...core.limits import Budget
from ..console import tell
from ..solving import DefaultSeconds


def add_family_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("gene families, where gene names do not match")
    group.add_argument(
        "--families",
        metavar="FILE",
        help="a table from OrthoFinder, Roary or Panaroo, or of gene and family; or the word "
        "similarity, to cluster the proteins. RNA genes are then read only under --features",
    )
    group.add_argument(
        "--families-out", metavar="FILE", help="write the families as a table for --families"
    )


def family_options(args: argparse.Namespace) -> dict[str, Any]:
    """For `read_genomes`. How many genes matched is news here, and not a warning."""
    if args.families is None:
        if args.families_out is not None:
            raise InputError("--families-out needs --families similarity, or --families FILE")
        return {}
    from ...io.families.assignment import Families

    threads = getattr(args, "jobs", 1)
    if threads != 1:
        from ...parallel.processes import count_processes

        threads = count_processes(threads)
    # The default limit is there to end a search with its best answer, and clustering has none.
    # The limit of `distances` is for each pair, so it says nothing of the whole run.
    limit = None if args.command == "distances" else getattr(args, "time_limit", None)
    budget = Budget(
        None if isinstance(limit, DefaultSeconds) else limit,
        progress=not args.quiet and sys.stderr is not None and sys.stderr.isatty(),
    )
    families = Families(args.families, (lambda _: None) if args.quiet else tell, threads, budget)
    return {"families": families, "families_out": args.families_out}
