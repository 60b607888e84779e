import pickle
import random

import pytest

from skbio_ilp import Chromosome, Genome, InputError, InputWarning, dcj_distance, synteny_blocks
from skbio_ilp.blocks.api import parse_resolution
from skbio_ilp.core.genome import Resolution, checked_chromosome, end_bases, joined, keeping

PLAIN = list(range(1, 61))
INVERTED = [*range(1, 21), *range(40, 20, -1), *range(41, 61)]


def placed(genes, name="chr", circular=False):
    positions = [(100 * i, 100 * i + 80) for i in range(len(genes))]
    return Chromosome(genes, name, circular=circular, positions=positions)


def genome(*chromosomes, **options):
    return Genome.from_chromosomes(chromosomes, **options)


@pytest.mark.parametrize("options", [{}, {"min_bases": 500}])
def test_blocks_keep_chromosomes_bases_and_the_partial_mark(options):
    given = [genome(placed(PLAIN), name="a"), genome(placed(INVERTED, "x"), name="b", partial=True)]
    a, b = synteny_blocks(given, **options)
    assert (str(a), str(b), b.name, b.chromosomes[0].name) == ("1 2 3", "1 -2 3", "b", "x")
    assert b.positions == ((0, 1980), (2000, 3980), (4000, 5980))
    assert (a.partial, b.partial) == (False, True)
    assert synteny_blocks(given[::-1], **options) == [b, a]


def test_strays_copies_and_small_inversions_are_set_aside():
    noisy = [1, 2, 50, 3, 4, 4, 7, 6, 5, *range(8, 50), 12, *range(51, 61)]
    a, b = synteny_blocks([PLAIN, noisy])
    assert (str(a), str(b), a.positions) == ("1", "1", None)


def test_the_resolution_survives_copies():
    a, _ = synteny_blocks([PLAIN, INVERTED])
    for copy in pickle.loads(pickle.dumps(a)), keeping(a, [True, False, True]):
        assert copy.resolution == Resolution(5, "markers", 1.0)


@pytest.mark.parametrize("turn", range(0, 60, 7))
@pytest.mark.parametrize(("order", "blocks", "distance"), [(PLAIN, 1, 0), (INVERTED, 2, 1)])
def test_the_origin_of_a_circle_is_no_breakpoint(order, blocks, distance, turn):
    orders = PLAIN, order[turn:] + order[:turn]
    a, b = synteny_blocks([genome(placed(genes, circular=True)) for genes in orders])
    assert (len(b), b.circular, dcj_distance(a, b)) == (blocks, True, distance)
    assert b.resolution.coverage == 1
    assert 5900 < sum(stop - start for start, stop in b.positions) <= 6000


def noisy_study(rng):
    circular, study = rng.random() < 0.5, []
    for _ in range(rng.randint(2, 5)):
        genes = [gene for gene in range(1, 81) if rng.random() > 0.1]
        for _ in range(rng.randrange(3)):
            i, j = sorted(rng.sample(range(len(genes)), 2))
            genes[i:j] = genes[i:j][::-1]
        for _ in range(rng.randrange(4)):
            genes.insert(rng.randrange(len(genes)), rng.randint(1, 80))
        cut = rng.choice([0, 30])
        study.append([part for part in (genes[:cut], genes[cut:]) if part])
    return study, circular


