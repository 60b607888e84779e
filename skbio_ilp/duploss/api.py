"""Duplication-loss alignment: the public functions."""

from numbers import Integral
from typing import Any

from ..checks.review import warn_of_misreads
from ..core.advice import option
from ..core.arguments import brief, check_flag, check_optional_flag
from ..core.errors import InputError, NotProvenError
from ..core.genome import Genome, GenomeLike, altered, as_one_chromosome, checked_genome
from ..core.limits import Budget
from ..core.stats import Stats
from ..core.stops import stop_for
from .ablation import Ablation
from .circular.linearising import choose_openings
from .costs import Costs, DupCost
from .history import check_histories, reconstruct
from .pair.candidates import encode
from .pair.optimum import solve
from .result import DuplossResult, cost_settings

__all__ = ["duploss_align", "duploss_distance"]

# This much time is kept back to write out and check the histories.
_SECONDS_PER_GENE = 5e-6


def duploss_align(
    a: GenomeLike,
    b: GenomeLike,
    *,
    dup_cost: DupCost = 1,
    loss_cost: float = 1,
    inverted: bool = False,
    circular: bool | None = None,
    start_gene: str | int | None = None,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    progress: bool = False,
) -> DuplossResult:
    """Find the ancestor that explains two gene orders by the cheapest duplications and losses.

    Parameters
    ----------
    a, b : Genome, list or str
        Genes may repeat; ``-x`` differs from ``x``.
    dup_cost : float or callable, default 1
        The cost of copying a stretch of genes, or a function of its length. Not negative;
        infinity forbids the copy.
    loss_cost : float, default 1
        The cost of losing one gene.
    inverted : bool, default False
        Whether a copy may also be inserted reversed, with its signs flipped.
    circular : bool, optional
        Whether the genomes are circles; by default, whether they say so. Circles are cut and then
        aligned as linear orders, and the cost and its proof refer to that cut. Rotating,
        reflecting or swapping the inputs, or renaming genes, does not change the optimum.
    start_gene : str or int, optional
        The gene that both circles are read from. Without it, and among its copies, the cut is
        chosen by a lower bound on the cost.
    time_limit : float, optional
        Seconds after which the best answer so far is returned, with its bound.
    memory_limit : float or str, optional
        Bytes, or a size such as ``"500M"``, that end the search in the same way. 4 GB by default.
    progress : bool, default False
        Whether to show the cost and the bound on standard error.

    Returns
    -------
    DuplossResult

    Notes
    -----
    The optimum is over visible histories, in which no later event changes the origin or the
    target of a duplication (Canzar and Andreotti, arXiv:1208.2698).

    A cost function is called at most once for each length, and an exception in it reaches the
    caller unchanged.

    Costs are compared exactly if they are multiples of one unit, if some are huge beside the others
    (``loss_cost=1e9``), or if they are nearly equal (1 and 1.0000001). Costs that agree to 15
    digits are equal. With other costs, such as square roots, totals that agree to about 12 digits
    are a tie, as are totals within about 2e-9 of the largest cost once SCIP is needed. If two costs
    differ by as little as such a tie, the result is unproven and ``stats["stopped_by"]`` is
    ``"precision"``.

    Examples
    --------
    >>> result = duploss_align("a b c a b", "a b c d")
    >>> result.cost, result.optimal
    (2.0, True)
    >>> print(result.ancestor)
    a b c d
    >>> result.events_a
    (Loss(start=3, stop=4), Duplication(start=0, stop=2, to=3, inverted=False))
    >>> duploss_align("a b c d", "c d a b", circular=True).cost
    0.0
    """
    with Budget(time_limit, memory_limit, progress) as budget:
        first, second = as_one_chromosome(a, "a"), as_one_chromosome(b, "b")
        warn_of_misreads(first, second)
        circular = _is_circular(first, second, check_optional_flag("circular", circular))
        result = align_within(
            first,
            second,
            Costs(dup_cost, loss_cost),
            budget,
            inverted=check_flag("inverted", inverted),
            circular=circular,
            start_gene=check_start_gene(start_gene, circular),
        )
        return budget.finish(result)


