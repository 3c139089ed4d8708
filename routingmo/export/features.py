"""GeoJSON: a line for each stretch of serving or of driving, and a point for each stop."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from routingmo.errors import InputError
from routingmo.export.journeys import Journey, Journeys
from routingmo.export.style import colour_of
from routingmo.model.bins import Bin
from routingmo.model.network import Point
from routingmo.model.notices import notify


def text_of(journeys: Journeys, plan: Sequence[Journey]) -> str:
    if not journeys.has_points:
        raise InputError("GeoJSON needs coordinates, and this problem has none")
    atlas = journeys.atlas
    if not (atlas and atlas.geographic):
        notify("the coordinates are the input's own, not longitudes and latitudes")
    features = [feature for journey in plan for feature in _stretches(journeys, journey)]
    features += [feature for journey in plan for feature in _stops(journeys, journey)]
    features += _stops_not_served(journeys, plan)
    depots = journeys.depots_of(plan)
    features += [_feature([journeys.points[node]], {"action": "depot", "node": node}) for node in depots]
    features += [
        _feature(each.shape, {"action": "left out", "street": each.name}) for each in (atlas.left_out if atlas else ())
    ]
    features += [
        _feature(journeys.line([each]), {"action": each.action, "street": each.street.name, "tasks": [each.step.task]})
        for each in journeys.unserved(plan)
    ]
    head = {
        "type": "FeatureCollection",
        "name": journeys.problem.name,
        "attribution": atlas.attribution if atlas else "",
    }
    return json.dumps(head)[:-1] + ', "features": [\n' + ",\n".join(map(json.dumps, features)) + "\n]}\n"


def _stretches(journeys: Journeys, journey: Journey) -> Iterator[dict[str, Any]]:
    clock = 0.0
    seen = (passage for passage in journey.passages if not passage.is_gate)
    runs = groupby(seen, lambda each: (each.action, each.street.name, each.step.link is None and each.step))
    for number, ((action, name, _), run) in enumerate(runs, 1):
        passages = list(run)
        properties = {
            **_whose(journey),
            "step": number,
            "action": action,
            "street": name,
            "tasks": [passage.step.task for passage in passages if passage.step.task],
            "metres": round(sum(passage.street.metres for passage in passages), 1) if journeys.atlas else None,
            "starts_at": round(clock, 6),
            "ends_at": round(clock := passages[-1].ends_at, 6),
            **_clock_times(journeys, passages[0].at),
            "stroke": colour_of(journey.number),
            "stroke-width": 1 if action == "drive" else 4,
        }
        yield _feature(journeys.line(passages), properties)


def _whose(journey: Journey) -> dict[str, Any]:
    route = journey.route
    who = {name: value for name, value in (("crew", route.name), ("vehicle", route.vehicle)) if value}
    return {"route": journey.number, **who, "day": route.day}


def _stops(journeys: Journeys, journey: Journey) -> Iterator[dict[str, Any]]:
    """The rows of a list of stops, where they stand."""
    for order, call in enumerate(journeys.calls(journey.passages), 1):
        when = {"starts_at": round(call.starts_at, 6), **_clock_times(journeys, call.at)}
        what = {"action": "stop", "order": order, "street": call.passage.street.name, "task": call.passage.step.task}
        yield from _of_bin(call.bin, {**_whose(journey), **what, **when, "marker-color": colour_of(journey.number)})


def _stops_not_served(journeys: Journeys, plan: Sequence[Journey]) -> Iterator[dict[str, Any]]:
    for call in journeys.calls(journeys.unserved(plan)):
        yield from _of_bin(call.bin, {"action": "stop unserved", "task": call.passage.step.task})
    for each in journeys.atlas.bins_left_out if journeys.atlas else ():
        yield from _of_bin(each, {"action": "stop left out", "cause": each.left_out})


def _of_bin(own: Bin, properties: dict[str, Any]) -> Iterator[dict[str, Any]]:
    if own.point:
        yield _feature([own.point], {**properties, "stop_id": own.id, "stop_name": own.name})


def _clock_times(journeys: Journeys, at: float | None) -> dict[str, Any]:
    if at is None:
        return {}
    return {"at": round(at, 6), **({"time": journeys.time_of_day(at)} if journeys.is_timed else {})}


def _feature(points: Sequence[Point], properties: dict[str, Any]) -> dict[str, Any]:
    shape = (
        {"type": "LineString", "coordinates": points}
        if len(points) > 1
        else {"type": "Point", "coordinates": points[0]}
    )
    return {"type": "Feature", "properties": properties, "geometry": shape}
