"""A front and its map as the data of a page. page/types.js describes each key."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from routingmo.export.directions import Guide
from routingmo.export.journeys import Journey, Journeys
from routingmo.export.passages import ACTIONS, PAUSES, Passage
from routingmo.export.progress import Progress
from routingmo.export.projection import Line, Projection
from routingmo.export.proofs import corners, proved
from routingmo.export.style import COLOURS, UNSERVED, hardly_searched, measure_of
from routingmo.export.trade_offs import TradeOffs
from routingmo.model.bins import Bin
from routingmo.model.front import Front
from routingmo.model.notices import counted
from routingmo.model.numbers import rounded
from routingmo.model.plan import Plan
from routingmo.model.problem import Problem
from routingmo.patrol.model import Patrol

MOST_FAULTS = 20
# Places and times are whole numbers, which keeps the file small.
GRID = 200_000  # steps across the map
TICKS = 1_000_000  # steps in the duration of a route


class PageData:
    def __init__(self, problem: Problem | Patrol, front: Front) -> None:
        self._problem, self._front, self._journeys = problem, front, Journeys(problem)
        self._projection = Projection(self._journeys)
        places = np.array(list(self._projection.places.values()))
        self._unit = max(np.ptp(places.real), np.ptp(places.imag)) / GRID or 1.0
        self._lines = [self._encoded(line) for line in self._projection.links]  # straight drives are added as they come
        self._straight: dict[object, int] = {}
        self._routes: dict[object, tuple[int, dict[str, Any]]] = {}  # the plans of a front share many
        bins = self._journeys.atlas.bins if self._journeys.atlas else ()
        self._bins = {id(each): index for index, each in enumerate(bins)}
        self._unserved: dict[int | None, dict[str, Any]] = {}  # by task
        self._days = problem.calendar.working if isinstance(problem, Problem) else [1]
        self._trade_offs = TradeOffs(problem, front)
        self._progress = Progress(problem) if isinstance(problem, Problem) else None

    @cached_property
    def _guide(self) -> Guide:
        return Guide(self._journeys)

    def data(self) -> dict[str, Any]:
        problem, front, projection, atlas = self._problem, self._front, self._projection, self._journeys.atlas
        plans = self._plans()
        names = [
            name
            for name in dict.fromkeys([*front.objectives, *front.plans[0].values])
            if all(name in plan.values for plan in front)
        ]
        return {
            "summary": f"{self._summary()} {proved(problem, front)}".rstrip(),
            "measures": [measure_of(name, problem, front.objectives)._asdict() for name in names],
            "objectives": front.objectives,
            "bounds": {f"{a},{b}": line for a in names for b in names if (line := corners(front.bounds, a, b))},
            "plans": plans,
            "first": self._trade_offs.chosen - 1,
            "fleets": self._fleets(),
            "progressOf": self._progress.measure if self._progress else "",
            "routes": [route for _, route in self._routes.values()],
            "unserved": self._unserved,
            "lines": self._lines,
            "streets": len(projection.links),
            "names": [street.name for street in atlas.streets] if atlas else [],
            "leftOut": [{"name": name, "line": self._encoded(line)} for name, line in projection.left_out],
            "dots": []
            if projection.links
            else [self._encoded(np.array([place])) for place in projection.places.values()],
            "bins": [self._bin(each) for each in (*atlas.bins, *atlas.bins_left_out)] if atlas else [],
            "depots": [self._encoded(np.array([projection.places[node]])) for node in self._journeys.depots],
            "sites": [self._encoded(np.array([projection.places[node]])) for node in self._journeys.sites],
            "days": self._days,
            "patrolShift": problem.shift if isinstance(problem, Patrol) else None,
            "clock": {"isTimed": self._journeys.is_timed, "hasClock": self._journeys.has_clock},
            "isSketch": projection.is_sketch,
            "metresPerUnit": self._unit if projection.in_metres else None,
            "attribution": atlas.attribution if atlas else "",
            "colours": COLOURS,
            "unservedColour": UNSERVED,
        }

    def _bin(self, own: Bin) -> dict[str, Any]:
        is_drawn = own.point and not own.left_out
        place = {"at": self._encoded(self._projection.stops([own]))} if is_drawn else {"leftOut": own.left_out}
        return {"label": own.label, **place}

    def _calls(self, journey: Journey) -> list[int]:
        """For each stop, its place among the bins and the ticks until it."""
        calls, tick = self._journeys.calls(journey.passages), (journey.takes or 1) / TICKS
        return [number for call in calls for number in (self._bins[id(call.bin)], round(call.starts_at / tick))]

    def _summary(self) -> str:
        if len(self._front) > 1:
            return f"{len(self._front)} plans, none best in everything. Choose a point."
        if len(self._front.objectives) < 2:
            return "The best plan found."
        if hardly_searched(self._problem, self._front):
            return "One plan was found, by a search too short to tell whether the objectives conflict."
        return "One plan is best in all that was asked."

    def _fleets(self) -> dict[str, Any]:
        said = self._trade_offs
        heads, rows = [each.words for each in said.fleet_measures], [row._asdict() for row in said.fleets()]
        return {"title": said.fleets_title(), "heads": heads, "rows": rows}

    def _plans(self) -> list[dict[str, Any]]:
        front, marks, listed = self._front, self._front.marks(), self._front.shortlist()
        plans = [
            {
                **self._plan(plan),
                "title": ", ".join([f"Plan {number} of {len(front)}", *marks.get(number, [])]),
                "marks": marks.get(number, []),
                "verdict": self._verdict(number),
                "isListed": number in listed,
            }
            for number, plan in enumerate(front, 1)
        ]
        if start := front.start:
            verdict = f"They break {counted(len(start.faults), 'rule')}." if start.faults else "They break no rule."
            about = {"title": "Today's routes", "marks": [], "verdict": verdict, "isListed": True, "isStart": True}
            plans.append({**self._plan(start.plan), **about, "faults": start.faults[:MOST_FAULTS]})
        return plans

    def _verdict(self, number: int) -> str:
        said = self._trade_offs
        sentences = [said.verdict(number) if len(self._front) > 1 else "", said.against_start(number)]
        return " ".join(filter(None, [*sentences, said.idle_vehicles() if number == said.chosen else ""]))

    def _curves(self, journeys: Sequence[Journey]) -> dict[int, list[dict[str, Any]]]:
        """By day."""
        if not self._progress:
            return {}
        by_day = {day: [each for each in journeys if each.route.day == day] for day in self._days}
        return {day: [curve._asdict() for curve in self._progress.curves(own)] for day, own in by_day.items()}

    def _plan(self, plan: Plan) -> dict[str, Any]:
        journeys = self._journeys.of(plan)
        unserved = self._journeys.unserved(journeys)
        for each in (each for each in unserved if each.step.task not in self._unserved):
            self._unserved[each.step.task] = {"name": self._guide.name_with_stops(each), "line": self._line(each)}
        tasks = [each.step.task for each in unserved if each.step.task]
        return {
            "values": dict(plan.values),
            "routes": list(map(self._route, journeys)),
            "unserved": tasks,
            "progress": self._curves(journeys),
        }

    def _route(self, journey: Journey) -> int:
        route, passages = journey.route, journey.passages
        if route not in self._routes:
            duration = journey.takes
            ticks = np.rint([TICKS * each.ends_at / (duration or 1) for each in passages]).astype(int)
            self._routes[route] = (
                len(self._routes),
                {
                    "name": route.name,
                    "vehicle": route.vehicle,
                    "day": route.day,
                    "leavesAt": route.leaves_at or 0,
                    "duration": duration,
                    "load": rounded(route.load or 0),
                    "time": _time_by_action(journey) if isinstance(self._problem, Problem) else {},
                    "metres": {action: _metres(passages, action) for action in ("serve", "drive")},
                    "steps": [self._step(each) for each in passages],
                    "calls": self._calls(journey),
                    "ticks": np.diff(ticks, prepend=0).tolist(),
                },
            )
        return self._routes[route][0]

    def _step(self, passage: Passage) -> int:
        """A passage's line, direction and action, in one number."""
        return 16 * self._line(passage) + 8 * passage.is_backward + (*ACTIONS, *PAUSES).index(passage.action)

    def _line(self, passage: Passage) -> int:
        line = passage.step.link
        if line is None:
            line = self._straight.setdefault((passage.step.start, passage.step.end), len(self._lines))
            if line == len(self._lines):
                self._lines.append(self._encoded(self._projection.line(passage)))
        return line

    def _encoded(self, line: Line) -> list[int]:
        """x and y of the first point, and then their changes. On a screen y grows downward."""
        points = np.rint(np.column_stack([line.real, -line.imag]) / self._unit).astype(int)
        return list(np.diff(points, axis=0, prepend=0).ravel().tolist())


def _time_by_action(journey: Journey) -> dict[str, float]:
    """Turning counts as driving."""
    times = dict.fromkeys((*ACTIONS, *PAUSES), 0.0)
    for each in journey.passages:
        times[each.action] += each.takes
    times["drive"] += journey.takes - math.fsum(times.values())
    return {action: round(time, 6) for action, time in times.items()}


def _metres(passages: Sequence[Passage], action: str) -> int:
    return round(sum(each.street.metres for each in passages if each.action == action))