def check_start_gene(gene: object, circular: bool) -> str | None:
    if gene is None:
        return None
    if isinstance(gene, bool) or not isinstance(gene, str | Integral):
        raise TypeError(f"start_gene must be a gene's name or number, not {brief(gene)}")
    start_gene = as_one_chromosome([str(gene)], "start_gene").genes[0]
    if not circular:
        raise InputError(
            f"the start gene {brief(start_gene)} cuts circles, but the genomes are read as linear; "
            "pass " + option("circular", True)
        )
    return start_gene


def _is_circular(a: Genome, b: Genome, circular: bool | None) -> bool:
    return (a.circular or b.circular) if circular is None else circular


def duploss_distance(a: GenomeLike, b: GenomeLike, **options: Any) -> float:
    """The proven least cost of a duplication-loss alignment.

    Parameters
    ----------
    a, b : Genome, list or str
    **options
        Those of `duploss_align`.

    Returns
    -------
    float

    Raises
    ------
    NotProvenError
        If a limit is reached first. Its ``result`` is the best answer found.

    Examples
    --------
    >>> duploss_distance("a b c -c -b", "a b c", inverted=True)
    1.0
    """
    result = duploss_align(a, b, **options)
    if not result.optimal:
        stop = stop_for(result.stats["stopped_by"])
        raise NotProvenError(
            f"{stop.reason} with the duplication-loss distance "
            f"between {result.bound:.15g} and {result.cost:.15g}",
            result,
        )
    return result.cost


def align_within(
    a: Genome,
    b: Genome,
    costs: Costs,
    budget: Budget,
    *,
    inverted: bool = False,
    circular: bool | None = None,
    start_gene: str | None = None,
    ablation: Ablation | None = None,
) -> DuplossResult:
    """Solve and check one pair under a budget that the caller has entered, and will finish."""
    started, signed = budget.elapsed, a.signed or b.signed
    circular = _is_circular(a, b, circular)
    resolutions = a.resolution, b.resolution
    a, b = (checked_genome(g.genes, g.name, circular=circular, signed=signed) for g in (a, b))
    cut_a, cut_b, settled = None, None, True
    with budget.keeping_back(_SECONDS_PER_GENE * (len(a) + len(b))) as search:
        if circular:
            cut_a, cut_b, settled = choose_openings(
                a, b, costs, search, inverted=inverted, start_gene=start_gene
            )
            a, b = cut_a.open(a), cut_b.open(b)
        genes_a, genes_b = encode(a, b)
        solution = solve(
            genes_a, genes_b, costs, search, inverted=inverted, ablation=ablation or Ablation()
        )
    a, b = altered(a, resolution=resolutions[0]), altered(b, resolution=resolutions[1])
    genes, events_a, events_b = reconstruct(a, b, solution.a, solution.b)
    ancestor = checked_genome(genes, "ancestor", circular=circular, signed=signed)
    branches = [(events_a, a), (events_b, b)]
    check_histories(ancestor, branches, solution.cost, costs, inverted=inverted)
    # If a limit cut the choice of openings short, other openings might be chosen without it, so
    # nothing is proven. Even a cost of 0 may then depend on the opening, if it is owed to free
    # copies.
    bound = solution.bound if settled else 0.0
    optimal = bound >= solution.cost and (settled or not (solution.a.copies or solution.b.copies))
    stop = {} if optimal else {"stopped_by": budget.stopped_by}
    return DuplossResult(
        a=a,
        b=b,
        cost=solution.cost,
        ancestor=ancestor,
        matches=tuple(zip(solution.a.kept, solution.b.kept, strict=True)),
        events_a=events_a,
        events_b=events_b,
        circular=circular,
        cut_a=cut_a,
        cut_b=cut_b,
        bound=bound,
        optimal=optimal,
        stats=Stats(solution.stats, seconds=budget.elapsed - started, **stop),
        _settings=cost_settings(costs, inverted, start_gene),
    )
