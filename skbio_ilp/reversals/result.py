"""The result of sorting by reversals."""

from dataclasses import dataclass, field

from ..core.arguments import listing
from ..core.display import Displayed
from ..core.events import Reversal
from ..core.genome import Genome
from ..core.stats import Stats
from ..core.words import Resolutions, blocks_scope, counted, gene_order_model, resolutions_of


@dataclass(frozen=True, repr=False)
class ReversalResult(Displayed):
    """A scenario of reversals that turns one genome into another.

    Attributes
    ----------
    a, b : Genome
        The genomes as solved: `signed` and `circular` are those of the model, and they lack the
        `dropped_genes`.
    distance : int
        The number of events.
    events : tuple of Reversal
        ``replay(a, events)`` is `b`; if circular, up to rotation and reflection.
    signed, circular : bool
        The model.
    bound : int
        No scenario is shorter than this.
    optimal : bool
        Whether `bound` equals `distance`.
    resolutions : tuple of (str, Resolution)
        The name and the resolution of each genome of synteny blocks. The proof refers to those.
    stats : mapping
        What the solve took. Its keys are for people and may change.
    dropped_genes : tuple of str
        The names that ``shared_genes=True`` left out, sorted.

    Examples
    --------
    >>> from skbio_ilp import sort_by_reversals
    >>> print(sort_by_reversals([1, -3, -2, 4]))
    1 reversal (signed, linear): proven optimal
    """

    a: Genome
    b: Genome
    distance: int
    events: tuple[Reversal, ...]
    signed: bool
    circular: bool
    bound: int
    optimal: bool
    stats: Stats = field(compare=False)
    dropped_genes: tuple[str, ...] = ()

    @property
    def resolutions(self) -> Resolutions:
        return resolutions_of(self.a, self.b)

    def __repr__(self) -> str:
        return (
            f"ReversalResult(distance={self.distance}, bound={self.bound}, "
            f"optimal={self.optimal}, signed={self.signed}, circular={self.circular})"
        )

    def __str__(self) -> str:
        model = gene_order_model(self.signed, self.circular)
        status = "proven optimal" if self.optimal else f"not proven; at least {self.bound} needed"
        dropped = f"; dropped {listing(self.dropped_genes)}" if self.dropped_genes else ""
        scope = blocks_scope(self.resolutions, "; ")
        return f"{counted(self.distance, 'reversal')} ({model}): {status}{dropped}{scope}"
