"""One name for each gene, however it is spelt, by the conventions of its compartment."""

import re
from collections.abc import Callable

from .features import Compartment, Gene, Replicon
from .rnas import LABELS, SYMBOLS, amino_acid, rrna_name

_STATED = {
    Compartment.MITOCHONDRION: re.compile(r"mitochondri|mitogenome|kinetoplast", re.IGNORECASE),
    Compartment.PLASTID: re.compile(r"plastid|plastome|(chloro|chromo|apico)plast|cyanelle", re.I),
}
# No plastome has as many genes, whereas cyanobacteria share its gene names.
_MOST_ORGANELLE_GENES = 600
# The longest mitogenomes, those of some plants, stay below this.
_LONGEST_ORGANELLE = 20_000_000
# Geneious appends the feature's type to its name, and GeSeq marks pieces of genes.
_SUFFIX = re.compile(r"(?: (?:gene|CDS|[tr]RNA)|-fragment)$")
_ORF_NAME = re.compile(r"orf\d+\w*")
_PROKKA_COPY = re.compile(r"_\d+$")
_SAYS_NOTHING = re.compile(
    r"hypothetical|unknown|unnamed|uncharacteri[sz]ed|^(cds|gene|orf)$", re.I
)
_UNWRITABLE = re.compile(r"[\s|$;,#@>()]+|//")

_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4", "ivl": "4l", "v": "5", "vi": "6"}
# Words that some spellings have and others leave out.
_FILLER = re.compile(
    r"\b(?:mt|mitochondrial|putative|subunits?|su|chain|polypeptide|protein|gene|cds|f[0o]"
    r"|ubiquinone|complex|membrane)\b|[^a-z0-9]"
)
# Copies and pieces, as in cox1_0, nad5-a and nad2_copy2.
_COPY = re.compile(r"[-_ ](?:copy[-_ ]?\d*|\d|[a-f])$")
_MITOCHONDRIAL = {
    "cox{}": r"(?:cox?|cytochrome?c?oxidasec?)([123]|i{1,3})",
    "nad{}": r"(?:nd|nadh?|ndh|nadh?(?:dehydrogenase|oxidoreductase))(4l|[1-79]|ivl?|vi?|i{1,3})",
    "atp{}": r"(?:atp(?:ase)?|atpsynth(?:et)?ase)([14689]|vi)",
    "cob": r"(?:cob|cy?t?b|cytob|(?:apo)?cytochrome?b(?:apoenzyme)?)()",
}
_MITOCHONDRIAL_PATTERNS = {
    name: re.compile(f"(?:mt)?{pattern}") for name, pattern in _MITOCHONDRIAL.items()
}
# The further genes of plants, fungi and protists. Plastids and bacteria use some of these names.
_FURTHER_MITOCHONDRIAL = {
    "rps{}": r"(?:rps|(?:30s|small)?ribosomal(?:small)?s)(\d\d?)",
    "rpl{}": r"(?:rpl|(?:50s|large)?ribosomal(?:large)?l)(\d\d?)",
    "sdh{}": r"(?:sdh|succinate(?:dehydrogenase|oxidoreductase)(?:cytochrome)?)([1-4]|iv|i{1,3})",
    "ccm{}": r"(?:ccm|cytochromec(?:biogenesis|maturation)(?:ccm)?)([abc]|f(?:[cn][12]?)?)",
    "atp1": r"(?:atpa|atp(?:ase|synthase)(?:f1)?(?:alpha|1)|f1atpasealpha)()",
    "atp{}": r"atp(3)",
    "nad{}": r"(?:nad|nd|nadhdehydrogenase)(8|1[01])",
    "cox{}": r"cox(1[15])",
    "matR": r"(?:matr|maturaser)()",
    "mttB": r"(?:mttb|tatc|orfx|ymf16)()",
    "tufA": r"tufa()",
    "secY": r"secy()",
}
_FURTHER_PATTERNS = {name: re.compile(text) for name, text in _FURTHER_MITOCHONDRIAL.items()}
_ORF = re.compile(r"orf[-_ ]?(\d+)", re.IGNORECASE)
# The ends of a trans-spliced gene, as in 5'rps12 and rps12_3end.
_END = re.compile(r"^[35]['\u2032][-_ ]?|[-_ ](?:[35]['\u2032]?[-_ ]?end|[35]['\u2032])$")

