"""The result of sorting by DCJs and indels."""

from dataclasses import dataclass, field

from ..core.chromosomes.steps import Step
from ..core.display import Displayed
from ..core.genome import Genome
from ..core.stats import Stats
from ..core.words import Resolutions, blocks_scope, counted, partial_words, resolutions_of


@dataclass(frozen=True, repr=False)
class DcjResult(Displayed):
    """A scenario of rearrangements and indels that turns one genome into another.

    Attributes
    ----------
    a, b : Genome
        The genomes as solved, which lack the `dropped_genes`. Beside a partial genome the other
        also lacks its surplus copies, and the partial one has its loose ends joined.
    distance : int
        The number of events.
    matching : tuple of (int, int)
        The positions in ``a.genes`` and ``b.genes`` of the copies that are taken for one gene.
    events : tuple of Rearrangement, Deletion and Insertion
        ``replay(a, events)`` is `b`, up to the order, direction and rotation of its chromosomes.
    rearrangements, indels : int
        The events of each sort. An equally short scenario may split them differently.
    bound : int
        No scenario is shorter than this.
    optimal : bool
        Whether `bound` equals `distance`.
    resolutions : tuple of (str, Resolution)
        The name and the resolution of each genome of synteny blocks. The proof refers to those.
    stats : mapping
        What the solve took. Its keys are for people and may change.
    dropped_genes : tuple of str
        The families that ``shared_genes=True`` or a partial genome left out, sorted.
    """

    a: Genome
    b: Genome
    distance: int
    matching: tuple[tuple[int, int], ...]
    events: tuple[Step, ...]
    rearrangements: int
    indels: int
    bound: int
    optimal: bool
    stats: Stats = field(compare=False)
    dropped_genes: tuple[str, ...] = ()

    @property
    def resolutions(self) -> Resolutions:
        return resolutions_of(self.a, self.b)

    def __repr__(self) -> str:
        return f"DcjResult(distance={self.distance}, bound={self.bound}, optimal={self.optimal})"

    def __str__(self) -> str:
        split = f"{counted(self.rearrangements, 'rearrangement')}, {counted(self.indels, 'indel')}"
        status = "proven optimal" if self.optimal else f"not proven; at least {self.bound} needed"
        families = counted(len(self.dropped_genes), "family", "families")
        dropped = f"; dropped {families}" if self.dropped_genes else ""
        partial = "".join(f"; {words}" for words in partial_words([self.a, self.b]))
        scope = blocks_scope(self.resolutions, "; ")
        return f"DCJ distance {self.distance} ({split}): {status}{dropped}{partial}{scope}"
