import io
import json
import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from skbio_ilp import Genome, distance_matrix, pairwise_distances
from skbio_ilp.cli import main
from skbio_ilp.io.trees import newick_text
from skbio_ilp.phylo.trees.clades import as_clade


def turned(*stretches):
    genes = list(range(1, 61))
    for start, stop in stretches:
        genes[start:stop] = [-gene for gene in reversed(genes[start:stop])]
    return genes


FIRM = [(2, 10), (12, 20), (22, 30)]
# Only the strand of gene 56 joins c and d, so their branch needs that gene.
GENOMES = {
    "a": turned(*FIRM, (32, 36)),
    "b": turned(*FIRM, (38, 42)),
    "c": turned((55, 56), (44, 48)),
    "d": turned((55, 56)),
    "e": turned((49, 53)),
}


@pytest.mark.parametrize("metric", ["reversal", "dcj"])
def test_a_branch_that_rests_on_one_gene_has_the_support_of_its_draw(metric):
    result = pairwise_distances(GENOMES, metric, jackknife=100)
    supports = dict(result.supports)
    assert result.replicates == 100 and supports["c", "d", "e"] == 100
    assert 45 <= supports["c", "d"] <= 75
    assert pickle.loads(pickle.dumps(result)).supports == result.supports
    read = as_clade(io.StringIO(newick_text(result.tree)))
    assert {clade.support for clade in read.preorder()} == {None, *supports.values()}


@pytest.mark.parametrize("circular", [False, True])
@pytest.mark.parametrize("metric", ["reversal", "dcj", "duploss"])
def test_ties_are_no_support(metric, circular):
    same = dict.fromkeys("abcd", "1 2 -3")
    result = pairwise_distances(same, metric, jackknife=5, circular=circular)
    assert [support for _, support in result.supports] == [0]


@pytest.mark.parametrize("metric", ["dcj", "duploss"])
def test_a_genome_may_lose_all_its_genes(metric):
    genomes = {"a": "1 2 3 4", "b": "1 2 3 4 5", "c": "1", "d": "1 2"}
    assert pairwise_distances(genomes, metric, jackknife=10, circular=True).replicates == 10


def test_only_the_seed_changes_the_supports():
    def supports(genomes, **options):
        result = pairwise_distances(genomes, jackknife=30, **options)
        return sorted(support for _, support in result.supports)

    names = random.Random(1).sample(range(100, 900), 61)
    renamed = {
        name: [names[abs(gene)] * (1 if gene > 0 else -1) for gene in GENOMES[own]]
        for name, own in zip("zvxwy", "dbeca", strict=True)
    }
    with ThreadPoolExecutor(2) as executor:
        assert supports(GENOMES) == supports(renamed) == supports(GENOMES, executor=executor)
    assert len({tuple(supports(GENOMES, seed=seed)) for seed in range(4)}) > 1


def test_a_jackknife_that_could_not_show_is_refused():
    with pytest.raises(ValueError, match="four or more"):
        pairwise_distances(["1 2", "2 1"], jackknife=5)
    with pytest.raises(ValueError, match="only with jackknife"):
        pairwise_distances(GENOMES, seed=1)
    with pytest.raises(ValueError, match="no tree"):
        distance_matrix(GENOMES, jackknife=5)


def test_the_command_writes_the_supports(tmp_path, capsys):
    genomes, tree, stored = (tmp_path / name for name in ("in.txt", "tree.nwk", "out.json"))
    genomes.write_text("".join(f">{name}\n{Genome(own)}\n" for name, own in GENOMES.items()))
    line = ["distances", str(genomes), "--jackknife", "20", "--jobs", "2"]
    assert main(line) == 2 and "needs --tree-out FILE" in capsys.readouterr().err
    assert main([*line, "--tree-out", str(tree), "--json", str(stored)]) == 0
    assert ")100:3" in tree.read_text() and "20 replicates" in capsys.readouterr().err
    assert [["c", "d", "e"], 100] in json.loads(stored.read_text())["supports"]


def test_unproven_replicates_are_counted():
    rng = random.Random(0)
    genomes = [rng.sample(range(1, 61), 60) for _ in range(4)]
    with pytest.warns(UserWarning, match="2 of 2 jackknife replicates .* not proven"):
        pairwise_distances(genomes, jackknife=2, time_limit=0)
