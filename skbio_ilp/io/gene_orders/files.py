"""Reading and writing gene orders, whatever their format."""

import sys
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

from ...core.arguments import (
    brief,
    check_choice,
    check_flag,
    check_integer,
    check_optional_flag,
    listing,
)
from ...core.errors import InputError
from ...core.genome import Genome, GenomeLike, altered, as_genome, bare, with_topology
from ..annotations.formats.detection import ANNOTATION_FORMATS
from ..annotations.options import (
    ALL_CHROMOSOMES,
    DEFAULT_COPIES,
    DEFAULT_FEATURES,
    DEFAULT_TRNA_NAMES,
    Options,
)
from ..collections.loading import load
from ..families.busco import check_lineages, read_busco
from ..names.choosing import Naming
from ..names.known import also_called, file_stem
from ..output import Destination, write_text
from ..source import LabelledPath, Source, TextFile, is_source, warn
from .entries import LARGEST_TEXT, MOST_TEXT_LINES, Entry, finish
from .grimm import format_grimm, read_grimm
from .partial import PartialNames, mark_partial
from .plausibility import refuse_other_text
from .rows import read_rows
from .spelling import as_text, not_applying, warn_of_spelling
from .unimog import format_unimog

if TYPE_CHECKING:
    from Bio.SeqRecord import SeqRecord

    from ..families.assignment import Families

GenomeSource: TypeAlias = "Source | SeqRecord"

# The two dialects share a reader: GRIMM's only adds what our writer leaves in comments.
_TEXT_READERS: dict[str, Callable[[TextFile], list[Entry]]] = {
    "unimog": read_grimm,
    "grimm": read_grimm,
    "table": partial(read_rows, named=True),
    "rows": partial(read_rows, named=False),
}
FORMATS = (*_TEXT_READERS, *ANNOTATION_FORMATS, "busco")
WRITERS: dict[str, Callable[[Sequence[Genome]], str]] = {
    "unimog": format_unimog,
    "grimm": format_grimm,
}


