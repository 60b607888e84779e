"""A reconstruction as a summary for people, and as files for other programs."""

from collections.abc import Iterator, Sequence

from ..core.words import counted, in_blocks
from ..io.genomes import format_genomes
from ..io.tables.cells import tab_separated
from ..io.trees import exact, label, nested
from ..phylo.ancestors_result import AncestorsResult, Node, inner_places, leaves_of
from ..phylo.models import model_named
from .histories import History
from .summary import number, scope_lines, verdict
from .support import ADJACENCY_COLUMNS, adjacency_rows, describe_support
from .views import OPENINGS, view_of

FILES = ("tree.nhx", "tree.nwk", "ancestors.txt", "branches.tsv", "events.tsv", "adjacencies.tsv")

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
    return in_blocks(model_named(result.model).bound_scope, result.resolutions)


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
    return "\n".join([*lines, "", *_aligned([headings, *rows])]) + "\n"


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


def branch_histories(result: AncestorsResult) -> Iterator[History]:
    for node in result.nodes:
        if node.parent is not None:
            parent = result.nodes[node.parent]
            yield History(parent.name, node.name, parent.genome, node.events)


def ancestors_files(result: AncestorsResult) -> dict[str, str]:
    """The content of each of `FILES`."""
    contents = (
        _nhx(result),
        plain_newick(result.nodes),
        format_genomes(result.ancestors),
        tab_separated(branch_rows(result)),
        view_of(result).table(branch_histories(result)),
        tab_separated([ADJACENCY_COLUMNS, *adjacency_rows(result)]),
    )
    return dict(zip(FILES, contents, strict=True))


def plain_newick(nodes: Sequence[Node]) -> str:
    return nested([node.parent for node in nodes], _labels(nodes, for_ete=False))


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
