"""Writing on a map: each name tries all places along its street, and takes the best that is free."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from routingmo.export.packet.canvas import Canvas, Use, block
from routingmo.export.packet.curves import Curve, evenly, pair, sampled, smoothed, unit
from routingmo.export.packet.ground import is_on_map
from routingmo.export.packet.lettering import BOLD, shortened, width_of
from routingmo.model.arrays import Floats

STEP = 3  # pixels between the samples of a street
MOST_STRAY = 5  # pixels between a name's smooth curve and its street
MOST_BOW = 0.13  # of a name's length
MOST_OTHERS = 16  # names of streets off the route that a map tries
LONGEST_NAME = 40  # letters
AROUND = np.exp(2j * np.pi * np.arange(16) / 16)


class Lettering(NamedTuple):
    style: str
    size: float
    sides: tuple[float, ...]  # pixels from the middle of the street, the best first
    overhang: float  # the share of a name that may reach beyond each end of its street


ON_ROUTE = Lettering("name", 9.5, (7, -7, 10, -10, 13, -13, 17, -17), 0.3)
OFF_ROUTE = Lettering("other", 8.5, (6, -6), 0.1)


def name_streets(canvas: Canvas, on_route: Mapping[str, Curve]) -> None:
    """`on_route` has the pixels at which the route uses each street. Its names are written whatever it takes."""
    names = sorted(filter(None, on_route), key=lambda name: len(on_route[name]))
    crowded = [name for name in names if not _along_street(canvas, name, ON_ROUTE, on_route[name])]
    for name in crowded:
        beside(canvas, on_route[name], _short(name), ON_ROUTE.style, ON_ROUTE.size, reach=60)


def name_other_streets(canvas: Canvas, named: Mapping[str, Curve]) -> None:
    """The longest first."""
    ground, lengths = canvas.ground, defaultdict[str, float](float)
    for link in canvas.links if ground.names else ():
        lengths[ground.names[link]] += ground.spans[link] * canvas.frame.scale
    names = [name for name, length in lengths.items() if name and name not in named and length > 10 * STEP]
    for name in sorted(names, key=lambda name: -lengths[name])[:MOST_OTHERS]:
        _along_street(canvas, name, OFF_ROUTE, None)


def _short(name: str) -> str:
    name = shortened(name)
    return name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "\u2026"


def _along_street(canvas: Canvas, name: str, lettering: Lettering, near: Curve | None) -> bool:
    text = _short(name)
    width = width_of(text) * lettering.size + 4
    curves = canvas.ground.street(name, canvas.frame, width * (1 - 2 * lettering.overhang))
    places = (_best_place(canvas, curve, width, lettering, near) for curve in curves)
    if (controls := next((place for place in places if place is not None), None)) is None:
        return False
    controls = controls if controls[0].real <= controls[2].real else controls[::-1]
    points, _ = _bezier(controls, evenly(int(width / 2) + 2))
    canvas.take(points, Use.WRITING, lettering.size / 2 + 1.5)
    ends, normals = _bezier(controls, np.array([-0.1, 0.5, 1.1]))  # a browser drops the letters that do not fit
    start, middle, end = (ends + normals * 0.36 * lettering.size).tolist()
    canvas.text_along((start, end), 2 * middle - (start + end) / 2, text, lettering.style)
    return True


def _bezier(controls: Curve, shares: Floats) -> tuple[Curve, Curve]:
    """The points of quadratic curves, and the directions in which their letters point down."""
    start, control, end = (controls[..., index, np.newaxis] for index in range(3))
    early, late = start + (control - start) * shares, control + (end - control) * shares
    return early + (late - early) * shares, 1j * unit(late - early)


def _best_place(canvas: Canvas, curve: Curve, width: float, lettering: Lettering, near: Curve | None) -> Curve | None:
    """The control points of a quadratic curve through the middle of the letters."""
    if not (spans := _spans(curve, width, lettering.overhang)):
        return None
    controls, costs = spans
    points, normals = _bezier(controls, evenly(int(width / STEP) + 2))
    if near is not None:
        gaps = np.abs(points[:, points.shape[1] // 2, np.newaxis] - near[:: len(near) // 40 + 1]).min(axis=1)
        costs = np.where(gaps < width / 2 + 25, costs + gaps / 8, np.inf)
    sides = np.array(lettering.sides).reshape(-1, 1, 1, 1)
    across = np.array([-0.5, 0, 0.5]).reshape(-1, 1, 1) * lettering.size * 0.9
    on_road, on_route, on_writing = canvas.uses(points + normals * (sides + across))
    costs = costs + np.abs(sides.reshape(-1, 1)) / 3 + 12 * on_road.mean(axis=(1, 3))
    costs[(on_route | on_writing).any(axis=(1, 3))] = np.inf
    side, span = np.unravel_index(costs.argmin(), costs.shape)
    if costs[side, span] == np.inf:
        return None
    ends, down = _bezier(controls[span], np.array([0, 0.5, 1]))
    start, middle, end = ends + down * lettering.sides[side]
    return np.array([start, 2 * middle - (start + end) / 2, end])


def _spans(curve: Curve, width: float, overhang: float) -> tuple[Curve, Floats] | None:
    """The smooth stretches of a street that are as long as a name, and how far each is from straight."""
    half = int(width / STEP / 2) + 1
    extra = int(2 * half * overhang)
    street = sampled(curve, STEP)
    if not len(seen := np.flatnonzero(is_on_map(street))) or seen[-1] - seen[0] + 2 * extra < 2 * half:
        return None
    street = street[seen[0] : seen[-1] + 1]
    smooth, beyond = smoothed(street, 3), STEP * np.arange(1, extra + 1)
    before, after = (end[0] + unit(end[:1] - end[1]) * beyond for end in (smooth, smooth[::-1]))
    street, smooth = (np.concatenate([before[::-1], each, after]) for each in (street, smooth))
    starts = np.arange(0, len(street) - 2 * half, 2 + len(street) // 80)
    start, middle, end = (smooth[starts + half * index] for index in range(3))
    controls = np.stack([start, 2 * middle - (start + end) / 2, end], axis=1)
    points, _ = _bezier(controls, evenly(2 * half + 1))
    stray = np.abs(points - street[starts[:, np.newaxis] + np.arange(2 * half + 1)]).max(axis=1)
    bow = np.abs(middle - (start + end) / 2) / width
    outside = np.maximum(extra - starts, 0) + np.maximum(starts + 2 * half - (len(street) - 1 - extra), 0)
    fits = (stray <= MOST_STRAY) & (bow <= MOST_BOW) & is_on_map(start) & is_on_map(end)
    costs = stray / 2 + 20 * bow + outside / 3 + 2 * np.abs(unit(end - start).imag)
    return (controls[fits], costs[fits]) if fits.any() else None


def beside(canvas: Canvas, anchors: Curve, text: str, style: str, size: float, reach: float) -> bool:
    """Level writing within `reach` of one of the anchors, with a thin line to it unless it is right there."""
    anchors = anchors[is_on_map(anchors)]
    if not len(anchors):
        return False
    anchors = anchors[np.unique((evenly(5)[1:-1] * (len(anchors) - 1)).astype(int))].reshape(-1, 1, 1)
    half = complex(width_of(text) * size * (1 if style == "name" else BOLD) + 3, size + 1) / 2
    gaps = np.arange(9 if style == "place" else 5, reach + 1, 7).reshape(-1, 1)
    edges = anchors + gaps * AROUND
    outwards = AROUND / np.maximum(np.abs(AROUND.real), np.abs(AROUND.imag))
    middles = (edges + outwards.real * half.real + 1j * outwards.imag * half.imag).ravel()
    anchors, edges = np.broadcast_to(anchors, edges.shape).ravel(), edges.ravel()
    on_road, on_route, on_writing = canvas.uses(middles[:, np.newaxis] + block(2 * half.real, 2 * half.imag, 3.5))
    _, over_route, over_writing = canvas.uses(edges[:, np.newaxis] + np.outer(anchors - edges, 0.75 * evenly(12)))
    lengths = np.abs(edges - anchors)
    costs = lengths * (1 + 2 * over_route.mean(axis=1) + 30 * over_writing.mean(axis=1)) + 30 * on_road.mean(axis=1)
    costs[(on_route | on_writing).any(axis=1)] = np.inf
    if costs[best := costs.argmin()] == np.inf:
        return False
    if style == "name" or abs(edges[best] - anchors[best]) > 15:
        leader(canvas, anchors[best], edges[best])
    canvas.text(middles[best], text, style, size)
    canvas.take(middles[best] + block(2 * half.real, 2 * half.imag), Use.WRITING)
    return True


def leader(canvas: Canvas, start: complex, end: complex) -> None:
    canvas.draw(f'<path class="leader" d="M{pair(start)} {pair(end)}"/>')
    canvas.take(sampled(np.array([start, end]), 2), Use.ROUTE, 1)


def name_points(canvas: Canvas, names: Iterable[tuple[complex, str]]) -> None:
    """Of stops and nodes, where there is room right beside them."""
    for point, text in names:
        beside(canvas, np.array([point]), _short(text), "stop-name", 8, reach=14)


def name_facilities(canvas: Canvas, names: Iterable[tuple[complex, str]]) -> None:
    for point, text in names:
        beside(canvas, np.array([point]), text, "place", 9.5, reach=35)
