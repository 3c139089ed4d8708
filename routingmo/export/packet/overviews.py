"""Maps of a whole route, and of all routes of a day."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from routingmo.export.journeys import Journey, Journeys
from routingmo.export.packet import labels, symbols
from routingmo.export.packet.canvas import Canvas, Use
from routingmo.export.packet.curves import Curve, sampled
from routingmo.export.packet.ground import Frame, Ground, is_on_map
from routingmo.export.packet.parts import Part
from routingmo.export.passages import Passage
from routingmo.export.style import UNSERVED, colour_of

LEAST_SHARE_OF_SCALE = 0.6  # that the work keeps when the way to it is shown too
MOST_LETTERS = 60  # of parts on an overview
ANCHORS = 25  # that a letter tries


def route_map(journeys: Journeys, ground: Ground, journey: Journey, parts: Sequence[Part], ids: Iterator[int]) -> str:
    """With the letter of each part on its way."""
    canvas = _canvas(ground, [journey], "Overview", ids)
    driven = [each for each in journey.passages if each.action == "drive"]
    canvas.trace(_curves(ground, driven), "driven thin", Use.ROUTE, 0.5)
    canvas.trace(_curves(ground, _served(journey)), "served thin", Use.ROUTE, 0.5)
    symbols.marks(canvas, _halts(canvas, journeys, journey), "dot")
    _facilities(canvas, journeys, [journey])
    for part in parts[:: len(parts) // MOST_LETTERS + 1]:
        passages = [piece.passage for each in part.directions for piece in each.line.pieces]
        _badge_amid(canvas, [each for each in passages if each.action == "serve"] or passages, part.letter)
    labels.name_other_streets(canvas, {})
    return canvas.svg("Overview")


def day_map(
    journeys: Journeys,
    ground: Ground,
    routes: Sequence[Journey],
    title: str,
    unserved: Sequence[Passage],
    ids: Iterator[int],
) -> str:
    """What each route serves in a colour of its own, and in red what none does."""
    canvas, projection = _canvas(ground, routes, title, ids), ground.projection
    for journey in routes:
        colour = colour_of(journey.number)
        canvas.trace(
            _curves(ground, _served(journey) if ground.links else journey.passages), "district", Use.ROAD, 1, colour
        )
        symbols.marks(canvas, _halts(canvas, journeys, journey), "district dot", colour=colour)
    missed = [*(curve for _, curve in projection.left_out if len(curve)), *_curves(ground, unserved)]
    canvas.trace(missed, "missed", Use.ROAD, 1, UNSERVED)
    stops = projection.stops(journeys.atlas.bins_left_out if journeys.atlas else ())
    points = np.append(stops, [curve[0] for curve in missed if (curve == curve[0]).all()])
    symbols.marks(canvas, canvas.frame.pixels(points), "missed dot", colour=UNSERVED)
    _facilities(canvas, journeys, routes)
    for journey in routes[:MOST_LETTERS]:
        _badge_amid(canvas, _served(journey), str(journey.number), colour_of(journey.number))
    return canvas.svg(title)


def _canvas(ground: Ground, routes: Sequence[Journey], title: str, ids: Iterator[int]) -> Canvas:
    canvas = Canvas(ground, _frame(ground, [each for journey in routes for each in journey.passages]), ids)
    canvas.furnish(title)
    canvas.trace([ground.links[link] for link in canvas.links], "road thin", Use.ROAD)
    return canvas


def _frame(ground: Ground, passages: Sequence[Passage]) -> Frame:
    """Round the work alone, if the depot is far from it."""
    if not passages:
        return ground.frame(ground.places)
    work = [each for each in passages if each.action == "serve"] or passages
    near, whole = (ground.frame(np.concatenate(list(map(ground.projection.line, each)))) for each in (work, passages))
    return whole if whole.scale >= LEAST_SHARE_OF_SCALE * near.scale else near


def _served(journey: Journey) -> list[Passage]:
    return [each for each in journey.passages if each.action == "serve"]


def _curves(ground: Ground, passages: Sequence[Passage]) -> list[Curve]:
    """Each way once, so that dashes do not fill each other's gaps."""
    ways = {(frozenset(each.ends), each.street.metres or each.step.link): each for each in passages}
    return [ground.projection.line(each) for each in ways.values()]


def _halts(canvas: Canvas, journeys: Journeys, journey: Journey) -> Curve:
    """The stops and the nodes that it serves."""
    points = [canvas.ground.projection.places[each.step.start] for each in _served(journey) if each.is_halt]
    return canvas.frame.pixels(
        np.append(canvas.ground.projection.stops([call.bin for call in journeys.calls(journey.passages)]), points)
    )


def _facilities(canvas: Canvas, journeys: Journeys, routes: Sequence[Journey]) -> None:
    depots = journeys.depots_of(routes)
    sites = dict.fromkeys(each.step.start for journey in routes for each in journey.passages if each.step.unloads)
    labels.name_facilities(canvas, symbols.facilities(canvas, depots, sites))


def _badge_amid(canvas: Canvas, passages: Sequence[Passage], text: str, colour: str = "") -> None:
    curves = [
        sampled(canvas.frame.pixels(curve), 4)
        for curve in _curves(canvas.ground, passages[:: len(passages) // 100 + 1])
    ]
    points = np.concatenate([*curves, np.empty(0, dtype=complex)])
    if len(points := points[is_on_map(points, 10)]):
        middle = complex(np.median(points.real), np.median(points.imag))
        nearest = points[np.argsort(np.abs(points - middle))]
        symbols.badge(
            canvas,
            nearest[:: len(nearest) // (4 * ANCHORS) + 1][:ANCHORS],
            text,
            "route" if colour else "drives",
            colour=colour,
        )
