from ..io.annotations.texts import PLASTID, genbank, proteins


def test_the_flags_reach_the_reader(cli, file):
    text = genbank(
        *proteins("abc"),
        'CDS 701..790 gene="old"|pseudo',
        'tRNA 801..870 gene="trnF(gaa)"',
        'rRNA 901..990 gene="rrf"',
    )
    names = file(text, "a.gb"), "--synonyms", file("abc,xyz\n", "names.csv")
    flags = "--features", "cds,trna", "--trna-names", "anticodon", "--pseudogenes"
    assert cli("gene-order", *names, *flags).out == ">X1\n+xyz +old +trnF-GAA )\n"


def test_the_repeated_genes_error_points_to_the_inverted_repeat(cli, file):
    orders = {"A": "psbA rbcL", "B": "psbA -rbcL"}
    repeat = "rpl2 ndhB ndhF -ndhB -rpl2"
    names = [
        file(genbank(*proteins(f"{genes} {repeat}"), name=name, source=PLASTID), name)
        for name, genes in orders.items()
    ]
    assert "--inverted-repeat one" in cli("reversals", *names).refusal()
    run = cli("reversals", *names, "--inverted-repeat", "one", "--json", "-")
    assert run.json["distance"] == 1


def test_a_doubt_goes_to_standard_error(cli, file):
    run = cli("gene-order", file(genbank('tRNA 1..70 gene="trnL1"')))
    assert (run.status, run.out) == (0, ">X1\n+trnL1 )\n")
    assert "trnL at 1..70" in run.err


def test_a_truncated_record(cli, file):
    name = file(genbank(*proteins("a b"))[:-20], "cut.gb")
    assert "cut.gb, line 7: the record that starts on line 1" in cli("gene-order", name).refusal()
