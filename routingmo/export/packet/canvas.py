"""One map as SVG. It keeps track of the room that is taken, so that nothing is written over anything else."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from enum import IntFlag
from functools import cache

import numpy as np
from numpy.typing import NDArray

from routingmo.export.markup import escaped
from routingmo.export.packet.curves import Curve, evenly, joined, pair, path_of
from routingmo.export.packet.ground import HEIGHT, WIDTH, Frame, Ground
from routingmo.export.packet.lettering import BOLD, width_of
from routingmo.model.arrays import Bools

BORDER = 24  # pixels of the grid beyond each edge
GRID_SHAPE = (HEIGHT + 2 * BORDER, WIDTH + 2 * BORDER)
LONGEST_BAR = 90  # pixels of the scale bar


class Use(IntFlag):
    """What covers a pixel."""

    ROAD = 1
    ROUTE = 2
    WRITING = 4  # also any symbol, and all beyond the map


@cache
def disc(radius: float, step: float = 1) -> Curve:
    axis = np.arange(-(radius // step), radius // step + 1) * step
    points = (axis + 1j * axis[:, np.newaxis]).ravel()
    return np.asarray(points[np.abs(points) <= radius])


def block(width: float, height: float, step: float = 2) -> Curve:
    """Points all over a rectangle round the origin."""
    x, y = ((evenly(math.ceil(size / step) + 1) - 0.5) * size for size in (width, height))
    return np.asarray((x + 1j * y[:, np.newaxis]).ravel())


def _cells(points: Curve) -> NDArray[np.intp]:
    """A point beyond the map has a cell at its edge."""
    rows = np.minimum(np.maximum(points.imag, -1), HEIGHT) + (BORDER + 0.5)
    columns = np.minimum(np.maximum(points.real, -1), WIDTH) + (BORDER + 0.5)
    return np.asarray(rows.astype(np.intp) * GRID_SHAPE[1] + columns.astype(np.intp))


@cache
def _cells_round(radius: float) -> NDArray[np.intp]:
    points = disc(min(radius, BORDER - 2))
    return np.asarray(points.imag * GRID_SHAPE[1] + points.real).astype(np.intp)


class Canvas:
    def __init__(self, ground: Ground, frame: Frame, ids: Iterator[int]) -> None:
        """`ids` are unique within the page that the map stands on."""
        self.ground, self.frame, self._ids = ground, frame, ids
        self.links = ground.links_in(frame)
        self._grid = np.full(GRID_SHAPE, Use.WRITING, dtype=np.uint8)
        self._grid[BORDER + 2 : -BORDER - 2, BORDER + 2 : -BORDER - 2] = 0
        self._below: list[str] = []
        self._above: list[str] = []

    def take(self, points: Curve, use: Use, radius: float = 1.5) -> None:
        self._grid.ravel()[_cells(points).reshape(-1, 1) + _cells_round(radius)] |= np.uint8(use)

    def uses(self, points: Curve) -> tuple[Bools, Bools, Bools]:
        """Whether each point lies on a road, on the route, and on writing."""
        found = self._grid.take(_cells(points))
        return found & int(Use.ROAD) > 0, found & int(Use.ROUTE) > 0, found & int(Use.WRITING) > 0

    def draw(self, markup: str) -> None:
        self._below.append(markup)

    def write(self, markup: str) -> None:
        """Over all that is drawn."""
        self._above.append(markup)

    def edged(self, pixels: Curve, style: str) -> None:
        """A curve with a white edge, which shows what lies on top where two cross."""
        number, data = next(self._ids), path_of(pixels, np.arange(len(pixels)) == 0, 0.25)
        self.draw(f'<g class="{style}"><use href="#t{number}" class="edge"/><path id="t{number}" d="{data}"/></g>')

    def trace(self, curves: Sequence[Curve], style: str, use: Use, grain: float = 1, colour: str = "") -> None:
        """Draw curves that are on the ground, and take their room."""
        points, is_first = joined(curves)
        if data := path_of(points := self.frame.pixels(points), is_first, grain):
            self.draw(f'<path class="{style}" d="{data}"' + f' stroke="{colour}"' * bool(colour) + "/>")
        starts, steps = points[:-1][~is_first[1:]], np.diff(points)[~is_first[1:]]
        counts = np.minimum(np.abs(steps) // 3 + 1, WIDTH).astype(np.intp)
        shares = (np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)) / np.repeat(counts, counts)
        self.take(np.repeat(starts, counts) + np.repeat(steps, counts) * shares, use)

    def text(self, middle: complex, text: str, style: str, size: float) -> None:
        self.write(f'<text class="{style}" x="{middle.real:.0f}" y="{middle.imag + 0.36 * size:.1f}">')
        self.write(f"{escaped(text)}</text>")

    def text_along(self, ends: tuple[complex, complex], control: complex, text: str, style: str) -> None:
        """In the middle of a quadratic curve, which is its baseline."""
        number, data = next(self._ids), f"M{pair(ends[0])}Q{pair(control)} {pair(ends[1])}"
        self.write(f'<path id="t{number}" d="{data}"/><text class="{style}">')
        self.write(f'<textPath href="#t{number}" startOffset="50%">{escaped(text)}</textPath></text>')

    def furnish(self, title: str) -> None:
        """The title, north and the scale, in the corners."""
        width = width_of(title) * 12 * BOLD + 12
        self.write(f'<rect class="plate" width="{width:.0f}" height="19"/>')
        self.text(complex(width / 2, 9.5), title, "title", 12)
        self.take(complex(width / 2, 9.5) + block(width + 2, 21), Use.WRITING)
        if self.ground.projection.in_metres:
            self._scale_bar()
            self.write(f'<use href="#north" x="{WIDTH - 13}" y="17"/>')
            self.take(complex(WIDTH - 13, 16) + block(16, 30), Use.WRITING)

    def _scale_bar(self) -> None:
        most = LONGEST_BAR / self.frame.scale
        metres = max(each for factor in (1, 2, 5) if (each := factor * 10 ** math.floor(math.log10(most))) <= most)
        words, length = f"{metres:g} m" if metres < 1000 else f"{metres / 1000:g} km", metres * self.frame.scale
        self.write(f'<path class="bar" d="M8 {HEIGHT - 12}v4h{length:.1f}v-4"/>')
        self.text(complex(8 + length / 2, HEIGHT - 15), words, "name", 9.5)
        self.take(complex(8 + length / 2, HEIGHT - 13) + block(length + 4, 16), Use.WRITING)

    def svg(self, label: str) -> str:
        head = f'<svg class="map" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{escaped(label)}">'
        return "".join([head, *self._below, *self._above, "</svg>"])
