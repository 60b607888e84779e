"""Signs of a misread, and gene names that are only counters."""

import random

import pytest

from skbio_ilp import (
    Chromosome,
    Genome,
    InputWarning,
    dcj_distance,
    distance_matrix,
    duploss_distance,
    reversal_distance,
)
from skbio_ilp.checks.counters import counters
from skbio_ilp.checks.misreads import misreads
from skbio_ilp.checks.study import Study


def genes(seed, count=60):
    """A strand and a length for each gene."""
    rng = random.Random(seed)
    return [(rng.choice(["", "-"]), int(rng.lognormvariate(7, 0.7))) for _ in range(count)]


def numbered(form, own):
    return [(sign + form.format(n), size) for n, (sign, size) in enumerate(own, start=1)]


def chromosome(named, name="c"):
    spans = [(50_000 * at, 50_000 * at + size) for at, (_, size) in enumerate(named)]
    return Chromosome([gene for gene, _ in named], name, positions=spans)


def pair(*named):
    return [Genome(chromosome(own), name) for own, name in zip(named, "ab", strict=True)]


def kinds(*genomes, **choices):
    study = Study(genomes, **choices)
    return [doubt.kind for doubt in (*misreads(study), *counters(study))]


def bed(own):
    return "".join(
        f"c\t{start}\t{stop}\t{gene.lstrip('-')}\t0\t{'-' if gene[0] == '-' else '+'}\n"
        for gene, (start, stop) in zip(own.genes, own.positions, strict=True)
    )


@pytest.mark.parametrize(
    "form",
    ["g{}", "g{}.t1", "gene{:05}", "PROKKA_{:05}", "MSTRG.{}", "1_{}", "evm.model.c1.{}", "Q_{}0"],
)
def test_counters_are_doubted_unless_families_were_given(form):
    genomes = pair(numbered(form, genes(1)), numbered(form, genes(2)))
    assert kinds(*genomes) == ["counters"]
    assert kinds(*genomes, has_families=True) == []
    assert kinds(*(Genome(genome.genes, genome.name) for genome in genomes)) == []


@pytest.mark.parametrize("form", ["OG{:07}", "{}at2759", "N0.HOG{:07}", "group_{}"])
def test_family_ids_are_no_counters(form):
    assert kinds(*pair(numbered(form, genes(1)), numbered(form, genes(2)))) == []


@pytest.mark.parametrize("form", ["g{}", "PROKKA_{:05}"])
def test_a_lifted_annotation_is_not_doubted(form):
    own = numbered(form, genes(1))
    turned = [(g[1:] if g[0] == "-" else "-" + g, size + 9) for g, size in own[10:22][::-1]]
    assert kinds(*pair(own, own[:10] + turned + own[25:])) == []


def test_counters_that_part_late_are_found():
    own = genes(1, 600)
    assert kinds(*pair(numbered("g{}", own), numbered("g{}", own[:540] + own[541:]))) == [
        "counters"
    ]


@pytest.mark.parametrize(
    ("names", "spans", "expected"),
    [
        ("a b c d", [(0, 900), (50, 900), (2000, 2900), (2000, 2700)], ["overlapping-genes"]),
        ("a -b c d", [(0, 900), (0, 900), (2000, 2900), (3000, 3900)], ["same-place"]),
        ("a.cds1 a.cds2 a.cds3", [(0, 90), (200, 290), (400, 490)], ["split-genes"]),
        ("a a a -b -b", [(n, n + 90) for n in range(0, 500, 100)], ["split-genes"]),
        ("trnA trnA trnA", [(0, 90), (200, 290), (400, 490)], []),
        ("a b c -d", [(0, 9000), (100, 900), (8900, 9900), (8950, 9900)], []),
        ("ai1 ai2 ai3 cox1", [(0, 2500), (0, 4000), (0, 6000), (0, 9000)], []),
    ],
)
def test_signs_on_one_chromosome(names, spans, expected):
    assert kinds(Genome(Chromosome(names, positions=spans), "a")) == expected


@pytest.mark.parametrize(
    ("records", "expected"),
    [
        (["a", "b", "c", "d"], ["lone-genes"]),
        (["a b c", "a c b", "a b c"], ["joined-genomes"]),
        (["c0_1 c0_2", "c1_1 c1_2"], ["joined-genomes"]),
        (["a b c", "d e a"], []),
    ],
)
def test_signs_among_chromosomes(records, expected):
    own = (chromosome([(g, 900) for g in r.split()], f"c{n}") for n, r in enumerate(records))
    assert kinds(Genome.from_chromosomes(own, "a")) == expected


def test_every_caller_warns_of_counters_once(cli, file):
    genomes = pair(numbered("g{}", genes(1, 8)), numbered("g{}", genes(2, 8)))
    files = [file(bed(genome), f"{genome.name}.bed") for genome in genomes]
    [warning] = cli("check", *files, "--json", "-").json["warnings"]
    assert warning["kind"] == "counters" and "--families FILE" in warning["remedy"]
    assert cli("dcj", *files).err.count("look like counters") == 1
    with pytest.warns(InputWarning, match="counters.*families="):
        distance_matrix(genomes, metric="reversal")
    for distance in (dcj_distance, reversal_distance, duploss_distance):
        with pytest.warns(InputWarning, match="counters.*families="):
            distance(*genomes)


def test_a_lone_genome_is_doubted_where_genomes_are_compared(cli, file):
    path = file(">a\nx y |\nz -w |\n")
    assert "--split-records" in cli("distances", "--metric", "dcj", path).err
    assert cli("check", path, "--json", "-").json["warnings"] == []


def test_check_words_the_warnings_of_readers_as_flags(cli, file):
    path = file(bed(chromosome(numbered("g{}", genes(1, 8)))), "a.bed")
    words = ("check", path, "--features", "CDS", "--trna-names", "anticodon")
    [warning] = cli(*words, "--json", "-").json["warnings"]
    assert warning["kind"] == "reading" and "add trna to --features" in warning["problem"]
    assert warning["problem"] in cli(*words).out
