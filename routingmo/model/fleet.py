"""Depots, and the types of vehicle that work from them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from itertools import pairwise

from routingmo.errors import InputError
from routingmo.model.clock import Window, duration, moment, window
from routingmo.model.network import Node, node_id
from routingmo.model.numbers import amount, settle, show, whole
from routingmo.model.restrictions import Size

MOST_BREAKS = 4  # of one type
MOST_TYPES = 256  # counting one for each depot that a type may start from
HOUR, KILOMETRE = 3600, 1000  # in a problem's own units of time and length


@dataclass(frozen=True, slots=True)
class Depot:
    """A `node` where routes start and end. `vehicles` is the most routes from it on a day, or None for any."""

    node: Node
    vehicles: int | None = None

    def __post_init__(self) -> None:
        settle(self, node=node_id(self.node))
        if self.vehicles is not None:
            settle(self, vehicles=whole(self.vehicles, f"the number of vehicles at depot {self.node}", 1))


@dataclass(frozen=True, slots=True)
class Break:
    """A rest of this `length`, all of it `between` two times. A route that is back by its latest start needs none."""

    length: float
    between: Window

    def __post_init__(self) -> None:
        given = self.length, self.between
        settle(self, length=amount(duration(self.length, "a break's length"), "a break's length"))
        settle(self, between=window(self.between, "a break's window"))
        if self.latest_start < self.between[0]:
            raise InputError(f"a break of {given[0]} cannot fit between {given[1][0]} and {given[1][1]}")

    @property
    def latest_start(self) -> float:
        return self.between[1] - self.length


@dataclass(frozen=True, slots=True)
class VehicleType:
    """Vehicles that are alike, under one `name`. What is left None is the problem's. Times may be text, such as 06:30.

    `count`: the most routes of this type on a day; None for any number.
    `capacity`: the most demand that one carries.
    `shift`: the longest duration of a route, with its waiting and its breaks.
    `depot`: the node where it starts. `end_depot`: where it ends, if not there.
    `earliest_start`, `latest_end`: of its routes.
    `breaks`: the rests of its crew.
    `cost_per_day`, `cost_per_hour`, `cost_per_km`: with any of them, cost is money. An hour is 3600 of the problem's
        units of time, and a kilometre 1000 of its units of length.
    `max_speed`: in km/h; it drives and serves no faster.
    `height`, `width`, `length`: in metres. `weight`: in tonnes. They close the links with lower limits.
    """

    name: str
    _: KW_ONLY
    count: int | None = None
    capacity: float | None = None
    shift: float | None = None
    depot: Node | None = None
    end_depot: Node | None = None
    earliest_start: float | None = None
    latest_end: float = math.inf
    breaks: Sequence[Break] = ()
    cost_per_day: float = 0
    cost_per_hour: float = 0
    cost_per_km: float = 0
    max_speed: float = math.inf
    height: float = 0
    width: float = 0
    length: float = 0
    weight: float = 0

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise InputError(f"a vehicle type's name must be text, not {self.name!r}")
        self._check_numbers()
        self._check_hours()
        self._check_breaks()

    def _its(self, what: str) -> str:
        return f"the {what.replace('_', ' ')} of vehicle type {self.name!r}"

    def _check_numbers(self) -> None:
        for name in ("cost_per_day", "cost_per_hour", "cost_per_km", *Size._fields):
            settle(self, **{name: amount(getattr(self, name), self._its(name))})
        settle(self, max_speed=amount(self.max_speed, self._its("max_speed"), may_be_infinite=True))
        if not self.max_speed:
            raise InputError(f"{self._its('max_speed')} must be above zero")
        if self.count is not None:
            settle(self, count=whole(self.count, self._its("count"), 1))
        if self.capacity is not None:
            settle(self, capacity=amount(self.capacity, self._its("capacity"), may_be_infinite=True))
        for name in ("depot", "end_depot"):
            if getattr(self, name) is not None:
                settle(self, **{name: node_id(getattr(self, name))})

    def _check_hours(self) -> None:
        given = self.earliest_start, self.latest_end
        if self.shift is not None:
            settle(self, shift=duration(self.shift, self._its("shift")))
        settle(self, latest_end=math.inf if given[1] is None else moment(given[1], self._its("latest_end")))
        if self.earliest_start is not None:
            what = self._its("earliest_start")
            settle(self, earliest_start=amount(moment(self.earliest_start, what), what))
        if self.latest_end < (self.earliest_start or 0):
            raise InputError(f"{self._its('latest_end')}, {given[1]}, is before its earliest start, {given[0]}")

    def _check_breaks(self) -> None:
        if not isinstance(self.breaks, list | tuple) or not all(isinstance(each, Break) for each in self.breaks):
            raise InputError(f"{self._its('breaks')} must be a list of Break")
        if len(self.breaks) > MOST_BREAKS:
            raise InputError(f"vehicle type {self.name!r} has {len(self.breaks)} breaks; the limit is {MOST_BREAKS}")
        settle(self, breaks=tuple(sorted(self.breaks, key=lambda each: (each.latest_start, each.between))))
        free = self.earliest_start or 0
        for each in self.breaks:
            if free > each.latest_start:
                cause = "the day starts too late" if each is self.breaks[0] else "the one before it ends too late"
                raise InputError(f"a break of {show(each.length)} s of vehicle type {self.name!r} cannot fit: {cause}")
            free = max(free, each.between[0]) + each.length
            if self.shift is not None and each.length > self.shift:
                raise InputError(f"a break of vehicle type {self.name!r} cannot fit: it is longer than the shift")

    @property
    def size(self) -> Size:
        return Size(self.height, self.width, self.length, self.weight)

    @property
    def is_priced(self) -> bool:
        return bool(self.cost_per_day or self.cost_per_hour or self.cost_per_km)

    def money(self, duration: float, length: float) -> float:
        """What a route of this `duration` and `length` costs."""
        return self.cost_per_day + self.cost_per_hour * duration / HOUR + self.cost_per_km * length / KILOMETRE


def checked_types(types: object, depots: Sequence[Depot]) -> tuple[VehicleType, ...]:
    """The types that a problem with these depots was given."""
    if not isinstance(types, list | tuple) or not all(isinstance(each, VehicleType) for each in types):
        raise InputError("the vehicle types must be a list of VehicleType")
    for one, other in pairwise(sorted(each.name for each in types)):
        if one == other:
            raise InputError(f"two vehicle types have the name {one!r}")
    for each in types:
        if not each.name.strip():
            raise InputError("a vehicle type needs a name")
        if not each.is_priced and any(other.is_priced for other in types):
            raise InputError(f"vehicle type {each.name!r} has no costs, and others have; give them for all or for none")
        if each.depot is None and each.count is not None and len(depots) > 1:
            raise InputError(f"there are several depots, so say which one vehicle type {each.name!r} is kept at")
    if types and any(depot.vehicles for depot in depots):
        raise InputError("with vehicle types, give each type its depot and count; a depot has no fleet of its own")
    return tuple(types)


def stationed(types: Sequence[VehicleType], depots: Sequence[Depot], **defaults: float) -> tuple[VehicleType, ...]:
    """Each type at each depot that it may start from, with `defaults` for what it leaves open.

    Without types, each depot has one without a name.
    """
    placed = [
        replace(each, depot=node, end_depot=node if each.end_depot is None else each.end_depot)
        for each in types or [VehicleType("", count=depot.vehicles, depot=depot.node) for depot in depots]
        for node in ([depot.node for depot in depots] if each.depot is None else [each.depot])
    ]
    if len(placed) > MOST_TYPES:
        raise InputError(f"there are {len(placed)} vehicle types at all depots together; the limit is {MOST_TYPES}")
    return tuple(
        replace(each, **{name: value for name, value in defaults.items() if getattr(each, name) is None})  # type: ignore[arg-type]
        for each in placed
    )
