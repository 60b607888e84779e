"""Ancestral genomes on a tree: the public function, and the solver-free check of its answer."""

import math
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ...checks.polyploids import polyploids
from ...checks.study import Study, subject
from ...core.advice import Placeholder, option
from ...core.arguments import brief, check_flag, check_integer, listing
from ...core.errors import InputError, InputWarning, SolverError
from ...core.events import replay
from ...core.genome import Genome, altered, has_reverse_strand
from ...core.limits import Budget
from ...core.model import GenomeSet, Starts
from ...core.shape import Labelled, Shape
from ...core.stats import Stats
from ...io.names import NameIndex, match_leaves
from ...io.source import warn
from ...parallel.workers import Workers
from ..ancestors_result import AncestorsResult, Node
from ..genome_set import GenomesLike, make_genome_set
from ..models import DEFAULT_MODEL, all_models
from ..trees.clades import Clade, TreeLike, as_clade, name_inner_nodes, standard_order
from ..trees.rooting import choose_root, has_lengths, pruned
from .aliases import Aliases, Contents
from .nodes import NodeFinder
from .start_tree import start_tree

# After the search, the remaining nodes, the histories and their check take this long for each gene
# of each genome.
_SECONDS_TO_WIND_UP = 6e-6
_GRACE_SECONDS = 0.1  # This much overrun lets small trees keep all their time for the search.


def reconstruct_ancestors(
    tree: TreeLike,
    genomes: GenomesLike,
    model: str = DEFAULT_MODEL,
    *,
    outgroup: str | Iterable[str] | None = None,
    keep_root: bool = False,
    prune: bool = False,
    starts: int | None = None,
    seed: int | None = None,
    support: bool = True,
    prove: bool = False,
    doubled: str | Iterable[str] = (),
    reference: str | None = None,
    profile: str | Iterable[str] = (),
    n_jobs: int = 1,
    executor: Executor | None = None,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    progress: bool = False,
    **options: Any,
) -> AncestorsResult:
    """Put a genome on every inner node of a tree, and a history on every branch.

    Inner nodes are replaced by the medians of their neighbours until nothing improves. That is a
    local optimum, which the result calls `optimal` only if it meets a proven bound.

    Parameters
    ----------
    tree : ete3.Tree, skbio.TreeNode, str, path or None
        A tree, Newick text or a file; it is not changed. None joins neighbours by the distances.
    genomes : list of Genome, or mapping
        One for each leaf, under the leaf's name. Those from `read_genomes` also go by their
        accession, locus, organism and file name.
    model : {"duploss", "reversal", "dcj"}, default "duploss"
    outgroup : str or list of str, optional
        The leaf or the leaves to root at, even if they are then pruned. Without it, a tree with
        three or more children at its top is rooted at its midpoint.
    keep_root : bool, default False
        Take the top of the tree for its root, however many children it has.
    prune : bool, default False
        Once the tree is rooted, drop the leaves that have no genome, with a warning that names
        them. Branch lengths add up.
    starts, seed : int, optional
        For reversals and DCJ: the number of random starts, and their seed (0).
    support : bool, default True
        Sample equally good reconstructions for each ancestor's `adjacency_support`.
    prove : bool, default False
        Spend the rest of the time limit on raising the bound and lowering the cost. Without a
        limit, that goes on until the tree is proven or the methods can do no more.
    doubled : str or list of str, optional
        Under DCJ, the nodes just below a whole-genome duplication, which costs nothing. A node goes
        by its name, or by two leaves as ``"A,B"`` for their last common ancestor.
    reference : str, optional
        The genome by which the ancestors are painted and described.
    profile : str or list of str, optional
        Under DCJ, the ancestors for which `profiles` gives a cost for each number of chromosomes.
    n_jobs : int, default 1
        Local processes; -1 is one for each core.
    executor : concurrent.futures.Executor, optional
        Runs the subproblems in their place. The result is the same.
    time_limit : float, optional
        Seconds for the whole call, after which the best consistent tree so far is returned.
    memory_limit : int or str, optional
        Bytes, or a size such as ``"500M"``, for the searches.
    progress : bool, default False
        Show the cost so far on standard error.
    **options
        `signed` and `circular`; `shared_genes` as in `sort_by_reversals`; `dup_cost`,
        `loss_cost`, `inverted` and `start_gene` as in `duploss_align`. Under DCJ,
        `shared_genes` keeps the families that every complete genome has, and `any_chromosomes`
        lets an ancestor have other kinds of chromosome than the leaves.

    Returns
    -------
    AncestorsResult

    Notes
    -----
    The tree is copied with its names, lengths, supports and ete3 features; ete3 shows a missing
    length or support as 1. An outgroup roots it halfway along that branch. A tree without lengths
    has its midpoint found by counting branches. Unnamed nodes are called ``N1``, ``N2``, ... from
    the root down, and a repeated name gets ``_2``, ``_3``, ...

    Building a tree takes at most a third of the time limit. If it rests on unproven distances, or
    if the circles were cut in a hurry, wider limits might give another. The bound is then 0; pass
    the tree in again to get one.

    Besides the limits, ``stats["stopped_by"]`` may be ``"work limit"`` if a median was too hard to
    prove, ``"precision"`` if the costs differ too much in size, or ``"annealing"`` under DCJ, whose
    nodes are not proven medians. ``local_optimum`` is false in these cases.

    The cost does not depend on any name or order, or on where a circle starts. The exceptions are a
    run that reaches a limit, and the genes' names in a large set so symmetric that a fixed amount
    of work cannot tell its genes apart.

    Examples
    --------
    >>> genomes = {"a": "1 -2 3 4", "b": "1 2 -3 4", "c": "1 2 3 -4"}
    >>> result = reconstruct_ancestors("((a,b)ab,c);", genomes, "reversal")
    >>> result.cost, result.optimal
    (3, True)
    >>> print((result.tree & "ab").genome)
    1 2 3 4
    """
    with Budget(time_limit, memory_limit, progress) as budget:
        doubled = _names("doubled", doubled)
        given = make_genome_set(genomes, model, options, has_doubling=bool(doubled))
        choices = Choices.checked(given, outgroup, keep_root, starts, seed, support, prune, prove)
        choices = choices.with_karyotypes(given, doubled, reference, profile)
        return budget.finish(reconstruct(tree, given, choices, budget, n_jobs, executor))


