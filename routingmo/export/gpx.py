"""GPX tracks, for phones and satellite navigators."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from routingmo.errors import InputError
from routingmo.export.directions import Guide
from routingmo.export.journeys import Journey, Journeys
from routingmo.export.markup import escaped
from routingmo.model.network import Point
from routingmo.model.problem import Problem


def text_of(journeys: Journeys, plan: Sequence[Journey], legs: bool) -> str:
    if not (journeys.atlas and journeys.atlas.geographic and journeys.has_points):
        raise InputError("GPX needs streets with latitudes and longitudes, and this problem has none")
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<gpx version="1.1" creator="routingmo" xmlns="http://www.topografix.com/GPX/1/1">',
        f"<metadata><name>{escaped(journeys.problem.name)}</name><desc>{escaped(journeys.atlas.attribution)}</desc></metadata>",
    ]
    if journeys.has_clock:
        guide = Guide(journeys)
        lines += [waypoint for journey in plan for waypoint in _waypoints(journeys, guide, journey)]
    lines += [waypoint for journey in plan for waypoint in _stops(journeys, journey)]
    for journey in plan:
        about = f"<desc>{journeys.hours_of(journey)}</desc>" if journeys.has_clock else ""
        about += f"<type>{escaped(journey.route.vehicle)}</type>" * bool(journey.route.vehicle)
        line = journeys.line(journey.passages)
        parts = list(simple_legs(line)) if legs else [line]
        for number, part in enumerate(parts, 1):
            lines.append(
                f"<trk><name>{escaped(journey.title)}{f', leg {number} of {len(parts)}' * legs}</name>{about}<trkseg>"
            )
            lines += [f'<trkpt lat="{_degrees(y)}" lon="{_degrees(x)}"/>' for x, y in part]
            lines.append("</trkseg></trk>")
    return "\n".join([*lines, "</gpx>\n"])


def _waypoints(journeys: Journeys, guide: Guide, journey: Journey) -> Iterator[str]:
    """Wherever the vehicle stands, and where it starts a service that has a time to keep.

    GPX's own times need a date, so the time of day is in the name.
    """
    problem = journeys.problem
    assert isinstance(problem, Problem)
    events = [(journey.route.depot, journey.route.leaves_at, "start")]
    for each in journey.passages:
        if journeys.calls([each]):
            continue
        step = each.step
        has_time_to_keep = step.task and problem.tasks[step.task - 1].has_clock
        if has_time_to_keep or (each.action != "drive" and step.link is None):
            events.append((step.start, each.at, f"{each.action} {guide.name(each)}".strip()))
    events += [(last.step.end, journey.ends_at, "end") for last in journey.passages[-1:]]
    for node, at, words in events:
        yield _waypoint(journeys.points[node], f"{journeys.time_of_day(at or 0)} {words}", journey.title)


def _stops(journeys: Journeys, journey: Journey) -> Iterator[str]:
    """The rows of a list of stops, where they stand."""
    for order, call in enumerate(journeys.calls(journey.passages), 1):
        if call.bin.point:
            when = journeys.time_of(call) + " " if journeys.is_timed else ""
            yield _waypoint(call.bin.point, f"{when}serve {call.bin.label}", f"{journey.title}, stop {order}")


def _waypoint(point: Point, name: str, description: str) -> str:
    words = f"<name>{escaped(name)}</name><desc>{escaped(description)}</desc>"
    return f'<wpt lat="{_degrees(point[1])}" lon="{_degrees(point[0])}">{words}</wpt>'


def _degrees(value: float) -> str:
    return np.format_float_positional(value, trim="0")


def simple_legs(line: Sequence[Point]) -> Iterator[list[Point]]:
    """Pieces that neither touch nor cross themselves. Each starts where the last ended."""
    leg = list(line[:1])
    for start, end in pairwise(line):
        if end in leg or _crosses(leg[:-1], start, end):
            yield leg
            leg = [start]
        leg.append(end)
    yield leg


def _crosses(line: Sequence[Point], start: Point, end: Point) -> bool:
    """Whether a step crosses a line, as on a bridge: the ends of each lie on both sides of the other."""
    points = (np.array(line, dtype=np.float64).reshape(-1, 2) - start) @ (1, 1j)
    step, sides = complex(end[0] - start[0], end[1] - start[1]), np.conj(np.diff(points))
    across = (points * np.conj(step)).imag
    apart = (sides * -points[:-1]).imag * (sides * (step - points[:-1])).imag
    return bool(np.any((across[:-1] * across[1:] < 0) & (apart < 0)))
