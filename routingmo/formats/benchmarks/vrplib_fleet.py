"""The vehicles of a VRPLIB file, which lists them one by one."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from routingmo.errors import InputError
from routingmo.formats.benchmarks.vrplib_sections import AMOUNTS, Sections, node_in
from routingmo.model.fleet import KILOMETRE, VehicleType
from routingmo.model.limits import MOST_TASKS, require_at_most
from routingmo.model.network import Node

_PRICES = ("fixed cost", "unit distance cost")
_OWN_AMOUNTS = ("capacity", "longest duration", *_PRICES)
_OWN_SECTIONS = ("VEHICLES_DEPOT", "VEHICLES_ALLOWED_CLIENTS", *(AMOUNTS[name] for name in _OWN_AMOUNTS))


class _Vehicle(NamedTuple):
    depot: Node
    capacity: float
    shift: float
    fixed_cost: float
    unit_distance_cost: float
    clients: frozenset[Node]  # those that it may serve; none stands for all


def fleet_in(sections: Sections, nodes: Collection[Node], depots: Sequence[Node]) -> dict[str, Any]:
    """The keywords of from_table() that describe the fleet."""
    header = sections.header
    fleet: dict[str, Any] = {
        "capacity": math.inf if "CAPACITY" in sections else header.amount("capacity"),
        "shift": min(header.amount("distance limit", math.inf), header.amount("longest duration", math.inf)),
    }
    if not any(name in sections for name in _OWN_SECTIONS) and not any(name in header for name in _PRICES):
        return fleet | {"vehicles": header.fleet(), "unload_sites": _reload_depots(sections, depots, depots)}
    # Only neighbours share a type, so that the types and their counts still tell each vehicle's number in a .sol.
    runs = [(vehicle, len(list(alike))) for vehicle, alike in groupby(_vehicles(sections, nodes, depots))]
    is_priced = any(vehicle.fixed_cost or vehicle.unit_distance_cost != 1 for vehicle, _ in runs)
    types = [
        VehicleType(
            f"Type {number}",
            count=count if header.fleet() else None,
            depot=vehicle.depot,
            capacity=vehicle.capacity if "CAPACITY" in sections else None,
            shift=min(vehicle.shift, fleet["shift"]) if "VEHICLES_MAX_DURATION" in sections else None,
            cost_per_day=vehicle.fixed_cost,
            cost_per_km=KILOMETRE * vehicle.unit_distance_cost * is_priced,
        )
        for number, (vehicle, count) in enumerate(runs, 1)
    ]
    clients = {each.name: vehicle.clients for each, (vehicle, _) in zip(types, runs, strict=True)}
    return fleet | {
        "vehicle_types": types,
        "allowed_vehicles": [None if node in depots else _types_serving(node, clients) for node in nodes],
        "unload_sites": _reload_depots(sections, depots, [vehicle.depot for vehicle, _ in runs]),
    }


def _numbers(sections: Sections) -> range:
    """Those of the vehicles. A free fleet is one vehicle, any number of times."""
    if (count := sections.header.fleet()) is None:
        for name in (name for name in (*_OWN_SECTIONS, "VEHICLES_RELOAD_DEPOT") if name in sections):
            raise InputError(f"a {name}_SECTION needs a VEHICLES line that gives their number")
        return range(1, 2)
    with sections.header.value("vehicles"):
        require_at_most(count, MOST_TASKS, "vehicles")
    return range(1, count + 1)


def _vehicles(sections: Sections, nodes: Collection[Node], depots: Sequence[Node]) -> list[_Vehicle]:
    numbers, known = _numbers(sections), set(nodes)
    homes: dict[Node, Node] = {}
    clients: dict[Node, frozenset[Node]] = {}
    if "VEHICLES_DEPOT" in sections:
        homes = sections.column("VEHICLES_DEPOT", "vehicle, depot", lambda text: _depot_in(text, depots), numbers)
    if "VEHICLES_ALLOWED_CLIENTS" in sections:
        clients = sections.column(
            "VEHICLES_ALLOWED_CLIENTS",
            "vehicle, clients...",
            lambda *texts: frozenset(node_in(text, known) for text in texts),
            numbers,
        )
    capacities, shifts, fixed_costs, unit_costs = (
        sections.amounts(name, "vehicle", numbers, default)
        for name, default in zip(_OWN_AMOUNTS, (math.inf, math.inf, 0, 1), strict=True)
    )
    return [
        _Vehicle(
            homes.get(k, depots[0]),
            capacities[k],
            shifts[k],
            fixed_costs[k],
            unit_costs[k],
            clients.get(k, frozenset()),
        )
        for k in numbers
    ]


def _depot_in(text: str, depots: Sequence[Node]) -> Node:
    for depot in (depot for depot in depots if str(depot) == text):
        return depot
    raise InputError(f"node {text} is no depot")


def _types_serving(node: Node, clients: dict[str, frozenset[Node]]) -> list[str] | None:
    names = [name for name, allowed in clients.items() if not allowed or node in allowed]
    if not names:
        raise InputError(f"the VEHICLES_ALLOWED_CLIENTS_SECTION lets no vehicle serve node {node}")
    return names if len(names) < len(clients) else None


def _reload_depots(sections: Sections, depots: Sequence[Node], homes: Collection[Node]) -> list[Node]:
    """They become unloading sites, which are open to all vehicles, and where every route unloads last."""
    if (section := "VEHICLES_RELOAD_DEPOT") not in sections:
        return []
    first, *others = sections.column(
        section, "vehicle, depots...", lambda *texts: {_depot_in(text, depots) for text in texts}, _numbers(sections)
    ).values()
    if any(other != first for other in others) or (first and not first.issuperset(homes)):
        cause = "reloading is supported only where all vehicles reload at the same depots, which include their own"
        raise InputError(cause, sections.document.path, sections.rows(section)[0].number)
    return [depot for depot in depots if depot in first]
