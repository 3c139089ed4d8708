"""The long lists of a problem file, read a column at a time.

Each function returns None unless all is as the writer would have it. The caller then reads item by item, which accepts
what else is allowed and names the line of a fault.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import chain, repeat
from typing import Any

import numpy as np

from routingmo.errors import InputError
from routingmo.model.arrays import Floats
from routingmo.model.atlas import Shapes, Streets
from routingmo.model.network import BANNED, Links, Turns
from routingmo.model.numbers import LARGEST
from routingmo.model.problem import Task

Field = tuple[Callable[[list[Any]], Any], object]  # what checks and converts a column, and the default value
_REQUIRED = object()


class _UnusualError(Exception):
    pass


def _require(condition: object) -> None:
    if not condition:
        raise _UnusualError


def _of_types(*types: type) -> Callable[[list[Any]], list[Any]]:
    def checked(values: list[Any]) -> list[Any]:
        _require(set(map(type, values)).issubset(types))
        return values

    return checked


_nodes, _flags, _texts, _numbers = _of_types(int, str), _of_types(bool), _of_types(str), _of_types(int, float)


def _indices(values: list[Any]) -> list[int]:
    _require(min(_of_types(int)(values), default=0) >= 0)
    return values


def _amounts(values: list[Any]) -> Floats:
    amounts = np.array(_numbers(values), dtype=np.float64)
    _require(np.all((amounts >= 0) & (amounts <= LARGEST)))
    return amounts


def _turn_costs(values: list[Any]) -> Floats:
    costs = _amounts([0 if value is None else value for value in values])
    return np.where([value is None for value in values], BANNED, costs)


def _shapes(values: list[Any]) -> Shapes:
    points = _of_types(list)(list(chain.from_iterable(_of_types(list, tuple)(values))))
    _require(set(map(len, points)) <= {2} and 1 not in map(len, values))
    _numbers(list(chain.from_iterable(points)))
    shapes = Shapes.of(values)
    _require(np.all(np.abs(shapes.points) <= LARGEST / 2))
    return shapes


def _columns(items: Any, fields: Mapping[str, Field]) -> list[Any] | None:
    with suppress(_UnusualError, InputError, OverflowError):
        _require(isinstance(items, list) and set(chain.from_iterable(_of_types(dict)(items))) <= fields.keys())
        return [
            convert(list(map(dict.get, items, repeat(key), repeat(default))))
            for key, (convert, default) in fields.items()
        ]
    return None


def links_in(items: Any) -> Links | None:
    node: Field = (_nodes, _REQUIRED)
    columns = _columns(items, {"tail": node, "head": node, "cost": (_amounts, _REQUIRED), "two_way": (_flags, True)})
    return Links(*columns) if columns else None


def turns_in(items: Any) -> Turns | None:
    link: Field = (_indices, _REQUIRED)
    fields = {"arrive_by": link, "node": (_nodes, _REQUIRED), "leave_by": link, "cost": (_turn_costs, None)}
    return Turns(*columns) if (columns := _columns(items, fields)) else None


def streets_in(items: Any) -> Streets | None:
    fields: dict[str, Field]
    fields = {"name": (_texts, ""), "metres": (_amounts, 0), "shape": (_shapes, ()), "roundabout": (_flags, False)}
    fields["feature"] = (_of_types(int, str, type(None)), None)
    fields |= dict.fromkeys(("ref", "destination", "road_class"), (_texts, ""))
    return Streets(*columns) if (columns := _columns(items, fields)) else None


def street_tasks_in(items: Any) -> list[Task] | None:
    """Tasks along links, each with its cost of service and no schedule."""
    fields: dict[str, Field]
    fields = {"link": (_indices, _REQUIRED), "demand": (_amounts, 0), "service_cost": (_amounts, _REQUIRED)}
    if not (columns := _columns(items, fields)):
        return None
    rows = zip(columns[0], columns[1].tolist(), columns[2].tolist(), strict=True)
    return [Task(link=link, demand=demand, service_cost=cost) for link, demand, cost in rows]