_PLASTID_SYMBOL = re.compile(
    r"(ps[ab]|pet|atp|ndh|rpo|rbc|chl|acc|ccs|cem|clp|inf|mat|cys|fts|min|tuf)([a-z]\d?)"
    r"|(?:rp[sl]|ycf|psb)\d+"
)
_PLASTID_ALIASES = {
    "clpp1": "clpP",
    "lhba": "psbZ",
    "pafi": "ycf3",
    "paf1": "ycf3",
    "pafii": "ycf4",
    "paf2": "ycf4",
    "pbf1": "psbN",
    "psb30": "ycf12",
    "ycf5": "ccsA",
    "ycf6": "petN",
    "ycf7": "petL",
    "ycf8": "psbT",
    "ycf9": "psbZ",
    "ycf10": "cemA",
    "zfpa": "accD",
}
_PLASTID_PRODUCTS = {
    "rps{}": r"(?:30s )?ribosomal protein s(\d+)",
    "rpl{}": r"(?:50s )?ribosomal protein l(\d+)",
    "psb{}": r"photosystem ii (?:reaction center )?(?:protein|subunit) ([h-ntz])",
    "psbA": r"photosystem ii (?:protein d1|d1 protein)()",
    "psbD": r"photosystem ii (?:protein d2|d2 protein)()",
    "psaA": r"photosystem i p700 (?:chlorophyll a )?apoprotein a1()",
    "psaB": r"photosystem i p700 (?:chlorophyll a )?apoprotein a2()",
    "petA": r"cytochrome f()",
    "petB": r"cytochrome b6()",
    "matK": r"maturase k()",
    "rpoA": r"rna polymerase alpha (?:subunit|chain)()",
    "rpoB": r"rna polymerase beta (?:subunit|chain)()",
    "rpoC1": r"rna polymerase beta' (?:subunit|chain)()",
    "rpoC2": r"rna polymerase beta(?:''|\") (?:subunit|chain)()",
    "rbcL": r"(?:rubisco|ribulose.{1,8}bisphosphate carboxylase(?:/oxygenase)?) large \w+()",
}
_PLASTID_PATTERNS = {name: re.compile(pattern) for name, pattern in _PLASTID_PRODUCTS.items()}


def name_genes(replicon: Replicon) -> None:
    """Settle the replicon's compartment and its genes' names. tRNAs get only an amino acid."""
    replicon.compartment = compartment = _compartment(replicon)
    for gene in replicon.genes:
        if gene.kind == "trna":
            gene.amino_acid = amino_acid(gene.feature, compartment)
    # Only organelles with both kinds are annotated with initiators set apart consistently.
    has_elongator = any(gene.amino_acid == "M" for gene in replicon.genes)
    keeps_initiator = compartment is Compartment.PLASTID or (
        compartment is Compartment.MITOCHONDRION and has_elongator
    )
    for gene in replicon.genes:
        if gene.amino_acid == "fM" and not keeps_initiator:
            gene.amino_acid = "M"
        gene.name = _known_name(gene, compartment) or _own_name(gene, replicon)


def writable(name: str) -> str:
    """The name as one word that gene-order files can hold."""
    return _UNWRITABLE.sub("_", name).strip("_").lstrip("+-\N{MINUS SIGN}_")


def _compartment(replicon: Replicon) -> Compartment:
    source = replicon.source
    for text in (source.get("organelle", "") + source.get("genome", ""), replicon.description):
        for compartment, pattern in _STATED.items():
            if pattern.search(text):
                return compartment
    genes = replicon.genes
    if len(genes) > _MOST_ORGANELLE_GENES or replicon.length > _LONGEST_ORGANELLE:
        return Compartment.OTHER
    labels = [label for gene in genes for label in gene.feature.values(*LABELS)]
    from_mitos = any(gene.feature.first("annotator") for gene in genes)
    if from_mitos or any(re.match(r"12S\b|rrn12|(?i:trn[LS][12]\b)", label) for label in labels):
        return Compartment.MITOCHONDRION
    proteins = [gene for gene in genes if gene.kind == "cds"]
    # Ribosomal proteins alone do not make a mitochondrion.
    respires = any(map(mitochondrial_name, labels))
    candidates = list(_PROTEIN_NAMES) if respires else [Compartment.PLASTID]
    known = {each: sum(bool(_known_name(gene, each)) for gene in proteins) for each in candidates}
    best = max(known, key=known.__getitem__)
    return best if 2 * known[best] > len(proteins) else Compartment.OTHER


