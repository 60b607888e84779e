import pytest

from skbio_ilp.core.errors import InputError

from ..annotations.texts import read

OTHERS = {
    "VCF": "##fileformat=VCFv4.2\nc\t5\t.\tA\tG\nc\t9\t.\tG\tA\n",
    "SAM": "r1\t0\tc\t5\t60\t4M\t*\t0\t0\tACGT\tIIII\nr2\t0\tc\t9\t60\t4M\t*\t0\t0\tACGT\tIIII\n",
    "BLAST": "q\ts\t99.1\t90\t0\t0\t1\t90\t1\t90\t0\t180\n",
    "JSON": '["a", "b"]',
    "gene families": "Orthogroup\ta\tb\nOG1\tx\ty\n",
    "prose": ">From Ann\nHere are the genomes that we spoke of\n",
    "other text": ">run\nseed=1 depth=3\n",
    "distance matrix": "\ta\tb\tc\na\t0\t1\t2\nb\t1\t0\t3\nc\t2\t3\t0\n",
    "different things": "sample,host,country,year\nA,cow,UK,2020\nB,cow,FR,2021\n",
    "coordinates": ">contig\norf1 1 900 f\norf2 1000 1900 r\n",
    "of coordinates": "gene,start,end\nx,1,900\ny,1000,1900\n",
    "table of coordinates": "c\t0\t900\nc\t1000\t1900\n",
}


@pytest.mark.parametrize("kind", OTHERS)
def test_other_formats_are_not_read_as_genes(kind):
    with pytest.raises(InputError, match=rf"line \d: this .*{kind}"):
        read(OTHERS[kind])


@pytest.mark.parametrize(
    "text",
    [
        ">Feature rich\n1 2 3\n>b\n3 2 1\n",
        "a\t10432\t20311\t30555\nb\t20311\t30555\t10432\n",
        ">a\n10432 20311 $\n>b\n30555 40777 $\n",
        "This is the order of the genes in two of them.\n>a\nx y\n>b\ny x\n",
        "a,x,y,z\nb,x,y,w\n",
    ],
)
def test_gene_orders_that_resemble_them_are(text):
    assert len(read(text)) == 2


def test_a_named_format_overrules_the_doubt():
    assert str(read(OTHERS["other text"], format="unimog")[0]) == "seed=1 depth=3"
