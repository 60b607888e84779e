"""The DCJ-indel distance from its definition, with nothing from the solver."""

from collections import Counter, defaultdict
from itertools import chain, combinations, compress, permutations, product
from math import ceil, perm, prod

from skbio_ilp import Chromosome, Genome


def random_genome(rng, size, families, chromosomes=3, circles=0.3):
    genes = [f"{rng.choice(['', '-'])}{family}" for family in rng.integers(1, families + 1, size)]
    return split_up(rng, genes, chromosomes, circles)


def split_up(rng, genes, chromosomes=3, circles=0.3):
    cuts = sorted(rng.integers(0, len(genes) + 1, rng.integers(chromosomes)).tolist())
    pieces = [genes[start:stop] for start, stop in zip([0, *cuts], [*cuts, None], strict=True)]
    return Genome.from_chromosomes(
        [Chromosome(piece, circular=bool(rng.random() < circles)) for piece in pieces], signed=True
    )


def adjacency_set(genome, labels=None):
    """Adjacencies and telomeres as sets of (gene, "t" or "h"). `labels` tells copies apart."""
    labels = iter(labels or [gene.lstrip("-") for gene in genome.genes])
    found = set()
    for chromosome in genome.chromosomes:
        ends = [
            (label, end)
            for gene, label in zip(chromosome.genes, labels, strict=False)
            for end in ("ht" if gene[0] == "-" else "th")
        ]
        found.update(map(frozenset, zip(ends[1::2], ends[2::2], strict=False)))
        if ends and chromosome.circular:
            found.add(frozenset((ends[0], ends[-1])))
        elif ends:
            found.update((frozenset(ends[:1]), frozenset(ends[-1:])))
    return frozenset(found)


def _neighbours(state):
    return {end: next(iter(own - {end}), None) for own in state for end in own}


def _other_end(end):
    return end[0], "h" if end[1] == "t" else "t"


def _joined(*pairs):
    return {own for pair in pairs if (own := frozenset(pair) - {None})}


def _after_dcj(state):
    cuts = [(*own, None)[:2] for own in state] + [(None, None)]
    for (p, q), (r, s) in combinations(cuts, 2):
        rest = state - _joined((p, q), (r, s))
        yield rest | _joined((p, r), (q, s))
        yield rest | _joined((p, s), (q, r))


def _after_deletion(state, genes):
    beside = _neighbours(state)
    for first in beside:
        end, run = first, set()
        while end and end[0] in genes - run:
            run.add(end[0])
            rest = {own for own in state if not any(gene in run for gene, _ in own)}
            end = beside[_other_end(end)]
            yield frozenset(rest if end == first else rest | _joined((beside[first], end)))


def _after_insertion(state, genes):
    missing = sorted(genes - {gene for own in state for gene, _ in own})
    for size in range(1, len(missing) + 1):
        for run, sides in product(permutations(missing, size), product("th", repeat=size)):
            entries = list(zip(run, sides, strict=True))
            exits = list(map(_other_end, entries))
            inner = _joined(*zip(exits, entries[1:], strict=False))
            yield state | inner | _joined((entries[0], exits[-1]))
            for left, right in [(*own, None)[:2] for own in state] + [(None, None)]:
                outer = _joined((left, entries[0]), (exits[-1], right))
                yield state - _joined((left, right)) | inner | outer


def searched_distance(a, b):
    """Breadth-first search over the operations, for genomes without duplicates."""
    in_a, in_b = ({gene.lstrip("-") for gene in own.genes} for own in (a, b))
    goal, level = adjacency_set(b), {adjacency_set(a)}
    seen, distance = set(level), 0
    while goal not in level:
        distance += 1
        level = {
            after
            for state in level
            for after in chain(
                _after_dcj(state),
                _after_deletion(state, in_a - in_b),
                _after_insertion(state, in_b - in_a),
            )
        } - seen
        seen |= level
    return distance


def formula(a, b, matching):
    """The distance under one matching, by walking the graph."""
    in_a = dict(matching)
    labels = (
        [("b", in_a[i]) if i in in_a else ("a", i) for i in range(len(a))],
        [("b", j) for j in range(len(b))],
    )
    beside = [_neighbours(adjacency_set(*own)) for own in zip((a, b), labels, strict=True)]
    shared = {("b", j) for _, j in matching}
    seen, paths, cycles = set(), defaultdict(int), 0

    def walk(side, end, across):
        while True:
            seen.add((side, end))
            if across and end[0] not in shared:
                return "ab"[side]
            if not across and beside[side][end] is None:
                return "AB"[side]
            side, end = (1 - side, end) if across else (side, beside[side][end])
            across = not across
            if (side, end) in seen:
                return None

    for side in (0, 1):
        for end in beside[side]:
            if (side, end) not in seen:
                if one := walk(side, end, True):
                    paths["".join(sorted(one + walk(side, end, False)))] += 1
                else:
                    cycles += 1
    singletons = 0
    for genome, own in zip((a, b), map(iter, labels), strict=True):
        for chromosome in genome.chromosomes:
            genes = {next(own) for _ in chromosome.genes}
            singletons += bool(chromosome.circular and genes and not genes & shared)
    maxima = max(paths["Aa"], paths["Ba"]) + max(paths["Ab"], paths["Bb"])
    return len(matching) - cycles + singletons + ceil((paths["ab"] + maxima - paths["AB"]) / 2)


