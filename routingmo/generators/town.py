"""An invented town in OpenStreetMap's XML: a warped grid with a river, one-way streets, roundabouts and bans."""

from __future__ import annotations

import cmath
import math
import random
from collections import defaultdict
from collections.abc import Iterator
from itertools import product

from routingmo.generators.components import Components
from routingmo.maps.geometry import METRES_A_DEGREE, turn_angle
from routingmo.model.numbers import whole

LATITUDE, LONGITUDE = 47.0, -20.0  # in the open sea, so that nobody takes it for a real place
BLOCK = 130  # metres between junctions
ISLAND = 20  # the radius of a roundabout, in metres
MAIN_EVERY = 5  # one street in so many is a main road
MISSING = 0.3  # the chance that a spare street is left out
ONE_WAY = 0.3  # that one is one-way
BANNED_LEFT_TURNS = 0.3  # that a left turn into one is banned at a crossroads
ROUNDABOUTS = 0.35  # that two main roads meet in one
TREES = "Alder Ash Beech Birch Cedar Cherry Elm Hawthorn Hazel Holly Larch Lime Maple Oak Pine Rowan Willow Yew"
TRADES = "Abbey Baker Bridge Castle Chapel Cooper Forge Harbour Market Mason Mill Orchard Potter Station Weaver"

Cell = tuple[int, int]


def generate_town(*, size: int = 200, seed: int = 1) -> str:
    """The text of a map with about `size` junctions, drawn at random from `seed`."""
    return "\n".join(_town(size, seed).lines()) + "\n"


def streets_of_town(size: int, seed: int) -> list[tuple[list[complex], dict[str, str]]]:
    """The same town's lines, in metres from its middle, with their tags."""
    return _town(size, seed).streets()


def degrees_of(place: complex) -> tuple[float, float]:
    """Longitude and latitude."""
    point = place / METRES_A_DEGREE
    return round(LONGITUDE + point.real / math.cos(math.radians(LATITUDE)), 7), round(LATITUDE + point.imag, 7)


def _town(size: int, seed: int) -> _Town:
    return _Town(whole(size, "the size", 4), random.Random(whole(seed, "the seed", 0)))


