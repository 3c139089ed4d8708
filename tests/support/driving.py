"""Where a vehicle can get to, from the user's model alone."""

import math
from functools import cache

from routingmo import DistanceTable


class Driving:
    """A vehicle's position is its node and the last links that it drove, which a depot or a site makes it forget.

    Without a `vehicle` all links are open.
    """

    def __init__(self, problem, vehicle=None):
        self.problem, self.vehicle, self.is_table = problem, vehicle, isinstance(problem.network, DistanceTable)
        self.speed = vehicle.max_speed / 3.6 if vehicle else math.inf
        self.moves, self.reach, self.ways_to = cache(self._moves), cache(self._reach), cache(self._ways_to)
        if not self.is_table:
            network = problem.network
            self.turns = {(turn.arrive_by, turn.node, turn.leave_by): turn.cost for turn in network.turns}
            self.runs = [(tuple(network.passages(each)), each.cost) for each in network.manoeuvres]
            self.memory = max((len(run) for run, _ in self.runs), default=2) - 1

    def length(self, link):
        network = self.problem.network
        return 0 if link is None else network.lengths[link] if network.lengths else network.links[link].cost

    def time_along(self, link, cost):
        return max(cost, self.length(link) / self.speed)

    def _is_open(self, link):
        limits, vehicle = self.problem.network.restrictions.get(link), self.vehicle
        return not (limits and vehicle) or (
            (limits.vehicles is None or vehicle.name in limits.vehicles)
            and all(getattr(vehicle, size) <= getattr(limits, size) for size in ("height", "width", "length", "weight"))
        )

    def _moves(self, position):
        """Each link that may be entered next: its index, the cost of turning into it, and the position at its end."""
        node, last = position
        moves = []
        for index, link in enumerate(self.problem.links):
            for end in (end for start, end in link.directions if start == node and self._is_open(index)):
                history = (*last, (index, node))
                cost = self.turns.get((last[-1][0], node, index), 0) if last else 0
                cost += sum(price for run, price in self.runs if history[-len(run) :] == run)
                if cost < math.inf:
                    moves.append((index, cost, (end, history[-self.memory :])))
        return moves

    def _reach(self, start):
        """The least cost, and then length, of each position that a vehicle can drive to without stopping."""
        if self.is_table:
            table = self.problem.network
            row = zip(table.nodes, table.distances[table.nodes.index(start[0])].tolist(), strict=True)
            return {(node, ()): (max(cost, cost / self.speed), cost) for node, cost in row if cost < math.inf}
        best, pending = {}, [(start, 0, 0)]
        for position, cost, length in pending:
            if (cost, length) < best.get(position, (math.inf,)):
                best[position] = cost, length
                pending += [
                    (on, cost + turn + self.time_along(i, self.problem.links[i].cost), length + self.length(i))
                    for i, turn, on in self.moves(position)
                ]
        return best

    def _ways_to(self, start, node=None, link=None):
        """To serve a node or a link: by the position after it, the drive's cost and length, and where it begins."""
        ways = {}
        for position, (cost, length) in self.reach(start).items():
            ends = [(0, position)] * (position[0] == node)
            ends += [] if link is None else [(turn, on) for index, turn, on in self.moves(position) if index == link]
            for turn, end in ends:
                ways[end] = min(ways.get(end, (math.inf,)), (cost + turn, length, position[0]))
        return ways

    def to_facility(self, start, node):
        """The cost and the length of the drive to a depot or a site, which any way in will do for."""
        return min(self.ways_to(start, node).values(), default=(math.inf, math.inf))[:2]

    def apart(self, one, other):
        """Of two tasks, as compactness has it."""
        return min(
            (
                way[0]
                for first, second in ((one, other), (other, one))
                for end in self._ends(first)
                for way in self.ways_to(end, second.node, second.link).values()
            ),
            default=math.inf,
        )

    def _ends(self, task):
        problem = self.problem
        is_facility = task.node in (*problem.unload_sites, *problem.depot_nodes)
        return [(task.node, ())] * (self.is_table or is_facility) + [
            (end, ((index, start),))
            for index, link in enumerate(problem.links)
            for start, end in link.directions
            if index == task.link or end == task.node
        ]
