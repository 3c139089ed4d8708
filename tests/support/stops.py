"""Stops beside the small maps of maps.py, placed in metres."""

from pathlib import Path

from maps import BLOCK, osm, read

import routingmo

#  c ------ d     a to b is 1 km, and takes 100 s at 36 km/h.
#  a ------ b
CORNERS = {"a": (0, 0), "b": (1000, 0), "c": (0, 80), "d": (1000, 80)}
PLAIN = {"depot": ord("a"), "speed": 36, "turn_time": 0}


def lat_lon(x, y):
    return round(y / 100 * BLOCK, 9), round(10 + x / 100 * BLOCK, 9)


def sheet(stops, columns=""):
    """A stop is its x and y, and then its other cells. Ids count from 1."""
    rows = ([number, *lat_lon(x, y), *cells] for number, (x, y, *cells) in enumerate(stops, 1))
    return "\n".join([f"id,lat,lon,{columns}".strip(","), *(",".join(map(str, row)) for row in rows)]) + "\n"


def on_map(folder, stops, columns_of_sheet="", ways=("ab",), metres=CORNERS, relations=(), **settings):
    """The problem and the notices. `stops` are a path, a text, or what sheet() takes."""
    path = stops if isinstance(stops, Path) else folder / "stops.csv"
    if path is not stops:
        path.write_text(stops if isinstance(stops, str) else sheet(stops, columns_of_sheet), "utf-8")
    return read(folder, osm(ways, relations, metres=metres), **{"stops": path, **PLAIN, **settings})


def groups(problem):
    return [[each.id for each in problem.bins_of(number)] for number in range(1, len(problem.tasks) + 1)]


def roads(problem):
    return [problem.atlas.streets[each.link].name for each in problem.atlas.bins]


def best(problem):
    return routingmo.solve(problem, "cost", iterations=300, threads=1).plans[0]
