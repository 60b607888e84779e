"""`align` on DNA as it comes: strands, codons, a given alignment, and stops short of a proof."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from Bio.Seq import reverse_complement

from skbio_ilp.align import presets
from skbio_ilp.cli.alignments import problem
from skbio_ilp.core.stats import Stats

from .test_align import fasta

GENE = "".join(np.random.default_rng(1).choice(list("ACGT"), 150))
WHOLE = "ATGTGGGCTTTTAAA"


@pytest.fixture
def solver(monkeypatch):
    """Make the solver's result look as given, and return the arguments that it is called with."""

    def pretend(stopped_by=None, **fields):
        def solve(*sequences, **options):
            given.update(options)
            result = presets.multi_align_nucl(*sequences, **options)
            stats = Stats(seconds=0.0, stopped_by=stopped_by)
            return replace(result, stats=stats, optimal=stopped_by is None, **fields)

        given = {}
        monkeypatch.setattr(problem, "multi_align_nucl", solve)
        return given

    return pretend


def test_overlapping_reads_share_their_overlap(cli, file):
    rows = cli("align", file(fasta(GENE[:50], GENE[34:84])), "--json", "-").json["rows"]
    assert rows == [GENE[:50] + "-" * 34, "-" * 34 + GENE[34:84]]


def test_an_overlap_too_short_to_pay_gets_the_flag_that_joins_it(cli, file):
    rng = np.random.default_rng(3)
    gene = "".join(rng.choice(list("ACGT"), 1000))
    name = file(fasta(gene[:510], gene[490:]))
    assert "use --free-ends" in cli("align", name).err
    assert len(cli("align", name, "--free-ends", "--json", "-").json["rows"][0]) == 1000


def test_the_other_strand_is_named_with_the_flag(cli, file):
    warning = cli("align", file(fasta(GENE, GENE, reverse_complement(GENE)))).err.splitlines()[0]
    assert "warning" in warning and "'s2'" in warning and "--adjust-strand" in warning
    assert "adjust_strand" not in warning


@pytest.mark.parametrize("gene", [GENE, GENE.lower().replace("t", "u"), f"{GENE}?RACG"])
def test_adjust_strand_turns_the_users_own_letters_and_says_so(cli, file, gene):
    turned = gene[::-1].translate(str.maketrans("ACGTRacgu", "TGCAYugca"))
    run = cli("align", file(fasta(turned, gene, gene)), "--adjust-strand", "--json", "-")
    assert (run.json["rows"], run.json["flipped"]) == ([gene] * 3, ["s0"])
    assert "reverse-complemented s0" in run.err and run.err.count("\n") == 1


def test_codons_stay_whole_and_score_as_their_translations(cli, file):
    proteins = cli("align", file(fasta("MWKHW", "MWHW")), "--alphabet", "protein", "--json", "-")
    run = cli("align", file(fasta("ATGTGGAAACATTGG", "augugGCACUGG")), "--codons", "--json", "-")
    assert run.json["rows"] == ["ATGTGGAAACATTGG", "augugG---CACUGG"]
    assert run.json["score"] == proteins.json["score"]
    assert "scored as translations (genetic code 1)" in run.err


def test_a_stop_codon_is_named_unless_the_genetic_code_reads_it(cli, file):
    name = file(fasta("ATGTGATTTTGGGGC", "ATGTGGTTTTGGGGC"))
    warning = cli("align", name, "--codons").err.splitlines()[0]
    assert "'s0'" in warning and "--genetic-code" in warning and "genetic_code" not in warning
    run = cli("align", name, "--codons", "--genetic-code", 2, "--json", "-")
    assert "warning" not in run.err and run.json["genetic_code"] == 2


def test_long_extensions_get_flags_that_work(cli, file):
    core = "MKWVTFISLLFLFSSAYSRG"
    name = file(fasta(core, core, core + "QEPND" * 12))
    warning = cli("align", name).err.splitlines()[0]
    assert "--end-gap-extend" in warning and "=" not in warning and "cost" not in warning
    flags = warning[warning.index("--end-gap-open") :].split()[:4]
    assert "warning" not in cli("align", name, *flags).err


def test_add_to_keeps_columns_that_a_free_search_would_not(cli, file):
    kept = file("CLUSTAL\n\na  ACGTACGT--\nb  --ACGTACGT\n", "old.aln")
    run = cli("align", file(">c new\nACGTACGTGT\n"), "--add-to", kept, "--report", "page.html")
    assert run.out == ">a\nACGTACGT--\n>b\n--ACGTACGT\n>c new\nACGTACGTGT\n"
    assert '1 added to old.aln, and "optimal" refers to keeping its columns' in run.err
    assert "only to alignments that keep the given columns" in Path("page.html").read_text()


def test_max_gap_stops_near_the_bound(cli, file):
    rng = np.random.default_rng(2)
    tails = ("".join(rng.choice(list("ACGT"), 40)) for _ in range(8))
    run = cli(
        "align", file(fasta(*(GENE + own for own in tails))), "--max-gap", "50%", "--json", "-"
    )
    assert run.json["options"]["max_gap"] == 0.5 and run.json["stats"]["stopped_by"] == "max gap"
    assert 0.5 * run.json["bound"] <= run.json["score"] < run.json["bound"]


