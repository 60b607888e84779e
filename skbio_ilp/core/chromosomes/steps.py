"""The steps of a DCJ scenario, and their replay.

Chromosomes have no order, so a step names the genes beside its cuts instead of positions.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any, Literal, TypeAlias

from ..arguments import brief, check_choice
from ..errors import InputError
from ..genome import Chromosome, Genome, altered, bare, checked_chromosome, flip, joined
from .ends import TELOMERE, adjacencies, assembly, left_ends, onwards

REARRANGEMENTS = (
    "reversal",
    "translocation",
    "fission",
    "fusion",
    "excision",
    "reinsertion",
    "circularisation",
    "linearisation",
)


@dataclass(frozen=True, slots=True)
class Flank:
    """The gene on one side of a cut.

    Attributes
    ----------
    gene : str
        With its strand, as it reads from left to right across the cut.
    number : int
        Tells copies apart. It is the gene's position in the genome that the scenario starts
        from; inserted genes get the following numbers, in the order of their insertion.
    chromosome : str or None
        The name of its chromosome in that genome, or for an inserted gene in the other.
    base : int or None
        The gene's base there that is nearest to the cut, counted from 0, if the input had it.
    """

    gene: str
    number: int
    chromosome: str | None = field(default=None, compare=False, repr=False)
    base: int | None = field(default=None, compare=False, repr=False)


#: The genes to the left and to the right of a cut; None at the end of a chromosome.
Flanks: TypeAlias = tuple[Flank | None, Flank | None]


@dataclass(frozen=True, slots=True)
class Rearrangement:
    """A double cut and join.

    Attributes
    ----------
    kind : str
        ``"reversal"``, ``"translocation"``, ``"fission"``, ``"fusion"``, ``"excision"`` of a
        circle and its ``"reinsertion"``, ``"circularisation"`` or ``"linearisation"``.
    cuts : tuple of (Flank or None, Flank or None)
        One cut or two, each with its left and right side. A reversal joins the two left sides
        and the two right sides. Any other kind joins each left side to the other cut's right.
        A single cut stays open.
    """

    kind: str
    cuts: tuple[Flanks, ...]


@dataclass(frozen=True, slots=True)
class Deletion:
    """Deletes a run of genes.

    Attributes
    ----------
    genes : tuple of str
    cuts : tuple of (Flank or None, Flank or None)
        Before and after the run. A whole circular chromosome has only the first.
    """

    kind: Literal["deletion"] = field(default="deletion", init=False, repr=False)
    genes: tuple[str, ...]
    cuts: tuple[Flanks, ...]


@dataclass(frozen=True, slots=True)
class Insertion:
    """Inserts a run of genes.

    Attributes
    ----------
    genes : tuple of str
    cuts : tuple of (Flank or None, Flank or None)
        The one cut that takes them. With None on both sides they are a new linear chromosome,
        and with no cut a new circular one.
    """

    kind: Literal["insertion"] = field(default="insertion", init=False, repr=False)
    genes: tuple[str, ...]
    cuts: tuple[Flanks, ...]


@dataclass(frozen=True, slots=True)
class Excerpt:
    """Passes from a genome to the part of it that a partial record shows. It costs nothing.

    Attributes
    ----------
    genome : Genome
        Each of its chromosomes has genes of one chromosome before, in the same order. Later steps
        number the genes by their positions here.
    """

    kind: Literal["excerpt"] = field(default="excerpt", init=False, repr=False)
    genome: Genome
    cuts: tuple[Flanks, ...] = field(default=(), init=False, repr=False)


@dataclass(frozen=True, slots=True)
class Doubling:
    """A whole-genome duplication, which gives two copies of every chromosome. It costs nothing.

    In a genome of n genes, later steps call the second copy of gene i number n + i.
    """

    kind: Literal["doubling"] = field(default="doubling", init=False, repr=False)
    cuts: tuple[Flanks, ...] = field(default=(), init=False, repr=False)


Step: TypeAlias = Rearrangement | Deletion | Insertion | Excerpt | Doubling


def step_from_json(step: Mapping[str, Any]) -> Step:
    kinds = (*REARRANGEMENTS, "deletion", "insertion", "excerpt", "doubling")
    kind = check_choice("a step's kind", step.get("kind"), kinds)
    if kind == "doubling":
        return Doubling()
    try:
        if kind == "excerpt":
            parts = step["genome"].get("chromosomes", [step["genome"]])
            chromosomes = [Chromosome(own["genes"], circular=own["circular"]) for own in parts]
            return Excerpt(Genome.from_chromosomes(chromosomes, signed=True))
        cuts = tuple((_flank(left), _flank(right)) for left, right in step["cuts"])
        if kind in REARRANGEMENTS:
            return Rearrangement(kind, cuts)
        return (Deletion if kind == "deletion" else Insertion)(tuple(step["genes"]), cuts)
    except (TypeError, ValueError, KeyError, AttributeError):
        raise InputError(f"events holds {brief(step)}, which is not a whole step") from None


def _flank(given: Mapping[str, Any] | None) -> Flank | None:
    return None if given is None else Flank(**given)


def replay_steps(genome: Genome, steps: Iterable[Step]) -> Genome:
    """Each chromosome of the outcome reads as its gene of the lowest number did."""
    state = Adjacencies(genome)
    for step in steps:
        if isinstance(step, Doubling):
            state.double()
            continue
        if isinstance(step, Excerpt):
            fits, state = _is_part(step.genome, state.genome(None)), Adjacencies(step.genome)
        else:
            fits = state.take(step)
        if not fits:
            raise InputError(f"events holds {brief(step)}, which does not fit the genome")
    return state.genome(genome.name)


def renamed_step(step: Step, name: Callable[[str], str]) -> Step:
    """A copy of the step with another name for each signed gene."""
    if isinstance(step, Doubling):
        return step
    if isinstance(step, Excerpt):
        return Excerpt(altered(step.genome, genes=tuple(map(name, step.genome.genes))))

    def renamed(flank: Flank | None) -> Flank | None:
        return flank and Flank(name(flank.gene), flank.number, flank.chromosome, flank.base)

    cuts = tuple((renamed(left), renamed(right)) for left, right in step.cuts)
    if isinstance(step, Rearrangement):
        return replace(step, cuts=cuts)
    return replace(step, genes=tuple(map(name, step.genes)), cuts=cuts)


def _is_part(part: Genome, whole: Genome) -> bool:
    # For each signed gene, its places on each chromosome; a circle is read twice.
    homes: dict[str, dict[int, list[int]]] = defaultdict(dict)
    for number, chromosome in enumerate(whole.chromosomes):
        for place, gene in enumerate(chromosome.genes * (1 + chromosome.circular)):
            homes[gene].setdefault(number, []).append(place)

    def lies_in(piece: Sequence[str], number: int) -> bool:
        place = -1
        for gene in piece:
            places = homes[gene].get(number, ())
            if (index := bisect_right(places, place)) == len(places):
                return False
            place = places[index]
        return True

    def fits(piece: Sequence[str]) -> bool:
        return any(lies_in(piece, number) for number in min(map(homes.__getitem__, piece), key=len))

    return Counter(map(bare, part.genes)) <= Counter(map(bare, whole.genes)) and all(
        fits(own.genes) or fits([flip(gene) for gene in own.genes[::-1]])
        for own in part.chromosomes
        if own.genes
    )


class Adjacencies:
    """A genome that changes. A method that takes a step says whether it fitted."""

    def __init__(self, genome: Genome) -> None:
        self.genes, lefts = list(genome.genes), left_ends(genome.genes)
        self.entries: list[int] = lefts.tolist()  # Of each gene, as it was first written.
        self.beside: list[int] = adjacencies(genome, lefts).tolist()
        self.deleted: set[int] = set()

    def genome(self, name: str | None) -> Genome:
        entries = [end for end in self.entries if end >> 1 not in self.deleted]
        chromosomes = (
            checked_chromosome(self._read(ends), None, circular)
            for ends, circular in assembly(self.beside, entries)
        )
        return joined(chromosomes, name, signed=True)

    def _read(self, ends: list[int]) -> list[str]:
        genes, lefts = self.genes, self.entries
        return [genes[e >> 1] if lefts[e >> 1] == e else flip(genes[e >> 1]) for e in ends]

    def double(self) -> None:
        size = len(self.genes)
        self.genes *= 2
        self.entries += [end + 2 * size for end in self.entries]
        self.beside += [end if end == TELOMERE else end + 2 * size for end in self.beside]
        self.deleted |= {number + size for number in self.deleted}

    def take(self, step: Rearrangement | Deletion | Insertion) -> bool:
        cuts = [(self._end(left, True), self._end(right, False)) for left, right in step.cuts]
        ends = [end for cut in cuts for end in cut if end is not None]
        genes = [end for end in ends if end != TELOMERE]
        if len(ends) < 2 * len(cuts) or len(set(genes)) < len(genes):
            return False
        if any(end != TELOMERE and self.beside[end] != ends[i ^ 1] for i, end in enumerate(ends)):
            return False
        if isinstance(step, Insertion):
            return len(cuts) <= 1 and self._insert(step.genes, ends)
        if not 1 <= len(cuts) <= 2:
            return False
        if isinstance(step, Deletion):
            return self._delete(step.genes, ends)
        left, right, other_left, other_right = [*ends, TELOMERE, TELOMERE][:4]
        if step.kind == "reversal":
            other_left, other_right = other_right, other_left
        self._join(left, other_right)
        self._join(other_left, right)
        return step.kind in REARRANGEMENTS

    def _end(self, flank: Flank | None, on_left: bool) -> int | None:
        """The end that faces the cut; None if there is no such gene."""
        if flank is None:
            return TELOMERE
        number = flank.number
        if type(number) is not int or not 0 <= number < len(self.genes) or number in self.deleted:
            return None
        if bare(self.genes[number]) != bare(flank.gene):
            return None
        return 2 * number + (on_left != (flank.gene[0] == "-"))

    def _join(self, one: int, other: int) -> None:
        if one != TELOMERE:
            self.beside[one] = other
        if other != TELOMERE:
            self.beside[other] = one

    def _insert(self, genes: tuple[str, ...], cut: list[int]) -> bool:
        if not genes:
            return False
        self.entries += [2 * n + (gene[0] == "-") for n, gene in enumerate(genes, len(self.genes))]
        self.genes += genes
        self.beside += [TELOMERE] * (2 * len(genes))
        run = self.entries[-len(genes) :]
        for before, after in pairwise(run):
            self._join(before ^ 1, after)
        left, right = cut or (run[-1] ^ 1, run[0])
        self._join(left, run[0])
        self._join(run[-1] ^ 1, right)
        return True

    def _delete(self, genes: tuple[str, ...], ends: list[int]) -> bool:
        first, last = ends[1], ends[2] if len(ends) > 2 else ends[0]
        run = [end for _, end in zip(genes, onwards(self.beside, first), strict=False)]
        if not run or run[-1] ^ 1 != last or tuple(self._read(run)) != genes:
            return False
        self.deleted.update(end >> 1 for end in run)
        self._join(ends[0], ends[-1])
        return True
