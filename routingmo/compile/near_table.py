"""The searches that fill the near table, which csrc/near_table.h explains."""

from __future__ import annotations

import math

import numpy as np

from routingmo._kernels.core.near_table import BUCKET_BYTES, BUCKET_SIZE, NearTable
from routingmo.compile.searches import Searches
from routingmo.compile.units import Unit
from routingmo.distances import GraphRoads
from routingmo.model.arrays import Floats, Ints, ints
from routingmo.model.limits import require_memory
from routingmo.model.stages import in_threads

MOST_HUBS = 96
HUBS_SEEN = 12  # by an entry, on average; it keeps the nearest
ENTRIES_TO_A_RELAY, RELAYS_SEEN = 24, 10
# Rows are as long as these many buckets in all allow, within limits.
ALL_BUCKETS, FEWEST_BUCKETS, MOST_BUCKETS = 5_000_000, 26, 64
NEAR_SHARE, RELAY_SHARE = 0.6, 0.25  # of a row's slots
TRAFFIC_TREES, TRAFFIC_SOURCES = 6, 5  # which tell through roads from side streets, and the sources of each
SEARCHES_AT_ONCE, HUBS_AT_ONCE = 1024, 8


class NearTableBuilder:
    def __init__(self, roads: GraphRoads, unit: Unit, exits: Ints, entries: Ints, threads: int) -> None:
        """`exits` and `entries` are those of the tasks, each once, with near ones together."""
        self._roads, self._unit, self._exits, self._entries, self._threads = roads, unit, exits, entries, threads
        tails, heads, costs = roads.arcs
        rounded = unit.distances(costs[np.newaxis]).ravel()
        self._forward = Searches(roads.n_places, tails, heads, rounded, entries)
        self._backward = Searches(roads.n_places, heads, tails, rounded, exits)
        self._traffic = self._measure_traffic()
        self._n_buckets = min(max(ALL_BUCKETS // len(exits), FEWEST_BUCKETS), MOST_BUCKETS)

    def build(self, from_facilities: Ints, to_facilities: Ints) -> NearTable:
        """From the facilities' whole rows, and a row for each facility's column, without the facilities' own exits."""
        hubs = self._entries[self._busiest(min(math.isqrt(len(self._entries)), MOST_HUBS))]
        row_bytes = self._n_buckets * BUCKET_BYTES + 4 * (len(hubs) + len(to_facilities))
        require_memory(len(self._exits) * row_bytes, "the table of distances")
        table = NearTable(from_facilities, self._to_hubs(hubs, to_facilities), self._n_buckets)
        self._approach_from_hubs(table, hubs)
        facilities = np.arange(len(to_facilities), dtype=np.int32)
        own_entries = facilities[:, np.newaxis] + len(self._entries)
        table.offer_approaches(facilities + len(hubs), own_entries, np.zeros_like(own_entries), are_hubs=True)
        self._keep_nearest(table)
        self._add_relays(table)
        return table

    def _measure_traffic(self) -> Floats:
        """How much driving passes each entry. The root favours an entry that is busy from several directions."""
        sources = self._exits[np.linspace(0, len(self._exits) - 1, TRAFFIC_TREES * TRAFFIC_SOURCES, dtype=int)]
        trees: list[Ints] = []

        def grow(tree: slice) -> Ints:
            return self._roads.traffic(sources[tree.start :: TRAFFIC_TREES].copy())[self._entries]

        in_threads("choosing hubs", grow, TRAFFIC_TREES, 1, self._threads, then=trees.append)
        return np.asarray(np.sqrt(trees).sum(axis=0))

    def _busiest(self, count: int) -> Ints:
        """The entry with most traffic in each of `count` areas. A way through it is seldom a long way round."""
        parts = np.array_split(np.arange(len(self._entries)), count) if count else []
        return ints(part[self._traffic[part].argmax()] for part in parts)

    def _to_hubs(self, hubs: Ints, to_facilities: Ints) -> Ints:
        to_hubs = np.empty((len(self._exits), len(hubs) + len(to_facilities)), dtype=np.int32)
        to_hubs[:, len(hubs) :] = to_facilities.T

        def fill(part: slice) -> None:
            to_hubs[:, part] = self._backward.table(hubs[part]).T

        in_threads("finding far distances", fill, len(hubs), HUBS_AT_ONCE, self._threads)
        return to_hubs

    def _approach_from_hubs(self, table: NearTable, hubs: Ints) -> None:
        numbers, count = ints(range(len(hubs))), HUBS_SEEN * len(self._entries) / len(hubs)
        table.offer_approaches(numbers, *self._forward.nearest(hubs, count), are_hubs=True)
        # Some outlying entries are not among the nearest of any hub.
        closest, drives = self._roads.closest(hubs, self._entries)
        each_entry = np.arange(len(self._entries), dtype=np.int32)[:, np.newaxis]
        table.offer_approaches(closest, each_entry, self._unit.distances(drives[:, np.newaxis]), are_hubs=True)

    def _keep_nearest(self, table: NearTable) -> None:
        rows, count = np.arange(len(self._exits), dtype=np.int32), NEAR_SHARE * self._n_buckets * BUCKET_SIZE

        def fill(part: slice) -> None:
            table.keep_from(rows[part], *self._forward.nearest(self._exits[part], count))

        in_threads("finding near distances", fill, len(rows), SEARCHES_AT_ONCE, self._threads)

    def _add_relays(self, table: NearTable) -> None:
        """Threads search, and only one writes, in order: what a full bucket drops must not depend on their timing."""
        relays = self._busiest(len(self._entries) // ENTRIES_TO_A_RELAY)
        reach = RELAY_SHARE * self._n_buckets * BUCKET_SIZE * len(self._exits) / max(len(relays), 1)

        def search(part: slice) -> tuple[Ints, tuple[Ints, Ints], tuple[Ints, Ints]]:
            places = self._entries[relays[part]]
            onward = self._forward.nearest(places, RELAYS_SEEN * ENTRIES_TO_A_RELAY)
            return relays[part], self._backward.nearest(places, min(reach, len(self._exits) + 1)), onward

        def keep(found: tuple[Ints, tuple[Ints, Ints], tuple[Ints, Ints]]) -> None:
            these, toward, onward = found
            table.keep_to(these, *toward)
            table.offer_approaches(these, *onward, are_hubs=False)

        in_threads("finding middle distances", search, len(relays), SEARCHES_AT_ONCE // 8, self._threads, then=keep)
