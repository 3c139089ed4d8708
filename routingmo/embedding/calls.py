"""The functions of csrc/routingmo.h, without their prefix. Handles and pointers are numbers here."""

from __future__ import annotations

import ctypes
import os
from collections.abc import Callable
from ctypes import c_double, c_int32, c_int64, c_uint8
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

import routingmo
from routingmo.cli.search import search_in, start_in, under_job
from routingmo.embedding import memory
from routingmo.embedding.building import Builder
from routingmo.embedding.memory import Buffer, Outlet, array, behind, decoded, item, store
from routingmo.embedding.options import Options
from routingmo.errors import InfeasibleError, InputError
from routingmo.export.journeys import Journeys
from routingmo.export.passages import ACTIONS
from routingmo.formats.common.text import Document
from routingmo.formats.flags import hint_at_units
from routingmo.formats.reading import read_document
from routingmo.model import notices
from routingmo.model.network import BANNED, Link, Node, Turn
from routingmo.model.numbers import plain
from routingmo.model.plan import Plan, Route
from routingmo.model.problem import Problem, Task, has_depot
from routingmo.parallel.supervisor import Callback, Progress
from routingmo.patrol.model import Patrol
from routingmo.starts.settings import read_like

_STATUSES = {memory.BadArgumentError: 1, InputError: 2, InfeasibleError: 3, memory.ShortBufferError: 4, MemoryError: 5}
_FAILED = 7


class _Progress(ctypes.Structure):
    _fields_ = (
        *((name, c_double) for name in ("seconds", "fraction")),
        *((name, c_int64) for name in ("iterations", "plans", "objectives")),
        ("values", ctypes.c_void_p),
    )


class _Route(ctypes.Structure):
    _fields_ = (*((name, c_double) for name in ("cost", "duration", "load")), ("depot", c_int64), ("day", c_int64))


class _Step(ctypes.Structure):
    _fields_ = (*((name, c_int64) for name in ("from", "to", "link")), ("task", c_int32), ("action", c_int32))


class _Event(ctypes.Structure):
    _fields_ = (("at", c_double), ("task", c_int32), ("action", c_int32))


class _Bounds(ctypes.Structure):
    _fields_ = (("cost", c_double), ("makespan", c_double), ("vehicles", c_int64))


_SERVE, _UNLOAD, _BREAK, _LEAVE, _FINISH = range(1, 6)
_Callback = ctypes.CFUNCTYPE(c_int32, ctypes.POINTER(_Progress), ctypes.c_void_p)


@dataclass
class _Input:
    problem: Problem | Patrol
    settings: dict[str, Any]
    read: Callable[..., Problem | Patrol]  # gives the problem under other settings
    document: Document | None = None

    @classmethod
    def of(
        cls, read: Callable[..., Problem | Patrol], settings: dict[str, Any], document: Document | None = None
    ) -> _Input:
        hint_at_units(settings, problem := read(**settings))
        return cls(problem, settings, read, document)

    def like(self, front: routingmo.Front) -> _Input:
        """Read again with a front's settings. Nodes keep their numbers, and problem_node_name() learns any new ones."""
        other = _Input(read_like(front, self.settings, self.read, self.document), self.settings, self.read)
        for node, number in other.numbers.items():
            if node not in self.numbers:
                self.numbers[node] = number = max(self.nodes) + 1 if number in self.nodes else number
                self.nodes[number] = node
        other.numbers = self.numbers
        return other

    @cached_property
    def journeys(self) -> Journeys:
        return Journeys(self.problem)

    @cached_property
    def numbers(self) -> dict[Node, int]:
        nodes = self.problem.points if isinstance(self.problem, Patrol) else self.problem.network.nodes
        own: dict[Node, int] = {node: node for node in nodes if isinstance(node, int) and abs(node) < 2**63}
        return own if len(own) == len(nodes) else {node: index for index, node in enumerate(nodes)}

    @cached_property
    def nodes(self) -> dict[int, Node]:
        return {number: node for node, number in self.numbers.items()}


@dataclass
class _Result:
    given: _Input
    front: routingmo.Front


def dispatch(name: str, arguments: tuple[object, ...]) -> tuple[int, bytes, bytes]:
    """The status, the error and the warnings."""
    status, cause = 0, ""
    with notices.collected() as warnings:
        try:
            globals()[name](*arguments)
        except BaseException as error:  # nothing may reach C
            status = next((code for kind, code in _STATUSES.items() if isinstance(error, kind)), _FAILED)
            cause = (str(error) if status != _FAILED else "") or repr(error)
    return status, memory.encoded(cause), memory.encoded("\n".join(warnings))


release = memory.release


