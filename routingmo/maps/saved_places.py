"""From a place that the user names to a node of a saved problem, whose streets can no longer be cut there."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from routingmo.errors import InputError
from routingmo.maps.connectivity import strong_components
from routingmo.maps.geometry import offsets
from routingmo.maps.places import FARTHEST_METRES, NOTABLE_METRES, coordinates_in, point_at
from routingmo.maps.proximity import gaps_to_steps
from routingmo.model.network import Node, Point
from routingmo.model.notices import notify
from routingmo.model.problem import Problem


def nearest_junction(problem: Problem, given: object, what: str) -> Node:
    """The junction nearest to latitude and longitude, or to x and y. The main network goes before an island."""
    first, second = coordinates_in(given, what)
    geographic, points = bool(problem.atlas and problem.atlas.geographic), problem.network.coordinates
    origin = problem.atlas.origin if problem.atlas else None
    point = point_at(first, second, geographic, origin, lambda at: _gap(problem, at, geographic))
    if not (nodes := [node for node in _main_network(problem) if node in points]):
        raise InputError(f"the problem has no coordinates, so {what} must be a node's id")
    if (gap := _gap(problem, point, geographic)) > FARTHEST_METRES:
        is_swapped = _gap(problem, point[::-1], geographic) <= FARTHEST_METRES
        hint = f"; are latitude and longitude swapped? Try {second},{first}" * is_swapped
        raise InputError(f"{what} at {first},{second} is {gap / 1000:,.1f} km from the nearest open road{hint}")
    metres = np.abs(offsets(point, [points[node] for node in nodes], geographic))
    if metres.min() > NOTABLE_METRES:
        notify(f"{what} was moved {metres.min():.0f} m to the nearest junction, node {nodes[metres.argmin()]}")
    return nodes[int(metres.argmin())]


def _main_network(problem: Problem) -> list[Node]:
    onward: dict[Node, list[Node]] = {node: [] for node in problem.network.nodes}
    for tail, head in (ends for link in problem.links for ends in link.directions):
        onward[tail].append(head)
    main = max(strong_components(onward), key=len)
    return [node for node in onward if node in main or not problem.links]


def _gap(problem: Problem, point: Point, geographic: bool) -> float:
    """The distance to the nearest street or node."""
    steps = [step for street in (problem.atlas.streets if problem.atlas else ()) for step in pairwise(street.shape)]
    steps += [(each, each) for each in problem.network.coordinates.values()]
    tails, heads = (offsets(point, ends, geographic) for ends in zip(*steps, strict=True))
    return float(gaps_to_steps(tails, heads)[0].min())
