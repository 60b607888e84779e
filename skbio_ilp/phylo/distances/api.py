"""Distance matrices: the public functions."""

import warnings
from collections.abc import Callable, Iterable
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any

from ...checks.content import uninformative
from ...core.advice import option
from ...core.arguments import check_flag
from ...core.errors import InputError, NotProvenError
from ...core.limits import Budget
from ...core.model import GenomeSet
from ...core.stops import stop_for
from ...io.source import warn
from ...parallel.workers import Workers
from ..distances_result import DistancesResult, describe_proofs
from ..genome_set import GenomesLike, make_genome_set
from ..models import DEFAULT_METRIC
from .jackknife import Jackknife, with_supports
from .pairs import Entry, solve_pairs

if TYPE_CHECKING:
    from skbio import DistanceMatrix


def pairwise_distances(
    genomes: GenomesLike,
    metric: str = DEFAULT_METRIC,
    *,
    jackknife: int = 0,
    seed: int | None = None,
    n_jobs: int = 1,
    executor: Executor | None = None,
    time_limit: float | None = None,
    memory_limit: float | str | None = None,
    progress: bool = False,
    **options: Any,
) -> DistancesResult:
    """Find the distance between every two genomes, each with its bound.

    Parameters
    ----------
    genomes : list of Genome, list or str, or a mapping from names to them
        A genome without a name is called by its place from 0.
    metric : {"reversal", "duploss", "dcj"}, default "reversal"
    jackknife : int, default 0
        Put supports on the result's `tree`, from so many replicates. Each keeps a random 60% of the
        gene families.
    seed : int, optional
        Of the replicates; 0 by default.
    n_jobs : int, default 1
        The number of local processes; -1 for all cores.
    executor : concurrent.futures.Executor, optional
        Where to solve the pairs, in place of `n_jobs`. It is left running.
    time_limit : float, optional
        Seconds for each pair, after which it keeps its best value and its bound.
    memory_limit : int or str, optional
        Bytes, or a size such as ``"500M"``. Local processes share it; on an executor it is for
        each pair. 4 GB by default.
    progress : bool, default False
        Show a progress bar on standard error.
    **options
        `signed` and `circular`, which by default hold if they do for any genome. For reversals
        `shared_genes`, which keeps the genes that occur once in every genome. For
        duplication-loss `dup_cost`, `loss_cost`, `inverted` and `start_gene`. For DCJ
        `shared_genes`, which keeps the families that both genomes of a pair have; each chromosome
        keeps its own topology unless `circular` is set.

    Returns
    -------
    DistancesResult

    Raises
    ------
    ChildProcessError
        If workers keep dying, or the executor is lost.

    Notes
    -----
    A script needs no ``if __name__ == "__main__"`` guard, and ``dup_cost`` may be a lambda. Signed
    reversal distances are computed in the calling process, which is quicker than sending them. So
    is everything inside a worker that may start no processes, such as one of
    ``multiprocessing.Pool``. An executor of threads works, but they share the interpreter's lock.
    The clocks of a cluster's machines need not agree.

    The tasks of a local process that dies go to a new one, until one task has seen three deaths.
    Local processes end within a second of their caller. Dask can take a minute to notice that its
    scheduler is lost.

    Ctrl-C stops the running tasks, here and on Dask's workers; on other remote executors they run
    on to their time limit. The ``result`` of `Interrupted` has the finished pairs, and an estimate
    and a bound for the others.

    Examples
    --------
    >>> result = pairwise_distances({"x": "a b c a b", "y": "a b c d"}, "duploss")
    >>> print(result)
    duploss distances (unsigned, linear): 2 genomes, 1 pair, all proven optimal
    >>> result.bounds.tolist()
    [[0.0, 2.0], [2.0, 0.0]]
    """
    given = make_genome_set(genomes, metric, options, argument="metric")
    for flag in given.model.flags:
        if flag.for_trees and options.get(flag.name):
            warn(option(flag.name) + " concerns ancestors only, and changes no distance")
    result = measure_all(
        given,
        jackknife=Jackknife.checked(given, jackknife, seed),
        n_jobs=n_jobs,
        executor=executor,
        time_limit=time_limit,
        memory_limit=memory_limit,
        progress=progress,
    )
    for doubt in uninformative(given.genomes, result.values):
        warn(doubt.message)
    return result


def distance_matrix(
    genomes: GenomesLike,
    metric: str = DEFAULT_METRIC,
    *,
    n_jobs: int = 1,
    executor: Executor | None = None,
    allow_unproven: bool = False,
    **options: Any,
) -> "DistanceMatrix":
    """The proven distances between all genomes, ready for ``nj``, ``bme`` and ``pcoa``.

    Parameters
    ----------
    genomes, metric, n_jobs, executor, **options
        Those of `pairwise_distances`; `time_limit` is for each pair.
    allow_unproven : bool, default False
        Where a limit comes before the proof, take the best value found and warn.

    Returns
    -------
    skbio.DistanceMatrix

    Raises
    ------
    NotProvenError
        If an entry is not proven. Its `result` is the `DistancesResult`, with every bound.

    Examples
    --------
    >>> matrix = distance_matrix({"a": "1 2 3", "b": "1 -3 -2", "c": "-1 -3 -2"})
    >>> float(matrix["a", "c"])
    2.0
    """
    allow_unproven = check_flag("allow_unproven", allow_unproven)
    if options.get("jackknife"):
        raise InputError(
            "a matrix has no tree for supports; pass "
            + option("jackknife", None, "pairwise_distances")
        )
    result = pairwise_distances(genomes, metric, n_jobs=n_jobs, executor=executor, **options)
    if not result.optimal:
        stop = stop_for(result.stats["stopped_by"])
        problem = f"{stop.reason}: {describe_proofs(result)}"
        if not allow_unproven:
            remedy = "pass " + option("allow_unproven", True)
            if stop.remedy:
                remedy = stop.remedy + ", or " + remedy
            raise NotProvenError(problem + "; " + remedy, result)
        advice = "pairwise_distances marks each entry and gives its bound"
        warnings.warn(f"{problem}; {advice}", RuntimeWarning, stacklevel=2)
    return result.matrix


def measure_all(
    given: GenomeSet[Any],
    *,
    n_jobs: int,
    executor: Executor | None,
    time_limit: float | None,
    memory_limit: float | str | None,
    progress: bool,
    jackknife: Jackknife | None = None,
    known: Iterable[Entry] = (),
    record: Callable[[list[Entry]], None] = lambda entries: None,
) -> DistancesResult:
    """A whole run, with `time_limit` for each pair; see `solve_pairs` for the last two."""
    Budget(time_limit)  # Refuses a bad limit even if no pair needs a search.
    with Budget(None, memory_limit, progress) as budget:
        with Workers(budget, n_jobs, executor) as workers:
            result = solve_pairs(
                given, workers, time_limit_each=time_limit, known=known, record=record
            )
            if jackknife is not None and jackknife.replicates:
                result = with_supports(result, given, jackknife, workers, time_limit)
        return budget.finish(result)
