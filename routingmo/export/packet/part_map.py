"""The map of one part of a route, with a numbered arrow for each of its lines."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from routingmo.export.journeys import Journeys
from routingmo.export.packet import labels, symbols
from routingmo.export.packet.canvas import Canvas, Use, disc
from routingmo.export.packet.curves import Curve, pair, unit
from routingmo.export.packet.ground import Ground
from routingmo.export.packet.lines import Line, is_known_by_nodes
from routingmo.export.packet.parts import Part
from routingmo.export.packet.track import STEP, Track
from routingmo.export.passages import PAUSES

ARROW_SPACING = 90  # pixels between the arrowheads of a long stretch
ARROW_RADIUS = 4.5
DART = np.array([5.5, -4.5 + 3.9j, -2.2, -4.5 - 3.9j])


def map_of(journeys: Journeys, ground: Ground, part: Part, district: Collection[int | None], ids: Iterator[int]) -> str:
    """`district` has the links that the route serves, in any part."""
    lines = [each.line for each in part.directions]
    stops = [call.bin for line in lines for call in line.calls if call.bin.point]
    places = ground.projection.stops(stops)
    curves = [ground.curve(piece) for line in lines for piece in line.pieces]
    canvas = Canvas(ground, ground.frame(np.concatenate([*curves, places])), ids)
    canvas.furnish(title := f"Map {part.letter}")
    _draw_roads(canvas, lines, district)
    track = Track(canvas, lines, bool(journeys.atlas and journeys.atlas.keeps_left))
    _draw_route(canvas, track, lines)
    symbols.marks(canvas, pixels := canvas.frame.pixels(places), "stop", 3.5)
    passed = {node for line in lines for piece in line.pieces for node in piece.passage.ends}.__contains__
    facilities = symbols.facilities(canvas, filter(passed, journeys.depots), filter(passed, journeys.sites))
    symbols.ends(canvas, track.points[0], track.points[-1], [point for point, _ in facilities])
    for line in sorted(lines, key=lambda line: len(track.points[track.span(line.pieces)])):
        _number(canvas, line, track.points[track.span(line.pieces if line.is_errand else line.legs[0].pieces)])
    for pieces in (leg.pieces for line in lines for leg in line.legs):
        for serves, points in track.runs(pieces):
            _arrowheads(canvas, points, serves)
    labels.name_facilities(canvas, facilities)
    labels.name_streets(canvas, named := _streets(canvas, track, lines))
    labels.name_points(canvas, zip(pixels.tolist(), (str(each.id) for each in stops), strict=True))
    _name_nodes(canvas, journeys, lines)
    labels.name_other_streets(canvas, named)
    return canvas.svg(title)


def _draw_roads(canvas: Canvas, lines: Sequence[Line], district: Collection[int | None]) -> None:
    ground = canvas.ground
    here = {piece.passage.step.link for line in lines for piece in line.pieces if piece.passage.action == "serve"}
    styles = defaultdict(list)
    for link in canvas.links:
        is_own = link in district and link not in here
        styles["road own" if is_own else "road thin" if link in ground.minor else "road"].append(ground.links[link])
    for style in ("road thin", "road", "road own"):
        canvas.trace(styles[style], style, Use.ROAD)


def _draw_route(canvas: Canvas, track: Track, lines: Sequence[Line]) -> None:
    for serves, points in track.runs([piece for line in lines for piece in line.pieces]):
        if len(points) > 1:
            canvas.edged(points, "served" if serves else "driven")
            canvas.take(points, Use.ROUTE, 2.5 if serves else 1.5)


def _number(canvas: Canvas, line: Line, points: Curve) -> None:
    """It stands by the start of its line, or by the place that an errand leads to."""
    radius = symbols.radius_of(str(line.number))
    if line.is_errand or line.legs[0].is_halt or len(points) < 2:
        point = points[-1 if line.is_errand else 0]
        symbols.badge(canvas, np.array([point]), str(line.number), symbols.style_of(line))
        return
    first_leg = np.arange(min(int((radius + 5) / STEP), len(points) // 2), len(points) - 1)[:60:3]
    indices = first_leg if len(first_leg) else np.array([0])
    headings = unit(points[np.minimum(indices + 3, len(points) - 1)] - points[np.maximum(indices - 3, 0)])
    symbols.badge(
        canvas, points[indices], str(line.number), symbols.style_of(line), headings, len(points) * STEP > 4 * radius
    )


def _arrowheads(canvas: Canvas, points: Curve, serves: bool) -> None:
    """From the end backwards, each where the way is straight and nothing else is."""
    reach, marks = 3, []
    if len(points) < 3 * reach:
        return
    middles, chords = points[reach:-reach], points[2 * reach :] - points[: -2 * reach]
    is_free = ~canvas.uses(middles[:, np.newaxis] + disc(ARROW_RADIUS, 3))[2].any(axis=1)
    last = len(middles) + ARROW_SPACING / STEP - 6
    for index in np.flatnonzero(is_free & (np.abs(chords) > 1.85 * reach * STEP))[::-1].tolist():
        if (last - index) * STEP >= ARROW_SPACING:
            last = index
            corners = middles[index] + unit(chords[index]) * DART * (1.3 if serves else 1)
            marks.append(f"M{' '.join(map(pair, corners.tolist()))}z")
            canvas.take(middles[index], Use.WRITING, ARROW_RADIUS)
    if marks:
        canvas.draw(f'<path class="head{" serving" * serves}" d="{"".join(marks)}"/>')


def _streets(canvas: Canvas, track: Track, lines: Sequence[Line]) -> dict[str, Curve]:
    found = defaultdict(list)
    for piece in (piece for line in lines for piece in line.pieces) if canvas.ground.names else ():
        if (link := piece.passage.step.link) is not None:
            found[canvas.ground.names[link]].append(track.middle[track.span([piece])])
    return {name: np.concatenate(curves) for name, curves in found.items()}


def _name_nodes(canvas: Canvas, journeys: Journeys, lines: Sequence[Line]) -> None:
    """Where the directions go by them."""
    passages = [piece.passage for line in lines for piece in line.pieces if piece.action not in PAUSES]
    nodes = dict.fromkeys(node for each in passages if is_known_by_nodes(journeys, each) for node in each.ends)
    if journeys.atlas and journeys.atlas.geographic and canvas.ground.links:
        return
    points = [canvas.frame.pixel(canvas.ground.projection.places[node]) for node in nodes]
    symbols.marks(canvas, np.array(points, dtype=np.complex128), "node", 2)
    labels.name_points(canvas, zip(points, map(str, nodes), strict=True))
