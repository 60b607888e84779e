"""A reconstruction as a summary for people, and as files for other programs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ..core.chromosomes.steps import Rearrangement
from ..core.words import counted, in_blocks
from ..io.genomes import format_genomes
from ..io.tables.cells import tab_separated
from ..io.trees import exact, label, nested
from ..phylo.ancestors_result import AncestorsResult, Node, inner_places, leaves_of
from ..phylo.models import model_named
from .breakpoints import breakpoints_bed, located_histories, recurrent_table
from .document import fields_of
from .karyotypes import karyotypes_table
from .summary import number, scope_lines, verdict
from .support import ADJACENCY_COLUMNS, adjacency_rows, describe_support, node_fields
from .views import OPENINGS, view_of

FILES = (
    *("tree.nhx", "tree.nwk", "ancestors.txt", "branches.tsv", "events.tsv", "adjacencies.tsv"),
    *("events.nwk", "karyotypes.tsv", "breakpoints.bed", "recurrent.tsv"),
)
PROFILE_CAVEAT = "a profile comes from a heuristic search, and proves nothing"
_KINDS_APART = ("reversal", "translocation", "fusion", "fission")

_ROOTINGS = {
    "given": "rooted as given",
    "outgroup": "rooted at the outgroup",
    "midpoint": "rooted at its midpoint",
    "midpoint by branch count": "rooted at its midpoint by counting branches",
}


def describe_model(result: AncestorsResult) -> str:
    model = model_named(result.model)
    genomes = model.kind.describe(
        [leaf.genome for leaf in leaves_of(result.nodes)],
        signed=result.signed,
        circular=result.circular,
        dropped=len(result.dropped_genes),
    )
    return f"{model.events_name}, {genomes}"


def describe_problem(result: AncestorsResult) -> list[str]:
    """The tree, and what else the proof takes as given."""
    return [describe_tree(result), *filter(None, [bound_scope(result)])]


def bound_scope(result: AncestorsResult) -> str:
    scope = in_blocks(model_named(result.model).bound_scope, result.resolutions)
    if result.doubled:
        scope += ", with a free doubling at the top of each doubled branch and nowhere else"
    return scope


def describe_tree(result: AncestorsResult) -> str:
    origin = "neighbour-joining tree" if result.tree_built else "tree"
    if result.tree_method == "split by adjacencies":
        origin = (
            "rough tree, split by shared adjacencies as the limits were too tight for distances"
        )
    elif not result.stats.get("distances_proven", True):
        origin += " from distances that are not all proven"
    return f"{origin}, {_ROOTINGS[result.rooting]}"


def ancestors_text(result: AncestorsResult) -> str:
    leaves = len(leaves_of(result.nodes))
    lines = [
        f"{counted(len(result.ancestors), 'ancestor')} of {leaves} genomes "
        f"({describe_model(result)})",
        *describe_problem(result),
        verdict("cost", result.cost, result),
        *scope_lines(result.resolutions),
    ]
    if result.doubled:
        lines.append(f"the whole genome is doubled above {', '.join(result.doubled)}")
    if not result.optimal:
        ending = describe_ending(result, "stopped before a local optimum")
        lines.append(f"{ending}; the start cost {number(result.start_cost)}")
    if support := describe_support(result):
        lines.append(support)
    if result.circular and model_named(result.model).opens_circles:
        lines.append(OPENINGS)
    if result.dropped_genes:
        lines.append(f"dropped: {' '.join(result.dropped_genes)}")
    headings, *rows = branch_rows(result)
    headings = [in_blocks(heading, result.resolutions) for heading in headings]
    return "\n".join([*lines, "", *_aligned([headings, *rows]), *_profile_lines(result)]) + "\n"


def describe_profile(result: AncestorsResult, node: str) -> str:
    if node not in result.profile_ranges:
        return f"the limits left no room for the profile of {node}"
    least, most = result.profile_ranges[node]
    span = counted(most, "chromosome")
    span = span if least == most else f"{least} to {span}"
    return f"{node} has {span} within one event of the best; {PROFILE_CAVEAT}"


def _profile_lines(result: AncestorsResult) -> Iterator[str]:
    for node, costs in result.profiles.items():
        yield from ("", describe_profile(result, node))
        if costs:
            rows = [[str(count), number(cost)] for count, cost in costs.items()]
            yield from _aligned([["chromosomes", "best cost found"], *rows])


def ancestors_fields(result: AncestorsResult) -> dict[str, Any]:
    """The result for JSON."""
    found = {**fields_of(result), "nodes": [node_fields(node) for node in result.nodes]}
    del found["as_read"]
    if result.profiles:
        found |= {"profile_ranges": result.profile_ranges, "profile_note": PROFILE_CAVEAT}
    return {**found, "bound_scope": bound_scope(result) or None}


def _aligned(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    """Pad the rows into columns: the two of names to the left, and the numbers to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(
            cell.ljust(width) if place < 2 else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()


def event_counts(node: Node, model: str) -> dict[str, int]:
    """The events on the branch above a node, counted under the headings of the named model."""
    return model_named(model).count(node.events)


def describe_ending(result: AncestorsResult, cut_short: str) -> str:
    """Where an unproven search ended. `cut_short` words an end before a local optimum."""
    if result.stats.get("stopped_by") == "annealing":
        return "the best that annealing found"
    return "a local optimum" if result.local_optimum else cut_short


def branch_rows(result: AncestorsResult) -> Iterator[list[str]]:
    """The table of branches: its headings, and then a row for each node."""
    model = model_named(result.model)
    headings = (tally.heading for tally in model.tallies)
    yield ["node", "parent", *model.kind.columns, *headings, "cost"]
    for node in result.nodes:
        parent = "" if node.parent is None else result.nodes[node.parent].name
        counts = map(str, event_counts(node, result.model).values())
        sizes = model.kind.sizes(node.genome)
        yield [node.name, parent, *map(str, sizes), *counts, number(node.cost)]


def _rows_with_kinds(result: AncestorsResult) -> Iterator[list[str]]:
    """The table of branches, and for whole genomes the main kinds of rearrangement after it."""
    kinds = _KINDS_APART if model_named(result.model).kind.takes_chromosomes else ()
    headings, *rows = branch_rows(result)
    yield [*headings, *(f"{kind}s" for kind in kinds)]
    for node, row in zip(result.nodes, rows, strict=True):
        counts = Counter(own.kind for own in node.events if isinstance(own, Rearrangement))
        yield [*row, *(str(counts[kind]) for kind in kinds)]


def ancestors_files(result: AncestorsResult) -> dict[str, str]:
    """The content of each of `FILES`."""
    contents = (
        _nhx(result),
        plain_newick(result.nodes),
        format_genomes(result.ancestors),
        tab_separated(_rows_with_kinds(result)),
        view_of(result).table(located_histories(result)),
        tab_separated([ADJACENCY_COLUMNS, *adjacency_rows(result)]),
        _events_newick(result),
        karyotypes_table(result),
        breakpoints_bed(result),
        recurrent_table(result),
    )
    return dict(zip(FILES, contents, strict=True))


def plain_newick(nodes: Sequence[Node]) -> str:
    return nested([node.parent for node in nodes], _labels(nodes, for_ete=False))


def _events_newick(result: AncestorsResult) -> str:
    root, *others = result.nodes
    measured = (replace(n, length=sum(event_counts(n, result.model).values())) for n in others)
    return plain_newick([replace(root, length=None), *measured])


def _labels(nodes: Sequence[Node], *, for_ete: bool) -> list[str]:
    inner = inner_places(nodes)
    return [
        label(node.name, node.length, inner=place in inner, for_ete=for_ete)
        for place, node in enumerate(nodes)
    ]


def _nhx(result: AncestorsResult) -> str:
    labels = []
    for node, text in zip(result.nodes, _labels(result.nodes, for_ete=True), strict=True):
        tags: dict[str, object] = {"genes": len(node.genome)}
        if node.parent is not None:
            tags |= {"cost": exact(node.cost), **event_counts(node, result.model)}
        if node.support is not None:
            tags["support"] = exact(node.support)
        if "/" in (node.support_label or ""):
            tags["support_label"] = node.support_label
        labels.append(f"{text}[&&NHX{''.join(f':{key}={value}' for key, value in tags.items())}]")
    return nested([node.parent for node in result.nodes], labels)
