"""What each turn costs, and which are banned."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import chain, pairwise

import numpy as np

from routingmo.maps import dead_ends
from routingmo.maps.carriageways import REVERSAL_DEGREES, Carriageways
from routingmo.maps.crossings import Crossings
from routingmo.maps.lanes import Lane, Lanes, TurnKey
from routingmo.maps.layout import Layout, Restriction
from routingmo.maps.options import MapOptions
from routingmo.maps.segments import Segment
from routingmo.model.arrays import Floats, objects
from routingmo.model.network import BANNED, Manoeuvre, Node, Turns

STRAIGHT_DEGREES = 25  # up to here, a bend is no turn
ACROSS_TRAFFIC = 2.5  # times the cost of a turn to the near side


class Junctions:
    def __init__(self, segments: Sequence[Segment], layout: Layout, options: MapOptions, timed: bool) -> None:
        self._layout, self._options, self._timed = layout, options, timed
        self._lanes = Lanes(segments, layout.geographic)
        self._crossings = Crossings(self._lanes)
        self._u_turn_cost = BANNED if options.u_turns == "forbid" else options.u_turn_time * timed
        self._costs: dict[TurnKey, float] = {}
        self._manoeuvres: dict[tuple[Node, tuple[int, ...]], float] = {}  # by their start and links

    def rules(self, facilities: Collection[Node]) -> tuple[Turns, list[Manoeuvre]]:
        options, costs = self._options, self._usual_costs()
        self._costs = dict(zip(self._crossings.keys(costs > 0), costs[costs > 0].tolist(), strict=True))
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
            Turns(*objects(chain.from_iterable(self._costs)).reshape(-1, 3).T.copy(), list(self._costs.values())),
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
        for lane, back in dead_ends.reversals_at_ends(self._crossings, self._layout):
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
        crossings = self._crossings
        is_sharp = (np.abs(crossings.angles) >= REVERSAL_DEGREES) & ~crossings.is_one_way & (crossings.roundabouts == 0)
        for lane, onward in crossings.pairs(is_sharp & ((crossings.ways_on > 1) | (crossings.ways_in > 1))):
            if not lane.segment.way.name == onward.segment.way.name != "":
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

    def _usual_costs(self) -> Floats:
        """The cost of each crossing, by its angle, by turning back, and at barriers."""
        crossings, options = self._crossings, self._options
        costs, sizes = np.zeros(len(crossings.angles)), np.abs(crossings.angles)
        if self._timed and not options.on_foot:
            is_bend = ((crossings.ways_on == 1) & (crossings.ways_in == 1)) | (crossings.roundabouts == 2)
            is_across = (crossings.angles > 0) == (options.traffic == "right")
            seconds = options.turn_time * sizes / 90 * np.where(is_across, ACROSS_TRAFFIC, 1)
            is_turn = ~is_bend & (sizes >= STRAIGHT_DEGREES)
            costs[is_turn] = [round(each, 1) for each in seconds[is_turn].tolist()]  # NumPy rounds halves otherwise
        if not options.on_foot and options.u_turns != "free":
            costs[crossings.reverses & (crossings.ways_on > 0)] = self._u_turn_cost
        at_barrier = crossings.are_at(self._layout.barriers)
        costs[at_barrier] = np.where(crossings.reverses[at_barrier], 0, BANNED)
        return costs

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
