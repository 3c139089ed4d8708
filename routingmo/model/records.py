"""Vehicle types and opening hours as plain mappings and lists, in which flags, settings and files give them."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable, Collection, Mapping
from typing import Any

from routingmo.errors import InputError, require_known
from routingmo.model.clock import Window, Windows
from routingmo.model.fleet import Break, VehicleType
from routingmo.model.network import Node, node_id
from routingmo.model.numbers import plain
from routingmo.model.problem import Problem

Finder = Callable[[Any, str], Node]  # the node of a place, which the text names in errors
UNLIMITED = "inf"  # where null would leave a limit to the problem
_PLACES = ("depot", "end_depot")
_FIELDS = {field.name: field for field in dataclasses.fields(VehicleType)}
VEHICLE_KEYS = tuple(name.replace("_", "-") for name in _FIELDS)


def vehicle_type_from(given: object, find: Finder = lambda place, _: place) -> VehicleType:
    """A VehicleType, or a mapping of its fields. A key may have dashes for underscores, and a number may be text."""
    if isinstance(given, VehicleType):
        given = {name: getattr(given, name) for name in _FIELDS}
    if not isinstance(given, Mapping):
        raise InputError(f"a vehicle type is a VehicleType or a mapping of its fields, not {given!r}")
    fields = _by_known_keys(given, _FIELDS, "a vehicle type")
    if "name" not in fields:
        raise InputError("a vehicle type needs a name")
    for key, value in fields.items():
        if key in _PLACES and value is not None:
            fields[key] = find(value, f"the {key.replace('_', ' ')} of vehicle type {fields['name']!r}")
        elif key == "breaks" and isinstance(value, list | tuple):
            fields[key] = list(map(_break_from, value))
        elif key != "name":
            fields[key] = number_or_text(value)
    return VehicleType(**fields)


def _break_from(given: object) -> Break:
    if isinstance(given, Break):
        return given
    if not isinstance(given, Mapping) or len(fields := _by_known_keys(given, ("length", "between"), "a break")) < 2:
        raise InputError(f"a break has a length, and two times that it lies between, not {given!r}")
    return Break(**fields)


def _by_known_keys(given: Mapping[Any, Any], known: Collection[str], owner: str) -> dict[str, Any]:
    fields = {}
    for key, value in given.items():
        if (name := str(key).replace("-", "_")) not in known:
            spelled = [each if "_" in str(key) else each.replace("_", "-") for each in known]
            require_known(str(key), spelled, owner)
        if name in fields:
            raise InputError(f"{owner} is given its {key} twice")
        fields[name] = value
    return fields


def number_or_text(value: Any) -> Any:
    """The number that a text holds. Anything else, such as 06:30, is left as it is."""
    try:
        return plain(float(value)) if isinstance(value, str) else value
    except ValueError:
        return value


def record_of(vehicle: VehicleType) -> dict[str, Any]:
    """The fields that are not at their defaults, as JSON can hold them and vehicle_type_from() takes them."""
    record = {name: value for name, field in _FIELDS.items() if (value := getattr(vehicle, name)) != field.default}
    for name, value in record.items():
        if isinstance(value, float):
            record[name] = plain(value) if value < math.inf else UNLIMITED
    if vehicle.breaks:
        record["breaks"] = [{"length": plain(each.length), "between": _pair(each.between)} for each in vehicle.breaks]
    return record


def opening_hours_from(given: object, find: Finder = lambda place, _: place) -> dict[Node, Any]:
    """A mapping from places to windows, or a list of such pairs."""
    pairs = list(given.items()) if isinstance(given, Mapping) else given
    if not isinstance(pairs, list | tuple) or not all(isinstance(p, list | tuple) and len(p) == 2 for p in pairs):
        raise InputError(f"the opening hours must give windows by place, not {given!r}")
    hours = {}
    for place, windows in pairs:
        if (node := node_id(find(place, "a place with opening hours"))) in hours:
            raise InputError(f"node {node} is given opening hours twice")
        hours[node] = windows
    return hours


def record_of_hours(hours: Mapping[Node, Windows]) -> list[list[Any]]:
    """Pairs, since a key in JSON would not tell the node 7 from "7"."""
    return [[node, list(map(_pair, windows))] for node, windows in hours.items()]


def _pair(window: Window) -> list[float | None]:
    return [plain(moment) if moment < math.inf else None for moment in window]


def fleet_and_clock(problem: Problem) -> dict[str, Any]:
    """The vehicle types, the start of the day and the opening hours, as far as a problem has them."""
    record = {
        "vehicle_types": list(map(record_of, problem.vehicle_types)),
        "starts_at": None if problem.starts_at is None else plain(problem.starts_at),
        "opening_hours": record_of_hours(problem.opening_hours),
    }
    return {name: value for name, value in record.items() if value not in (None, [])}