@dataclass(frozen=True)
class Choices:
    """Where to root, how to start, and the nodes that the caller named."""

    outgroup: tuple[str, ...]
    keep_root: bool
    starts: Starts
    prune: bool
    doubled: tuple[str, ...] = ()
    reference: str | None = None
    profile: tuple[str, ...] = ()

    @classmethod
    def checked(
        cls,
        given: GenomeSet[Any],
        outgroup: object,
        keep_root: object,
        starts: object,
        seed: object,
        support: object,
        prune: object,
        prove: object,
    ) -> "Choices":
        if len(given.genomes) < 2:
            raise InputError(f"ancestors need two or more genomes, not only {given.names[0]}")
        if not given.model.default_starts and (starts, seed) != (None, None):
            owners = " or ".join(model.adjective for model in all_models() if model.default_starts)
            raise InputError(
                option("starts") + " and " + option("seed") + f" apply only to the {owners} model"
            )
        outgroup = _names("outgroup", outgroup)
        if outgroup and keep_root:
            raise InputError("give an outgroup or keep the root, not both")
        keep = check_flag("keep_root", keep_root)
        number = given.model.default_starts
        if starts is not None:
            number = check_integer("starts", starts, least=1)
        first = 0 if seed is None else check_integer("seed", seed)
        begin = Starts(number, first, check_flag("support", support), check_flag("prove", prove))
        return cls(outgroup, keep, begin, check_flag("prune", prune))

    def with_karyotypes(
        self, given: GenomeSet[Any], doubled: object, reference: object, profile: object
    ) -> "Choices":
        if not isinstance(reference, str | None):
            raise TypeError(f"reference must be a genome's name, not {brief(reference)}")
        doubled, profile = _names("doubled", doubled), _names("profile", profile)
        if (doubled or profile) and not given.model.kind.takes_chromosomes:
            asked = option("doubled" if doubled else "profile")
            able = next(model for model in all_models() if model.kind.takes_chromosomes)
            raise InputError(asked + " applies only with " + option("model", able.name))
        return replace(self, doubled=doubled, reference=reference, profile=profile)


