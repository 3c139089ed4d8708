"""A layer, whatever its format."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from routingmo.errors import InputError
from routingmo.maps.systems import WGS84, to_degrees

Kind = Literal["points", "lines", "polygons"]
KINDS: tuple[Kind, ...] = ("points", "lines", "polygons")
Position = tuple[float, ...]  # x and y, and z if it has one


@dataclass(slots=True)
class Feature:
    """A record with the parts of its geometry, of which an empty one has none."""

    id: int | str  # as the GIS numbers it
    record: Mapping[str, Any]  # None stands for an empty cell, and dates are ISO text
    points: list[Position] = field(default_factory=list)
    lines: list[list[Position]] = field(default_factory=list)
    polygons: list[list[list[Position]]] = field(default_factory=list)

    def positions(self) -> Iterator[Position]:
        for line in (self.points, *self.lines, *(ring for rings in self.polygons for ring in rings)):
            yield from line

    def moved_to(self, positions: Iterator[Position]) -> Feature:
        """With the next of these in place of each of its own. Heights stay."""

        def moved(line: Sequence[Position]) -> list[Position]:
            return [(*next(positions), *each[2:]) for each in line]

        points, lines = moved(self.points), list(map(moved, self.lines))
        return Feature(self.id, self.record, points, lines, [list(map(moved, rings)) for rings in self.polygons])


@dataclass(frozen=True)
class Layer:
    name: str
    features: Sequence[Feature]
    columns: Mapping[str, str]  # NumPy's name for the type of each, or "" where the format has no types
    crs: str  # a code or well-known text; empty if the file names none
    id_column: str = "fid"  # what the GIS calls the features' ids

    @property
    def is_typed(self) -> bool:
        """Whether it is a table of a GIS, and not text that people also write by hand."""
        return all(self.columns.values()) and bool(self.columns)

    def in_degrees(self) -> Layer:
        """The same layer in longitude and latitude."""
        given = [(each[0], each[1]) for feature in self.features for each in feature.positions()]
        degrees = iter(to_degrees(given, self.crs))
        return replace(self, features=[feature.moved_to(degrees) for feature in self.features], crs=WGS84)


class Listed(NamedTuple):
    """A layer that is not read yet."""

    name: str
    kinds: Sequence[Kind]  # that it may hold; none for a table
    read: Callable[[], Layer]


def listed(name: str, features: Sequence[Feature], crs: str) -> Listed:
    """Of a text format, whose layers are read all at once."""
    columns = {key: "" for feature in features for key in feature.record}
    kinds = [kind for kind in KINDS if any(getattr(feature, kind) for feature in features)]
    return Listed(name, kinds, lambda: Layer(name, features, columns, crs))


def require_finite(position: Position) -> Position:
    if not (len(position) > 1 and abs(position[0]) < 1e12 and abs(position[1]) < 1e12):
        raise InputError(f"a position must be two numbers, not {list(position)}")
    return position
