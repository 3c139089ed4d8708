"""What the links of a problem are on the ground. The search never looks at it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from routingmo.errors import InputError
from routingmo.model.arrays import Bools, Floats, Longs, Objects, firsts_of
from routingmo.model.bins import Bin
from routingmo.model.network import Node, Point, checked_points, node_id
from routingmo.model.numbers import LARGEST, amount, flag, settle, whole
from routingmo.model.rows import Rows, TupleView

_BAD_SHAPE = "a street's shape must have two points or more, of finite numbers"


@dataclass(frozen=True, slots=True)
class Street:
    """What a link is on the ground.

    It has a `name`, a length in `metres` and a `shape`: its points from tail to head, both included. `roundabout` says
    that it is part of one. `feature` is the id of its line in a GIS layer. Directions also use its road number `ref`,
    the `destination` on the signs of a one-way road, and the `road_class` of a minor way without a name.
    """

    name: str = ""
    metres: float = 0
    shape: Sequence[Point] = ()
    roundabout: bool = False
    feature: int | str | None = None
    ref: str = ""
    destination: str = ""
    road_class: str = ""

    def __post_init__(self) -> None:
        for name in ("name", "ref", "destination", "road_class"):
            if not isinstance(text := getattr(self, name), str):
                raise InputError(f"a street's {name} must be text, not {text!r}")
        if self.feature is not None and type(self.feature) not in (int, str):
            raise InputError(f"a street's feature must be a whole number or text, not {self.feature!r}")
        try:
            shape = tuple((float(x), float(y)) for x, y in self.shape)
        except (TypeError, ValueError, OverflowError):
            raise InputError("a street's shape must be a list of [x, y]") from None
        if len(shape) == 1 or not all(abs(x) + abs(y) <= LARGEST for x, y in shape):
            raise InputError(_BAD_SHAPE)
        settle(
            self, shape=shape, metres=amount(self.metres, "a length"), roundabout=flag(self.roundabout, "roundabout")
        )


class Shapes(TupleView[Sequence[Point]]):
    """Lines, whose points stand in one table. Line i has those from `firsts[i]` up to `firsts[i + 1]`."""

    def __init__(self, points: Floats, firsts: Longs) -> None:
        self.points, self.firsts = points, firsts

    @classmethod
    def of(cls, shapes: Sequence[Sequence[Point]]) -> Shapes:
        if isinstance(shapes, Shapes):
            return shapes
        numbers = np.fromiter(chain.from_iterable(chain.from_iterable(shapes)), dtype=np.float64)
        if not np.all(np.abs(numbers) <= LARGEST):
            raise InputError(_BAD_SHAPE)
        return cls(numbers.reshape(-1, 2), firsts_of(list(map(len, shapes))))

    def __len__(self) -> int:
        return len(self.firsts) - 1

    def item(self, index: int) -> Sequence[Point]:
        return tuple(map(tuple, self.points[self.firsts[index] : self.firsts[index + 1]].tolist()))


class Streets(Rows[Street]):
    kind, dtypes = Street, (object, float, Shapes, bool, object, object, object, object)
    name: Objects
    metres: Floats
    shape: Shapes
    roundabout: Bools
    feature: Objects
    ref: Objects
    destination: Objects
    road_class: Objects


@dataclass(frozen=True)
class Origin:
    """The GIS layer that streets came from: its coordinate system, and what it calls the ids of its features."""

    crs: str = ""
    id_column: str = "fid"
    # A problem file does not keep these: NumPy's name for the type of each column, and each feature's cells by its id.
    columns: Mapping[str, str] = field(default_factory=dict, compare=False, repr=False)
    records: Mapping[int | str, Mapping[str, Any]] = field(default_factory=dict, compare=False, repr=False)

    def __post_init__(self) -> None:
        if not (isinstance(self.crs, str) and isinstance(self.id_column, str)):
            raise InputError("the crs and the id_column of an origin must be text")


class Catch(NamedTuple):
    """What one rule picked."""

    rule: str  # its conditions, in words
    sections: int  # of street
    metres: float
    stops: int


@dataclass(frozen=True, kw_only=True)
class Atlas:
    """What a problem knows of its map.

    `streets`: one for each link.
    `left_out`: streets that were to be served, and cannot be legally. `closed_by_size`: the indices of those among
        them that only limits on size or weight rule out.
    `closed_exits`: the points at which a road that no route may use leaves a roundabout. A driver counts it even so.
    `stop_names`: pairs of a node and its name, for nodes that are known by another id.
    `bins`: the rows of a list of stops that are served, in its order. `bins_left_out`: the others.
    `geographic`: points are longitude and latitude, not metres on a plane.
    `timed`: costs are seconds.
    `on_foot`: the crews walk. `keeps_left`: traffic does.
    `attribution`: the credit that pictures and pages must show.
    `origin`: the GIS layer that it was read from, if any.
    `catches`: what each rule of its job picked.
    `stops_crs`: the coordinate system of the list of stops, if it names one.
    `options`: the map options that read the same problem again.
    """

    streets: Sequence[Street] = ()
    left_out: Sequence[Street] = ()
    closed_by_size: Sequence[int] = ()
    closed_exits: Sequence[Point] = ()
    stop_names: Sequence[tuple[Node, str]] = ()
    bins: Sequence[Bin] = ()
    bins_left_out: Sequence[Bin] = ()
    geographic: bool = True
    timed: bool = True
    on_foot: bool = False
    keeps_left: bool = False
    attribution: str = ""
    origin: Origin | None = None
    stops_crs: str = field(default="", compare=False)
    catches: Sequence[Catch] = ()
    options: Mapping[str, Any] = field(default_factory=dict, compare=False)

    def __post_init__(self) -> None:
        if not isinstance(self.attribution, str) or not isinstance(self.left_out, list | tuple | Streets):
            raise InputError("an atlas has a text as its attribution, and a list of the streets left out")
        settle(
            self, streets=Streets.of(self.streets), left_out=tuple(self.left_out), stop_names=_named(self.stop_names)
        )
        for name in ("geographic", "timed", "on_foot", "keeps_left"):
            settle(self, **{name: flag(getattr(self, name), name)})
        if not all(isinstance(each, list | tuple) for each in (self.closed_by_size, self.closed_exits)):
            raise InputError("closed_by_size and closed_exits must be lists")
        settle(self, closed_by_size=tuple(whole(each, "the index of a street", 0) for each in self.closed_by_size))
        settle(self, closed_exits=tuple(checked_points(dict(enumerate(self.closed_exits))).values()))
        settle(self, catches=_catches(self.catches))
        settle(self, bins=_listed_bins(self.bins), bins_left_out=_listed_bins(self.bins_left_out))

    @cached_property
    def bins_by_place(self) -> dict[tuple[int | None, Node | None], list[Bin]]:
        """By the link and the node of their task, in order from the link's tail."""
        places: dict[tuple[int | None, Node | None], list[Bin]] = {}
        for each in sorted(self.bins, key=lambda each: each.along):
            places.setdefault((each.link, each.node), []).append(each)
        return places


def _listed_bins(bins: Any) -> tuple[Bin, ...]:
    if not isinstance(bins, list | tuple) or not all(isinstance(each, Bin) for each in bins):
        raise InputError("the bins of an atlas must be a list of Bin")
    return tuple(bins)


def _catches(given: Any) -> tuple[Catch, ...]:
    try:
        return tuple(Catch(str(rule), int(count), float(metres), int(stops)) for rule, count, metres, stops in given)
    except (TypeError, ValueError, OverflowError):
        raise InputError("what the rules caught must be a list of [rule, sections, metres, stops]") from None


def _named(pairs: Any) -> tuple[tuple[Node, str], ...]:
    if not isinstance(pairs, list | tuple) or not all(
        isinstance(pair, list | tuple) and len(pair) == 2 and isinstance(pair[1], str) for pair in pairs
    ):
        raise InputError("the names of stops must be a list of [node, name]")
    return tuple((node_id(node), name) for node, name in pairs)
