import subprocess
import sys
from dataclasses import replace

from skbio_ilp import Genome, sort_by_dcj
from skbio_ilp.cli.terms import in_flags
from skbio_ilp.report.pages import Invocation, page_html
from skbio_ilp.report.pages.content import content_of

from ..test_karyotypes import fused


def test_a_page_words_a_remedy_in_the_terms_of_its_maker():
    genes = " ".join(f"shared{k} own{k}" for k in range(12))
    result = sort_by_dcj(Genome(genes), Genome(" ".join(genes.split()[::2])))
    in_python = page_html(result, None)
    by_command = page_html(result, None, Invocation("dcj", [], [], worded=in_flags))
    assert "shared_genes=True leaves out" in in_python and "--shared-genes" not in in_python
    assert "--shared-genes leaves out" in by_command and "shared_genes" not in by_command


def test_the_text_reports_load_neither_matplotlib_nor_jinja():
    script = (
        "import sys; from skbio_ilp.report import alignment, ancestors, check, drawing, pairs;"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "skbio_ilp.report.views" in loaded
    assert not {"matplotlib", "jinja2"} & set(loaded)


def test_a_trees_page_has_its_karyotypes_and_profiles():
    result = replace(fused(), reference="split", profiles={"low": {1: 4, 2: 1, 3: 2}})
    tables = {table.title: table for table in content_of(result).tables}
    assert "those of split" in tables["Karyotypes"].note
    assert tables["Profile of low"].rows == [["1", "4"], ["2", "1"], ["3", "2"]]
    page = page_html(result, None)
    assert "chr3 + chr21" in page and "low has 2 to 3 chromosomes" in page


def test_a_pairs_page_notes_a_tandem_duplication_with_random_loss():
    result = sort_by_dcj("+a b c d e f g h )", "+a c e g b d f h )")
    assert "one tandem duplication with random loss" in page_html(result, None)