def read_genomes(
    path_or_paths: "GenomeSource | Iterable[GenomeSource]",
    format: str | None = None,
    *,
    signed: bool | None = None,
    circular: bool | None = None,
    chromosome: int | str | None = None,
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
) -> list[Genome]:
    r"""Read gene orders from text or from annotations, gzipped or not.

    Parameters
    ----------
    path_or_paths : path, open file or Biopython SeqRecord, or several
        ``"-"`` is standard input. A folder, or a zip or tar archive, gives the genomes in it.
    format : str, optional
        One of unimog, grimm, table, rows, genbank, embl, gff3, gtf, tbl, bed and busco. By default
        it is detected from each file's content. A line of a ``table`` is a name and its genes; a
        line of ``rows`` is only genes.
    signed : bool, optional
        By default all genomes are signed if any input is an annotation or has a gene with a sign.
        False drops the signs.
    circular : bool, optional
        By default each chromosome follows its terminator or its record, and is linear without
        either.
    chromosome : int or str, optional
        ``"all"``, or which chromosome of each genome to read: its place from 1 or, in annotations,
        its name. By default text is read whole, and of an organism's annotated replicons the
        largest is read.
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
        Call each gene after its family: by a table from OrthoFinder, Roary or Panaroo, or of gene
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
        Warn of each file in which no gene has a sign, for a model that takes those as forward.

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
    if format is not None:
        check_choice("format", format, FORMATS)
    signed = check_optional_flag("signed", signed)
    circular = check_optional_flag("circular", circular)
    if isinstance(chromosome, str) and chromosome.strip().lower() == ALL_CHROMOSOMES:
        chromosome = ALL_CHROMOSOMES
    elif chromosome is not None and not isinstance(chromosome, str):
        chromosome = check_integer("chromosome", chromosome, least=1)
    if has_own_features := families is not None and features is DEFAULT_FEATURES:
        features = "cds"
    if plastome := check_flag("plastome", plastome):
        circular = circular is not False
        trna_names = "anticodon" if trna_names is DEFAULT_TRNA_NAMES else trna_names
        inverted_repeat = "one" if inverted_repeat is DEFAULT_COPIES else inverted_repeat
    options = Options(
        features=features,
        synonyms=synonyms,
        trna_names=trna_names,
        inverted_repeat=inverted_repeat,
        plastome=plastome,
        pseudogenes=pseudogenes,
        normalise_names=normalise_names,
        chromosome=chromosome,
        circular=circular,
    )
    expect_strands = check_flag("expect_strands", expect_strands)
    naming = Naming(name_by, rename, exclude)
    finder = _family_finder(families, families_out)
    flags = [
        flag for flag in options.given_flags() if not (has_own_features and flag == "--features")
    ]
    sources = _sources(path_or_paths)
    genomes = _read_all(sources, format, options, flags, expect_strands, finder, naming)
    if finder and families_out is not None:
        write_text(families_out, finder.table())
    if signed is None:
        signed = any(genome.signed for genome in genomes)
    if circular is not None:
        genomes = [with_topology(genome, circular) for genome in genomes]
    genomes = [
        altered(
            genome, genes=genome.genes if signed else tuple(map(bare, genome.genes)), signed=signed
        )
        for genome in genomes
    ]
    return mark_partial(genomes, partial)


def _family_finder(families: Any, destination: Destination | None) -> "Families | None":
    if families is None:
        if destination is not None:
            raise InputError("families_out needs families, such as families='similarity'")
        return None
    from ..families.assignment import Families

    return families if isinstance(families, Families) else Families(families)


def _is_record(value: object) -> bool:
    # Whoever holds a record has imported its module.
    module = sys.modules.get("Bio.SeqRecord")
    return module is not None and isinstance(value, module.SeqRecord)


def _sources(value: object) -> list[Any]:
    # Biopython's parsers have a `read` method too, but are iterators of records.
    is_parser = type(value).__module__.startswith("Bio.SeqIO")
    if _is_record(value) or (is_source(value) and not is_parser):
        return [value]
    if not isinstance(value, Iterable) or isinstance(value, bytes):
        raise TypeError(
            f"path_or_paths must be a path, an open file, a SeqRecord or a list, not {brief(value)}"
        )
    if not (sources := list(value)):
        raise InputError("path_or_paths names no file")
    return sources


def _read_all(
    sources: list[Any],
    format: str | None,
    options: Options,
    flags: list[str],
    expect_strands: bool,
    families: "Families | None",
    naming: Naming,
) -> list[Genome]:
    stems: dict[int, str] = {}
    texts: dict[int, str] = {}
    from_busco: list[TextFile] = []
    found: dict[int, list[Genome]] = {}
    annotated: dict[int, Any] = {}
    labels: dict[int, LabelledPath | None] = {}
    inputs = (each for own in sources for each in ([own] if _is_record(own) else load(own, format)))
    for place, each in enumerate(inputs):
        if _is_record(each):
            annotated[place] = each
            continue
        file, own_format, labels[place] = each.file, each.format, each.label
        stems[place] = file_stem(file.name)
        if own_format in ANNOTATION_FORMATS:
            annotated[place] = (file, own_format)
        elif own_format == "busco":
            if families:
                raise file.error(
                    None, "BUSCO's genes are families already; leave out --families (families=)"
                )
            from_busco.append(file)
            found[place] = [read_busco(file, options.chromosome)]
        else:
            texts[place] = file.name
            found[place] = _read_orders(file, own_format, options.chromosome, guessed=not format)
            if options.normalise_names:
                annotated[place] = (file, found[place])
            if expect_strands and not any(genome.signed for genome in found[place]):
                warn(
                    f"{file.name}: no gene has a strand, so every gene is taken as forward; mark "
                    "reversed genes with -, or pass --signed if all are forward"
                )
    check_lineages(from_busco)
    if from_busco and (unused := flags + ["--normalise-names"] * options.normalise_names):
        warn(
            f"{listing((file.name for file in from_busco), 3)}: BUSCO's genes are read as it lists "
            f"them, so {not_applying(unused)}; give annotations to choose or name the genes"
        )
    written = {place: found[place] for place in texts}
    if families and texts and not options.normalise_names:
        renamed = iter(families.renamed([(g, texts[at]) for at in texts for g in found[at]]))
        found.update({at: [next(renamed) for _ in found[at]] for at in texts})

    def named() -> list[Genome]:
        genomes = (
            also_called(genome, file=stems.get(place))
            for place in sorted(found)
            for genome in _labelled(found[place], labels.get(place))
        )
        return [_named(genome, place) for place, genome in enumerate(genomes, start=1)]

    def keep(read: list[list[Genome]]) -> None:
        for at, own in zip(annotated, read, strict=True):
            found[at] = list(map(as_text, own, written[at])) if at in written else own

    def are_excluded(read: list[list[Genome]]) -> list[bool]:
        keep(read)
        owners = [place for place in sorted(found) for _ in found[place]]
        excluded = naming.excluded(named())
        return [at in excluded for at, owner in enumerate(owners) if owner in annotated]

    if annotated:
        # Loaded late, to spare other runs the patterns of gene names.
        from ..annotations.reading import read_annotations

        keep(read_annotations(list(annotated.values()), options, families, are_excluded))
    if texts and not options.normalise_names:
        others = (genome for place in annotated for genome in found[place])
        # Under families, names are ids whose spelling does not count.
        files = {texts[at]: [] if families else written[at] for at in texts}
        warn_of_spelling(files, others, flags)
    return naming.applied(named())


def _labelled(genomes: list[Genome], source: object) -> list[Genome]:
    """Name a file's genomes after its label, with their places if there are several."""
    if not isinstance(source, LabelledPath):
        return genomes
    return [
        genome
        if genome.name and not source.names_all_genomes
        else _called(genome, source.label if len(genomes) == 1 else f"{source.label}_{place}")
        for place, genome in enumerate(genomes, start=1)
    ]


