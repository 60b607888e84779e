"""The time and memory of reading a vertebrate's annotation, as gzipped GFF3 and GTF.

The files are simulated after RefSeq's, and each chromosome repeats one template under other names.
Times are the CPU seconds of the whole `gene-order` command.
"""

import argparse
import gzip
import sys
import tempfile
from pathlib import Path

from .common import Table, hardware, megabytes, run_command

_GENES_A_CHROMOSOME = 1000
_EXONS = 9


def gene_rows(number: int, isoforms: int, gtf: bool) -> list[str]:
    """The lines of one gene, with "@" wherever the chromosome's number belongs."""
    start, gene = 50_000 * number + 1, f"G@x{number}"

    def row(type: str, low: int, size: int, id: str, parent: str, **more: str) -> str:
        if gtf:
            more = {"gene_id": gene, "transcript_id": ""} | more
            text = " ".join(f'{key} "{value}";' for key, value in more.items())
        else:
            more = {"ID": id, "Parent": parent} | more
            text = ";".join(f"{key}={value}" for key, value in more.items() if value)
        return f"NC_@.1\tRefSeq\t{type}\t{low}\t{low + size}\t.\t{'+-'[number % 2]}\t.\t{text}\n"

    rows = [row("gene", start, 40_000, gene, "", gene=gene, gene_biotype="protein_coding")]
    for isoform in range(isoforms):
        rna, protein = f"XM_@{number:03}{isoform}.1", f"XP_@{number:03}{isoform}.1"
        labels = {
            "Dbxref": f"GeneID:@{number},GenBank:{rna}",
            "gene": gene,
            "product": f"some protein @{number}%2C transcript variant X{isoform}",
            "transcript_id": rna,
        }
        rows.append(row("transcript" if gtf else "mRNA", start, 40_000, rna, gene, **labels))
        lows = range(start, start + 4000 * _EXONS, 4000)
        rows += [row("exon", low, 149, f"exon-{rna}-{low}", rna, **labels) for low in lows]
        rows += [row("CDS", low, 149, protein, rna, **labels, protein_id=protein) for low in lows]
    return rows


def write(path: Path, size: float, isoforms: int) -> tuple[int, int]:
    """Write at least `size` bytes of text, and return their number and that of the genes."""
    gtf = ".gtf" in path.suffixes
    rows = (row for gene in range(_GENES_A_CHROMOSOME) for row in gene_rows(gene, isoforms, gtf))
    template, written, chromosomes = "".join(rows).encode(), 0, 0
    with gzip.open(path, "wb", compresslevel=1) as file:
        while written < size:
            chromosomes += 1
            written += file.write(template.replace(b"@", b"%04d" % chromosomes))
    return written, chromosomes * _GENES_A_CHROMOSOME


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=float, default=30, help="MB of text (default: 30)")
    parser.add_argument("--isoforms", type=int, default=2, help="for each gene (default: 2)")
    parser.add_argument("--formats", nargs="+", choices=["gff3", "gtf"], default=["gff3", "gtf"])
    parser.add_argument("--baseline", type=Path, metavar="FOLDER", help="another built checkout")
    args = parser.parse_args()
    versions = {"this": Path(__file__).parents[1], "baseline": args.baseline}
    print(hardware())
    table = Table("Format", "MB of text", "Genes", "Version", "Seconds", "MB")
    with tempfile.TemporaryDirectory() as folder:
        for format in args.formats:
            path = Path(folder, f"genome.{format}.gz")
            size, genes = write(path, args.size * 2**20, args.isoforms)
            for version, root in versions.items():
                if root:
                    python = ["env", f"PYTHONPATH={root}", sys.executable, "-P", "-m", "skbio_ilp"]
                    run = run_command([*python, "gene-order", path, "--chromosome", "all"])
                    if (found := run.value.count("G0")) != genes:
                        raise SystemExit(f"{version}: {found} of {genes} genes were read")
                    cells = megabytes(size), genes, version, f"{run.cpu:.1f}", megabytes(run.peak)
                    table.row(format, *cells)


if __name__ == "__main__":
    main()
