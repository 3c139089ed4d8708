"""Depots and unloading sites as users name them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from routingmo.errors import InputError
from routingmo.model.problem import Depot
from routingmo.model.records import Finder, opening_hours_from, vehicle_type_from


def with_nodes(limits: Mapping[str, Any], find: Finder) -> dict[str, Any]:
    """The limits with a node for each place.

    One of `depots` is a place, a Depot, or a mapping with its fields, and `vehicle_types` may be mappings too.
    """
    found = dict(limits)
    for name in ("depots", "unload_sites", "vehicle_types"):
        if not isinstance(limits.get(name, ()), list | tuple):
            raise InputError(f"{name} must be a list, not {limits[name]!r}")
    if limits.get("depot") is not None:
        found["depot"] = find(limits["depot"], "the depot")
    if "depots" in limits:
        depots = [
            asdict(each) if isinstance(each, Depot) else each if isinstance(each, Mapping) else {"node": each}
            for each in limits["depots"]
        ]
        found["depots"] = [Depot(find(each.get("node"), "a depot"), each.get("vehicles")) for each in depots]
    if "unload_sites" in limits:
        found["unload_sites"] = [find(place, "an unloading site") for place in limits["unload_sites"]]
    if "vehicle_types" in limits:
        found["vehicle_types"] = [vehicle_type_from(each, find) for each in limits["vehicle_types"]]
    if "opening_hours" in limits:
        found["opening_hours"] = opening_hours_from(limits["opening_hours"], find)
    return found
