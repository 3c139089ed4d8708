"""The marks on a map: numbered arrows, depots, sites and stops."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from routingmo.export.packet import labels
from routingmo.export.packet.canvas import Canvas, Use, disc
from routingmo.export.packet.curves import Curve, pair
from routingmo.export.packet.ground import is_on_map
from routingmo.export.packet.lettering import width_of
from routingmo.export.packet.lines import Line
from routingmo.model.network import Node

SIZE = 9.5  # of the figures in a badge
NOSE = 1.85  # radii from the middle of a numbered arrow to its tip
SHIFTS = np.array([0, 1, -1, 2, -2, 3, -3])  # to the side, each by a little more than a radius


def radius_of(text: str) -> float:
    return max(7, width_of(text) * SIZE / 2 + 1.7)


def style_of(line: Line) -> str:
    """Of its number, on the map and in the list."""
    if any(piece.action in ("break", "unload") for piece in line.pieces) or line.pieces[0].action == "wait":
        return "halts"
    return "serves" if line.serves else "drives"


def badge(
    canvas: Canvas,
    anchors: Curve,
    text: str,
    style: str,
    headings: Curve | None = None,
    is_long: bool = False,
    colour: str = "",
) -> None:
    """On or beside one of the anchors, the first if it can. With `headings` it is an arrow.

    That may stand on its line, if the line `is_long` enough to be seen even so.
    """
    radius = radius_of(text)
    aside = labels.AROUND[::2] if headings is None else 1j * headings[:, np.newaxis]
    shifts = (np.abs(SHIFTS) if headings is None else SHIFTS).reshape(-1, 1, 1) * (radius + 3)
    middles = anchors[:, np.newaxis] + shifts * aside
    covered = middles[..., np.newaxis] + disc(radius + 1, 2.6)
    _, on_route, on_writing = canvas.uses(covered)
    hidden = on_route.mean(axis=-1)
    if headings is not None and is_long:
        is_own = np.abs((disc(radius + 1, 2.6) * headings.conj().reshape(-1, 1, 1)).imag) < 3.5
        hidden[0] = (on_route[0] & ~is_own).mean(axis=-1) + 0.02
    elif headings is None:
        hidden[0] = 0
    costs = 60 * hidden + 400 * on_writing.mean(axis=-1) + 0.7 * np.arange(len(anchors))[:, np.newaxis]
    costs += 2.5 * np.abs(shifts / (radius + 3)) ** 2 + 1.5 * (shifts < 0)
    shift, index, side = map(int, np.unravel_index(costs.argmin(), costs.shape))
    middle = complex(middles[shift, index, side])
    if abs(SHIFTS[shift]) > (headings is not None):
        labels.leader(canvas, anchors[index], middle)
    outline = _outline(middle, radius, None if headings is None else headings[index])
    canvas.write(f'<{outline} class="badge {style}"' + f' style="stroke:{colour}"' * bool(colour) + "/>")
    canvas.text(middle, text, f"number {style}", SIZE)
    canvas.take(np.array([middle]), Use.WRITING, radius + 1.5)
    if headings is not None:
        canvas.take(np.array([middle + headings[index] * radius * 1.3]), Use.WRITING, 3)


def _outline(middle: complex, radius: float, heading: complex | None) -> str:
    if not heading:
        return f'circle cx="{middle.real:.1f}" cy="{middle.imag:.1f}" r="{radius:.1f}"'
    turn = np.exp(1j * np.arccos(1 / NOSE))
    tip, right, left = middle + heading * radius * np.array([NOSE, turn, turn.conjugate()])
    arc = f"A{radius:.1f} {radius:.1f} 0 1 1 {pair(left)}"
    return f'path d="M{pair(tip)} {pair(right)}{arc}z"'


def marks(canvas: Canvas, points: Curve, style: str, radius: float = 0, colour: str = "") -> None:
    """Each is a stroke of no length, whose cap gives it its form. Nothing is written within their `radius`."""
    if len(points := points[is_on_map(points)]):
        data = "".join(f"M{pair(point)}h.1" for point in points.tolist())
        canvas.draw(f'<path class="{style}" d="{data}"' + f' stroke="{colour}"' * bool(colour) + "/>")
        canvas.take(points, Use.WRITING if radius else Use.ROUTE, radius or 2)


def ends(canvas: Canvas, start: complex, end: complex, facilities: Sequence[complex]) -> None:
    """Where the part of a route begins and ends, unless a depot or a tip marks the place."""
    for point, name in ((start, "begins"), (end, "ends")):
        if not any(abs(point - each) < 8 for each in facilities):
            canvas.draw(f'<use href="#{name}" x="{point.real:.1f}" y="{point.imag:.1f}"/>')
            canvas.take(np.array([point]), Use.WRITING, 5)


def facilities(canvas: Canvas, depots: Iterable[Node], sites: Iterable[Node]) -> list[tuple[complex, str]]:
    """Returns where each is, and the word to write there."""
    words = dict.fromkeys(sites, "Tip") | dict.fromkeys(depots, "Depot")
    places = [(canvas.frame.pixel(canvas.ground.projection.places[node]), word) for node, word in words.items()]
    places = [place for place in places if is_on_map(np.array(place[0]))]
    for point, word in places:
        canvas.draw(f'<use href="#{word.lower()}" x="{point.real:.1f}" y="{point.imag:.1f}"/>')
        canvas.take(np.array([point]), Use.WRITING, 6.5)
    return places
