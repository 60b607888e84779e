"""Reading and writing gene orders, whatever their format."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from ..core.arguments import (
    brief,
    check_choice,
    listing,
)
from ..core.errors import InputError
from ..core.genome import Genome, GenomeLike, as_genome
from .annotations.options import (
    DEFAULT_COPIES,
    DEFAULT_FEATURES,
    DEFAULT_TRNA_NAMES,
    DoubledNames,
    PartialNames,
    ReadOptions,
)
from .formats.block_tables import format_bed
from .gene_orders.unimog import format_grimm, format_unimog
from .output import Destination, write_text
from .source import Source, is_source
from .stages import FORMATS as FORMATS
from .stages import is_record, read, with_name

if TYPE_CHECKING:
    from Bio.SeqRecord import SeqRecord

GenomeSource: TypeAlias = "Source | SeqRecord"


WRITERS: dict[str, Callable[[Sequence[Genome]], str]] = {
    "unimog": format_unimog,
    "grimm": format_grimm,
    "bed": format_bed,
}


def read_genomes(
    path_or_paths: "GenomeSource | Iterable[GenomeSource]",
    format: str | None = None,
    *,
    signed: bool | None = None,
    circular: bool | None = None,
    chromosome: int | str | None = None,
    split_records: bool = False,
    features: str | Iterable[str] = DEFAULT_FEATURES,
    synonyms: Mapping[str, str] | Source | None = None,
    trna_names: str = DEFAULT_TRNA_NAMES,
    inverted_repeat: str = DEFAULT_COPIES,
    plastome: bool = False,
    pseudogenes: bool = False,
    normalise_names: bool = False,
    families: Mapping[Any, Any] | Source | None = None,
    families_out: Destination | None = None,
    partial: PartialNames = None,
    name_by: str | None = None,
    rename: Mapping[str, str] | Source | None = None,
    exclude: str | Iterable[str] | None = None,
    expect_strands: bool = False,
    blocks: int | str | None = None,
    doubled: DoubledNames = (),
) -> list[Genome]:
    r"""Read gene orders from text or from annotations, gzipped or not.

    Parameters
    ----------
    path_or_paths : path, open file or Biopython SeqRecord, or several
        ``"-"`` is standard input. A folder, or a zip or tar archive, gives the genomes in it.
    format : str, optional
        One of unimog, grimm, table, rows, genbank, embl, gff3, gtf, tbl, bed, positions, busco,
        fasta, or a table of blocks or a pair's alignment, such as infercars, ntsynt, paf or syri.
        By default it is detected from each file's content. A line of a ``table`` is a name and its
        genes; a line of ``rows`` is only genes.
    signed : bool, optional
        By default all genomes are signed if any input is an annotation or has a gene with a sign.
        False drops the signs.
    circular : bool, optional
        By default each chromosome follows its terminator or its record, and is linear without
        either.
    chromosome : int or str, optional
        ``"all"``, or which chromosome of each genome to read: its place from 1 or, in annotations,
        its name. By default text is read whole, and of an organism's annotated replicons the
        largest is read; the DCJ functions then warn.
    split_records : bool, default False
        Read each annotated record or contig as a genome of its own, as in a file of many phages.
    features : str or iterable of str, default "cds,trna,rrna"
        The kinds of annotated gene to read: cds, trna, rrna, ncrna, tmrna, or gene for every kind.
        With `families` the default is cds alone.
    synonyms : mapping or path, optional
        From an annotated gene's spelling to the name to use. A file has the two on each line.
    trna_names : {"amino-acid", "anticodon"}, default "amino-acid"
        Whether an annotated tRNA is called ``trnF`` or ``trnF-GAA``.
    inverted_repeat : {"both", "one"}, default "both"
        How many copies of an annotated plastome's inverted repeat to keep.
    plastome : bool, default False
        Read annotations as plastomes: the two isomers of the small single-copy region are made
        equal, and the defaults become one copy of the repeat, tRNAs by anticodon, and circles.
    pseudogenes : bool, default False
        Whether annotated pseudogenes count as genes.
    normalise_names : bool, default False
        Read gene-order text as annotations are read: under the same names and options, and without
        origins of replication. By default it is read as written.
    families : path, mapping or "similarity", optional
        Call each gene after its family: by a table from a tool such as OrthoFinder, or of gene
        and family; by a mapping from a gene's id to its family, or from a genome's name to such
        a mapping; or by clustering the proteins. A gene in no family is kept, and matches none.
    families_out : path or open text file, optional
        Where to write the families, as a table that `families` reads.
    partial : str, iterable of str or bool, optional
        The names of genomes of which only a part is known, besides those whose records say so.
        True or ``"all"`` marks every genome, and False or ``"none"`` overrules the records.
    name_by : {"accession", "locus", "organism", "file"}, optional
        What to call each genome. Wherever one is named, any of these finds it if no other fits.
    rename : mapping or path, optional
        From a genome's name to its new name. A file has the two on each line.
    exclude : str or iterable of str, optional
        The names of genomes to leave out.
    expect_strands : bool, default False
        Warn of the files in which no gene has a sign, for a model that takes those as forward.
    blocks : int or str, optional
        Return synteny blocks of at least so many markers, or bases such as ``"20kb"``, in place of
        the genes. They are made across all genomes that are not excluded, by default on all
        chromosomes, and are signed even if their markers are not. See `synteny_blocks`.
        FASTA and alignments always become blocks, by default at a resolution that suits their size.
    doubled : str, iterable of str or callable, optional
        With `blocks`, the names of the genomes that descend from a whole-genome duplication, and
        so get two copies of every block. A function is given the genomes, and returns the names.

    Returns
    -------
    list of Genome
        In the order of the input. One without a name is called ``genome1``, ``genome2``, ... by
        its place.

    Raises
    ------
    InputError
        With the file, the line and the cause.

    Warns
    -----
    InputWarning
        Of a choice that was made for you, or a doubt about a file.

    Notes
    -----
    Importing this package registers the formats ``unimog`` and ``grimm`` with ``skbio.io``, and
    ``gene_table`` and ``gene_rows`` for reading only. Their readers take these options, and
    ``genome_num``. With ``into=Genome`` and no format, a file is recognised only if its first
    ``>name`` record is numbers or ends in a terminator, so no FASTA file is claimed. Without
    ``into``, scikit-bio may take a gene order for FASTA.

    Examples
    --------
    >>> from io import StringIO
    >>> a, b = read_genomes(StringIO(">a\ncox1 cob nad6 )\n>b\ncox1 -nad6 -cob )\n"))
    >>> a.genes, a.signed, a.circular
    (('cox1', 'cob', 'nad6'), True, True)
    >>> import skbio.io
    >>> from skbio_ilp import Genome
    >>> print(skbio.io.read(StringIO(">a\n1 -2 3 |\n"), into=Genome))
    1 -2 3
    """
    arguments = dict(locals())
    del arguments["path_or_paths"]
    if format is not None:
        check_choice("format", format, FORMATS)
    return read(_sources(path_or_paths), ReadOptions(**arguments))


def _sources(value: object) -> list[Any]:
    # Biopython's parsers have a `read` method too, but are iterators of records.
    is_parser = type(value).__module__.startswith("Bio.SeqIO")
    if is_record(value) or (is_source(value) and not is_parser):
        return [value]
    if not isinstance(value, Iterable) or isinstance(value, bytes):
        raise TypeError(
            f"path_or_paths must be a path, an open file, a SeqRecord or a list, not {brief(value)}"
        )
    if not (sources := list(value)):
        raise InputError("path_or_paths names no file")
    return sources


def write_genomes(genomes: Iterable[GenomeLike], path: Destination, format: str = "unimog") -> None:
    """Write gene orders. The file appears whole or not at all.

    Parameters
    ----------
    genomes : iterable of Genome, list or str
        One without a name is called ``genome1``, ``genome2``, ... by its place.
    path : path or open text file
        ``"-"`` is standard output.
    format : {"unimog", "grimm", "bed"}, default "unimog"
        GRIMM's format has neither gene names nor topology, so those go into comments, from which
        `read_genomes` restores them. BED needs positions, and keeps the chromosomes' names.

    Examples
    --------
    >>> write_genomes([Genome("cox1 -nad6 cob", "a", circular=True), [2, 1]], "-")
    >a
    cox1 -nad6 cob )
    >genome2
    2 1 |
    """
    write_text(path, format_genomes(genomes, format))


def format_genomes(genomes: Iterable[GenomeLike], format: str = "unimog") -> str:
    writer = WRITERS[check_choice("format", format, list(WRITERS))]
    if isinstance(genomes, Genome | str):
        genomes = [genomes]
    if not isinstance(genomes, Iterable):
        raise TypeError(f"genomes must be a list of genomes, not {brief(genomes)}")
    named = [
        with_name(as_genome(genome, "each of genomes"), place)
        for place, genome in enumerate(genomes, start=1)
    ]
    if not named:
        raise InputError("genomes is empty")
    if repeated := [name for name, count in Counter(g.name for g in named).items() if count > 1]:
        raise InputError(f"genomes in one file need different names; repeated: {listing(repeated)}")
    return writer(named)