def maximal_matchings(a, b):
    copies = defaultdict(lambda: ([], []))
    for side, genome in enumerate((a, b)):
        for place, gene in enumerate(genome.genes):
            copies[gene.lstrip("-")][side].append(place)
    choices = [
        [list(zip(ours, own, strict=True)) for own in permutations(theirs, len(ours))]
        if len(ours) <= len(theirs)
        else [list(zip(own, theirs, strict=True)) for own in permutations(ours, len(theirs))]
        for ours, theirs in copies.values()
    ]
    return (list(chain(*choice)) for choice in product(*choices))


def matching_count(a, b):
    ours, theirs = (Counter(gene.lstrip("-") for gene in own.genes) for own in (a, b))
    return prod(perm(max(ours[f], theirs[f]), min(ours[f], theirs[f])) for f in ours)


def readings(genome):
    """Each chromosome as the set of all ways to read it."""

    def ways(chromosome):
        genes = chromosome.genes
        turned = tuple(gene[1:] if gene[0] == "-" else "-" + gene for gene in genes[::-1])
        starts = range(len(genes) if chromosome.circular else 1)
        return frozenset(own[s:] + own[:s] for own in (genes, turned) for s in starts)

    return Counter((ways(own), own.circular) for own in genome.chromosomes if own.genes)


def fitting_kinds(before, after):
    """What a step between two genomes may be called, by what became of their chromosomes."""
    if len(before) != len(after):
        return {"deletion" if len(after) < len(before) else "insertion"}
    gone, new = readings(before) - readings(after), readings(after) - readings(before)
    change = " ".join("".join(sorted("|)"[circular] for _, circular in own)) for own in (gone, new))
    return {
        "| |": {"reversal"},
        ") )": {"reversal"},
        "|| ||": {"translocation"},
        "|| |": {"fusion"},
        "| ||": {"fission"},
        "| )": {"circularisation"},
        ") |": {"linearisation"},
        "| )|": {"excision", "fission"},
        ") ))": {"excision", "fission"},
        ")| |": {"reinsertion", "fusion"},
        ")) )": {"reinsertion", "fusion"},
    }[change]


def enumerated_distance(a, b):
    return min(formula(a, b, matching) for matching in maximal_matchings(a, b))


def pairings(ends):
    """Every way to join some of the ends in pairs."""
    if not ends:
        yield {}
        return
    first, *rest = ends
    yield from pairings(rest)
    for other in rest:
        for joins in pairings([end for end in rest if end != other]):
            yield {first: other, other: first, **joins}


def _views(genome, labels, other):
    """With the matched genes named by `labels`: all that a genome may be, beside the other."""
    names, lines, circles = iter(range(len(genome))), [], []
    for chromosome in genome.chromosomes:
        genes = [
            "-" * (gene[0] == "-") + labels.get(place, f"{labels[None]}{place}")
            for gene, place in zip(chromosome.genes, names, strict=False)
            if place in labels or not other.partial
        ]
        (circles if chromosome.circular else lines).append(genes)
    loose = [genome.partial and any("m" in gene for gene in genes) for genes in lines]
    pieces = list(compress(lines, loose))
    fixed = [Chromosome(genes, circular=True) for genes in circles]
    fixed += [Chromosome(genes) for genes, free in zip(lines, loose, strict=True) if not free]
    for joins in pairings(list(range(2 * len(pieces)))):
        left, made = set(range(len(pieces))), []
        for end in sorted(range(2 * len(pieces)), key=joins.__contains__):
            genes = []
            while end is not None and end // 2 in left:
                left.remove(end // 2)
                piece = pieces[end // 2]
                genes += [("-" + g).replace("--", "") for g in piece[::-1]] if end % 2 else piece
                end = joins.get(end ^ 1)
            made.append(Chromosome(genes, circular=end is not None))
        yield Genome.from_chromosomes([*fixed, *made], signed=True)


def partial_distance(a, b):
    """The least over all matchings, and all joins of a partial genome's pieces with a match."""
    return min(
        enumerated_distance(x, y)
        for matching in maximal_matchings(a, b)
        for x in _views(a, {None: "a"} | {i: f"m{j}" for i, j in matching}, b)
        for y in _views(b, {None: "b"} | {j: f"m{j}" for _, j in matching}, a)
    )
