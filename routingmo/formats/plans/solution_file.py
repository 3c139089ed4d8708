"""CVRPLIB's .sol: a line of numbers for each route, and comments for what that format has no place for."""

from __future__ import annotations

import json
import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

from routingmo.errors import InputError
from routingmo.formats.common.numerals import integer
from routingmo.formats.common.text import Document
from routingmo.formats.plans.drafts import Draft, Visit
from routingmo.model.network import DistanceTable, Node
from routingmo.model.notices import notify
from routingmo.model.numbers import show, whole
from routingmo.model.plan import Route, tasks_of
from routingmo.model.problem import Problem

_ROUTE = re.compile(r"Route\s*#?\s*(\d{1,9})\s*:(.*)", re.IGNORECASE)
_DETAILS = re.compile(r"# Details of (\d{1,9}):(.*)")
_DETAIL_KINDS: dict[str, Any] = {
    "crew": str,
    "vehicle": str,
    "day": int,
    "depot": int | str,
    "unload_after": dict,
    "ends": dict,
}
_DEPARTURE = "start"
MOST_EMPTY_ROUTES = 100_000
Vehicle = tuple[str, Node | None]  # the name of its type, and its depot


def _places(problem: Problem) -> list[int] | None:
    """Each task's row in the table of distances, for a problem that VRPLIB could hold."""
    if not isinstance(problem.network, DistanceTable):
        return None
    rows: dict[Node | None, int] = {node: row for row, node in enumerate(problem.network.nodes)}
    places = [rows[task.node] for task in problem.tasks]
    return places if places == sorted(set(places)) else None


def _numbered_vehicles(problem: Problem) -> dict[int, Vehicle]:
    """The vehicles of each type in turn, from 1, where there are several types and each has a count."""
    counts = [each.count or MOST_EMPTY_ROUTES for each in problem.types]
    if len(counts) < 2 or sum(counts) >= MOST_EMPTY_ROUTES:
        return {}
    vehicles = (
        (each.name, each.depot) for each, count in zip(problem.types, counts, strict=True) for _ in range(count)
    )
    return dict(enumerate(vehicles, 1))


def text_of(problem: Problem, routes: Sequence[Route], directed: Collection[Route] = ()) -> str:
    """`directed` routes serve some task in another direction than the best, which a reader would take."""
    places = _places(problem)
    numbers = places or range(1, len(problem.tasks) + 1)
    by_vehicle = _by_vehicle(routes, _numbered_vehicles(problem) if places else {})
    reloads = _reloads(problem, places) if places else {}
    lines, comments = [], []
    for vehicle in range(1, max(by_vehicle, default=1 if problem.optional_tasks else 0) + 1):
        stops = by_vehicle[vehicle].stops if vehicle in by_vehicle else ()
        served = [index for index, stop in enumerate(stops) if stop.task]
        inner = stops[served[0] : served[-1] + 1] if served else ()
        listed = (numbers[stop.task - 1] if stop.task else reloads.get(stop.start) for stop in inner)
        lines.append(f"Route #{vehicle}:" + "".join(f" {number}" for number in listed if number is not None))
        if stops and (details := _details(problem, by_vehicle[vehicle], numbers, by_vehicle[vehicle] in directed)):
            comments.append(f"# Details of {vehicle}: {_one_line(details)}")
    return "\n".join([*lines, f"Cost {show(_cost(problem, routes))}", *comments, ""])


def _cost(problem: Problem, routes: Sequence[Route]) -> float:
    """With the prizes that are not collected."""
    left_out = set(problem.optional_tasks).difference(*map(tasks_of, routes))
    return sum(route.cost or 0 for route in routes) + sum(problem.tasks[task - 1].value or 0 for task in left_out)


def _one_line(details: dict[str, Any]) -> str:
    text = json.dumps(details, ensure_ascii=False)
    return text if text.isprintable() else json.dumps(details)


def _by_vehicle(routes: Sequence[Route], vehicles: dict[int, Vehicle]) -> dict[int, Route]:
    """Each route has the first free vehicle of its type. Where there are too few, routes just count from 1."""
    if Counter[Vehicle]((route.vehicle, route.depot) for route in routes) - Counter(vehicles.values()):
        return dict(enumerate(routes, 1))
    free: dict[Vehicle, list[int]] = {}
    for number, vehicle in reversed(vehicles.items()):
        free.setdefault(vehicle, []).append(number)
    return {free[route.vehicle, route.depot].pop(): route for route in routes}


def _reloads(problem: Problem, places: Collection[int]) -> dict[Node, int]:
    """The places without a task."""
    served = set(places)
    return {node: row for row, node in enumerate(problem.network.nodes) if row not in served}


