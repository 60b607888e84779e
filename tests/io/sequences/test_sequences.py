from io import StringIO
from string import punctuation

import pytest
from Bio import AlignIO

from skbio_ilp.io.sequences.alphabet import detect_alphabet
from skbio_ilp.io.sequences.fasta import SequenceRecord
from skbio_ilp.io.sequences.reading import read_alignment, read_sequences, with_own_ids
from skbio_ilp.io.sequences.writing import FORMATS, format_alignment

from ..texts import text_file


def test_letters_and_descriptions_are_kept_and_gaps_dropped():
    assert read_sequences(text_file("My proteins\n>a one two\nMk-v\n\nL. W*\n; note\n>b\nM\n")) == [
        SequenceRecord("a", "one two", "MkvLW*", line=2),
        SequenceRecord("b", "", "M", line=7),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no sequences"),
        ("Some notes\n", "line 1: expected FASTA"),
        ("ACGT\n>b\nACGT\n", "line 1: this sequence has no '>id'"),
        (">\nACGT\n", "line 1: the sequence has no id"),
        (">a\n\n>b\nA\n", "line 1: the sequence 'a' is empty"),
        (">a x\nA\n>a x\nA\n", "line 3: the id 'a' is already used on line 1"),
        (">a\n1 2 3\n", "line 2: '1' is not a residue"),
        (">a\nAC>b\nAC\n", "line 2: .*a line of its own"),
    ],
)
def test_errors_give_the_line_and_the_cause(text, message):
    with pytest.raises(ValueError, match=message):
        with_own_ids(read_sequences(text_file(text)))


def alphabet_of(*sequences):
    file = text_file("".join(f">s{i}\n{letters}\n" for i, letters in enumerate(sequences)))
    return detect_alphabet(read_sequences(file))


@pytest.mark.parametrize(
    ("letters", "alphabet"),
    [("acgtnACGT", "dna"), ("ACGTRACGTA", "dna"), ("ACGUUA", "rna"), ("MKVLAAGE", "protein")],
)
def test_the_alphabet_is_detected(letters, alphabet):
    assert alphabet_of(letters, letters) == alphabet


def test_a_mix_of_dna_and_protein_is_refused():
    with pytest.raises(ValueError, match="'s0' looks like nucleotides, but 's1' like protein"):
        alphabet_of("ACGT" * 10, "MKVLEF" * 10)


@pytest.mark.parametrize("format", FORMATS)
def test_alignments_read_back_with_their_whole_ids(format):
    ids = ["x" * 40 + "1", "x" * 40 + "2", "7"]
    rows = ["AC-gT" * 30, "ACCG-" * 30, "-CCGT" * 30]
    text = format_alignment([SequenceRecord(id, "a note", "", 1) for id in ids], rows, format)
    read = AlignIO.read(StringIO(text), "phylip-relaxed" if format == "phylip" else format)
    assert [(record.id, str(record.seq)) for record in read] == list(zip(ids, rows, strict=True))


def test_an_id_that_the_format_cannot_hold_is_refused():
    with pytest.raises(ValueError, match="phylip format cannot hold the ':'"):
        format_alignment([SequenceRecord("chr1:5", "", "A", 1)], ["A"], "phylip")


@pytest.mark.parametrize(
    ("row", "alphabet", "datatype"),
    [("Ac-t?", "dna", "dna"), ("AC-uN", "dna", "rna"), ("AC-T*", "protein", "protein")],
)
def test_nexus_reads_back_with_any_name(row, alphabet, datatype):
    ids = ["a_b", "7", "end", "matrix", "é|1", "#1", "[x]", "a''b"]
    ids += [form.format(mark) for mark in punctuation for form in ("{}a", "b{}c", "d{}")]
    records = [SequenceRecord(id, "", row.replace("-", ""), 1) for id in ids]
    text = format_alignment(records, [row] * len(ids), "nexus", alphabet=alphabet)
    assert f"datatype={datatype} " in text and "\n'7' " in text and "\n'b/c' " in text
    expected = [(id, row) for id in ids]
    assert [(own.id, own.letters) for own in read_alignment(text_file(text))] == expected
    assert [(own.id, str(own.seq)) for own in AlignIO.read(StringIO(text), "nexus")] == expected


@pytest.mark.parametrize(
    ("id", "row", "alphabet", "message"),
    [
        ("a", "ATU", "dna", "'U', residue 3 of 'a', in DNA"),
        ("a", "MUK", "protein", "'U', residue 2 of 'a', in protein"),
        ('"a"', "ACG", "dna", "'\"' in the id"),
    ],
)
def test_nexus_refuses_what_would_not_read_back(id, row, alphabet, message):
    with pytest.raises(ValueError, match=f"nexus format cannot hold .*{message}"):
        format_alignment([SequenceRecord(id, "", row, 1)], [row], "nexus", alphabet=alphabet)
