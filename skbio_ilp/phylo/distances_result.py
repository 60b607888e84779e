"""The distances between all pairs of genomes."""

from dataclasses import dataclass, field, fields
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ..core.display import Displayed, Settings
from ..core.stats import Stats
from ..core.words import Resolutions, blocks_scope, counted, gene_order_model

if TYPE_CHECKING:
    from skbio import DistanceMatrix, TreeNode


@dataclass(frozen=True, repr=False, eq=False)
class DistancesResult(Displayed):
    """The distances between all pairs of genomes, and which of them are proven.

    Attributes
    ----------
    metric : str
        ``"reversal"``, ``"duploss"`` or ``"dcj"``.
    names : tuple of str
        Of the rows and columns, in the order given.
    values : ndarray
        The least cost found for each pair. Square and read-only, like `bounds` and `proven`.
    bounds : ndarray
        No pair's distance is less than its bound.
    proven : ndarray of bool
        Where the bound meets the value.
    optimal : bool
        Whether every entry is proven.
    matrix : skbio.DistanceMatrix
        The values, proven or not.
    tree : skbio.TreeNode
        The unrooted neighbour-joining tree. After a jackknife, its inner nodes have a `support`.
    replicates : int
        The number of jackknife replicates that were finished.
    supports : tuple of (tuple of str, int)
        For each inner branch of the tree, the genomes on one side, and the percentage of the
        replicates whose trees have that branch, rounded down.
    signed, circular : bool
        The model. Whole genomes are `circular` only if all their chromosomes are.
    dropped_genes : tuple of str
        The names that ``shared_genes=True`` left out, sorted. Empty under DCJ, where each pair
        leaves out its own.
    resolutions : tuple of (str, Resolution)
        The name and the resolution of each genome of synteny blocks. The proof refers to those.
    stats : mapping
        What the run took. Its keys are for people and may change.
    """

    metric: str
    names: tuple[str, ...]
    values: NDArray[np.float64]
    bounds: NDArray[np.float64]
    signed: bool
    circular: bool
    dropped_genes: tuple[str, ...]
    stats: Stats = field(compare=False)
    _settings: Settings = field(default=(), compare=False)
    _sizes: tuple[int, ...] = field(default=(), compare=False)
    # These hold the model in words, and the numbers of each whole genome's linear and circular
    # chromosomes. Stored results may lack them.
    _whole_model: str = field(default="", compare=False)
    _chromosomes: tuple[tuple[int, int], ...] = field(default=(), compare=False)
    resolutions: Resolutions = field(default=(), compare=False)
    replicates: int = field(default=0, compare=False)
    supports: tuple[tuple[tuple[str, ...], int], ...] = field(default=(), compare=False)

    def __post_init__(self) -> None:
        self.values.flags.writeable = self.bounds.flags.writeable = False

    @property
    def proven(self) -> NDArray[np.bool_]:
        proven = self.bounds >= self.values
        proven.flags.writeable = False
        return proven

    @property
    def optimal(self) -> bool:
        return bool(self.proven.all())

    @property
    def matrix(self) -> "DistanceMatrix":
        from skbio import DistanceMatrix

        return DistanceMatrix(self.values.copy(), self.names)

    @property
    def tree(self) -> "TreeNode":
        from .trees.joining import neighbour_joining, splits_of

        tree = neighbour_joining(self.matrix)
        if supports := dict(self.supports):
            for node, split in splits_of(tree).items():
                node.support = supports[split]
        return tree

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, item.name) for item in fields(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DistancesResult) and all(
            np.array_equal(getattr(self, item.name), getattr(other, item.name))
            for item in fields(self)
            if item.compare
        )

    def __repr__(self) -> str:
        return (
            f"DistancesResult(metric={self.metric!r}, genomes={len(self.names)}, "
            f"optimal={self.optimal})"
        )

    def __str__(self) -> str:
        scope = blocks_scope(self.resolutions, "; ")
        return f"{self.metric} distances ({describe_model(self)}): {describe_proofs(self)}{scope}"


def describe_model(result: DistancesResult) -> str:
    return result._whole_model or gene_order_model(result.signed, result.circular)


def describe_proofs(result: DistancesResult) -> str:
    """Such as ``3 genomes, 3 pairs, all proven optimal``."""
    count = len(result.names)
    pairs = count * (count - 1) // 2
    sizes = f"{counted(count, 'genome')}, {counted(pairs, 'pair')}"
    if result.optimal:
        return f"{sizes}, all proven optimal"
    gaps = result.values - result.bounds
    a, b = np.unravel_index(gaps.argmax(), gaps.shape)
    return (
        f"{sizes}, {np.count_nonzero(~result.proven) // 2} not proven (widest gap: "
        f"{result.names[a]} to {result.names[b]} is between {result.bounds[a, b]:.10g} and "
        f"{result.values[a, b]:.10g})"
    )