def _known_name(gene: Gene, compartment: Compartment) -> str:
    if gene.kind == "trna":
        return gene.amino_acid and f"trn{gene.amino_acid}"
    if gene.kind == "rrna":
        return rrna_name(gene.feature, compartment)
    if gene.kind != "cds" or compartment not in _PROTEIN_NAMES:
        return ""
    # GeSeq lists the names that its several references give, as in "pbf1 | psbN".
    names = (name for label in gene.feature.values(*LABELS) for name in label[:200].split(" | "))
    labels = (_SUFFIX.sub("", name) for name in names)
    return next(filter(None, map(_PROTEIN_NAMES[compartment], labels)), "")


def _own_name(gene: Gene, replicon: Replicon) -> str:
    """The record's own name for a gene that we do not know."""
    feature = gene.feature
    symbol = writable(_SUFFIX.sub("", feature.first(*SYMBOLS)))
    if symbol and symbol != feature.first("locus_tag"):
        if replicon.compartment is not Compartment.OTHER:
            symbol = _orf_name(symbol)
        # Prokka numbers the copies of a gene in the order that it meets them.
        from_prokka = any("prodigal" in text.lower() for text in feature.values("inference"))
        return (_PROKKA_COPY.sub("", symbol) if from_prokka else "") or symbol
    if gene.kind == "trna" and feature.first("product"):
        return "trnX"
    product = writable(feature.first("product"))
    if replicon.compartment is not Compartment.OTHER and _ORF_NAME.fullmatch(
        name := _orf_name(product)
    ):
        return name
    gene.comparable = False
    for text in feature.values("locus_tag", "name", "label", "product", "protein_id", "id"):
        name = writable(_SUFFIX.sub("", text))
        if name and not _SAYS_NOTHING.search(name):
            return name
    return writable(f"{replicon.id}_{gene.kind}_{gene.exons[0].start + 1}")


def mitochondrial_name(text: str) -> str:
    """Return the standard name of a core gene, such as cox1, nad4L or cob; or nothing."""
    return _name_among(_MITOCHONDRIAL_PATTERNS, text)


def _further_mitochondrial_name(text: str) -> str:
    """Return the standard name of a rarer gene, such as rps12, sdh4 or matR; or nothing."""
    return _name_among(_FURTHER_PATTERNS, text)


def _orf_name(symbol: str) -> str:
    """An organelle's open reading frames are named by their lengths, in any case."""
    return f"orf{match[1]}" if (match := _ORF.fullmatch(symbol)) else symbol


def _name_among(patterns: dict[str, re.Pattern[str]], text: str) -> str:
    text = _END.sub("", text.lower())
    for spelling in (text, _COPY.sub("", text), text.partition("(")[0]):
        squeezed = _FILLER.sub("", spelling.replace("_", " "))
        for name, pattern in patterns.items():
            if match := pattern.fullmatch(squeezed):
                return name.format(_ROMAN.get(match[1], match[1]).upper())
    return ""


def _plastid_name(text: str) -> str:
    """Return the standard name of a plastid's gene, such as rbcL or ycf3; or nothing."""
    text = _END.sub("", text.lower())
    symbol = _COPY.sub("", text)
    if symbol in _PLASTID_ALIASES:
        return _PLASTID_ALIASES[symbol]
    if match := _PLASTID_SYMBOL.fullmatch(symbol):
        return match[1] + match[2].upper() if match[1] else symbol
    for name, pattern in _PLASTID_PATTERNS.items():
        if match := pattern.fullmatch(text):
            return name.format(match[1].upper())
    return ""


_PROTEIN_NAMES: dict[Compartment, Callable[[str], str]] = {
    Compartment.MITOCHONDRION: lambda text: (
        mitochondrial_name(text) or _further_mitochondrial_name(text)
    ),
    Compartment.PLASTID: _plastid_name,
}
