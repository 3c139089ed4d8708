"""VRPLIB, with coordinates or an explicit matrix, and with PyVRP's sections for windows, fleets, prizes and reloads."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from routingmo.errors import InputError
from routingmo.formats.benchmarks.vrplib_fleet import fleet_in
from routingmo.formats.benchmarks.vrplib_sections import Sections, amount_in, node_in
from routingmo.formats.common.text import Document, Line, point
from routingmo.model.arrays import Floats
from routingmo.model.builder import from_table
from routingmo.model.clock import Window, window
from routingmo.model.metric import Metric
from routingmo.model.network import DistanceTable, Node
from routingmo.model.notices import notify
from routingmo.model.problem import Problem

MARKER = r"NODE_COORD_SECTION|EDGE_WEIGHT_TYPE"

# The distances with which the best solutions of each type are published.
_METRICS = {
    **dict.fromkeys(["VRPTW", "PCVRPTW", "MTVRPTWR"], Metric(truncated=True)),
    **dict.fromkeys(["HFVRP", "MDVRPTW", "SDVRPTW"], Metric()),
}
# Where the numbers of a triangle go, row by row, and how far it keeps from the diagonal. A column is a row mirrored.
_TRIANGLES: dict[str, tuple[Any, int]] = {
    **dict.fromkeys(["LOWER_ROW", "UPPER_COL"], (np.tril_indices, -1)),
    **dict.fromkeys(["UPPER_ROW", "LOWER_COL"], (np.triu_indices, 1)),
    **dict.fromkeys(["LOWER_DIAG_ROW", "UPPER_DIAG_COL"], (np.tril_indices, 0)),
    **dict.fromkeys(["UPPER_DIAG_ROW", "LOWER_DIAG_COL"], (np.triu_indices, 0)),
}
_SUPPORTED = {
    "type": ("CVRP", "DCVRP", "ACVRP", *_METRICS),
    "edge weight type": ("EUC_2D", "EXPLICIT"),
    "edge weight format": ("FULL_MATRIX", *_TRIANGLES, "FUNCTION"),
}


def read(document: Document) -> Problem:
    sections = Sections(document, _SUPPORTED)
    demands = sections.column("DEMAND", "node, demand", lambda text: amount_in(text, "a demand"))
    depots = _depots(sections, demands)
    table = (_matrix if sections.word("edge weight type") == "EXPLICIT" else _euclidean)(sections, demands)
    columns = {"demands": demands, **_task_columns(sections, demands)}
    details: dict[str, Any] = {name: [column[node] for node in table.nodes] for name, column in columns.items()}
    details |= fleet_in(sections, table.nodes, depots)
    return from_table(table, depots=depots, name=sections.header.title(), source=document.source, **details)


def _task_columns(sections: Sections, nodes: Collection[Node]) -> dict[str, Mapping[Node, Any]]:
    """By their keywords in from_table()."""
    columns: dict[str, Mapping[Node, Any]] = {
        "service_times": sections.amounts("service time", "node", nodes, 0),
        "releases": sections.amounts("release time", "node", nodes, 0),
    }
    if "TIME_WINDOW" in sections:
        columns["windows"] = sections.column("TIME_WINDOW", "node, opening, closing", _window, nodes)
    if "PRIZE" in sections:
        columns["values"] = sections.column("PRIZE", "node, prize", lambda text: amount_in(text, "a prize"), nodes)
    return columns


def _window(opens: str, closes: str) -> Window:
    return window((amount_in(opens, "a time"), amount_in(closes, "a time")), "the window")


def _euclidean(sections: Sections, nodes: Collection[Node]) -> DistanceTable:
    """Where the type does not say, rounded if all coordinates are written as whole numbers, and else exact."""
    path = sections.document.path
    if sections.has_rows("EDGE_WEIGHT"):
        raise InputError("a matrix needs EDGE_WEIGHT_TYPE : EXPLICIT", path, sections.rows("EDGE_WEIGHT")[0].number)
    rows, points = sections.rows("NODE_COORD"), sections.column("NODE_COORD", "node, x, y", point, nodes)
    if metric := _METRICS.get(sections.word("type")):
        return DistanceTable.from_points(points, metric)
    with_decimals = [line for line in rows if "." in "".join(line.text.split()[1:])]
    if with_decimals and any("." not in word for line in rows for word in line.text.split()[1:]):
        notify(
            f"{path}, line {with_decimals[0].number}: a coordinate has decimals, so all distances are exact;"
            " they are rounded only if every coordinate is written as a whole number"
        )
    return DistanceTable.euclidean(points, rounded=not with_decimals)


def _matrix(sections: Sections, nodes: Collection[Node]) -> DistanceTable:
    rows, size, layout = sections.rows("EDGE_WEIGHT"), len(nodes), sections.word("edge weight format")
    if layout not in ("FULL_MATRIX", *_TRIANGLES):
        raise InputError("an explicit matrix needs an EDGE_WEIGHT_FORMAT, such as FULL_MATRIX or LOWER_ROW")
    weights = np.concatenate([_weights(sections.document, line) for line in rows])
    indices, offset = _TRIANGLES.get(layout, (None, 0))
    if len(weights) != (needed := size * (size + 1 - 2 * abs(offset)) // 2 if indices else size * size):
        cause = f"a {layout} of {size} nodes has {needed} numbers, and the file holds {len(weights)}"
        raise InputError(cause, sections.document.path, rows[-1].number)
    distances = np.zeros((size, size)) if indices else weights.reshape(size, size)
    if indices:
        distances[indices(size, offset)] = distances.T[indices(size, offset)] = weights
    drawn = [name for name in ("DISPLAY_DATA", "NODE_COORD") if sections.has_rows(name)]
    points = sections.column(drawn[0], "node, x, y", point, nodes) if drawn else None
    in_order = sorted(nodes) if all(isinstance(node, int) for node in nodes) else list(nodes)
    return DistanceTable(distances, in_order, points)


def _weights(document: Document, line: Line) -> Floats:
    with document.blamed(line):
        return np.array([amount_in(text, "a distance") for text in line.text.split()])


def _depots(sections: Sections, demands: Mapping[Node, float]) -> list[Node]:
    """Some published files leave the section out. Their EOF shows that they were not cut short."""
    if "DEPOT" not in sections and sections.has_end and sections.word("type") in _METRICS and 1 in demands:
        return [1]
    document, rows, depots = sections.document, sections.rows("DEPOT"), []
    for line, text in ((row, word) for row in rows for word in row.text.split() if word != "-1"):
        with document.blamed(line):
            depots.append(node_in(text, demands))
            if demands[depots[-1]]:
                notify(f"{document.path}: the depot {text} has a demand, which no route carries")
    if not depots:
        raise InputError("the DEPOT_SECTION lists no depot", document.path, rows[0].number)
    return depots