def options_new(outlet: int) -> None:
    Outlet(outlet).give(Options())


def options_set(options: int, name: bytes | None, value: bytes | None) -> None:
    behind(options, Options, "options").set(decoded(name, "the name"), decoded(value, "the value"))


def options_set_number(options: int, name: bytes | None, value: float) -> None:
    options_set(options, name, str(plain(value)).encode())


def _options(handle: int) -> Options:
    return behind(handle, Options, "options") if handle else Options()


def _path(path: bytes | None) -> str:
    decoded(path, "the path")
    return os.fsdecode(path or b"")


def problem_read(path: bytes | None, options: int, outlet: int) -> None:
    result, settings = Outlet(outlet), _options(options).settings()
    document = Document(_path(path))
    result.give(_Input.of(partial(read_document, document), settings, document))


def builder_new(outlet: int) -> None:
    Outlet(outlet).give(Builder())


def builder_add_links(builder: int, count: int, tails: int, heads: int, costs: int, two_way: int) -> None:
    ends = array(tails, count, c_int64, "tails"), array(heads, count, c_int64, "heads")
    both_ways = map(bool, array(two_way, count, c_uint8, default=True))
    behind(builder, Builder, "builder").links += list(
        map(Link, *ends, array(costs, count, c_double, "costs"), both_ways)
    )


def builder_add_turns(builder: int, count: int, arrive_by: int, nodes: int, leave_by: int, costs: int) -> None:
    named = {"arrive_by": arrive_by, "nodes": nodes, "leave_by": leave_by}
    columns = [array(address, count, c_int64, name) for name, address in named.items()]
    behind(builder, Builder, "builder").turns += list(map(Turn, *columns, array(costs, count, c_double, "", BANNED)))


def builder_serve_links(builder: int, count: int, links: int, *amounts: int) -> None:
    behind(builder, Builder, "builder").tasks += _tasks("link", count, links, *amounts)


def builder_serve_nodes(builder: int, count: int, nodes: int, *amounts: int) -> None:
    behind(builder, Builder, "builder").tasks += _tasks("node", count, nodes, *amounts)


def _tasks(kind: str, count: int, places: int, *amounts: int) -> list[Task]:
    defaults = {"demand": 0, "service_cost": None, "service_time": 0}
    columns = [
        array(address, count, c_double, "", each) for address, each in zip(amounts, defaults.values(), strict=True)
    ]
    rows = zip(array(places, count, c_int64, f"{kind}s"), *columns, strict=True)
    return [Task(**dict(zip((kind, *defaults), row, strict=True))) for row in rows]


def builder_set_task_numbers(builder: int, name: bytes | None, count: int, tasks: int, values: int) -> None:
    columns = array(tasks, count, c_int64, "tasks"), array(values, count, c_double, "values")
    behind(builder, Builder, "builder").set_task_numbers(decoded(name, "the name"), *columns)


def _add_hours(name: str, builder: int, count: int, tasks: int, starts: int, ends: int) -> None:
    pairs = zip(array(starts, count, c_double, "starts"), array(ends, count, c_double, "ends"), strict=True)
    behind(builder, Builder, "builder").add_hours(name, array(tasks, count, c_int64, "tasks"), pairs)


builder_add_windows, builder_add_not_between = partial(_add_hours, "windows"), partial(_add_hours, "not_between")


def builder_allow_tasks(builder: int, vehicle: bytes | None, count: int, tasks: int) -> None:
    numbers = array(tasks, count, c_int64, "tasks")
    behind(builder, Builder, "builder").allow_tasks(decoded(vehicle, "the vehicle"), numbers)


def builder_set_link_numbers(builder: int, name: bytes | None, count: int, links: int, values: int) -> None:
    columns = array(links, count, c_int64, "links"), array(values, count, c_double, "values")
    behind(builder, Builder, "builder").set_link_numbers(decoded(name, "the name"), *columns)


def builder_allow_links(builder: int, vehicle: bytes | None, count: int, links: int) -> None:
    indices = array(links, count, c_int64, "links")
    behind(builder, Builder, "builder").allow_links(decoded(vehicle, "the vehicle"), indices)


def problem_build(builder: int, options: int, outlet: int) -> None:
    result, parts, given = Outlet(outlet), behind(builder, Builder, "builder"), _options(options).settings()
    if not (parts.links and has_depot(given)):
        raise InputError("a problem needs links, and the option depot")
    result.give(_Input.of(parts.reader(), given))


def problem_node_name(problem: int, node: int, *buffer: int) -> None:
    if node not in (nodes := behind(problem, _Input, "problem").nodes):
        raise memory.BadArgumentError(f"there is no node {node}")
    Buffer(*buffer).fill_with_text(str(nodes[node]))


