"""The DCJ-indel distance: the public functions."""

from ..checks.review import warn_of_misreads
from ..checks.unread import warn_of_unread
from ..core.arguments import check_flag
from ..core.errors import NotProvenError
from ..core.genome import Genome, GenomeLike, as_genome
from ..core.limits import Budget
from ..core.stops import stop_for
from .content import compared
from .result import DcjResult
from .solve import match_genomes, sort_genomes, with_scenario


def sort_by_dcj(
    a: GenomeLike,
    b: GenomeLike,
    *,
    shared_genes: bool = False,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    progress: bool = False,
) -> DcjResult:
    """Find the fewest rearrangements and indels that turn one whole genome into another.

    Genes of one name are a family. As many copies as possible are matched, and the others are
    deleted or inserted in runs. A gene without a sign lies on the forward strand.

    Parameters
    ----------
    a, b : Genome, list or str
        With any number of linear and circular chromosomes. A `Genome` that is `partial` is
        compared on the genes that it has, and its ends are not taken for telomeres: the distance
        is the least over the copies that it may show and the ways to join its pieces.
    shared_genes : bool, default False
        Keep only the families that both genomes have, with all their copies. The result names
        the others in `dropped_genes`, and its events apply to its own `a`, which lacks them.
    time_limit : float, optional
        Seconds after which the best scenario so far is returned, with a valid bound.
    memory_limit : int or str, optional
        Bytes, or a size such as ``"500M"``, for the search; it ends the search likewise.
    progress : bool, default False
        Show the distance and the bound on standard error.

    Returns
    -------
    DcjResult

    Examples
    --------
    >>> result = sort_by_dcj("a b c x | d e |", "a -b c d e |")
    >>> print(result)
    DCJ distance 3 (2 rearrangements, 1 indel): proven optimal
    >>> sorted(event.kind for event in result.events)
    ['deletion', 'fusion', 'reversal']
    """
    with Budget(time_limit, memory_limit, progress) as budget:
        source, target, dropped = _parse_pair(a, b, shared_genes)
        return budget.finish(sort_genomes(source, target, budget, dropped))


def dcj_distance(
    a: GenomeLike,
    b: GenomeLike,
    *,
    shared_genes: bool = False,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    progress: bool = False,
) -> int:
    """Count the fewest rearrangements and indels that turn one whole genome into another.

    Genomes without duplicates take linear time.

    Parameters
    ----------
    a, b, shared_genes, time_limit, memory_limit, progress
        As for `sort_by_dcj`.

    Returns
    -------
    int

    Raises
    ------
    NotProvenError
        If a limit came before the proof. Its `result` has the best scenario and the bound.

    Examples
    --------
    >>> dcj_distance("1 2 2 2 |", "2 2 |"), dcj_distance("1 2 3 )", "1 | 2 3 |")
    (1, 2)
    """
    with Budget(time_limit, memory_limit, progress) as budget:
        source, target, dropped = _parse_pair(a, b, shared_genes)
        matched = match_genomes(source, target, budget)
        if matched.bound == matched.distance and not budget.interrupted:
            return matched.distance
        cause = matched.stopped_by(budget)
        result = budget.finish(with_scenario(source, target, matched, budget, dropped, cause))
    stop = stop_for(cause)
    remedy = stop.remedy + ", or use sort_by_dcj" if stop.remedy else "use sort_by_dcj"
    raise NotProvenError(
        stop.reason
        + f" with the DCJ distance between {result.bound} and {result.distance}; "
        + remedy,
        result,
    )


def _parse_pair(
    a: GenomeLike, b: GenomeLike, shared_genes: bool
) -> tuple[Genome, Genome, tuple[str, ...]]:
    shared_genes = check_flag("shared_genes", shared_genes)
    pair = as_genome(a, "a"), as_genome(b, "b")
    warn_of_unread(pair)
    warn_of_misreads(*pair)
    return compared(*pair, shared_genes=shared_genes)
