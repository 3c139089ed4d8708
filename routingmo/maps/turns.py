"""What each turn costs, and which are banned."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from routingmo.maps import dead_ends
from routingmo.maps.carriageways import REVERSAL_DEGREES, Carriageways
from routingmo.maps.geometry import turn_angle
from routingmo.maps.lanes import Lane, Lanes, TurnKey
from routingmo.maps.layout import Layout, Restriction
from routingmo.maps.options import MapOptions
from routingmo.maps.segments import Segment
from routingmo.model.network import BANNED, Manoeuvre, Node, Turn

STRAIGHT_DEGREES = 25  # up to here, a bend is no turn
ACROSS_TRAFFIC = 2.5  # times the cost of a turn to the near side


class Junctions:
    def __init__(self, segments: Sequence[Segment], layout: Layout, options: MapOptions, timed: bool) -> None:
        self._layout, self._options, self._timed = layout, options, timed
        self._lanes = Lanes(segments, layout.geographic)
        self._u_turn_cost = BANNED if options.u_turns == "forbid" else options.u_turn_time * timed
        self._costs: dict[TurnKey, float] = {}
        self._manoeuvres: dict[tuple[Node, tuple[int, ...]], float] = {}  # by their start and links

    def rules(self, facilities: Collection[Node]) -> tuple[list[Turn], list[Manoeuvre]]:
        options = self._options
        self._costs = {turn: cost for node in self._lanes.arriving for turn, cost in self._turns_at(node) if cost}
        for restriction in self._layout.restrictions:
            for run in self._bans(restriction):
                self._charge(run, BANNED)
        if not (options.is_first_edition or options.on_foot or options.u_turns == "free"):
            for u_turn in Carriageways(self._lanes, self._costs, self._layout.geographic).u_turns():
                self._charge(u_turn, self._u_turn_cost)
            self._charge_dead_ends(facilities)
            self._charge_sharp_forks()
        self._add_surcharges(facilities)
        return (
            [Turn(*turn, cost) for turn, cost in self._costs.items()],
            [Manoeuvre(*run, cost) for run, cost in self._manoeuvres.items()],
        )

    def _charge(self, run: Sequence[Lane], cost: float) -> None:
        """Make the turns of a run of lanes cost at least this much together."""
        turns = [lane.turn_to(onward) for lane, onward in pairwise(run)]
        paid = sum(self._costs.get(turn, 0.0) for turn in turns)
        if len(turns) == 1:
            if cost > paid:
                self._costs[turns[0]] = cost
        elif cost == BANNED or cost > paid:
            key = run[0].nodes[0], tuple(lane.link for lane in run)
            self._manoeuvres.setdefault(key, cost if cost == BANNED else round(cost - paid, 1))

    def _charge_dead_ends(self, facilities: Collection[Node]) -> None:
        """Where the map cuts a road off, turning is a U-turn, which is allowed if a street is lost without it."""
        cut_off = []
        for lane, back in dead_ends.reversals_at_ends(self._lanes, self._layout):
            if not dead_ends.is_cut_off(lane, self._layout):
                self._charge((lane, back), self._options.dead_end_time * self._timed)
            elif self._costs.get(lane.turn_to(back)) != BANNED:
                self._charge((lane, back), self._u_turn_cost)
                cut_off.append((lane, back))
        if cut_off and self._u_turn_cost == BANNED:
            for lane, back in dead_ends.indispensable(cut_off, self._lanes, self._costs, facilities):
                self._costs[lane.turn_to(back)] = self._options.u_turn_time * self._timed

    def _charge_sharp_forks(self) -> None:
        """Doubling back into another street is no U-turn, but takes as much shunting as a dead end."""
        for lane in self._lanes:
            leaving, way = self._lanes.leaving[lane.nodes[-1]], lane.segment.way
            for onward in leaving:
                other = onward.segment.way
                is_one_road = way is other or way.name == other.name != "" or way.roundabout or other.roundabout
                if is_one_road or abs(turn_angle(lane.way_back, onward.way_on)) < REVERSAL_DEGREES:
                    continue
                if _choices(leaving, lane) > 1 or _choices(self._lanes.arriving[lane.nodes[-1]], onward) > 1:
                    self._charge((lane, onward), self._options.dead_end_time * self._timed)

    def _add_surcharges(self, facilities: Collection[Node]) -> None:
        """Charge a lane's surcharge on the turns into it, or out of it if a route can start on it without a turn."""
        for lane in self._lanes:
            if not lane.segment.surcharge or lane.nodes[0] != lane.segment.nodes[0]:
                continue
            if lane.nodes[0] in facilities:
                turns = [lane.turn_to(onward) for onward in self._lanes.leaving[lane.nodes[-1]]]
            else:
                turns = [before.turn_to(lane) for before in self._lanes.arriving[lane.nodes[0]]]
            for turn in turns:
                self._costs[turn] = round(self._costs.get(turn, 0.0) + lane.segment.surcharge, 1 if self._timed else 9)

    def _turns_at(self, node: Node) -> Iterator[tuple[TurnKey, float]]:
        arriving, leaving = self._lanes.arriving[node], self._lanes.leaving[node]
        ways_in = [_choices(arriving, onward) for onward in leaving]
        for lane in arriving:
            ways_on = _choices(leaving, lane)
            for onward, its_ways_in in zip(leaving, ways_in, strict=True):
                yield (lane.link, node, onward.link), self._cost(lane, onward, ways_on, its_ways_in)

    def _cost(self, lane: Lane, onward: Lane, ways_on: int, ways_in: int) -> float:
        """The cost of one turn. The counts of ways on from the one lane and into the other leave out turning back."""
        node, options = lane.nodes[-1], self._options
        if node in self._layout.barriers:
            return 0.0 if onward.reverses(lane) else BANNED
        if options.on_foot:
            return 0.0
        if onward.reverses(lane):
            return self._u_turn_cost if ways_on and options.u_turns != "free" else 0.0
        is_bend = ways_on == ways_in == 1 or (lane.segment.way.roundabout and onward.segment.way.roundabout)
        angle = turn_angle(lane.way_back, onward.way_on)
        if is_bend or abs(angle) < STRAIGHT_DEGREES or not self._timed:
            return 0.0
        is_across = (angle > 0) == (options.traffic == "right")
        return round(options.turn_time * abs(angle) / 90 * (ACROSS_TRAFFIC if is_across else 1), 1)

    def _bans(self, restriction: Restriction) -> Iterator[list[Lane]]:
        path, is_only = restriction
        begun = [([lane], path[1:]) for lane in self._lanes.arriving.get(path[1], ()) if lane.nodes[-2] == path[0]]
        for lanes, rest in begun:
            for onward in self._lanes.leaving[rest[0]]:
                follows = onward.nodes[: len(rest)] == rest[: len(onward.nodes)]
                if follows and len(onward.nodes) < len(rest):
                    begun.append(([*lanes, onward], rest[len(onward.nodes) - 1 :]))
                elif follows != is_only:
                    yield [*lanes, onward]


def _choices(lanes: Sequence[Lane], other: Lane) -> int:
    """Count the lanes that are neither the reverse of the other lane nor a second link for the same street."""
    return sum(not (lane.reverses(other) or lane.segment.is_duplicate) for lane in lanes)