def solve(problem: int, options: int, callback: int, user_data: int, outlet: int) -> None:
    result, given = Outlet(outlet), behind(problem, _Input, "problem")
    watcher = _watcher(callback, user_data) if callback else None
    with under_job(arguments := _options(options).search(), given.document):
        start = start_in(arguments)
        given = given.like(start) if isinstance(start, routingmo.Front) else given
        front = routingmo.solve(given.problem, callback=watcher, **search_in(arguments, given.problem, start))
    result.give(_Result(given, front))


def _watcher(callback: int, user_data: int) -> Callback:
    def watch(progress: Progress) -> bool:
        values = np.ascontiguousarray(progress.values, dtype=np.float64)
        facts = _Progress(progress.seconds, progress.fraction, progress.iterations, *values.shape, values.ctypes.data)
        return bool(_Callback(callback)(facts, user_data))

    return watch


def _front(handle: int) -> routingmo.Front:
    return behind(handle, _Result, "front").front


def front_size(front: int, plans: int, objectives: int) -> None:
    store(plans, len(_front(front)))
    store(objectives, len(_front(front).objectives))


def front_objective(front: int, objective: int, *buffer: int) -> None:
    Buffer(*buffer).fill_with_text(item(_front(front).objectives, objective, "objective"))


def front_pick(front: int, choice: bytes | None, plan: int) -> None:
    store(memory.required(plan, "the place for the plan"), _front(front).number_of(decoded(choice, "the choice")) - 1)


def front_values(front: int, plan: int, *buffer: int) -> None:
    values = item(_front(front).plans, plan, "plan").values
    Buffer(*buffer).fill(c_double, [values[name] for name in _front(front).objectives])


def front_routes(front: int, plan: int, *buffer: int) -> None:
    routes, numbers = item(_front(front).plans, plan, "plan").routes, behind(front, _Result, "front").given.numbers
    Buffer(*buffer).fill(_Route, [(r.cost or 0, r.duration or 0, r.load or 0, numbers[r.depot], r.day) for r in routes])


def front_steps(front: int, plan: int, route: int, *buffer: int) -> None:
    given, whole = behind(front, _Result, "front").given, item(_front(front).plans, plan, "plan")
    chosen = item(whole.routes, route, "route")
    # A patrol is walked whole. Another route's steps do not depend on the rest of its plan.
    journey = given.journeys.of(whole)[route] if chosen.nodes else given.journeys.of(Plan((chosen,), {}))[0]
    steps = [
        (
            given.numbers[s.start],
            given.numbers[s.end],
            -1 if s.link is None else s.link,
            s.task or 0,
            ACTIONS.index(how),
        )
        for s, how, *_ in journey.passages
        if how in ACTIONS
    ]
    Buffer(*buffer).fill(_Step, steps)


def _route(front: int, plan: int, route: int) -> Route:
    return item(item(_front(front).plans, plan, "plan").routes, route, "route")


def front_vehicle(front: int, plan: int, route: int, *buffer: int) -> None:
    Buffer(*buffer).fill_with_text(_route(front, plan, route).vehicle)


def front_timetable(front: int, plan: int, route: int, *buffer: int) -> None:
    chosen, events = _route(front, plan, route), []
    if chosen.leaves_at is not None:
        events = [(stop.at, stop.task, _SERVE if stop.task else _UNLOAD) for stop in chosen.stops]
        for rest in reversed(chosen.breaks):
            events.insert(rest.after, (rest.at, 0, _BREAK))
        events = [(chosen.leaves_at, 0, _LEAVE), *events, (chosen.leaves_at + (chosen.duration or 0), 0, _FINISH)]
    Buffer(*buffer).fill(_Event, events)


def front_unserved(front: int, plan: int, *buffer: int) -> None:
    Buffer(*buffer).fill(c_int64, item(_front(front).plans, plan, "plan").unserved)


def front_save(front: int, path: bytes | None) -> None:
    _front(front).save(_path(path))


def bound(problem: int, options: int, bounds: int) -> None:
    place, given = memory.required(bounds, "the place for the bounds"), behind(problem, _Input, "problem").problem
    if not isinstance(given, Problem):
        raise InputError("there are no bounds for a patrol")
    arguments = _options(options).search()
    found = routingmo.bound(given, arguments.objectives, seconds=arguments.seconds)
    Buffer(place, 1, 0).fill(_Bounds, [(found.cost, found.makespan, found.vehicles)])


def front_bounds(front: int, *buffer: int) -> None:
    found = _front(front).bounds
    Buffer(*buffer).fill(_Bounds, [(found.cost, found.makespan, found.vehicles)] if found else [])
