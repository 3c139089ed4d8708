"""A search that starts from a saved front takes its settings, unless the user gives others."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping
from itertools import combinations
from typing import Any

from routingmo.errors import InputError
from routingmo.formats.common.text import Document
from routingmo.formats.plans.routes_file import is_front
from routingmo.maps.options import MapOptions
from routingmo.model import notices
from routingmo.model.front import Front
from routingmo.model.objectives import PATROL_OBJECTIVES, ROUTING_OBJECTIVES
from routingmo.model.problem import DEPOT_LIMITS, Problem, has_depot
from routingmo.patrol.model import Patrol
from routingmo.starts.districts import is_column
from routingmo.starts.reopening import further_inputs, recorded_settings

Settings = dict[str, Any]
_DURATIONS = ("shift", "unload_time")


def opened(path: str | os.PathLike[str]) -> Front | Document | str:
    """A front, a document of routes, or a column's name. The file is read only once, since it may be a pipe."""
    if is_column(path):
        return os.fspath(path)
    return Front.load(document) if is_front(document := Document(path)) else document


def read_like(
    front: Front, given: Mapping[str, Any], read: Callable[..., Problem | Patrol], document: Document | None = None
) -> Problem | Patrol:
    """Call `read` with the front's settings under those given. What does not suit another input is left out.

    `document` is the file that it reads, if any.
    """
    if (files := further_inputs(front, document, given)) is None:
        return read(**given)
    limits, options = recorded_settings(front, given)
    options = {**options, **files}
    # New plans are made by today's rules, whichever edition the front was made with.
    options = {
        name: value for name, value in options.items() if name not in ("edition", "cut_for", "merged_within", *given)
    }
    errors = []
    for left_out, taken in _attempts(limits, options):
        try:
            with notices.collected() as said:
                problem = read(**taken, **given)
        except InputError as error:
            errors.append(error)
            continue
        if front.plans and any(route.nodes for route in front.plans[0].routes) and isinstance(problem, Problem):
            raise InputError("the start is a patrol's, and the problem is none", front.saved_at)
        for message in [*_account(problem, front, taken, left_out), *said]:
            notices.notify(message)
        return problem
    raise errors[0 if len(errors) > 1 and "columns" in options else -1]  # without its columns, a table is no input


def _attempts(limits: Settings, options: Settings) -> Iterator[tuple[tuple[str, ...], Settings]]:
    """The parts that are left out, fewest first, and the settings that remain."""
    parts = {
        "depots": list(DEPOT_LIMITS) * has_depot(limits),
        "unloading sites": ["unload_sites"] * bool(limits.get("unload_sites")),
        "opening hours": ["opening_hours"] * bool(limits.get("opening_hours")),
        "vehicle types": ["vehicle_types"] * bool(limits.get("vehicle_types")),
        "columns": [name for name in ("columns",) if name in options],
        "map options": list(options),
    }
    present = [part for part, names in parts.items() if names]
    for size in range(len(present) + 1):
        for left_out in combinations(present, size):
            dropped = {name for part in left_out for name in parts[part]}
            yield left_out, {name: value for name, value in (limits | options).items() if name not in dropped}


def _account(problem: Problem | Patrol, front: Front, taken: Settings, left_out: tuple[str, ...]) -> Iterator[str]:
    usual = MapOptions().record() | {"open_routes": False, "unload_time": 0, "depots": [], "unload_sites": []}
    if isinstance(problem, Problem):
        taken = taken | {name: problem.show_time(getattr(problem, name)) for name in _DURATIONS if taken.get(name)}
        taken |= (
            {"starts_at": problem.show_clock(problem.starts_at)} if taken.get("starts_at") and problem.starts_at else {}
        )
    words = [_spoken(name, value) for name, value in taken.items() if value not in (None, usual.get(name))]
    if words:
        yield f"as in {front.saved_at}, unless a flag says otherwise: {'; '.join(words)}"
    if left_out:
        yield f"the {' and '.join(left_out)} of {front.saved_at} do not suit this input, and are not used"


def _spoken(name: str, value: object) -> str:
    name = name.replace("_", " ")
    if value is True or name in ("area", "columns", "opening hours", "rules"):
        return name
    if isinstance(value, list | tuple):
        value = ", ".join(str(each.get("node", each.get("name")) if isinstance(each, dict) else each) for each in value)
    return f"{name} {value}"


def search_like(front: Front, problem: Problem | Patrol) -> Settings:
    """A front's objectives, and the rule on detours that goes with them."""
    if not set(front.objectives) <= set(PATROL_OBJECTIVES if isinstance(problem, Patrol) else ROUTING_OBJECTIVES):
        return {}
    return {"objectives": front.objectives} | ({"allow_detours": True} if front.settings.get("allow_detours") else {})
