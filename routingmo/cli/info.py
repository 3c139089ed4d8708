"""Describe a problem, and say whether anything rules out a plan."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import routingmo
from routingmo.cli.console import Status, printable
from routingmo.cli.inputs import add_input, read_problem, size_of
from routingmo.model.notices import counted

if TYPE_CHECKING:
    from routingmo.model.network import Node
    from routingmo.model.problem import Problem


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser)


def run(arguments: argparse.Namespace) -> Status:
    from routingmo.compile.feasibility import usable_ways
    from routingmo.distances import roads_of
    from routingmo.distances.site_shortcuts import through_sites
    from routingmo.model.numbers import show, show_load

    problem = read_problem(arguments)
    if isinstance(problem, routingmo.Patrol):
        _print(_patrol(problem))
        return Status.DONE
    _print({"name": printable(problem.name), **_network(problem), "tasks": _tasks(problem), **_facilities(problem)})
    limits = {"capacity": problem.capacity, "shift": problem.shift, "vehicles": problem.vehicles or math.inf}
    _print(_calendar(problem) if problem.calendar.days > 1 else {"total demand": show_load(_least_demand(problem))})
    for name, limit in limits.items():
        if limit < math.inf or not problem.vehicle_types:
            _print({name: "no limit" if limit == math.inf else (problem.show_time if name == "shift" else show)(limit)})
    for vehicle in problem.vehicle_types:
        _print({"vehicle type": printable(_vehicle_type(problem, vehicle))})
    _print({**_clock(problem), **_terms(problem)})
    if problem.atlas:
        _print_streets(problem, problem.atlas)
    usable = usable_ways(problem, through_sites(problem, roads_of(problem)), every_way_round=True)
    if problem.tasks:
        _print({"lower bounds": f"vehicles {usable.least_fleet}, makespan {problem.show_time(usable.least_makespan)}"})
    return Status.DONE


def _print(facts: dict[str, object]) -> None:
    for name, fact in facts.items():
        print(f"{name:<14}{fact}")


def _facilities(problem: Problem) -> dict[str, object]:
    fleets = {each.node: f" ({each.vehicles} vehicles)" for each in problem.bases if each.vehicles}
    depots = (f"{_place(problem, node)}{fleets.get(node, '')}" for node in problem.depot_nodes)
    facts: dict[str, object] = {"depot": printable(", ".join(depots)) + "; routes do not return" * problem.open_routes}
    if problem.unload_sites or problem.unload_time:
        sites = printable(", ".join(_place(problem, node) for node in problem.unload_sites)) or "the end of a route"
        facts["unloading"] = f"at {sites}; takes {problem.show_time(problem.unload_time)}"
    return facts


def _place(problem: Problem, node: Node) -> str:
    """On a map an id says little, so its streets follow."""
    from routingmo.model.network import Links

    links, streets = Links.of(problem.links), problem.atlas.streets if problem.atlas else ()
    touching = ((links.tail == node) | (links.head == node)).nonzero()[0].tolist() if streets else []
    names = dict.fromkeys(filter(None, (streets[link].name for link in touching)))
    return f"{node} ({' & '.join(names)})" if names else str(node)


def _vehicle_type(problem: Problem, vehicle: routingmo.VehicleType) -> str:
    """Its name, and what it says of itself in the words of --vehicle."""
    from routingmo.model.records import record_of

    words: dict[str, Callable[[Any], str]]
    words = {"shift": problem.show_time, "earliest_start": problem.show_clock, "latest_end": problem.show_clock}
    facts = [
        f"{key.replace('_', '-')} {words.get(key, str)(value) if value != 'inf' else 'unlimited'}"
        for key, value in record_of(vehicle).items()
        if key not in ("name", "breaks")
    ]
    facts += [f"break {problem.show_time(each.length)} in {_hours(problem, [each.between])}" for each in vehicle.breaks]
    return vehicle.name + f": {', '.join(facts)}" * bool(facts)


def _hours(problem: Problem, windows: Iterable[tuple[float, float]]) -> str:
    return ", ".join("-".join(map(problem.show_clock, window)) for window in windows)


def _clock(problem: Problem) -> dict[str, object]:
    facts: dict[str, object] = {"starts at": problem.show_clock(problem.day_start)} if problem.has_clock else {}
    places: dict[str, list[str]] = {}
    for node, windows in problem.opening_hours.items():
        places.setdefault(_hours(problem, windows), []).append(printable(str(node)))
    if places:
        facts["open"] = "; ".join(f"{hours} at {', '.join(nodes)}" for hours, nodes in places.items())
    return facts


def _terms(problem: Problem) -> dict[str, object]:
    """What the tasks say of times, vehicles, values and priorities."""
    from routingmo.model.numbers import show

    tasks = problem.tasks
    kinds = {
        "with windows": sum(bool(task.windows) for task in tasks),
        "with hours without service": sum(bool(task.not_between) for task in tasks),
        "with a deadline": sum(task.deadline is not None for task in tasks),
        "with a release time": sum(bool(task.release) for task in tasks),
    }
    facts: dict[str, object] = {}
    if any(kinds.values()):
        facts["timed tasks"] = ", ".join(f"{count} {kind}" for kind, count in kinds.items() if count)
    if reserved := sum(task.vehicles is not None for task in tasks):
        facts["restricted"] = f"{counted(reserved, 'task')} to some vehicle types"
    if values := [task.value for task in tasks if task.value is not None]:
        facts["optional"] = f"{counted(len(values), 'task')}, worth {show(math.fsum(values))}"
    if (priorities := {task.priority for task in tasks}) - {1}:
        facts["priorities"] = " to ".join(map(show, sorted({min(priorities), max(priorities)})))
    return facts


def _print_streets(problem: Problem, atlas: routingmo.Atlas) -> None:
    _print({"to serve": size_of(problem)})
    for number, catch in enumerate(atlas.catches, 1):
        caught = [f"{counted(catch.sections, 'street section')} ({catch.metres / 1000:.1f} km)"] * bool(catch.sections)
        caught += [counted(catch.stops, "stop")] * bool(catch.stops)
        _print({f"rule {number}": f"{printable(catch.rule)}: {' and '.join(caught) or 'nothing'}"})
    for street in sorted(atlas.left_out, key=lambda street: street.name):
        x, y = street.shape[len(street.shape) // 2] if street.shape else (0, 0)
        place = f", at {y:.6f},{x:.6f}" * atlas.geographic
        _print({"left out": f"{printable(street.name) or '(no name)'}, {street.metres:.0f} m{place}"})
    for each in atlas.bins_left_out:
        _print({"left out": printable(f"stop {each.label}, {each.left_out}")})


def _patrol(patrol: routingmo.Patrol) -> dict[str, object]:
    size, paying = len(patrol.points), sum(profit > 0 for profit in patrol.profits.values())
    return {
        "name": printable(patrol.name),
        "nodes": size,
        "arcs": f"{size * (size - 1) if patrol.complete else len(patrol.profits)}, {paying} with a profit",
        "depot": patrol.depot,
        "vehicles": patrol.vehicles,
        "shift": f"{patrol.shift:.12g}",
    }


def _least_demand(problem: Problem) -> float:
    return math.fsum(
        min(math.fsum(each.demand for each in choice) for choice in choices) for choices in problem.choices
    )


def _calendar(problem: Problem) -> dict[str, object]:
    calendar = problem.calendar
    idle = f", idle on {', '.join(map(str, calendar.idle))}" if calendar.idle else ""
    return {
        "days": f"{calendar.days}{', in a cycle' * calendar.cyclic}{idle}",
        "services": sum(len(choices[0]) for choices in problem.choices),
        "least demand": f"{_least_demand(problem):.12g}",
    }


def _network(problem: Problem) -> dict[str, object]:
    network = problem.network
    if not isinstance(network, routingmo.Network):
        return {"nodes": len(network.nodes), "links": "a table of distances"}
    two_way = sum(link.two_way for link in network.links)
    costs = [turn.cost for turn in network.turns] + [manoeuvre.cost for manoeuvre in network.manoeuvres]
    banned, charged = costs.count(routingmo.BANNED), sum(0 < cost < routingmo.BANNED for cost in costs)
    return {
        "nodes": len(network.nodes),
        "links": f"{two_way} two-way, {len(network.links) - two_way} one-way",
        "turns": f"{banned} banned, {charged} with a cost",
    }


def _tasks(problem: Problem) -> str:
    links = [problem.links[task.link] for task in problem.tasks if task.link is not None]
    total, edges = len(problem.tasks), sum(link.two_way for link in links)
    return f"{total}: {total - len(links)} on nodes, {edges} on edges, {len(links) - edges} on arcs"
