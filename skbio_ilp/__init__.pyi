# The public names. `__init__.py` reads this list too, and loads each on first use.
from .align.api import align_score as align_score
from .align.api import multi_align as multi_align
from .align.gaps import GapCost as GapCost
from .align.gaps import PositionalGapCost as PositionalGapCost
from .align.presets import multi_align_nucl as multi_align_nucl
from .align.presets import multi_align_prot as multi_align_prot
from .align.result import AlignResult as AlignResult
from .blocks.api import synteny_blocks as synteny_blocks
from .core.chromosomes.steps import Deletion as Deletion
from .core.chromosomes.steps import Doubling as Doubling
from .core.chromosomes.steps import Excerpt as Excerpt
from .core.chromosomes.steps import Flank as Flank
from .core.chromosomes.steps import Insertion as Insertion
from .core.chromosomes.steps import Rearrangement as Rearrangement
from .core.circle import Cut as Cut
from .core.errors import InputError as InputError
from .core.errors import InputWarning as InputWarning
from .core.errors import Interrupted as Interrupted
from .core.errors import NotProvenError as NotProvenError
from .core.errors import SolverError as SolverError
from .core.events import Duplication as Duplication
from .core.events import Loss as Loss
from .core.events import Reversal as Reversal
from .core.events import replay as replay
from .core.genome import Chromosome as Chromosome
from .core.genome import Genome as Genome
from .dcj.api import dcj_distance as dcj_distance
from .dcj.api import sort_by_dcj as sort_by_dcj
from .dcj.result import DcjResult as DcjResult
from .duploss.api import duploss_align as duploss_align
from .duploss.api import duploss_distance as duploss_distance
from .duploss.result import DuplossResult as DuplossResult
from .io.genomes import read_genomes as read_genomes
from .io.genomes import write_genomes as write_genomes
from .io.trees import read_tree as read_tree
from .phylo.ancestors.api import reconstruct_ancestors as reconstruct_ancestors
from .phylo.ancestors_result import AncestorsResult as AncestorsResult
from .phylo.ancestors_result import Node as Node
from .phylo.distances.api import distance_matrix as distance_matrix
from .phylo.distances.api import pairwise_distances as pairwise_distances
from .phylo.distances_result import DistancesResult as DistancesResult
from .reversals.api import reversal_distance as reversal_distance
from .reversals.api import sort_by_reversals as sort_by_reversals
from .reversals.result import ReversalResult as ReversalResult

__all__: list[str]
__version__: str
