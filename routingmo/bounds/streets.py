"""The programme for a network: a flow over lanes and turns that serves each street, in any of its modes."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from routingmo._kernels.graph.forest import components
from routingmo.bounds.formulation import Formulation
from routingmo.bounds.programme import Entries
from routingmo.bounds.workload import Workload
from routingmo.distances import GraphRoads
from routingmo.model.arrays import Floats, Indices, Ints, Longs, ints


class Streets(Formulation):
    """A row for each vertex of the turn graph, and one for where open routes end. Only cuts know tasks at nodes."""

    def __init__(self, workload: Workload, roads: GraphRoads) -> None:
        self._roads, self._finish = roads, roads.n_places
        (tails, heads, _), costs = roads.arcs, arc_costs(workload, roads)
        super().__init__(workload, costs[: len(roads.turn_graph.lane_links)])
        self._place_spots()
        self.programme.add_rows(np.zeros(self._finish + 1), 0, Entries.of())
        is_open = costs < math.inf
        self._add_passages(tails[is_open], heads[is_open], costs[is_open], workload.most_drives)
        self._add_services()
        starts, ends = ints(each.exit for each in roads.depots), ints(each.entry for each in roads.depots)
        entries = ints(each.entry for each in roads.sites)
        if workload.problem.open_routes and not roads.sites:
            lasts, ends[:] = np.unique(roads.modes.all.exit), self._finish
            self._add_passages(lasts, np.full_like(lasts, self._finish), np.zeros(len(lasts)), workload.n_services)
        self._add_facilities(starts, ends, entries, ints(each.exit for each in roads.sites))
        self.starts, self.sites = self._spot_of[starts], self._spot_of[entries]

    def _place_spots(self) -> None:
        """The modes of a task share a spot at each end, so that its service crosses a rim in all or in none."""
        roads, size = self._roads, self._finish + 1
        modes, (tails, heads, _) = roads.modes.all, roads.arcs
        first = roads.modes.firsts[modes.task - 1]
        is_alike, is_loop = modes.start == modes.start[first], modes.start == modes.end
        pairs = np.hstack(
            [
                [modes.entry, np.where(is_alike, modes.entry[first], modes.exit[first])],
                [modes.exit, np.where(is_alike, modes.exit[first], modes.entry[first])],
                [modes.entry[is_loop], modes.exit[is_loop]],
            ]
        )
        turns = np.array([tails, heads])[:, len(roads.turn_graph.lane_links) :]
        junctions = components(size, *np.hstack([pairs, turns]))
        # A facility is all of its junction, or else the turns there would pass for trips.
        is_facility = np.isin(junctions[turns[0]], junctions[[each.exit for each in (*roads.depots, *roads.sites)]])
        self._spot_of: Ints = components(size, *np.ascontiguousarray(np.hstack([pairs, turns[:, is_facility]])))
        self.junction_of = np.zeros(self._spot_of.max() + 1, dtype=np.int32)
        self.junction_of[self._spot_of] = junctions
        self.task_ends = np.zeros((2, len(roads.modes)), dtype=np.int32)
        self.mode_spots = self._spot_of[np.array([modes.entry, modes.exit])]
        self.task_ends[:, modes.task - 1] = self.mode_spots[:, first]

    def _add_services(self) -> None:
        workload, is_link = self.workload, self.workload.problem.task_columns.link >= 0
        self.constant += float(np.minimum(workload.spare_cost, 0) @ (workload.spare * ~is_link))
        self._task_rows = self._add_modes(workload.count * is_link, np.zeros(len(is_link)), are_due=True)
        self._add_modes(workload.spare * is_link, workload.spare_cost, are_due=False)

    def _add_modes(self, counts: Longs, costs: Floats, are_due: bool) -> Longs:
        """A row for each task that has a count, and a column for each of its modes. Cuts know the due ones anyway."""
        modes, rows = self._roads.modes.all, np.full(len(counts), -1)
        rows[counts > 0] = self.programme.add_rows(counts[counts > 0] * are_due, counts[counts > 0], Entries.of())
        tasks, entries, exits = (each[counts[modes.task - 1] > 0] for each in (modes.task - 1, modes.entry, modes.exit))
        columns, ends = np.arange(len(tasks)), 0 if are_due else self._spot_of[np.array([entries, exits])]
        blocks = Entries.of((entries, columns, -1), (exits, columns, 1), (rows[tasks], columns, 1))
        self.add_columns(ends, costs[tasks], counts[tasks], blocks)
        return rows

    def task_prices(self) -> Floats:
        return np.where(self._task_rows >= 0, self.programme.duals[self._task_rows], 0)

    def _add_passages(self, tails: Indices, heads: Indices, costs: Floats, uppers: ArrayLike) -> Longs:
        columns = np.arange(len(costs))
        entries = Entries.of((tails, columns, -1), (heads, columns, 1))
        return self.add_columns(self._spot_of[np.array([tails, heads])], costs, uppers, entries)


def arc_costs(workload: Workload, roads: GraphRoads) -> Floats:
    """By arc of the turn graph, the least that any type pays."""
    links, lengths = roads.turn_graph.lane_links, workload.problem.link_lengths
    least = np.full(len(roads.arcs[2]), math.inf)
    for tariff in set(workload.tariffs):
        own = tariff.profile.roads
        assert isinstance(own, GraphRoads)
        lanes, turns = tariff.price(own.link_costs, lengths)[links], tariff.price(roads.arcs[2][len(links) :], 0)
        least = np.minimum(least, np.append(lanes, turns))
    return least
