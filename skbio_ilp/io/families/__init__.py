"""Gene families, for genomes whose gene names do not match.

`rosters` lists a genome's genes with their ids. `tables` reads a table and `matching` finds the
genes in it, or `similarity` clusters the proteins instead. `assignment` runs either, and names the
genes. `fragments` finds the pieces of broken genes. `finding` recognises a table that lies among
the genomes.
"""
