"""A network in whole numbers, and the direction in which to serve each of its streets."""

from __future__ import annotations

import numpy as np

from routingmo._kernels.construction.flow import min_cost_flow
from routingmo._kernels.construction.orientation import LINK, MOST_PRICED_ENDS, Circulation
from routingmo._kernels.core.control import Halt
from routingmo._kernels.core.instance import FAR
from routingmo.compile.compiled import CompiledProblem
from routingmo.distances import GraphRoads
from routingmo.model.arrays import Floats, Ints, Longs, Records
from routingmo.model.network import Links, Network

UNLIMITED = 1 << 30  # the capacity of an arc
NONE = -1
# As parts of the median cost of a street that is served:
HOT = 0.3  # the first temperature
COLD = 0.02  # the last
NOISE = 2.5  # in the steps of a walk


class Streets:
    """A *lane* is a link in one direction. The lanes are the first arcs of the turn graph, link by link."""

    def __init__(self, compiled: CompiledProblem, network: Network, roads: GraphRoads) -> None:
        self._instance, self._unit, self._roads = compiled.instance, compiled.cost_unit, roads
        tails, heads, costs = roads.turn_graph.arcs
        self.arcs, self.n_vertices = (tails, heads, self._whole(costs)), roads.turn_graph.forward.size
        self.entries, self.exits = compiled.modes.entry, compiled.modes.exit
        self._link_of, self._n_junctions = compiled.problem.task_columns.link, len(network.nodes)
        self.junctions = np.column_stack(network.link_ends).ravel()  # by end: each link's tail, and then its head
        self._two_way = Links.of(network.links).two_way & (self.junctions[::2] != self.junctions[1::2])
        forward = np.cumsum(1 + self._two_way) - 1 - self._two_way
        # By end, the lane that leaves its junction.
        self._lanes = np.column_stack([forward, np.where(self._two_way, forward + 1, NONE)]).ravel()
        self.turns = self._turn_tables()

    @property
    def share_of_tasks(self) -> float:
        """That are streets, and not nodes."""
        return float(np.mean(self._link_of >= 0))

    def directed(self, visits: Ints, sweeps: int, halt: Halt) -> Ints:
        """A mode of each visit, such that little need be driven between them."""
        own = self._instance.visits[visits]
        modes, links = own["first_mode"].astype(np.int32), self._link_of[own["task"]]
        along = np.flatnonzero(links >= 0)
        along = along[np.argsort(links[along], kind="stable")]
        links = links[along]
        if not self._two_way[links].any():
            return modes
        table = self.circulation(np.bincount(links, minlength=len(self._two_way)), sweeps, halt)[links]
        # Of several tasks on one link, as many go forward as its flow has room for.
        earlier = np.arange(len(links)) - np.searchsorted(links, links)
        goes_back = self._two_way[links] & (2 * earlier >= table["services"] + table["net_flow"])
        entries, first, counts = self.arcs[0][self._lanes[2 * links + goes_back]], modes[along], own["n_modes"][along]
        for offset in range(1, counts.max()):
            mode = first + np.minimum(offset, counts - 1)
            modes[along] = np.where(self.entries[mode] == entries, mode, modes[along])
        return modes

    def circulation(self, services: Longs, sweeps: int, halt: Halt) -> Records:
        """The table of links, with a cheap circulation that drives each as often as it is served."""
        links = np.zeros(len(services), dtype=LINK)
        links["cost"], links["services"], links["two_way"] = self.arcs[2][self._lanes[::2]], services, self._two_way
        links["net_flow"] = self._relaxed_flow(links, halt)
        scale = max(float(np.median(links["cost"][services > 0])), 1)
        Circulation(links, self.junctions, *self.turns).anneal(sweeps, HOT * scale, COLD * scale, NOISE * scale, halt)
        return links

    def _relaxed_flow(self, links: Records, halt: Halt) -> Ints:
        """The cheapest circulation if turns were free, and a two-way street could be served half each way."""
        tails, heads, both = self.junctions[::2], self.junctions[1::2], np.flatnonzero(self._two_way)
        fixed, free = np.where(self._two_way, 0, links["services"]), links["services"][both]
        supplies = np.bincount(heads, fixed, self._n_junctions) - np.bincount(tails, fixed, self._n_junctions)
        # Deadheading forward and back, and then service forward and back.
        flows = min_cost_flow(
            np.concatenate([tails, heads[both], tails[both], heads[both]]),
            np.concatenate([heads, tails[both], heads[both], tails[both]]),
            np.concatenate([links["cost"], links["cost"][both], 0 * free, 0 * free], dtype=np.int64),
            np.concatenate([np.full(len(tails) + len(both), UNLIMITED), free, free], dtype=np.int32),
            supplies.astype(np.int32),
            halt,
        )
        net_flow: Ints = fixed + flows[: len(tails)]
        back, served_forward, served_back = flows[len(tails) :].reshape(3, -1)
        net_flow[both] += served_forward - served_back - back
        return net_flow

    def _turn_tables(self) -> tuple[Ints, Ints]:
        """Where each junction's table starts, and the tables: the cost from each of its ends to each."""
        degrees = np.bincount(self.junctions, minlength=self._n_junctions)
        sizes = np.where(degrees <= MOST_PRICED_ENDS, degrees**2, 0)
        starts, junction = np.cumsum(sizes) - sizes, np.repeat(np.arange(self._n_junctions), sizes)
        ends = np.argsort(self.junctions, kind="stable")
        pairs = np.divmod(np.arange(len(junction)) - starts[junction], degrees[junction])
        arrival, departure = (ends[(np.cumsum(degrees) - degrees)[junction] + place] for place in pairs)
        before, after = self._lanes[arrival ^ 1], self._lanes[departure]
        costs, exists = np.zeros(len(junction), dtype=np.int32), (before >= 0) & (after >= 0)
        costs[exists] = self._turn_costs(self.arcs[1][before[exists]], self.arcs[0][after[exists]])
        is_priced = np.bincount(junction, costs, self._n_junctions) > 0
        return np.where(is_priced, starts, NONE).astype(np.int32), costs

    def _turn_costs(self, sources: Ints, targets: Ints) -> Longs:
        """A banned turn costs the drive that avoids it."""
        (tails, heads, costs), size = self.arcs, np.int64(self.n_vertices)
        keys, wanted = tails * size + heads, sources * size + targets
        order = np.argsort(keys, kind="stable")
        found = order[np.searchsorted(keys[order], wanted, side="right") - 1]
        result = np.where(sources == targets, 0, costs[found])
        banned = (keys[found] != wanted) & (sources != targets)
        result[banned] = self._whole(self._roads.pairwise(sources[banned], targets[banned]))
        return result

    def _whole(self, costs: Floats) -> Longs:
        return np.rint(np.minimum(costs * self._unit.scale, FAR)).astype(np.int64)
