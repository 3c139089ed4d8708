"""The layout of Solomon's and of Gehring and Homberger's problems with time windows."""

from __future__ import annotations

import re

from routingmo.errors import InputError
from routingmo.formats.benchmarks.vrplib_sections import amount_in
from routingmo.formats.common.numerals import integer
from routingmo.formats.common.text import Document, Line, cells, point, squash
from routingmo.model.builder import from_table
from routingmo.model.clock import window
from routingmo.model.metric import Metric
from routingmo.model.network import DistanceTable, Node, Point
from routingmo.model.numbers import whole
from routingmo.model.problem import Problem

MARKER = r"(?:VEHICLE[ \t;]++)?NUMBER[ \t;]++CAPACITY[ \t;]*+$"
_COLUMNS = "customer, x, y, demand, ready time, due date, service time"


def read(document: Document) -> Problem:
    """The first customer is the depot. Distances are cut to one decimal, as for the published solutions."""
    lines = document.rows()
    start = next((index for index, line in enumerate(lines) if re.match(MARKER, line.text, re.IGNORECASE)), len(lines))
    rows = [line for line in lines[start + 1 :] if not squash(line.text).startswith(("CUST", "EOF"))]
    if len(rows) < 3:
        raise InputError("expected the number of vehicles and their capacity, then a depot and its customers")
    with document.blamed(rows[0]):
        count, load = cells(rows[0], "number, capacity")
        vehicles = whole(integer(count, "the number of vehicles"), "the number of vehicles", 1)
        capacity = amount_in(load, "the capacity")
    points: dict[Node, Point] = {}
    demands, windows, service_times = zip(*(_customer(document, line, points) for line in rows[1:]), strict=True)
    table = DistanceTable.from_points(points, Metric(truncated=True))
    has_name = start and squash(lines[0].text) != "VEHICLE"
    return from_table(
        table,
        demands,
        depot=table.nodes[0],
        service_times=service_times,
        windows=windows,
        capacity=capacity,
        vehicles=vehicles,
        name=lines[0].text if has_name else document.title,
        source=document.source,
    )


def _customer(document: Document, line: Line, points: dict[Node, Point]) -> tuple[float, tuple[float, float], float]:
    """Add a row's point, and return its demand, window and service time."""
    with document.blamed(line):
        name, x, y, demand, ready, due, service = cells(line, _COLUMNS)
        if (node := integer(name, "a customer")) in points:
            raise InputError(f"customer {node} was already given")
        points[node] = point(x, y)
        hours = window((amount_in(ready, "a ready time"), amount_in(due, "a due date")), "the window")
        return amount_in(demand, "a demand"), hours, amount_in(service, "a service time")
