"""The roads that maps are drawn from, and the window that a map has on them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from routingmo.export.journeys import Journeys
from routingmo.export.junctions import MINOR_CLASSES
from routingmo.export.packet.curves import Curve, cut, joined
from routingmo.export.packet.lines import Piece
from routingmo.export.projection import Projection
from routingmo.model.arrays import Bools, Floats
from routingmo.model.atlas import Streets

WIDTH, HEIGHT = 400, 450  # of a map in pixels: half a page high, and as wide as a phone
MARGIN = 32  # around what a map is meant to show
MOST_CHAINS = 3  # of one street, along which its name is tried
LARGEST_SCALE = 1.3  # pixels to a metre


class Frame(NamedTuple):
    centre: complex
    scale: float  # pixels to a unit of the ground

    def pixels(self, points: Curve) -> Curve:
        return np.asarray(np.conj(points - self.centre) * self.scale + complex(WIDTH, HEIGHT) / 2)

    def overlaps(self, boxes: Floats) -> Floats:
        """The width and the height that each box has on the map, in pixels. One of them is negative if it is off it."""
        x, y, half = self.centre.real, self.centre.imag, np.array([WIDTH, HEIGHT] * 2) / 2 / self.scale
        shared = np.maximum(boxes, np.array([x, y, -x, -y]) - half)
        return np.asarray((-shared[:, 2:] - shared[:, :2]) * self.scale)

    def pixel(self, point: complex) -> complex:
        return complex(self.pixels(np.array(point)))


def is_on_map(pixels: Curve, margin: float = 0) -> Bools:
    x, y = pixels.real, pixels.imag
    return np.asarray((x >= margin) & (x <= WIDTH - margin) & (y >= margin) & (y <= HEIGHT - margin))


def box_of(points: Curve) -> Floats:
    """West, south, and the negatives of east and north, so that the least of two boxes holds both."""
    return np.array([points.real.min(), points.imag.min(), -points.real.max(), -points.imag.max()])


class Ground:
    def __init__(self, journeys: Journeys) -> None:
        self.projection = projection = Projection(journeys)
        self.links = projection.links
        self._boxes = _boxes_of(self.links)
        streets = Streets.of(journeys.atlas.streets if journeys.atlas else ())
        names = zip(streets.name, streets.ref, streets.roundabout, strict=True)
        self.names: list[str] = ["" if is_ring else name or ref for name, ref, is_ring in names]
        self.minor = {link for link, kind in enumerate(streets.road_class) if kind in MINOR_CLASSES}
        self._links_named: dict[str, list[int]] = defaultdict(list)
        for link, name in enumerate(self.names):
            self._links_named[name].append(link)
        self._streets: dict[str, tuple[list[Curve], Floats]] = {}
        self.spans: list[float] = [abs(link[-1] - link[0]) for link in self.links]
        self.places = np.array(list(projection.places.values()), dtype=np.complex128)
        across = max(np.ptp(self.places.real), np.ptp(self.places.imag)) or 1.0
        # Where the unit is not known, a map shows at least a few nodes' worth of ground.
        self.largest_scale = LARGEST_SCALE if projection.in_metres else WIDTH * len(self.places) ** 0.5 / across / 2

    def curve(self, piece: Piece) -> Curve:
        return cut(self.projection.line(piece.passage), piece.shares)

    def scale_for(self, boxes: Floats) -> Floats:
        """The largest at which each of these boxes fits on a map."""
        sizes = -boxes[..., 2:] - boxes[..., :2]
        rooms = np.array([WIDTH, HEIGHT]) - 2 * MARGIN
        return np.asarray(1 / np.maximum((sizes / rooms).max(axis=-1), 1 / self.largest_scale))

    def frame(self, points: Curve) -> Frame:
        box = box_of(points)
        return Frame(complex(*(box[:2] - box[2:]) / 2), float(self.scale_for(box)))

    def links_in(self, frame: Frame) -> list[int]:
        links: list[int] = np.flatnonzero((frame.overlaps(self._boxes) >= 0).all(axis=1)).tolist()
        return links

    def street(self, name: str, frame: Frame, least: float) -> list[Curve]:
        """The links of this name in pixels, joined into long curves. Only the longest, of at `least` so many pixels."""
        if name not in self._streets:
            chains = list(_chains([self.links[link] for link in self._links_named[name]]))
            self._streets[name] = chains, _boxes_of(chains)
        chains, boxes = self._streets[name]
        sizes = frame.overlaps(boxes)
        lengths = np.hypot(*sizes.T) * (sizes.min(axis=1, initial=0) >= 0)
        return [frame.pixels(chains[each]) for each in np.argsort(-lengths)[:MOST_CHAINS] if lengths[each] >= least]


def _boxes_of(curves: Sequence[Curve]) -> Floats:
    points, is_first = joined(curves)
    sides = np.array([points.real, points.imag, -points.real, -points.imag]).T
    return np.asarray(np.minimum.reduceat(sides, np.flatnonzero(is_first))) if curves else sides


def _chains(curves: Sequence[Curve]) -> Iterator[Curve]:
    """Each goes on along the straightest curve that is left, unless that turns back."""
    left = {index: curve for index, curve in enumerate(curves) if len(set(curve.tolist())) > 1}
    starting: dict[complex, list[tuple[int, Curve]]] = defaultdict(list)
    for index, curve in left.items():
        for each in (curve, curve[::-1]):
            starting[each[0]].append((index, each))
    while left:
        chain = [left.popitem()[1]]
        for _ in range(2):
            while ways := [(_bend(chain[-1], each), i, each) for i, each in starting[chain[-1][-1]] if i in left]:
                bend, index, onward = min(ways, key=lambda way: way[:2])
                if bend > np.pi / 2:
                    break
                chain.append(onward)
                del left[index]
            chain = [each[::-1] for each in reversed(chain)]
        yield np.concatenate(chain)


def _bend(before: Curve, after: Curve) -> float:
    return float(abs(np.angle((after[1] - after[0]) * (before[-1] - before[-2]).conjugate())))
