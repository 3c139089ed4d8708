"""Depots and unloading sites as users name them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any

from routingmo.errors import InputError
from routingmo.model.network import Node
from routingmo.model.problem import Depot


def with_nodes(limits: Mapping[str, Any], find: Callable[[Any, str], Node]) -> dict[str, Any]:
    """The limits with a node for each place. One of `depots` is a place, a Depot, or a mapping with its fields."""
    found = dict(limits)
    for name in ("depots", "unload_sites"):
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
    return found
