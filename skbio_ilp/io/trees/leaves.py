"""Matching a tree's leaves with genomes."""

from collections.abc import Sequence

from ...core.advice import Placeholder, joined, option
from ...core.arguments import listing
from ...core.errors import InputError
from ...core.genome import Genome
from ..names.matching import NameIndex

_MOST_LISTED = 12


def match_leaves(
    leaves: Sequence[str], genomes: Sequence[Genome], *, prune: bool = False
) -> dict[str, str]:
    """Each leaf's genome, by name. Every genome needs a leaf; `prune` allows spare leaves."""
    index = NameIndex(genomes)
    places = index.pair_off(leaves)
    used = set(places.values())
    lone_genomes = [genome for place, genome in enumerate(genomes) if place not in used]
    lone_leaves = [leaf for leaf in leaves if leaf not in places]
    if lone_genomes or (lone_leaves and not prune):
        raise InputError(_mismatch(lone_leaves, lone_genomes, prune))
    return {leaf: genomes[places[leaf]].name or "" for leaf in leaves if leaf in places}


def _mismatch(leaves: Sequence[str], genomes: Sequence[Genome], prune: bool) -> str:
    index, problems, ways_out = NameIndex(genomes), [], []

    def described(leaf: str) -> str:
        if fitting := index.candidates(leaf):
            names = listing(repr(genomes[place].name) for place in fitting)
            taken = ", as another leaf does" if len(fitting) == 1 else ""
            return f"{leaf!r} (fits {names}{taken})"
        near = " or ".join(
            map(repr, index.nearest(leaf, 0.4 if len(leaves) <= len(genomes) else 0.8))
        )
        return f"{leaf!r} (nearest: {near})" if near else repr(leaf)

    if leaves:
        shown = [*map(described, leaves[:_MOST_LISTED]), *leaves[_MOST_LISTED:]]
        problems.append(f"leaves without a genome: {listing(shown, _MOST_LISTED)}")
    if genomes:
        names = listing((repr(genome.name) for genome in genomes), _MOST_LISTED)
        problems.append(f"genomes without a leaf: {names}")
    if leaves and genomes:
        ways_out.append(
            option("rename", Placeholder("FILE"), "read_genomes")
            + " gives genomes the leaves' names"
        )
    if leaves and not prune:
        ways_out.append(option("prune", True) + " drops the spare leaves")
    if genomes:
        ways_out.append(
            option("exclude", Placeholder("NAME"), "read_genomes") + " leaves a genome out"
        )
    return (
        "the tree does not match the genomes: "
        + joined("; ", ways_out)
        + ". It has "
        + "; ".join(problems)
    )