def _details(problem: Problem, route: Route, numbers: Sequence[int], is_directed: bool) -> dict[str, Any]:
    unloadings: dict[int | str, list[Node]] = {}  # several in a row where a site is the quickest way to turn
    ends: dict[int | str, list[Node]] = {}
    last: int | str = _DEPARTURE
    for stop in route.stops:
        if stop.is_unloading:
            unloadings.setdefault(last, []).append(stop.start)
        else:
            ends[last := numbers[stop.task - 1]] = [stop.start, stop.end]
    details = {
        "crew": route.name or None,
        "vehicle": route.vehicle or None,
        "day": route.day if route.day > 1 else None,
        "depot": route.depot if len(problem.bases) > 1 else None,
        "unload_after": unloadings or None,
        "ends": ends if is_directed else None,
    }
    return {key: value for key, value in details.items() if value is not None}


def read(document: Document, problem: Problem) -> list[Draft]:
    """The routes in a .sol file. Nothing, if the file is no solution."""
    rows, details = [], {}
    for line in document.lines():
        with document.blamed(line):
            if row := _ROUTE.fullmatch(line.text):
                rows.append((int(row[1]), [integer(text, "a task") for text in row[2].split()]))
            elif row := _DETAILS.fullmatch(line.text):
                details[int(row[1])] = _checked_details(row[2])
    places = _places(problem)
    if places and _counts_tasks([number for _, numbers in rows for number in numbers], places):
        notify(f"{document.path} counts the customers from 1 without the depots, as earlier releases did")
        places = None
    vehicles = _numbered_vehicles(problem) if places else {}
    visits = _visits_by_place(problem, places) if places else None
    drafts = []
    for vehicle, numbers in rows:
        type_name, depot = vehicles.get(vehicle, ("", None))
        draft = Draft(depot=None if depot is None else str(depot), vehicle=type_name)
        listed = [(n, Visit((n,)) if visits is None else visits.get(n, Visit(ends=(f"#{n}",) * 2))) for n in numbers]
        _fill(draft, _without_depots(draft, listed, problem), details.get(vehicle, {}))
        drafts.append(draft)
    return drafts


def _counts_tasks(numbers: Collection[int], places: Collection[int]) -> bool:
    """Whether the numbers suit the tasks from 1 better than their places. A whole plan leaves no doubt."""
    given = set(numbers)
    return len(given ^ set(range(1, len(places) + 1))) < len(given ^ set(places)) and 0 not in given


def _visits_by_place(problem: Problem, places: Sequence[int]) -> dict[int, Visit]:
    """A depot inside a route is a reload."""
    facilities = {*(depot.node for depot in problem.bases), *problem.depot_nodes, *problem.unload_sites}
    visits = {
        row: Visit(site=str(node)) if node in facilities else Visit(ends=(str(node), str(node)))
        for node, row in _reloads(problem, places).items()
    }
    return visits | {place: Visit((task,)) for task, place in enumerate(places, 1)}


def _without_depots(draft: Draft, listed: list[tuple[int, Visit]], problem: Problem) -> list[tuple[int, Visit]]:
    """Some programs write the depot at both ends of a route."""
    if listed and listed[0][1].site in {str(each.depot) for each in problem.types}:
        draft.depot, listed = listed[0][1].site, listed[1:]
        if listed and listed[-1][1].site == draft.depot:
            return listed[:-1]
    return listed


def _fill(draft: Draft, listed: list[tuple[int, Visit]], details: dict[str, Any]) -> None:
    draft.name, draft.day = details.get("crew", ""), details.get("day", 1)
    draft.vehicle = details.get("vehicle", draft.vehicle)
    draft.depot = str(details["depot"]) if "depot" in details else draft.depot
    unloadings, ends = details.get("unload_after", {}), details.get("ends", {})
    draft.visits += [Visit(site=str(site)) for site in unloadings.get(_DEPARTURE, ())]
    for number, visit in listed:
        if pair := ends.get(str(number)):
            draft.visits.append(visit._replace(ends=(str(pair[0]), str(pair[1]))))
        elif visit.site is None or not unloadings:
            draft.visits.append(visit)
        draft.visits += [Visit(site=str(site)) for site in unloadings.get(str(number), ())]


def _checked_details(text: str) -> dict[str, Any]:
    try:
        details = json.loads(text)
    except (ValueError, RecursionError):
        details = None
    if not (
        isinstance(details, dict)
        and all(isinstance(details[key], kind) for key, kind in _DETAIL_KINDS.items() if key in details)
        and all(isinstance(sites, list) for sites in details.get("unload_after", {}).values())
        and all(isinstance(pair, list) and len(pair) == 2 for pair in details.get("ends", {}).values())
    ):
        raise InputError("the details of the route are damaged; mend or remove this line")
    whole(details.get("day", 1), "the day", 1)
    return details
