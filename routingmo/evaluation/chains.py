"""The cheapest drives through given stops, each of which may stand for several modes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from routingmo._kernels.graph.layers import cheapest_chains
from routingmo.distances.base import Roads
from routingmo.errors import InputError
from routingmo.model.arrays import Floats, Ints, Longs, firsts_of, objects, runs
from routingmo.model.plan import Stop
from routingmo.model.problem import Problem

TIE_WEIGHT = 1e-9  # of a unit of length beside one of cost, so that it decides only between equally cheap chains


class Chain(NamedTuple):
    """A route from its depot on, with a mode for each layer."""

    drives: Floats  # to each layer
    modes: Longs  # among `Chains.modes`
    has_rivals: bool  # whether some layer has another mode

    @property
    def drive(self) -> float:
        return math.fsum(self.drives.tolist())


class _Label(NamedTuple):
    """The beginning of a chain."""

    drive: float
    time: float
    mode: int
    before: _Label | None


class Chains:
    """On the roads of one profile. A *layer* is the modes from which one is chosen, and a type is given by index."""

    def __init__(self, problem: Problem, roads: Roads) -> None:
        self._problem = problem
        self.modes = roads.modes.all.followed_by([*roads.sites, *roads.depots])
        self._first_type = len(self.modes) - len(roads.depots)
        # By a stop's task; an unloading has the task 0.
        self._firsts = np.append(len(roads.modes.all), roads.modes.firsts[:-1])
        self._counts = np.append(len(roads.sites), roads.modes.counts)
        self._distances, self._lengths = _Remembered(roads.pairwise), _Remembered(roads.lengths)
        needs_lengths = any(each.cost_per_km for each in problem.types)
        self._length_per_cost = roads.length_per_cost if needs_lengths else None
        self._has_ties = needs_lengths and self._length_per_cost is None

    def through(self, types: Sequence[int], routes: Sequence[Sequence[Stop]]) -> list[Chain]:
        layers, modes = self._modes_of([stop for stops in routes for stop in stops])
        return self._cheapest(types, list(map(len, routes)), layers, modes)

    def through_one_of_each(self, vehicle: int, options: Sequence[Sequence[Stop]]) -> Chain:
        return self._cheapest([vehicle], [len(options)], *self._layers_of(options))[0]

    def on_time(
        self, vehicle: int, options: Sequence[Sequence[Stop]], earliest: Callable[[int, float], float]
    ) -> list[Chain]:
        """The chains that keep a clock, the cheapest first, but for those that another beats in both cost and time.

        `earliest` leads from a layer and the time of getting there to the time of going on, or to infinity.
        """
        _, first_modes, modes = self._between_depots([vehicle], [len(options)], *self._layers_of(options))
        drives = iter(self._distances(*self._pairs(np.zeros(1, dtype=np.int64), first_modes, modes)).tolist())
        labels = [[_Label(0, earliest(0, 0), int(modes[0]), None)]]  # by mode of the last layer
        for layer, (first, last) in enumerate(pairwise(first_modes[1:].tolist()), 1):
            labels = [
                _undominated(
                    _Label(label.drive + drive, earliest(layer, label.time + drive), mode, label)
                    for befores, drive in zip(labels, drives, strict=False)
                    for label in befores
                )
                for mode in modes[first:last].tolist()
            ]
        return [self._chain_to(label) for label in _undominated(label for each in labels for label in each)]

    def _chain_to(self, label: _Label | None) -> Chain:
        modes = []
        while label:
            modes.append(label.mode)
            label = label.before
        chosen = np.array(modes[::-1])
        return Chain(np.append(0, self._distances(*self.ends(chosen))), chosen, True)

    def ends(self, modes: Longs) -> tuple[Ints, Ints]:
        """Where the drives between these modes start, and where they end."""
        return self.modes.exit[modes[:-1]], self.modes.entry[modes[1:]]

    def stops(self, chain: Chain) -> tuple[Stop, ...]:
        return tuple(self.modes.stops[chain.modes[chain.modes < self._first_type]])

    def length(self, chain: Chain) -> float:
        """Of its drives."""
        if self._length_per_cost is not None:
            return self._length_per_cost * chain.drive
        return math.fsum(self._lengths(*self.ends(chain.modes)).tolist())

    def _layers_of(self, options: Sequence[Sequence[Stop]]) -> tuple[Longs, Longs]:
        owners, modes = self._modes_of([stop for stops in options for stop in stops])
        return np.repeat(np.arange(len(options)), list(map(len, options)))[owners], modes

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

    def _cheapest(self, types: Sequence[int], sizes: list[int], layers: Longs, modes: Longs) -> list[Chain]:
        """`sizes` has the number of layers in each route, and `layers` the layer of each of the `modes`."""
        if not sizes:
            return []
        first_layers, first_modes, modes = self._between_depots(types, sizes, layers, modes)
        pairs = self._pairs(first_layers[:-1], first_modes, modes)
        weights = self._distances(*pairs) + (TIE_WEIGHT * self._lengths(*pairs) if self._has_ties else 0)
        chosen, drives = cheapest_chains(first_layers, first_modes, weights)
        modes = modes[chosen]
        if self._has_ties:
            afters = np.flatnonzero((drives > 0) & (drives < math.inf))
            drives[afters] = self._distances(self.modes.exit[modes[afters - 1]], self.modes.entry[modes[afters]])
        return [
            Chain(drives[first:last], modes[first:last], first_modes[last] - first_modes[first] > last - first)
            for first, last in pairwise(first_layers.tolist())
        ]

    def _pairs(self, first_layers: Longs, first_modes: Longs, modes: Longs) -> tuple[Ints, Ints]:
        """The ends of the drives to each mode from each of the layer before, but for the routes' first layers."""
        counts = np.diff(first_modes)
        counts_before = np.roll(counts, 1)
        counts_before[first_layers] = 0
        afters, befores = runs(np.repeat(np.roll(first_modes[:-1], 1), counts), np.repeat(counts_before, counts))
        return self.modes.exit[modes[befores]], self.modes.entry[modes[afters]]

    def _between_depots(
        self, types: Sequence[int], sizes: list[int], layers: Longs, modes: Longs
    ) -> tuple[Longs, Longs, Longs]:
        """With a layer for each route's start and end: where routes and layers begin, and the modes."""
        firsts, n_ends = firsts_of(sizes), 1 if self._problem.open_routes else 2
        counts = np.bincount(layers, minlength=firsts[-1])
        ends = np.column_stack([firsts[:-1], firsts[1:]])[:, :n_ends].ravel()
        modes = np.insert(modes, firsts_of(counts)[ends], np.repeat(types, n_ends) + self._first_type)
        return firsts + n_ends * np.arange(len(firsts)), firsts_of(np.insert(counts, ends, 1)), modes


def _undominated(labels: Iterable[_Label]) -> list[_Label]:
    """Those that are on time, and sooner than all cheaper ones."""
    kept: list[_Label] = []
    for label in sorted(labels, key=lambda label: label[:2]):
        if label.time < (kept[-1].time if kept else math.inf):
            kept.append(label)
    return kept


class _Remembered:
    """A measure of drives that keeps the values that it has needed."""

    def __init__(self, measure: Callable[[Ints, Ints], Floats]) -> None:
        self._measure = measure
        # Pairs of places in order, and their values. No pair is above the last.
        self._known = np.array([np.iinfo(np.int64).max]), np.zeros(1)

    def __call__(self, exits: Ints, entries: Ints) -> Floats:
        needed, positions = np.unique(exits.astype(np.int64) << 32 | entries, return_inverse=True)
        pairs, values = self._known
        places = np.searchsorted(pairs, needed)
        if (is_new := pairs[places] != needed).any():
            new, places = needed[is_new], places[is_new]
            found = self._measure((new >> 32).astype(np.int32), new.astype(np.int32))
            self._known = pairs, values = np.insert(pairs, places, new), np.insert(values, places, found)
        return values[np.searchsorted(pairs, needed)][positions]
