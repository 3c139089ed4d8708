"""How street data becomes a problem."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from routingmo.errors import InputError
from routingmo.maps.geometry import Polygon
from routingmo.maps.rules import Rule
from routingmo.model.durations import seconds_in
from routingmo.model.numbers import amount, flag, settle
from routingmo.model.restrictions import Size

ORDINARY = ("residential", "living_street", "unclassified", "tertiary", "secondary", "primary")
CHOICES = {"travel": ("car", "lorry", "foot"), "traffic": ("right", "left"), "u_turns": ("dear", "forbid", "free")}
CHOICES |= {"crossings": ("guess", "junctions", "bridges")}
# A saved front reads its map again, so rules that change what a map means make a new edition, and the old ones stay.
FIRST_EDITION = 1
LATEST_EDITION = 2
MOST_STOP_DISTANCE = 2000  # metres


@dataclass(frozen=True, kw_only=True)
class MapOptions:
    classes: Sequence[str] | None = None  # to serve; "default" stands for the usual ones, and "all" for all
    names: Sequence[str] | None = None  # serve only the streets of these names, in which * stands for any text
    area: Sequence[Polygon] | None = None  # serve only the streets whose middle lies in one of these
    both_sides: bool = False
    travel: str = "car"
    traffic: str = "right"
    u_turns: str = "dear"
    speed: float | None = None  # km/h while driving; by default from each road's class and limit
    serving_speed: float | None = None  # km/h; by default 10, and 3 on foot
    turn_time: float = 4  # seconds for a right angle to the near side
    u_turn_time: float = 90
    dead_end_time: float = 30  # to turn where a street ends without a turning circle
    demand_per_km: float = 1
    snap: float = 0.5  # metres within which the vertices of a layer's lines are one
    gap: float = 5  # metres within which the loose end of a line is joined to another
    crossings: str = "guess"  # what it means that lines cross without a vertex
    layer: str | None = None  # of a file that has several
    crs: str | None = None  # the layer's coordinate system, in place of its own
    stops: str | None = None  # the path of a list of them
    stops_layer: str | None = None  # or the sheet of a workbook
    stops_crs: str | None = None
    stop_time: float = 0  # seconds at a stop that has no service time of its own
    stop_distance: float = 100  # metres from a stop to its road at most
    kerbside: bool = False  # a stop is served with the vehicle on its side of the road
    columns: Mapping[str, str] | None = None  # the file's name for each role
    rules: Sequence[Rule] | None = None  # in order; a later one overrides an earlier one
    # The sizes of vehicle at whose limits streets are cut; by default those of the types. A front records them, since
    # its problem may have got its types after it was read.
    cut_for: Sequence[Size] | None = None
    merged_within: Sequence[float] | None = None  # for the same reason, the limits on a task of several stops
    edition: int = LATEST_EDITION  # of the rules by which street data is read

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in choices:
                raise InputError(f"{name} must be one of {', '.join(choices)}, not {getattr(self, name)!r}")
        for name in ("speed", "serving_speed", "turn_time", "u_turn_time", "dead_end_time", "demand_per_km", "snap"):
            settle(self, **{name: _number(name, getattr(self, name))})
        settle(self, gap=_number("gap", self.gap), layer=_text(self.layer), crs=_system(self.crs))
        self._check_stops()
        settle(self, classes=_texts(self.classes, "classes"), names=_texts(self.names, "names"))
        settle(self, both_sides=flag(self.both_sides, "both_sides"), cut_for=_sizes(self.cut_for))
        if self.columns is not None and not isinstance(self.columns, Mapping):
            raise InputError(f"columns must give a column's name for each role, not {self.columns!r}")
        if type(self.edition) is not int or not FIRST_EDITION <= self.edition <= LATEST_EDITION:
            raise InputError(
                f"this version knows editions {FIRST_EDITION} to {LATEST_EDITION} of the rules for street data,"
                f" not {self.edition!r}"
            )

    def _check_stops(self) -> None:
        if not isinstance(self.stops, str | os.PathLike | None):
            raise InputError(f"stops must be the path of a file, not {self.stops!r}")
        settle(self, stops=self.stops and os.fspath(self.stops), kerbside=flag(self.kerbside, "kerbside"))
        settle(self, stops_layer=_text(self.stops_layer), stops_crs=_system(self.stops_crs))
        settle(self, **{name: _number(name, getattr(self, name)) for name in ("stop_time", "stop_distance")})
        if self.stop_distance > MOST_STOP_DISTANCE:
            raise InputError(f"the stop distance may be {MOST_STOP_DISTANCE} m at most")
        if self.merged_within is not None:
            if not isinstance(self.merged_within, list | tuple) or len(self.merged_within) != 3:
                raise InputError(f"merged_within must be [demand, duration, speed], not {self.merged_within!r}")
            settle(self, merged_within=tuple(map(_number, ("demand", "duration", "speed"), self.merged_within)))

    @property
    def serves_only_stops(self) -> bool:
        """But for the streets that a rule adds."""
        return self.stops is not None and self.classes is None and self.names is None

    @property
    def is_first_edition(self) -> bool:
        return self.edition == FIRST_EDITION

    @property
    def on_foot(self) -> bool:
        return self.travel == "foot"

    @property
    def usual_classes(self) -> tuple[str, ...]:
        """The classes of road that are served by default."""
        return (*ORDINARY, "pedestrian") if self.on_foot and not self.is_first_edition else ORDINARY

    def record(self) -> dict[str, Any]:
        """All options as a front records them, so that a saved front opens even if a default changes."""
        record = dataclasses.asdict(dataclasses.replace(self, rules=None))
        record["rules"] = [rule.record() for rule in self.rules] if self.rules else None
        return {name: value for name, value in record.items() if value is not None}


MAP_OPTIONS = tuple(field.name for field in dataclasses.fields(MapOptions))


def _number(name: str, value: object) -> float | None:
    what, is_speed = f"the {name.replace('_', ' ')}", name.endswith("speed")
    if value is None and is_speed:
        return None
    number = amount(seconds_in(value) if name.endswith("time") and isinstance(value, str) else value, what)
    if is_speed and number < 0.001:
        raise InputError(f"{what} must be at least 0.001 km/h")
    return number


def _text(given: object) -> str | None:
    return None if given is None else str(given)


def _system(given: object) -> str | None:
    return f"EPSG:{given}" if str(given).isdecimal() else _text(given)


def _sizes(given: Any) -> tuple[Size, ...] | None:
    try:
        return None if given is None else tuple(Size(*(amount(each, "a size") for each in size)) for size in given)
    except TypeError:
        raise InputError(f"cut_for must be a list of [height, width, length, weight], not {given!r}") from None


def _texts(given: object, what: str) -> tuple[str, ...] | None:
    if given is None:
        return None
    texts = given.split(",") if isinstance(given, str) else given
    if not isinstance(texts, list | tuple | set) or not all(isinstance(text, str) for text in texts):
        raise InputError(f"the {what} must be a list of texts, not {given!r}")
    return tuple(sorted(text.strip() for text in texts))
