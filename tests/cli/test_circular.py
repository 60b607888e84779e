"""Circular genomes under the duplication-loss command."""

import pytest

CIRCLES = ">a\nx y -z w )\n>b\n-y -x -w z )\n"


def test_the_cut_is_in_the_text_and_the_closing_line(cli, file):
    run = cli("duploss", file(CIRCLES), "--start-gene", "y")
    cut = "circles cut to read a from gene 2 (y) and b backwards from gene 1 (y)"
    assert run.out.splitlines()[1] == cut
    assert run.err.startswith(f"skbio-ilp: signed, circular; {cut}: cost 0, proven optimal")


def test_the_cut_is_in_the_json(cli, file):
    result = cli("duploss", file(CIRCLES), "--start-gene", "y", "--json", "-").json
    assert result["circular"] and result["b"]["genes"] == ["y", "-z", "w", "x"]
    assert result["cut_b"] == {"start": 0, "reflected": True}


@pytest.mark.parametrize(("flags", "cost"), [([], 2), (["--circular"], 0), (["--linear"], 2)])
def test_flags_choose_the_model(cli, file, flags, cost):
    result = cli("duploss", file(">a\nx y z\n>b\nz x y\n"), *flags, "--json", "-").json
    assert (result["cost"], result["cut_a"] is None) == (cost, cost > 0)


def test_a_start_gene_needs_circles_that_have_it(cli, file):
    assert "missing from a and b" in cli("duploss", file(CIRCLES), "--start-gene", "q").refusal()
    assert "--circular" in cli("duploss", file(CIRCLES), "--start-gene", "x", "--linear").refusal()


@pytest.mark.parametrize(("flag", "cost"), [("--linear", 59), ("--circular", 18)])
def test_vibrio_as_deposited(cli, data_dir, flag, cost):
    path = data_dir / "gene-orders/vibrio4-as-deposited.txt"
    result = cli("duploss", path, "--pair", 1, 2, flag, "--json", "-").json
    assert (result["cost"], result["optimal"]) == (cost, True)
