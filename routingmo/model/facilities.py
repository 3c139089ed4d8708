"""Depots and unloading sites as users name them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from routingmo.errors import InputError, concerning
from routingmo.model.problem import Depot
from routingmo.model.records import Finder, opening_hours_from, vehicle_type_from


def with_nodes(limits: Mapping[str, Any], find: Finder) -> dict[str, Any]:
    """The limits with a node for each place.

    One of `depots` is a place, a Depot, or a mapping with its fields, and `vehicle_types` may be mappings too.
    """
    found = dict(limits)
    for name, value in limits.items():
        with concerning("depot" if name == "depots" else name):
            found[name] = _with_nodes(name, value, find)
    return found


def _with_nodes(name: str, value: Any, find: Finder) -> Any:
    if name in ("depots", "unload_sites", "vehicle_types") and not isinstance(value, list | tuple):
        raise InputError(f"{name} must be a list, not {value!r}")
    if name == "depot" and value is not None:
        return find(value, "the depot")
    if name == "depots":
        depots = [
            asdict(each) if isinstance(each, Depot) else each if isinstance(each, Mapping) else {"node": each}
            for each in value
        ]
        return [Depot(find(each.get("node"), "a depot"), each.get("vehicles")) for each in depots]
    if name == "unload_sites":
        return [find(place, "an unloading site") for place in value]
    if name == "vehicle_types":
        return [vehicle_type_from(each, find) for each in value]
    return opening_hours_from(value, find) if name == "opening_hours" else value