@pytest.mark.parametrize(
    ("flags", "gives_up"),
    [
        ([], True),
        (["--time-limit", 60], False),
        (["--time-limit", "none"], False),
        (["--require-optimal"], False),
    ],
)
def test_only_a_user_without_demands_lets_the_search_give_up(cli, file, solver, flags, gives_up):
    given = solver()
    cli("align", file(fasta("ACGT", "ACGT")), *flags)
    assert given["give_up"] is gives_up


@pytest.mark.parametrize(
    ("score", "bound", "words"),
    [
        (990, 1000, "within 1% of the best possible;"),
        (9876.9, 10_000, "within 1.3% of"),
        (700, 1000, "within 30% of the best possible (a worst case"),
        (-5, 20, "no alignment can score more than 25 higher"),
    ],
)
def test_giving_up_is_told_with_the_gap_in_words(cli, file, solver, score, bound, words):
    solver("out of reach", score=score, bound=bound)
    run = cli("align", file(fasta("ACGT", "ACGT")))
    assert run.status == 0 and words in run.err
    assert "out of reach" in run.err and "--time-limit" in run.err


@pytest.mark.parametrize(("flags", "status"), [(["-q"], 1), (["--require-optimal"], 3)])
def test_padded_input_is_never_written_as_an_alignment(cli, file, solver, flags, status):
    solver("time limit", aligned=False)
    run = cli("align", file(fasta("ACGT", "CGT")), *flags, "--json", "a.json", "--plot", "a.svg")
    assert (run.status, run.out, list(Path().glob("a.*"))) == (status, "", [])
    assert "before there was any alignment, so none is written: raise --time-limit" in run.err


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (fasta("MKVLE", "MKVE"), ["--codons"], "--codons is for DNA and RNA"),
        (fasta("MKVLE", "MKVE"), ["--adjust-strand"], "--adjust-strand is for DNA and RNA"),
        (fasta("AC", "AC"), ["--genetic-code", 2], "--genetic-code needs --codons"),
        (fasta("AC", "AC"), ["--codons", "--genetic-code", 7], "one of NCBI's numbers 1, 2,"),
        (fasta("AC", "AC"), ["--max-gap", 5], "or a percentage such as 1%"),
        (fasta("AC", "AC"), ["--max-gap", 0.1, "--require-optimal"], "not both"),
        (fasta("AC", "AC"), ["--matrix", "BLOSUM1"], "--matrix 'BLOSUM1' is no known matrix"),
        (fasta("AC", "ACG"), ["--add-to", "input.txt"], "the sequences are not aligned"),
        (fasta("AC", "AC"), ["--add-to", "input.txt"], "the id 's0' is already used"),
        (fasta("AC", "AC"), ["--add-to", "old.txt", "-o", "old.txt"], "would overwrite an input"),
        (fasta("ATG"), ["--add-to", "old.txt", "--codons"], "with --codons, --add-to must align"),
        pytest.param(fasta(*["AC"] * 2001), [], "input.txt: 2,001 sequences are", id="many"),
    ],
)
def test_a_refusal_names_flags_and_files(cli, file, text, flags, message):
    file(">a\nATGAAATTT\n>b\nAT-GAATTT\n", "old.txt")
    assert message in cli("align", file(text), *flags).refusal()


def test_the_command_says_which_end_gaps_it_chose(cli, file):
    run = cli("align", file(f">a\n{GENE[:50]}\n>b\n{GENE[4:50]}\n"), "--json", "-")
    cost = run.json["scoring"]["end_gap_cost"]
    assert (run.json["ends"], cost["open"], cost["extend"]) == ("ragged", 8, 1)
    assert "end gaps at 8 + 1 L, chosen for ragged sequences" in run.err


@pytest.mark.parametrize(
    "flags", [[], ["--codons"], ["--objective", "accuracy", "--trim", 0], ["--start", "in.fa"]]
)
def test_the_command_keeps_a_row_of_gaps(cli, flags):
    Path("in.fa").write_text(text := f">a\n{WHOLE}\n>lost\n{'-' * 15}\n>c\n{WHOLE}\n")
    run = cli("align", "in.fa", *flags, "--report", "page.html")
    assert (run.out, run.err.count("only gaps")) == (text, 1)


def test_rows_of_gaps_are_kept_when_adding_to_each(cli):
    Path("old.fa").write_text(old := f">a\n{WHOLE}\n>lost\n{'-' * 15}\n")
    Path("new.fa").write_text(new := f">gone\n{'-' * 15}\n>c\n{WHOLE}\n")
    run = cli("align", "new.fa", "--add-to", "old.fa", "--each", "--out-dir", "out")
    assert Path("out/new.fasta").read_text() == old + new
    assert "'lost', 'gone'" in run.err


def test_a_matrix_called_none_is_not_dropped_under_accuracy(cli, file):
    run = cli("align", file(fasta(WHOLE, WHOLE)), "--objective", "accuracy", "--matrix", "none")
    assert "--matrix applies only to --objective score" in run.refusal()
