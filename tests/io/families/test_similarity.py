import io
import random
import signal
import sys
import threading

import pytest
from Bio.Data.CodonTable import unambiguous_dna_by_id
from Bio.Seq import reverse_complement

from skbio_ilp import InputError
from skbio_ilp.core.limits import Budget
from skbio_ilp.io.families import similarity

from ..annotations.texts import genbank, gff, read_noting

RESIDUES = "ACDEFGHIKLMNPQRSTVWY"


def protein(seed):
    return "".join(random.Random(seed).choices(RESIDUES, k=150))


def mutated(text, share, seed=0):
    rng = random.Random(seed)
    return "".join(rng.choice(RESIDUES) if rng.random() < share else each for each in text)


def record(name, *proteins):
    return genbank(
        *(
            f'CDS {500 * at + 1}..{500 * at + 450} translation="{text}"'
            for at, text in enumerate(proteins)
        ),
        name=name,
    )


def clustered(*texts, **options):
    return [g.genes for g in read_noting(*texts, families="similarity", **options)[0]]


P, Q, R = map(protein, (1, 2, 3))
PARALOGUE = mutated(P, 0.5, seed=7)
A = record("A", P, Q, PARALOGUE, mutated(Q, 0.05))
B = record("B", mutated(PARALOGUE, 0.2), mutated(Q, 0.45), mutated(P, 0.2), R)


def test_orthologues_and_copies_join_and_paralogues_do_not():
    (p, q, paralogue, copy), b = clustered(A, B)
    assert b[:3] == (paralogue, q, p) and copy == q
    assert len({p, q, paralogue, b[3]}) == 4


def test_the_order_of_the_input_plays_no_part():
    assert clustered(A, B) == clustered(B, A)[::-1]


def test_the_table_reads_back_for_genes_without_ids():
    table = io.StringIO()
    found = clustered(A, B, families_out=table)
    assert table.getvalue().startswith("gene\tfamily\tgenome\nA:1..450\t")
    again, _ = read_noting(A, B, families=io.StringIO(table.getvalue()))
    assert [genome.genes for genome in again] == found


def test_proteins_are_translated_where_the_record_has_none():
    code, rng = unambiguous_dna_by_id[4].forward_table, random.Random(0)
    codons = {residue: [codon for codon in code if code[codon] == residue] for residue in RESIDUES}
    p, q = ("".join(rng.choice(codons[residue]) for residue in text) for text in (P, Q))
    text = gff(
        "CDS 1 450 + ID=q;translation=length.150",
        "CDS 451 901 - ID=p;translation=length.150",
        "##FASTA",
        f">c1\n{q}{reverse_complement('A' + p)}",
    )
    (first, second), translated = clustered(record("A", P, Q), text)
    assert translated == (second, f"-{first}") and first != second


@pytest.mark.parametrize("text", [gff("CDS 1 90 + ID=a"), ">a\nx y |\n"])
def test_nothing_to_compare(text):
    with pytest.raises(InputError, match="neither translations nor a sequence"):
        clustered(text)


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyopal", None)
    with pytest.raises(InputError, match=r"skbio-ilp\[similarity\]"):
        clustered(A)


MANY = [[mutated(protein(seed), 0.2, genome) for seed in range(10, 40)] for genome in (0, 1)]


def test_threads_share_the_work_and_change_nothing(monkeypatch):
    alone = similarity.cluster(MANY, 1, Budget(), print)
    pairs, both, threads = similarity._Search.pairs, threading.Barrier(2), set()

    def met(search, places):
        if threading.get_ident() not in threads:
            threads.add(threading.get_ident())
            both.wait(10)
        return pairs(search, places)

    monkeypatch.setattr(similarity._Search, "pairs", met)
    assert similarity.cluster(MANY, 2, Budget(), print) == alone
    assert (len(threads), len(set(alone.values()))) == (2, 30)


def test_progress_and_the_estimate(monkeypatch, capsys):
    monkeypatch.setattr(similarity, "_SAMPLE_SECONDS", 0)
    monkeypatch.setattr(similarity, "_SAMPLE_BATCHES", 2)
    monkeypatch.setattr(similarity, "_TOLD_SECONDS", 0)
    similarity.cluster(MANY, 1, Budget(progress=True), print)
    told, progress = capsys.readouterr()
    assert told.count("60 proteins will take about") == 1 and "60 proteins" in progress


def test_too_much_is_refused_beforehand():
    with pytest.raises(InputError, match="about 5 minutes more, which is past the time limit"):
        similarity._forecast(50_000, 300, Budget(60), print)


def test_ctrl_c(monkeypatch):
    words = similarity._words
    monkeypatch.setattr(
        similarity, "_words", lambda p: signal.raise_signal(signal.SIGINT) or words(p)
    )
    with pytest.raises(KeyboardInterrupt):
        clustered(record("A", P))
