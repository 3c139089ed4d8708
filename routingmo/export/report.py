"""The report: one HTML file with the whole front, which needs no network. Its parts are in page/."""

from __future__ import annotations

import json
import math
import os
from functools import cached_property
from importlib.resources import files
from string import Template
from typing import Any

import numpy as np

from routingmo.errors import InputError
from routingmo.export.directions import Guide
from routingmo.export.journeys import Journey, Journeys
from routingmo.export.markup import escaped
from routingmo.export.passages import ACTIONS, PAUSES, Passage
from routingmo.export.projection import Line, Projection
from routingmo.export.style import COLOURS, UNSERVED, hardly_searched, is_duration, plain_words
from routingmo.formats.common.files import write_text
from routingmo.model.bins import Bin
from routingmo.model.front import Front
from routingmo.model.numbers import rounded
from routingmo.model.objectives import signs
from routingmo.model.plan import Plan
from routingmo.model.problem import Problem
from routingmo.patrol.model import Patrol

SCRIPTS = ("words.js", "map.js", "front.js", "report.js")
MOST_FAULTS = 20
# Places and times are whole numbers, which keeps the file small.
GRID = 200_000  # steps across the map
TICKS = 1_000_000  # steps in the duration of a route


def write_report(problem: Problem | Patrol, front: Front, path: str | os.PathLike[str]) -> None:
    """Save at `path` a page on which the plans of a `front` for `problem` can be compared and played back."""
    if not front.plans:
        raise InputError("the front has no plan")
    page = files(__package__) / "page"
    text = Template((page / "report.html").read_text("utf-8")).substitute(
        title=escaped(problem.name or "Routes"),
        style=(page / "report.css").read_text("utf-8"),
        data=json.dumps(_Contents(problem, front).data(), separators=(",", ":")).replace("<", "\\u003c"),
        script="\n".join((page / name).read_text("utf-8") for name in SCRIPTS),
    )
    write_text(path, text)


class _Contents:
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

    @cached_property
    def _guide(self) -> Guide:
        return Guide(self._journeys)

    def data(self) -> dict[str, Any]:
        problem, front, projection, atlas = self._problem, self._front, self._projection, self._journeys.atlas
        marks = front.marks()
        plans = [{**self._plan(plan), "marks": marks.get(number, [])} for number, plan in enumerate(front, 1)]
        if start := front.start:
            plans.append(
                {**self._plan(start.plan), "marks": ["start"], "isStart": True, "faults": start.faults[:MOST_FAULTS]}
            )
        names = [
            name
            for name in dict.fromkeys([*front.objectives, *front.plans[0].values])
            if all(name in plan.values for plan in front)
        ]
        return {
            "measures": [self._measure(name) for name in names],
            "objectives": front.objectives,
            "plans": plans,
            "first": front.number_of("compromise") - 1,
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
            "days": problem.calendar.working if isinstance(problem, Problem) else [1],
            "shift": problem.shift if problem.shift < math.inf else None,
            "isPatrol": isinstance(problem, Patrol),
            "isTimed": is_duration("makespan", problem),
            "hasClock": self._journeys.has_clock,
            "hardlySearched": hardly_searched(problem, front),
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

    def _measure(self, name: str) -> dict[str, Any]:
        words, is_time = plain_words(name, self._problem, self._front.objectives), is_duration(name, self._problem)
        return {"name": name, "words": words, "isTime": is_time, "sign": signs([name])[0]}

    def _plan(self, plan: Plan) -> dict[str, Any]:
        journeys = self._journeys.of(plan)
        unserved = self._journeys.unserved(journeys)
        for each in (each for each in unserved if each.step.task not in self._unserved):
            self._unserved[each.step.task] = {"name": self._guide.name_with_stops(each), "line": self._line(each)}
        tasks = [each.step.task for each in unserved]
        return {"values": dict(plan.values), "routes": list(map(self._route, journeys)), "unserved": tasks}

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
                    "waiting": round(journey.time_spent("wait"), 6),
                    "resting": round(journey.time_spent("break"), 6),
                    "duration": duration,
                    "load": rounded(route.load or 0),
                    "metres": round(sum(each.street.metres for each in passages)),
                    "steps": [self._step(each) for each in passages],
                    "calls": self._calls(journey),
                    "ticks": np.diff(ticks, prepend=0).tolist(),
                },
            )
        return self._routes[route][0]

    def _step(self, passage: Passage) -> int:
        """A passage's line, direction and action, in one number."""
        action = len(ACTIONS) if passage.action in PAUSES else ACTIONS.index(passage.action)
        return 8 * self._line(passage) + 4 * passage.is_backward + action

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
