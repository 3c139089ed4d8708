"""The cheapest drives through given stops, each of which may stand for several modes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from routingmo._kernels.graph.layers import cheapest_chains
from routingmo.distances.base import Roads
from routingmo.errors import InputError
from routingmo.model.arrays import Floats, Ints, Longs, firsts_of, objects, runs
from routingmo.model.network import Node
from routingmo.model.plan import Stop
from routingmo.model.problem import Problem


class Chain(NamedTuple):
    """A route from its depot on, with a mode for each layer."""

    drive: float
    modes: Longs  # among `Chains.modes`
    tasks: Ints  # that it serves, from 0


class Chains:
    """Remembers the distances that it has needed. A *layer* is the modes from which one is chosen."""

    def __init__(self, problem: Problem, roads: Roads) -> None:
        self._problem, self._roads = problem, roads
        self.modes = roads.modes.all.followed_by([*roads.sites, *roads.depots])
        # By a stop's task; an unloading has the task 0.
        self._firsts = np.append(len(roads.modes.all), roads.modes.firsts[:-1])
        self._counts = np.append(len(roads.sites), roads.modes.counts)
        self._depots = {mode.stop.start: index for index, mode in enumerate(roads.depots, -len(roads.depots))}
        # Pairs of places in order, and their distances. No pair is above the last.
        self._known = np.array([np.iinfo(np.int64).max]), np.zeros(1)

    def through(self, depots: Sequence[Node], routes: Sequence[Sequence[Stop]]) -> list[Chain]:
        layers, modes = self._modes_of([stop for stops in routes for stop in stops])
        return self._cheapest(depots, list(map(len, routes)), layers, modes)

    def through_one_of_each(self, depot: Node, options: Sequence[Sequence[Stop]]) -> Chain:
        owners, modes = self._modes_of([stop for stops in options for stop in stops])
        layers = np.repeat(np.arange(len(options)), list(map(len, options)))[owners]
        return self._cheapest([depot], [len(options)], layers, modes)[0]

    def _modes_of(self, stops: Sequence[Stop]) -> tuple[Longs, Longs]:
        """Each pair of an index into `stops` and a mode that the stop may stand for."""
        numbers = [stop.task for stop in stops]
        if numbers and not 0 <= min(numbers) <= max(numbers) < len(self._counts):
            raise InputError(f"there is no task {next(n for n in numbers if not 0 <= n < len(self._counts))}")
        tasks = np.array(numbers, dtype=np.int64)
        owners, modes = runs(self._firsts[tasks], self._counts[tasks])
        starts, ends = objects([stop.start for stop in stops]), objects([stop.end for stop in stops])
        suits = np.flatnonzero((self.modes.start[modes] == starts[owners]) & (self.modes.end[modes] == ends[owners]))
        unmatched = np.flatnonzero(np.bincount(owners[suits], minlength=len(stops)) == 0).tolist()
        for stop in (stops[index] for index in unmatched):
            if stop.is_unloading:
                raise InputError(f"node {stop.start!r} is no unloading site")
            raise InputError(
                f"{self._problem.describe(stop.task)} cannot be served from {stop.start!r} to {stop.end!r}"
            )
        return owners[suits], modes[suits]

    def _cheapest(self, depots: Sequence[Node], lengths: list[int], layers: Longs, modes: Longs) -> list[Chain]:
        """`lengths` has the number of layers in each route, and `layers` the layer of each of the `modes`."""
        if not lengths:
            return []
        first_layers, first_modes, modes = self._between_depots(depots, lengths, layers, modes)
        counts = np.diff(first_modes)
        counts_before = np.roll(counts, 1)
        counts_before[first_layers[:-1]] = 0
        afters, befores = runs(np.repeat(np.roll(first_modes[:-1], 1), counts), np.repeat(counts_before, counts))
        drives = self._distances(self.modes.exit[modes[befores]], self.modes.entry[modes[afters]])
        chosen, steps = cheapest_chains(first_layers, first_modes, drives)
        modes, chains = modes[chosen], []
        for first, last in pairwise(first_layers.tolist()):
            tasks = self.modes.task[modes[first:last]]
            chains.append(Chain(math.fsum(steps[first:last].tolist()), modes[first:last], tasks[tasks > 0] - 1))
        return chains

    def _between_depots(
        self, depots: Sequence[Node], lengths: list[int], layers: Longs, modes: Longs
    ) -> tuple[Longs, Longs, Longs]:
        """With a layer for each route's start and end: where routes and layers begin, and the modes."""
        firsts, n_ends = firsts_of(lengths), 1 if self._problem.open_routes else 2
        counts = np.bincount(layers, minlength=firsts[-1])
        ends = np.column_stack([firsts[:-1], firsts[1:]])[:, :n_ends].ravel()
        depot_modes = np.repeat([len(self.modes) + self._depots[depot] for depot in depots], n_ends)
        modes = np.insert(modes, firsts_of(counts)[ends], depot_modes)
        return firsts + n_ends * np.arange(len(firsts)), firsts_of(np.insert(counts, ends, 1)), modes

    def _distances(self, exits: Ints, entries: Ints) -> Floats:
        needed, positions = np.unique(exits.astype(np.int64) << 32 | entries, return_inverse=True)
        pairs, distances = self._known
        places = np.searchsorted(pairs, needed)
        if (is_new := pairs[places] != needed).any():
            new, places = needed[is_new], places[is_new]
            found = self._roads.pairwise((new >> 32).astype(np.int32), new.astype(np.int32))
            self._known = pairs, distances = np.insert(pairs, places, new), np.insert(distances, places, found)
        return distances[np.searchsorted(pairs, needed)][positions]
