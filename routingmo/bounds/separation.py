"""The search for sets of spots whose rims a solution crosses too seldom."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from routingmo._kernels.bound.capacity_cuts import capacity_cuts
from routingmo._kernels.bound.cut_graph import CutGraph
from routingmo._kernels.bound.min_cuts import heavy_sets, odd_cuts, weak_cuts
from routingmo._kernels.graph.forest import components
from routingmo.bounds.allowance import Allowance
from routingmo.bounds.crossings import Crossings
from routingmo.bounds.formulation import Formulation
from routingmo.bounds.sets import Sets
from routingmo.model.arrays import Bools, Floats, Ints, Longs

NOTHING = 1e-6  # of a column's value
VIOLATION = 5e-3  # the least by which a new cut falls short
MOVES_AN_EDGE = 1500  # that the tabu search prices in a round, at the least effort
MOST_MOVES = 30_000_000
MOST_EDGES_FOR_FLOWS = 20_000  # in heavy_sets(), whose paths are long
MOST_OVERLOADED = 100  # sets, in a round
RINGS = 8  # around the depots, in a round
SECONDS_A_MOVE, SECONDS_AN_EDGE = 3e-9, 3e-6  # for the count of work


class Support(NamedTuple):
    """The edges that a solution uses."""

    ends: Ints
    values: Floats


class Resource(NamedTuple):
    """What a walk has only so much of between two terminals."""

    is_terminal: Bools  # by spot
    shares: Floats  # by task that is due


class Separator:
    def __init__(self, formulation: Formulation, crossings: Crossings) -> None:
        self._crossings, self._size, self._junction_of = crossings, formulation.n_spots, formulation.junction_of
        self._random = np.random.default_rng(0)
        self._keys = self._random.integers(2**62, size=self._size)

    def keys(self, sets: Sets) -> Longs:
        """Numbers that tell sets apart."""
        return sets.reduced(np.add, self._keys, 0)

    def first_sets(self) -> Sets:
        """Those that are worth a cut before there is a solution: the odd junctions."""
        junctions = Sets.of(self._junction_of, np.arange(self._size), 0)
        return junctions.take(np.flatnonzero(junctions.sums(self._crossings.is_odd) % 2))

    def violated(self, support: Support, tight: Sets, effort: float, allowance: Allowance) -> Sets:
        """The `tight` sets are where the search for capacity cuts begins."""
        allowance.charge(SECONDS_AN_EDGE * (len(support.values) + len(self._crossings.count)))
        outside = np.flatnonzero(~self._crossings.is_start)
        exact = [Sets.of(np.zeros_like(outside), outside, 1), self._odd(support, allowance)]
        found = [self._worst(support, Sets.joined([*exact, self._weak(support, allowance)]), self._size)]
        for resource in self._resources():
            sets = Sets.joined(list(self._overloaded(support, resource, tight, effort, allowance)))
            found.append(self._worst(support, sets, MOST_OVERLOADED))
        return Sets.joined(found)

    def _worst(self, support: Support, sets: Sets, most: int) -> Sets:
        sets = sets.take(np.unique(self.keys(sets), return_index=True)[1])
        lacks = self._crossings.least(sets) - sets.crossing(support.ends, self._size).sums(support.values)
        order = np.lexsort([sets.sizes, -lacks.round(3)])[: np.count_nonzero(lacks > VIOLATION)]
        return sets.take(self._unlike(sets, order, most) if len(order) > most else order)

    def _unlike(self, sets: Sets, order: Longs, most: int) -> Longs:
        """The first few in `order`, but that a set waits for its turn if an earlier one is much like it."""
        # Two sets have the same least key as often as a member of either is in both.
        likeness = [sets.reduced(np.minimum, self._random.permutation(self._keys), 0) for _ in range(3)]
        groups = np.unique(np.sum(likeness, axis=0)[order], return_inverse=True)[1]
        members = Sets.of(groups, np.arange(len(order)), 0)
        turns = np.empty(len(order), dtype=np.int64)
        turns[members.members] = np.arange(len(order)) - members.firsts[members.owners]
        return order[np.argsort(turns, kind="stable")[:most]]

    def _odd(self, support: Support, allowance: Allowance) -> Sets:
        """No such cut has an edge that is used in full."""
        is_full = support.values > 1 - NOTHING
        labels = components(self._size, *np.ascontiguousarray(support.ends[:, is_full]))
        is_odd, values = np.bincount(labels, self._crossings.is_odd) % 2 > 0, support.values[~is_full]
        tails, heads = np.ascontiguousarray(labels[support.ends[:, ~is_full]])
        graph = CutGraph(len(is_odd), tails, heads, values, values)
        return Sets(*odd_cuts(graph, is_odd, allowance.halt)).expanded(labels)

    def _weak(self, support: Support, allowance: Allowance) -> Sets:
        crossings = self._crossings
        graph = self._graph(support, np.arange(self._size, dtype=np.int32), crossings.count)
        return Sets(*weak_cuts(graph, crossings.is_start, 2 * crossings.most_days, allowance.halt))

    def _graph(self, support: Support, labels: Ints, amounts: Floats) -> CutGraph:
        """Of all that crosses rims, between the labels of the spots. Parallel edges are merged."""
        crossings, size = self._crossings, int(labels.max()) + 1
        ends = np.sort(labels[np.hstack([crossings.ends, support.ends])], axis=0).astype(np.int64)
        pairs, pair_of = np.unique(ends[0] * size + ends[1], return_inverse=True)
        weights = np.bincount(pair_of, np.append(crossings.count, support.values))
        merged = np.bincount(pair_of[: len(amounts)], amounts, len(pairs))
        tails, heads = np.array(np.divmod(pairs, size), dtype=np.int32)
        return CutGraph(size, tails, heads, weights.astype(np.float64), merged.astype(np.float64))

    def _resources(self) -> Iterator[Resource]:
        crossings = self._crossings
        if 0 < crossings.capacity < crossings.demand.sum():
            yield Resource(crossings.ends_loads, crossings.demand / crossings.capacity)
        if crossings.shift < math.inf and len(crossings.count):
            # Beyond some distance, the way there and back leaves less of the shift.
            trips = np.add(*crossings.reach)
            least = self._random.choice(trips[trips < math.inf]) * self._random.choice([0, 1, 1])
            if 0 < (room := crossings.shift - least) < crossings.time.sum():
                yield Resource(crossings.is_start | (trips < least), crossings.time / room)

    def _overloaded(
        self, support: Support, resource: Resource, tight: Sets, effort: float, allowance: Allowance
    ) -> Iterator[Sets]:
        labels, halt = self._junction_of, allowance.halt
        graph = self._graph(support, labels, resource.shares)
        is_terminal = np.bincount(labels, resource.is_terminal) > 0
        starts = [self._rings(support, resource).contracted(labels)]
        if graph.n_arcs < 2 * MOST_EDGES_FOR_FLOWS:
            starts += [Sets(*heavy_sets(graph, is_terminal, price, halt)) for price in (2, 2 + self._random.random())]
        yield Sets.joined(starts).expanded(labels)
        starts.append(tight.take(self._random.permutation(len(tight))).contracted(labels))
        moves, first = int(min(effort * MOVES_AN_EDGE * graph.n_arcs / 2, MOST_MOVES)), Sets.joined(starts)
        allowance.charge(SECONDS_A_MOVE * moves)
        seed = int(self._random.integers(2**62))
        yield Sets(*capacity_cuts(graph, is_terminal, first.firsts, first.members, moves, seed, halt)).expanded(labels)

    def _rings(self, support: Support, resource: Resource) -> Sets:
        """The connected parts of what lies beyond some distances."""
        trips, rings = np.add(*self._crossings.reach), []
        ends = np.hstack([self._crossings.ends, support.ends])
        for least in self._random.choice(trips[trips < math.inf], RINGS):
            is_beyond = (trips >= least) & ~resource.is_terminal
            labels = components(self._size, *np.ascontiguousarray(ends[:, is_beyond[ends].all(axis=0)]))
            parts = Sets.of(labels[is_beyond], np.flatnonzero(is_beyond), 0)
            rings.append(
                parts.take(np.argsort(-parts.sizes, kind="stable")[: min(RINGS, np.count_nonzero(parts.sizes))])
            )
        return Sets.joined(rings)