def _names(argument: str, given: object) -> tuple[str, ...]:
    names = [given] if isinstance(given, str) else [] if given is None else given
    if not isinstance(names, Iterable):
        raise TypeError(f"{argument} must be a name or a list of names, not {brief(given)}")
    return tuple(map(str, names))


def reconstruct(
    tree: TreeLike,
    given: GenomeSet[Any],
    choices: Choices,
    budget: Budget,
    n_jobs: int,
    executor: Executor | None,
) -> AncestorsResult:
    """Solve and check under a budget that the caller has entered, and will finish."""
    given = given.model.prepare_tree(given)
    winding_up = _SECONDS_TO_WIND_UP * sum(map(len, given.genomes)) - _GRACE_SECONDS
    search = budget.part(max(0.0, budget.remaining - max(0.0, winding_up)))
    search.progress = budget.progress
    contents, stats, settled = Contents(given, search), dict[str, Any](), True
    method = None
    with search:
        if tree is None:
            if choices.prune:
                warn("there is no tree to prune, so one is built from the genomes")
            outgroup = _found(choices.outgroup, _with_all_names(given))
            disguised = contents.aliases({}, outgroup=outgroup).disguised(given)
            root, method, proven = start_tree(disguised, outgroup, search, n_jobs, executor)
            stats["distances_proven"], settled = proven, proven or len(given.names) == 2
        else:
            root = as_clade(tree)
        named = _with_all_names(given)
        matched, spare = _matched(root, named, choices.prune)
        root, rooting = _rooted(root, named, matched, spare, choices, partial(_ranks, contents))
        settled &= not (contents.hurried and rooting.startswith("midpoint"))
        finder = NodeFinder(root, matched, named)
        doubled, profiled = finder.doubled(choices.doubled), finder.profiled(choices.profile)
        reference = choices.reference
        if reference is not None:
            reference = finder.leaf(reference, "reference").name
        for clade in doubled:
            clade.doubled = True
        if doubled:
            _warn_of_other_polyploids(named, _below(doubled, matched))
        aliases = contents.aliases({leaf: matched[leaf.name] for leaf in root.leaves()}, root)
        order = standard_order(root, _leaf_ranks(aliases, matched))
        places = {clade: place for place, clade in enumerate(order)}
        shape = Shape([-1 if clade.parent is None else places[clade.parent] for clade in places])
        names = {places[leaf]: matched[leaf.name] for leaf in root.leaves()}
        starts = choices.starts._replace(
            doubled=tuple(sorted(map(places.__getitem__, doubled))),
            profile=tuple(sorted(map(places.__getitem__, profiled))),
        )
        with Workers(search, n_jobs, executor) as workers:
            labelled = _label(shape, names, given, aliases, starts, workers)
    if not settled:
        # With more time another tree or root might win, so a hurried one proves nothing.
        labelled = replace(labelled, bound=0, converged=False)

    number = given.model.cost_type
    cost = number(math.fsum(labelled.costs))
    optimal = labelled.bound >= cost
    stats |= {**labelled.stats, "seconds": budget.elapsed}
    if not optimal:
        ending = "work limit" if labelled.capped else "local optimum"
        ending = "annealing" if labelled.annealed else ending
        stats["stopped_by"] = ending if labelled.converged else search.stopped_by
        if choices.starts.prove and labelled.converged:
            stats["proof_exhausted"] = True
    if choices.starts.support and labelled.support is None:
        stats["support_cut_short"] = True
    settings = given.model.settings(given)
    if spare:
        stats["pruned_leaves"] = spare
        settings += (("Leaves pruned", listing(spare, 50)),)
    if choices.starts.number:
        settings += (
            ("Random starts", str(choices.starts.number)),
            ("Seed", str(choices.starts.seed)),
        )
    return AncestorsResult(
        nodes=_nodes(root, places, labelled, given, matched),
        cost=cost,
        bound=min(number(labelled.bound), cost),
        optimal=optimal,
        local_optimum=optimal or stats["stopped_by"] == "local optimum",
        start_cost=number(labelled.start_cost),
        model=given.model.name,
        signed=given.signed,
        circular=given.circular,
        tree_built=tree is None,
        rooting=rooting,
        dropped_genes=given.dropped_genes,
        resolutions=given.resolutions,
        stats=Stats(stats),
        _settings=settings,
        tree_method=method,
        doubled=tuple(clade.name for clade in doubled),
        reference=reference,
        as_read=tuple(
            altered(given.as_read[name], name=leaf)
            for leaf, name in matched.items()
            if name in given.as_read
        ),
        profiles={
            clade.name: {
                int(count): number(own)
                for count, own in sorted(labelled.profiles.get(places[clade], {}).items())
            }
            for clade in profiled
        },
    )


