"""A whole model in one file, which the package knows nothing of: a branch costs its breakpoints."""

from dataclasses import replace
from itertools import pairwise

from skbio_ilp import InputError, Reversal, replay
from skbio_ilp.core.model import Distance, Flag, Model, Tally
from skbio_ilp.core.shape import Labelled


def adjacencies(genes):
    return set(map(frozenset, pairwise(["start", *genes, "end"])))


def breakpoints(a, b):
    return len(adjacencies(a) - adjacencies(b))


def any_scenario(parent, child):
    genes, events = list(parent), []
    for start, gene in enumerate(child):
        if (stop := genes.index(gene) + 1) > start + 1:
            genes[start:stop] = genes[start:stop][::-1]
            events.append(Reversal(start, stop, signed=False))
    return tuple(events)


class BreakpointModel(Model):
    name = adjective = "breakpoint"
    events_name = "breakpoints"
    tallies = (Tally(Reversal, "turns", "turn"),)
    option_names = ("weight",)
    flags = (Flag("weight", "cost", "of a breakpoint", 1.0),)
    cost_type = float

    def prepare(self, given, options):
        if given.signed or given.circular:
            raise InputError("only unsigned lines have breakpoints here")
        return replace(given, options=options.get("weight", 1))

    def estimator(self, given, genomes):
        most = given.options * (len(genomes[0]) + 1)
        return lambda row, start, stop: (most, 0)

    def pair_solver(self, given):
        return lambda a, b, budget: Distance(*[given.options * breakpoints(a, b)] * 2)

    def label_tree(self, given, shape, leaves, workers, starts):
        """Every ancestor is the leaf that is nearest to all the others."""
        centre = min(leaves.values(), key=lambda a: sum(breakpoints(a, b) for b in leaves.values()))
        genomes = [leaves.get(node, centre) for node in range(len(shape))]
        events = [any_scenario(centre, genome) for genome in genomes]
        costs = [self.price(given, centre, own) for own in events]
        return Labelled(genomes, events, costs, max(costs), sum(costs), converged=True)

    def price(self, given, parent, events):
        return given.options * breakpoints(parent, replay(parent, events))

    def citations(self, *, signed, on_tree):
        return ["A paper on breakpoints."]


MODEL = BreakpointModel()
