"""A postman tour: one route that serves given visits of a network, whatever its limits."""

from __future__ import annotations

import numpy as np

from routingmo._kernels.construction.flow import follow_flow, min_cost_flow
from routingmo._kernels.construction.patching import patch_cycles
from routingmo._kernels.core.control import Halt
from routingmo.algorithms.construction.streets import UNLIMITED, Streets
from routingmo.compile.compiled import CompiledProblem
from routingmo.model.arrays import Ints


def postman_tour(compiled: CompiledProblem, streets: Streets, visits: Ints, sweeps: int, halt: Halt) -> Ints:
    """A mode of each visit, as a cycle. `sweeps` are those of the annealing that chooses directions."""
    modes = streets.directed(visits, sweeps, halt)
    return patch_cycles(compiled.instance, compiled.neighbours, modes, successors(streets, modes, halt), halt)


def successors(streets: Streets, modes: Ints, halt: Halt) -> Ints:
    """The permutation of the modes whose drives, with their turns, cost least. It may have many cycles."""
    (tails, heads, costs), size = streets.arcs, streets.n_vertices
    exits, entries = streets.exits[modes], streets.entries[modes]
    supplies = np.bincount(exits, minlength=size) - np.bincount(entries, minlength=size)
    flows = min_cost_flow(tails, heads, costs, np.full_like(tails, UNLIMITED), supplies.astype(np.int32), halt)
    following = follow_flow(size, tails, heads, flows, exits, entries)
    following[following < 0] = np.flatnonzero(np.bincount(following[following >= 0], minlength=len(modes)) == 0)
    return following