def doubled_genomes(tree: TreeLike, genomes: Sequence[Genome], choices: Choices) -> list[str]:
    """The genomes below each doubled node, which must be known before blocks are made of them."""
    if tree is None:
        index = NameIndex(genomes)
        if inner := [name for name in choices.doubled if not index.candidates(name)]:
            raise InputError(
                f"{brief(inner[0])} is no genome, and blocks come before any tree is built; give "
                + option("tree", Placeholder("FILE"))
                + " to place the doubling"
            )
        return list(dict.fromkeys(_found(choices.doubled, genomes, "doubled")))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)  # The reconstruction gives the same warnings.
        root = as_clade(tree)
        matched, spare = _matched(root, genomes, choices.prune)
        root, _ = _rooted(root, genomes, matched, spare, choices, lambda root, matched: {})
    return _below(NodeFinder(root, matched, genomes).doubled(choices.doubled), matched)


def _below(clades: Iterable[Clade], matched: Mapping[str, str]) -> list[str]:
    return [matched[leaf.name] for clade in clades for leaf in clade.leaves()]


def _warn_of_other_polyploids(genomes: Sequence[Genome], doubled: Sequence[str]) -> None:
    study = Study(genomes)
    if names := [name for name in study.named(polyploids(study)) if name not in doubled]:
        warn(
            f"{subject(names, 'looks', 'look')} polyploid outside the doubled branches, so the "
            "second copies count as insertions; check the root and the nodes of "
            + option("doubled")
        )


def _with_all_names(given: GenomeSet[Any]) -> list[Genome]:
    return [
        altered(genome, name=name, other_names=given.other_names.get(name, ()))
        for name, genome in zip(given.names, given.genomes, strict=True)
    ]


def _found(
    names: Iterable[str], genomes: Sequence[Genome], asked_by: str = "outgroup"
) -> list[str]:
    index = NameIndex(genomes)
    return [genomes[index.find(name, asked_by)].name or "" for name in names]


def _matched(
    root: Clade, genomes: Sequence[Genome], prune: bool
) -> tuple[dict[str, str], list[str]]:
    """The name of the genome at each leaf that has one, and the other leaves."""
    leaves = [leaf.name for leaf in root.leaves()]
    matched = match_leaves(leaves, genomes, prune=prune)
    if spare := [leaf for leaf in leaves if leaf not in matched]:
        warn(f"pruned {len(spare)} of {len(leaves)} leaves, for lack of a genome: {listing(spare)}")
    return matched, spare


def _rooted(
    root: Clade,
    genomes: Sequence[Genome],
    matched: dict[str, str],
    spare: list[str],
    choices: Choices,
    rank_leaves: Callable[[Clade, dict[str, str]], Mapping[str, int]],
) -> tuple[Clade, str]:
    """The spare leaves are pruned last, since they are often what places the study's root."""
    named = _found(choices.outgroup, [*genomes, *(Genome([], s) for s in spare)])
    outgroup = [leaf for leaf in (*matched, *spare) if matched.get(leaf, leaf) in named]
    if outgroup and spare:
        # An outgroup is still a clade if a spare leaf that was not named lies within it.
        root = pruned(root, {*matched, *outgroup})
    ranks = partial(rank_leaves, root, matched)
    rooted, rooting = choose_root(root, outgroup, keep=choices.keep_root, ranks=ranks)
    if spare:
        rooted = pruned(rooted, matched)
    name_inner_nodes(rooted)
    return rooted, rooting