@pytest.mark.filterwarnings("ignore::skbio_ilp.InputWarning")
@pytest.mark.parametrize("options", [{}, {"min_bases": 450}])
@pytest.mark.parametrize("seed", range(30))
def test_names_order_and_direction_change_no_block(seed, options):
    rng = random.Random(seed)
    study, circular = noisy_study(rng)

    def described(disguise):
        """Each block as its markers in every genome, and the distances from the first genome."""
        names = rng.sample(range(1, 99), 81) if disguise else range(81)
        order = rng.sample(range(len(study)), len(study)) if disguise else range(len(study))
        laid, given = {}, []
        for g in order:
            for c, genes in enumerate(study[g]):
                laid[g, str(c)] = genes[::-1] if disguise and rng.random() < 0.5 else genes
            own = [placed([names[m] for m in laid[k]], k[1], circular) for k in laid if k[0] == g]
            given.append(genome(*own[:: -1 if disguise else 1], name=str(names[g])))
        made, blocks = dict(zip(order, synteny_blocks(given, **options), strict=True)), {}
        for g, own in made.items():
            for c in own.chromosomes:
                for block, (start, stop) in zip(c, c.positions, strict=True):
                    inside = (2 * laid[g, c.name])[start // 100 : (stop + 50) // 100]
                    blocks.setdefault(block.lstrip("-"), []).append((g, c.name, sorted(inside)))
        distances = [dcj_distance(made[0], made[g]) for g in sorted(made)]
        return sorted(map(sorted, blocks.values())), distances

    assert described(disguise=True) == described(disguise=False)


def test_markers_at_one_place_are_left_out():
    positions = [(100 * i, 100 * i + 80) for i in [0, *range(59)]]
    a, b = synteny_blocks([PLAIN, genome(Chromosome(PLAIN, positions=positions))])
    assert (str(a), b.positions) == ("1", ((100, 5880),))


def test_a_lost_chromosome_is_named():
    with pytest.warns(InputWarning, match="lies on W of b"):
        synteny_blocks([PLAIN, genome(placed(PLAIN), placed([70, 71], "W"), name="b")])


def test_a_coarse_resolution_is_warned_of():
    with pytest.warns(InputWarning, match="too few blocks of 20 markers"):
        synteny_blocks([PLAIN, INVERTED], min_markers=20)


def test_chance_matches_cover_nothing():
    other = [gene if gene in (1, 30, 60) else 100 + gene for gene in PLAIN]
    with pytest.warns(InputWarning, match="cover only 5% of genome 1"):
        synteny_blocks([PLAIN, other])


@pytest.mark.parametrize(
    ("genomes", "options", "message"),
    [
        ([PLAIN, range(100, 160)], {}, "no block of 5 markers is shared"),
        ([PLAIN, PLAIN, range(100, 160)], {}, "no block"),
        ([PLAIN, []], {}, "no block"),
        ([PLAIN], {}, "two genomes"),
        ([PLAIN, PLAIN], {"min_bases": 500}, "Count markers instead"),
        ([PLAIN, PLAIN], {"min_bases": 500, "min_markers": 3}, "not both"),
        ([PLAIN, PLAIN], {"min_markers": 1}, "at least 2"),
    ],
)
def test_refusals(genomes, options, message):
    with pytest.raises(InputError, match=message):
        synteny_blocks(genomes, **options)


def test_resolutions_are_parsed():
    assert parse_resolution(5) == parse_resolution("5") == (5, "markers")
    assert parse_resolution("1.5Mb") == parse_resolution("1500 kb") == (1_500_000, "bases")
    for wrong in "", "1", "2.5", "0kb", "0.5bp", "-5", "20k":
        with pytest.raises(InputError, match="such as 5"):
            parse_resolution(wrong)


def test_an_insertion_in_one_genome_does_not_make_a_short_block_long_enough():
    def placed(genes):
        spans = [(1000 * place, 1000 * place + 900) for place in range(len(genes))]
        return Genome.from_chromosomes([Chromosome(genes, positions=spans)])

    left, right = range(1, 101), range(101, 201)
    a = placed([*left, 301, 302, 303, *right])
    b = placed([*left, *right, 301, *range(401, 420), 302, 303])
    assert [len(own) for own in synteny_blocks([a, b], min_bases=10_000)] == [1, 1]


@pytest.mark.parametrize("past", [0, 150])
def test_the_ends_of_a_block_across_the_origin_are_bases_of_its_circle(past):
    spans = [(1000 * i + 200, 1000 * i + 900) for i in range(100)]
    spans[-1] = (99_200, 99_900 + 2 * past)
    orders = [range(1, 101), [*range(1, 31), *range(60, 30, -1), *range(61, 101)]]
    circles = (
        checked_chromosome(map(str, order), None, True, tuple(spans), length=100_000)
        for order in orders
    )
    blocks = synteny_blocks([joined([circle], signed=False) for circle in circles])
    assert {base for ends in end_bases(blocks[0]) for base in ends} == {
        29_899,
        30_200,
        59_899,
        60_200,
    }
