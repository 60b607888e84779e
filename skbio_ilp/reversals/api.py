"""Sorting by reversals: the public functions."""

from ..checks.review import warn_of_misreads
from ..core.arguments import check_flag, check_optional_flag
from ..core.errors import Interrupted, NotProvenError
from ..core.genome import Genome, GenomeLike, as_one_chromosome
from ..core.limits import Budget
from ..core.stops import stop_for
from ._signed import signed_distance
from .content import keep_shared_genes
from .encoding import in_model, relative_order, sorted_genome
from .result import ReversalResult
from .solve import sort_genomes


def sort_by_reversals(
    a: GenomeLike,
    b: "GenomeLike | None" = None,
    *,
    signed: bool | None = None,
    circular: bool | None = None,
    shared_genes: bool = False,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    progress: bool = False,
) -> ReversalResult:
    """Find a shortest series of reversals that turns one gene order into another.

    Parameters
    ----------
    a : Genome, list or str
    b : Genome, list or str, optional
        The same genes as `a`, once each. By default the sorted order 1..n.
    signed : bool, optional
        Whether strands count. By default, whether either genome is signed.
    circular : bool, optional
        Whether rotations and reflections are the same order. By default, whether either genome
        is circular.
    shared_genes : bool, default False
        Keep only the genes that occur exactly once in both genomes. The result names the others
        in `dropped_genes`, and its events apply to its own `a`, which lacks them.
    time_limit : float, optional
        Seconds after which the best scenario so far is returned, with a valid bound.
    memory_limit : int or str, optional
        Bytes, or a size such as ``"500M"``, for the search; it ends the search likewise.
    progress : bool, default False
        Show the distance and the bound on standard error.

    Returns
    -------
    ReversalResult

    Raises
    ------
    ValueError
        If a gene is missing or repeated; with `shared_genes`, if no gene is left.

    Examples
    --------
    >>> result = sort_by_reversals([3, 4, 1, 2])
    >>> result.distance, result.optimal
    (2, True)
    >>> sort_by_reversals("cox1 -cob -nad6", "cox1 nad6 cob").events
    (Reversal(start=1, stop=3),)
    >>> print(sort_by_reversals("x -z -y t t", "x y z t u", shared_genes=True))
    1 reversal (signed, linear): proven optimal; dropped t, u
    """
    with Budget(time_limit, memory_limit, progress) as budget:
        source, target, dropped = _parse_pair(a, b, signed, circular, shared_genes)
        return budget.finish(sort_genomes(source, target, budget, dropped))


def reversal_distance(
    a: GenomeLike,
    b: "GenomeLike | None" = None,
    *,
    signed: bool | None = None,
    circular: bool | None = None,
    shared_genes: bool = False,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    progress: bool = False,
) -> int:
    """Count the fewest reversals that turn one gene order into another.

    Signed genomes take near-linear time.

    Parameters
    ----------
    a, b, signed, circular, shared_genes, time_limit, memory_limit, progress
        As for `sort_by_reversals`.

    Returns
    -------
    int

    Raises
    ------
    NotProvenError
        If a limit came before the proof. Its `result` has the best scenario and the bound.

    Examples
    --------
    >>> reversal_distance([3, 4, 1, 2]), reversal_distance([3, 4, 1, 2], signed=True)
    (2, 3)
    """
    with Budget(time_limit, memory_limit, progress) as budget:
        source, target, dropped = _parse_pair(a, b, signed, circular, shared_genes)
        if source.signed:
            distance = signed_distance(relative_order(source, target, circular=source.circular))
            if budget.interrupted:
                raise Interrupted
            return distance
        result = budget.finish(sort_genomes(source, target, budget, dropped))
    if not result.optimal:
        stop = stop_for(result.stats["stopped_by"])
        raise NotProvenError(
            stop.reason
            + f" with the reversal distance between {result.bound} and {result.distance}; "
            + stop.remedy
            + ", or use sort_by_reversals",
            result,
        )
    return result.distance


def _parse_pair(
    a: GenomeLike,
    b: "GenomeLike | None",
    signed: bool | None,
    circular: bool | None,
    shared_genes: bool,
) -> tuple[Genome, Genome, tuple[str, ...]]:
    """The two genomes as the model sees them, and the genes dropped."""
    source = as_one_chromosome(a, "a")
    target = sorted_genome(source) if b is None else as_one_chromosome(b, "b")
    warn_of_misreads(source, target)
    signed = check_optional_flag("signed", signed)
    circular = check_optional_flag("circular", circular)
    if signed is None:
        signed = source.signed or target.signed
    if circular is None:
        circular = source.circular or target.circular
    dropped: tuple[str, ...] = ()
    if check_flag("shared_genes", shared_genes):
        (source, target), dropped = keep_shared_genes([source, target])
    return (
        in_model(source, signed=signed, circular=circular),
        in_model(target, signed=signed, circular=circular),
        dropped,
    )