def _ranks(contents: Contents, root: Clade, matched: dict[str, str]) -> dict[str, int]:
    leaves = {leaf: matched[leaf.name] for leaf in root.leaves() if leaf.name in matched}
    return _leaf_ranks(contents.aliases(leaves, root, lengths=has_lengths(root)), matched)


def _leaf_ranks(aliases: Aliases, matched: dict[str, str]) -> dict[str, int]:
    return {leaf: aliases.ranks[name] for leaf, name in matched.items()}


def _label(
    shape: Shape,
    names: dict[int, str],
    given: GenomeSet[Any],
    aliases: Aliases,
    starts: Starts,
    workers: Workers,
) -> Labelled:
    """Solve under the genes' aliases, and check under their names."""

    def leaves(own: GenomeSet[Any]) -> dict[int, Genome]:
        named = dict(zip(own.names, own.genomes, strict=True))
        return {leaf: named[names[leaf]] for leaf in shape.leaves}

    disguised = aliases.disguised(given)
    labelled = given.model.label_tree(disguised, shape, leaves(disguised), workers, starts)
    labelled = aliases.restored(labelled)
    check_labelling(shape, leaves(given), labelled, given)
    return labelled


def _nodes(
    root: Clade,
    places: dict[Clade, int],
    labelled: Labelled,
    given: GenomeSet[Any],
    matched: Mapping[str, str],
) -> tuple[Node, ...]:
    """The nodes in the caller's order."""
    genomes = dict(zip(given.names, given.genomes, strict=True))
    leaves = {leaf: altered(genomes[name], name=leaf) for leaf, name in matched.items()}

    def named(genome: Genome, name: str) -> Genome:
        own = given.model.kind.ancestor(genome, name, signed=given.signed, circular=given.circular)
        leaf = leaves.get(name)
        if leaf is None:
            return own
        # The search knows neither the names of a leaf's chromosomes nor its bases.
        return leaf if leaf == own else altered(own, resolution=leaf.resolution)

    shares = [own if own is None else tuple(map(float, own)) for own in labelled.support or ()]
    ends = [
        own if own is None else tuple((float(left), float(right)) for left, right in own)
        for own in labelled.end_support or ()
    ]
    order = {clade: place for place, clade in enumerate(root.preorder())}
    return tuple(
        Node(
            name=clade.name,
            parent=None if clade.parent is None else order[clade.parent],
            genome=named(labelled.genomes[places[clade]], clade.name),
            events=tuple(labelled.events[places[clade]]),
            cost=given.model.cost_type(labelled.costs[places[clade]]),
            length=clade.length,
            support=clade.support,
            support_label=clade.support_label,
            features=clade.features,
            shares=shares[places[clade]] if shares else None,
            end_shares=ends[places[clade]] if ends else None,
        )
        for clade in order
    )


def check_labelling(
    shape: Shape, leaves: Mapping[int, Genome], labelled: Labelled, given: GenomeSet[Any]
) -> None:
    """Raise a SolverError unless every history replays at its cost down to the given leaves."""

    def same(a: Genome, b: Genome) -> bool:
        return given.model.kind.same(a, b, signed=given.signed, circular=given.circular)

    for leaf, genome in leaves.items():
        if not same(labelled.genomes[leaf], genome):
            raise SolverError(f"the reconstruction changed the genome {genome.name}")
    for node in range(1, len(shape)):
        parent, events = labelled.genomes[shape.parents[node]], labelled.events[node]
        try:
            child = replay(parent, events, signed=given.signed or has_reverse_strand(parent))
        except InputError as error:
            raise SolverError(f"a branch's history cannot be replayed: {error}") from None
        if not same(child, labelled.genomes[node]):
            raise SolverError("a branch's history does not lead to the genome below it")
        price = given.model.price(given, parent, events)
        if not math.isclose(price, labelled.costs[node], rel_tol=1e-12):
            raise SolverError("a branch's history does not have the cost that was reported")
    cost = math.fsum(labelled.costs)
    if labelled.bound > cost * (1 + 1e-12):
        raise SolverError(f"the bound {labelled.bound} exceeds the cost {cost}")