def _called(genome: Genome, name: str) -> Genome:
    return altered(genome, name=name)


def _read_orders(
    file: TextFile, format: str | None, chromosome: int | str | None, *, guessed: bool
) -> list[Genome]:
    if len(file.lines) > MOST_TEXT_LINES + 1 or sum(map(len, file.lines)) > LARGEST_TEXT:
        raise file.error(
            None,
            f"gene-order text is limited to {LARGEST_TEXT >> 20} MB and {MOST_TEXT_LINES:,} lines "
            "a file; split it into several",
        )
    entries = read_rows(file) if format is None else _TEXT_READERS[format](file)
    if guessed:
        refuse_other_text(entries, file, tabular=format is None)
    return finish(entries, file, chromosome)


def write_genomes(genomes: Iterable[GenomeLike], path: Destination, format: str = "unimog") -> None:
    """Write gene orders. The file appears whole or not at all.

    Parameters
    ----------
    genomes : iterable of Genome, list or str
        One without a name is called ``genome1``, ``genome2``, ... by its place.
    path : path or open text file
        ``"-"`` is standard output.
    format : {"unimog", "grimm"}, default "unimog"
        GRIMM's format has neither gene names nor topology, so those go into comments, from which
        `read_genomes` restores them.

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
    named = [_named(genome, place) for place, genome in enumerate(genomes, start=1)]
    if not named:
        raise InputError("genomes is empty")
    if repeated := [name for name, count in Counter(g.name for g in named).items() if count > 1]:
        raise InputError(f"genomes in one file need different names; repeated: {listing(repeated)}")
    return writer(named)


def _named(value: GenomeLike, place: int) -> Genome:
    genome = as_genome(value, "each of genomes")
    return _called(genome, (genome.name or "").strip() or f"genome{place}")
