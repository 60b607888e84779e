"""`align` takes sequences in any format, with the letters that real files have."""

import gzip
from io import StringIO
from pathlib import Path

import numpy as np
import pytest
from Bio import SeqIO
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord


def written(sequences, format):
    records = [
        SeqRecord(
            Seq(letters),
            id=f"s{9 - place}",
            description=f"sample {place}",
            annotations={"molecule_type": "DNA"},
            letter_annotations={"phred_quality": [31, 10] * (len(letters) // 2)},
        )
        for place, letters in enumerate(sequences)
    ]
    text = StringIO()
    SeqIO.write(records, text, format)
    return text.getvalue()


@pytest.mark.parametrize("format", ["fastq", "genbank", "embl"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_every_format_gives_what_fasta_gives(cli, file, format, pack):
    rng = np.random.default_rng(len(format))
    sequences = ["".join(rng.choice(list("ACGTN"), 2 * rng.integers(3, 40))) for _ in range(3)]
    Path("packed").write_bytes(pack(written(sequences, format).encode()))
    expected = cli("align", file(written(sequences, "fasta"))).out
    assert expected.startswith(">s9 sample 0\n")
    assert cli("align", "packed").out == expected
    assert cli("align", "packed", "--input-format", format).out == expected


def test_wrapped_fastq_under_a_title(cli, file):
    run = cli("align", file("Run 7\n@a\nAC\nGT\n+a\n@I\n+I\n\n@b\nAGT\n+\n>II\n"))
    assert run.out == ">a\nACGT\n>b\nA-GT\n"


@pytest.mark.parametrize(
    ("first", "second", "alphabet"),
    [
        ("mkUOJbzxLE*", "MK-uojBZXLe", "protein"),
        ("acgtRYSWKMBDHVNacgtacgt", "ACGT..RYSWKMBDHVNACGTACGT", "DNA"),
        ("acguACGU", "ACGUacgt", "RNA"),
    ],
)
def test_the_letters_stay_and_the_alphabet_is_reported(cli, file, first, second, alphabet):
    run = cli("align", file(f">a\n{first}\n>b\n{second}\n"))
    rows = run.out.splitlines()[1::2]
    assert rows == [first, second.replace("-", "").replace(".", "").ljust(len(first), "-")]
    assert alphabet in run.err


def test_rna_scores_as_dna(cli, file):
    scores = [
        cli("align", file(f">a\nAC{t}{t}G\n>b\nACTG\n"), "--json", "-").json["score"] for t in "TU"
    ]
    assert scores[0] == scores[1]


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("@a\nACGT\n+\nIIII\n@b\nACGT\n+\nII", [], "line 5: 'b' has 4 residues but 2 qualities"),
        ("@a\nACGT\n+\nIIII\n@b\nAC", [], "line 5: 'b' has 2 residues but 0 qualities"),
        ("@a\n\n+\n\n@b\nA\n+\nI\n", [], "line 1: the sequence 'a' is empty"),
        ("@a\nA\n+\nI\n@a\nA\n+\nI\n", [], "line 5: the id 'a' is already used on line 1"),
        ("@a\nA\n+\nI\nACGT\n", [], "line 5: expected the next '@id' line"),
        (">a\nA\n>b\nA\n", ["--input-format", "fastq"], "expected FASTQ"),
        (">a\ncox1 -nad6 cob )\n>b\ncob\n", [], "gene orders belong to"),
        (">a\nACGT\n>b\nACEF\n", ["--alphabet", "dna"], "line 3: 'E', residue 3 of 'b'"),
        ("##gff-version 3\nc\t.\tCDS\t1\t9\t.\t+\t0\tgene=x\n", [], "GFF3 annotation"),
    ],
)
def test_a_bad_file_gets_its_line_and_cause(cli, file, text, flags, message):
    assert message in cli("align", file(text), *flags).refusal()


def test_a_genbank_record_without_its_sequence_is_named(cli, file):
    whole = written(["ACGT", "AC"], "genbank")
    text = whole[: whole.rindex("ORIGIN")] + "CONTIG      join(X1.1:1..2)\n//\n"
    assert "'s8' has no sequence" in cli("align", file(text)).refusal()