class _Town:
    def __init__(self, size: int, rng: random.Random) -> None:
        self._rng, self._phases = rng, [math.tau * rng.random() for _ in range(6)]
        self._radius = math.sqrt(size / math.pi)
        span = range(-math.ceil(1.5 * self._radius), math.ceil(1.5 * self._radius) + 1)
        self._cells = {cell: None for cell in product(span, span) if self._is_built_up(cell)}
        self._points: list[complex] = []
        self._ways: list[tuple[list[int], dict[str, str]]] = []
        self._node_at = {cell: self._node(self._place(complex(*cell)) + 20 * self._noise()) for cell in self._cells}
        self._is_spare: list[bool] = []  # by way: the town holds together without it
        self._lay_streets()
        for cell, node in self._node_at.items():
            if cell[0] % MAIN_EVERY == cell[1] % MAIN_EVERY == 0 and any(cell) and rng.random() < ROUNDABOUTS:
                self._add_roundabout(node)

    def _noise(self) -> complex:
        return complex(self._rng.uniform(-1, 1), self._rng.uniform(-1, 1))

    def _is_built_up(self, cell: Cell) -> bool:
        distance, angle = cmath.polar(complex(cell[0] / 1.15, cell[1] * 1.15))
        bulge = 0.13 * math.sin(3 * angle + self._phases[0]) + 0.08 * math.sin(5 * angle + self._phases[1])
        return distance <= self._radius * (1 + bulge) + 0.2

    def _place(self, cell: complex) -> complex:
        east = cell.real + 0.7 * math.sin(cell.imag / 3 + self._phases[2])
        north = cell.imag + 0.8 * math.sin(cell.real / 3.5 + self._phases[3]) - 0.7 * self._is_south(cell.imag)
        return BLOCK * complex(east, north)

    def _is_south(self, row: float) -> bool:
        """Whether it lies south of the river."""
        return row < -self._radius / 3

    def _node(self, point: complex) -> int:
        self._points.append(point)
        return len(self._points)

    def _lay_streets(self) -> None:
        """Main roads first, then a spanning tree of two-way streets, then some of the rest."""
        pairs = [(a, b) for a in self._cells for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)) if b in self._cells]
        components = Components[Cell]()
        self._ends: dict[int, list[int]] = defaultdict(list)  # the ways at each junction
        for a, b in sorted(pairs, key=lambda pair: (not _is_main(*pair), self._rng.random())):
            is_bridge = self._is_south(a[1]) != self._is_south(b[1])
            if is_bridge and not _is_main(a, b):
                continue
            is_spare = not components.join(a, b) and not _is_main(a, b)
            if is_spare and self._rng.random() < MISSING:
                continue
            tags = _tags(a, b) | ({"bridge": "yes"} if is_bridge else {})
            if is_spare and self._rng.random() < ONE_WAY:
                tags["oneway"] = self._rng.choice(["yes", "-1"])
            self._add_street(self._node_at[a], self._node_at[b], tags, is_spare)

    def _add_street(self, tail: int, head: int, tags: dict[str, str], is_spare: bool) -> None:
        bend = (self._points[tail - 1] + self._points[head - 1]) / 2 + 7 * self._noise()
        for node in (tail, head):
            self._ends[node].append(len(self._ways))
        self._ways.append(([tail, self._node(bend), head], tags))
        self._is_spare.append(is_spare)

    def _add_roundabout(self, junction: int) -> None:
        if len(self._ends[junction]) < 3:
            return
        centre, ring = self._points[junction - 1], {}
        for way in self._ends.pop(junction):
            nodes = self._ways[way][0]
            angle = cmath.phase(self._points[nodes[1] - 1] - centre)
            ring[angle] = nodes[nodes.index(junction)] = self._node(centre + cmath.rect(ISLAND, angle))
        for angle in (math.tau * (eighth - 3.5) / 8 for eighth in range(8)):
            ring[angle] = self._node(centre + cmath.rect(ISLAND, angle))
        nodes = [ring[angle] for angle in sorted(ring)]
        self._ways.append(([*nodes, nodes[0]], {"highway": "secondary", "junction": "roundabout"}))

    def _banned_turns(self) -> Iterator[tuple[int, int, int]]:
        """The turns to ban: only left turns into spare streets, so that all stay within reach."""
        for node, ways in self._ends.items():
            heading = {way: self._points[self._ways[way][0][1] - 1] - self._points[node - 1] for way in ways}
            for arrive, leave in product(ways, ways):
                is_left = 45 < turn_angle(heading[arrive], heading[leave]) < 135
                if is_left and self._is_spare[leave] and len(ways) == 4 and self._rng.random() < BANNED_LEFT_TURNS:
                    yield arrive + 1, node, leave + 1

    def streets(self) -> list[tuple[list[complex], dict[str, str]]]:
        return [([self._points[node - 1] for node in nodes], tags) for nodes, tags in self._ways]

    def lines(self) -> Iterator[str]:
        yield '<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6" generator="routingmo">'
        for node in sorted({node for nodes, _ in self._ways for node in nodes}):
            longitude, latitude = degrees_of(self._points[node - 1])
            yield f'<node id="{node}" lat="{latitude:.7f}" lon="{longitude:.7f}"/>'
        for number, (nodes, tags) in enumerate(self._ways, 1):
            yield f'<way id="{number}">' + "".join(f'<nd ref="{node}"/>' for node in nodes) + _xml(tags) + "</way>"
        for number, (arrive, node, leave) in enumerate(self._banned_turns(), 1):
            members = (("way", arrive, "from"), ("node", node, "via"), ("way", leave, "to"))
            listed = "".join(f'<member type="{kind}" ref="{ref}" role="{role}"/>' for kind, ref, role in members)
            kind = _xml({"type": "restriction", "restriction": "no_left_turn"})
            yield f'<relation id="{number}">{listed}{kind}</relation>'
        yield "</osm>"


def _is_main(a: Cell, b: Cell) -> bool:
    return (a[1] if a[1] == b[1] else a[0]) % MAIN_EVERY == 0


def _tags(a: Cell, b: Cell) -> dict[str, str]:
    line, names, kind = (a[1], TREES.split(), "Street") if a[1] == b[1] else (a[0], TRADES.split(), "Lane")
    name = f"{names[line % len(names)]} {'Road' if _is_main(a, b) else kind}"
    return {"highway": "secondary" if _is_main(a, b) else "residential", "name": name}


def _xml(tags: dict[str, str]) -> str:
    return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
