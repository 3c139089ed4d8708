"""GeoJSON: a line for each stretch of serving or of driving, and a point for each stop."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from routingmo.errors import InputError
from routingmo.export.journeys import Journey, Journeys
from routingmo.export.passages import Passage
from routingmo.export.style import colour_of
from routingmo.model.network import Point
from routingmo.model.notices import notify


def text_of(journeys: Journeys, plan: Sequence[Journey]) -> str:
    if not journeys.has_points:
        raise InputError("GeoJSON needs coordinates, and this problem has none")
    atlas = journeys.atlas
    if not (atlas and atlas.geographic):
        notify("the coordinates are the input's own, not longitudes and latitudes")
    features = [feature for journey in plan for feature in _stretches(journeys, journey)]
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
            "route": journey.number,
            **({"crew": journey.route.name} if journey.route.name else {}),
            **({"vehicle": journey.route.vehicle} if journey.route.vehicle else {}),
            "day": journey.route.day,
            "step": number,
            "action": action,
            "street": name,
            "tasks": [passage.step.task for passage in passages if passage.step.task],
            "metres": round(sum(passage.street.metres for passage in passages), 1) if journeys.atlas else None,
            "starts_at": round(clock, 6),
            "ends_at": round(clock := passages[-1].ends_at, 6),
            **_clock_times(journeys, passages[0]),
            "stroke": colour_of(journey.number),
            "stroke-width": 1 if action == "drive" else 4,
        }
        yield _feature(journeys.line(passages), properties)


def _clock_times(journeys: Journeys, passage: Passage) -> dict[str, Any]:
    if passage.at is None:
        return {}
    return {"at": round(passage.at, 6), **({"time": journeys.time_of_day(passage.at)} if journeys.is_timed else {})}


def _feature(points: Sequence[Point], properties: dict[str, Any]) -> dict[str, Any]:
    shape = (
        {"type": "LineString", "coordinates": points}
        if len(points) > 1
        else {"type": "Point", "coordinates": points[0]}
    )
    return {"type": "Feature", "properties": properties, "geometry": shape}
