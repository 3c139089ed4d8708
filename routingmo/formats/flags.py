"""The flags that become the keywords of read() and solve(). A job's keys and C's options are these too."""

from __future__ import annotations

import argparse
import json
import re
from collections.abc import Mapping
from typing import Any

from routingmo.formats import fleet_flags
from routingmo.model.notices import notify

_MOMENTS = ("starts_at", "earliest_start", "latest_end")
_DOUBTFUL_SECONDS = {"shift": 24 * 60, "unload_time": 120, "break": 120, **dict.fromkeys(_MOMENTS, 2400)}


def add_settings(parser: argparse.ArgumentParser) -> None:
    _add_limits(parser.add_argument_group("limits, in place of the file's"))
    _add_fleet_and_clock(parser.add_argument_group("vehicle types and the clock"))
    _add_map_options(parser.add_argument_group("maps and other street data"))
    _add_stops(parser.add_argument_group("stops on a map"))


def _add_limits(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--vehicles", type=_fleet, metavar="N", help="most routes on a day, or 'free'")
    group.add_argument("--capacity", type=float, metavar="Q", help="most demand on a route")
    group.add_argument("--shift", metavar="T", help="longest duration of a route, such as 7h30m")
    group.add_argument(
        "--depot",
        action="append",
        metavar="ID|LAT,LON|STREET",
        help="where routes start and end; repeat it for several, and add =N for a fleet of its own",
    )
    group.add_argument("--open-routes", action="store_const", const=True, help="end routes at their last task")
    group.add_argument(
        "--unload",
        dest="unload_sites",
        action="append",
        metavar="ID|LAT,LON|STREET",
        help="a site to unload or refill; repeatable",
    )
    group.add_argument("--unload-time", metavar="T", help="of each unloading")


def _add_fleet_and_clock(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--vehicle",
        dest="vehicle_types",
        type=fleet_flags.vehicle,
        action="append",
        metavar="KEY=VALUE,...",
        help="a type of vehicle, such as name=Lorry,count=2,capacity=9000,shift=7h30m,break=30min@10:00-12:00; other"
        " keys are depot, end-depot, earliest-start, latest-end, cost-per-day, cost-per-hour, cost-per-km, max-speed,"
        " height, width and length in metres, and weight in tonnes; repeatable",
    )
    group.add_argument("--starts-at", type=fleet_flags.moment, metavar="HH:MM", help="when vehicles may first leave")
    group.add_argument(
        "--opening-hours",
        type=fleet_flags.opening_hours,
        action="append",
        metavar="PLACE=FROM-TO,...",
        help="of a depot or an unloading site, such as 12=07:00-15:00; repeatable",
    )


def _add_map_options(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--classes", metavar="A,B", help="serve these classes of road, 'default' (residential to primary) or 'all'")
    add("--street", dest="names", action="append", metavar="NAME", help="serve this street; * is any text; repeatable")
    add("--area", metavar="FILE", help="serve only the streets within the polygons of a GIS file or GeoJSON")
    add("--both-sides", action="store_const", const=True, help="serve two-way streets once in each direction")
    add("--travel", choices=["car", "lorry", "foot"], help="whose rules apply (default: car)")
    add("--traffic", choices=["right", "left"], help="the side that it keeps to (default: right)")
    add("--u-turns", choices=["dear", "forbid", "free"], help="away from dead ends (default: dear)")
    add("--speed", type=float, metavar="KMH", help="while driving (default: by class of road and speed limit)")
    add("--serving-speed", type=float, metavar="KMH", help="while serving (default: 10, on foot 3)")
    add("--turn-time", metavar="T", help="of a right angle to the near side (default: 4s)")
    add("--u-turn-time", metavar="T", help="of a dear U-turn (default: 90s)")
    add("--dead-end-time", metavar="T", help="of turning in a dead end without a turning circle (default: 30s)")
    add("--demand-per-km", type=float, metavar="Q", help="of a street (default: 1, so that capacity is in km)")
    add("--snap", type=float, metavar="M", help="join a layer's vertices within this many metres (default: 0.5)")
    add("--gap", type=float, metavar="M", help="join loose ends within this many metres (default: --snap, or 5)")
    add("--crossings", choices=["guess", "junctions", "bridges"], help="where its lines cross without a vertex")
    add("--layer", metavar="NAME", help="the layer of streets, in a file that has several")
    add("--crs", metavar="CODE", help="its coordinate system, such as EPSG:27700, if it names none or a wrong one")
    add("--columns", type=columns_in, metavar="ROLE=NAME,...", help="such as from=A,to=B,length=metres,demand=bins")


def _add_stops(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--stops", metavar="FILE", help="serve these bins or addresses, not the streets: CSV, xlsx or a point layer")
    add("--stops-layer", metavar="NAME", help="their layer or sheet, in a file that has several")
    add("--stops-crs", metavar="CODE", help="their coordinate system, such as EPSG:27700, if it is not the map's")
    add("--stop-time", metavar="T", help="at a stop that has no service time of its own (default: 0)")
    add("--stop-distance", type=float, metavar="M", help="leave out stops farther from a usable road (default: 100)")
    add("--kerbside", action="store_const", const=True, help="serve each stop from its own side of the road")


def _fleet(text: str) -> int | str:
    if text != "free" and not text.isdecimal():
        raise argparse.ArgumentTypeError(f"give a whole number or 'free', not {text!r}")
    return text if text == "free" else int(text)


def columns_in(text: str) -> dict[str, str]:
    pairs = [part.partition("=") for part in text.split(",")]
    if not all(sign for _, sign, _ in pairs):
        raise argparse.ArgumentTypeError(f"give ROLE=NAME with commas between, not {text!r}")
    columns = {role.strip().lower(): name.strip() for role, _, name in pairs}
    if len(columns) < len(pairs):
        raise argparse.ArgumentTypeError(f"a role is given twice in {text!r}")
    return columns


def settings_in(arguments: argparse.Namespace) -> dict[str, Any]:
    from routingmo.formats.settings import LIMITS, MAP_OPTIONS

    settings = {
        name: value for name in (*LIMITS, *MAP_OPTIONS) if (value := getattr(arguments, name, None)) is not None
    }
    if settings.get("vehicles") == "free":
        settings["vehicles"] = None
    depots = list(map(_depot, settings.pop("depot", [])))
    if len(depots) == 1 and "vehicles" not in depots[0]:
        return settings | {"depot": depots[0]["node"]}
    return settings | ({"depots": depots} if depots else {})


def hint_at_units(settings: Mapping[str, Any], problem: object) -> None:
    """A bare number is seconds, and one this small was probably meant as hours or minutes."""
    if not getattr(problem, "is_timed", False):
        return
    times = [(name, f"--{name.replace('_', '-')} ", settings.get(name)) for name in _DOUBTFUL_SECONDS]
    for vehicle in settings.get("vehicle_types") or ():
        times += [(key.replace("-", "_"), f"{key}=", value) for key, value in vehicle.items()]
        times += [("break", "break=", each["length"]) for each in vehicle.get("breaks", ())]
    for name, label, value in times:
        text = str(value).strip()
        if re.fullmatch(r"\d*\.?\d+", text) and 0 < float(text) <= _DOUBTFUL_SECONDS.get(name, 0):
            notify(f"{label}{text} means {text} seconds{_likely_meaning(name, text)}")


def _likely_meaning(name: str, text: str) -> str:
    if name in _MOMENTS:
        return " after midnight; write a time of day as 06:30"
    unit, word = ("h", "hours") if name == "shift" and float(text) <= 24 else ("min", "minutes")
    return f"; for {word}, write {text}{unit}"


def _depot(text: str) -> dict[str, Any]:
    place, sign, fleet = text.rpartition("=")
    return {"node": place, "vehicles": int(fleet)} if sign and fleet.isdecimal() else {"node": text}


def add_output(parser: argparse.ArgumentParser) -> None:
    """The flags of solve that C has no options for."""
    add = parser.add_argument
    add("--out", metavar="FRONT.json", help="save the plans with their routes")
    add("--save-every", type=float, metavar="S", help="seconds between interim saves in --out (default: 10)")
    add("--all", action="store_true", help="list every plan, not only a handful that really differ")
    add("--mpi", action="store_true", help="join the searches of all processes that mpiexec starts")


def add_search(parser: argparse.ArgumentParser) -> None:
    search = parser.add_argument_group("search")
    search.add_argument(
        "--objectives",
        metavar="A,B",
        help="of cost, makespan, balance, vehicles, compactness, latency (the mean time until a task is done, by"
        " priority) and missed (the value of optional tasks left out) (default: cost,makespan; for several days"
        " vehicles,cost), or for a patrol of profit and dispersion",
    )
    search.add_argument(
        "--allow-detours", action="store_true", help="let routes be longer than they need be, for the sake of balance"
    )
    search.add_argument(
        "--no-districts", action="store_true", help="on a map, let crews serve among each other's streets to save time"
    )
    search.add_argument(
        "--start",
        metavar="FILE|COLUMN",
        help="begin from a saved front, with its settings, from routes as CSV, .xlsx, .gpkg or .sol, or from the"
        " districts in a column of the streets or stops",
    )
    search.add_argument("--plan", metavar="NAME", help="only this plan of the front in --start: a name or a number")
    search.add_argument("--keep-vehicles", action="store_true", help="only reorder the routes of --start")
    search.add_argument(
        "--algorithm",
        metavar="NAME",
        help="anneal (the default), nsga2, memetic-nsga2, sharing-moea, best-insertion, periodic-ga, moga or mogls",
    )
    search.add_argument("--seconds", type=float, metavar="S", help="wall time of the whole command")
    search.add_argument("--iterations", type=int, metavar="N", help="iterations or generations on each thread")
    search.add_argument(
        "--bound-seconds", type=float, metavar="S", help="for lower bounds; 0 for none (default: a tenth of the run)"
    )
    search.add_argument("--seed", type=int, metavar="N", help="of the random numbers (default: 1)")
    search.add_argument("--threads", type=int, metavar="N", help="searches that run side by side and share plans")
    search.add_argument("--preset", metavar="NAME", help="one of the algorithm's published settings, such as MO4")
    search.add_argument(
        "--option", type=_option, action="append", default=[], metavar="NAME=VALUE", help="set one of its parameters"
    )


def _option(text: str) -> tuple[str, object]:
    name, _, value = text.partition("=")
    try:
        return name.replace("-", "_"), json.loads(value.lower())
    except ValueError:
        raise argparse.ArgumentTypeError(f"give NAME=VALUE with a number, true or false, not {text!r}") from None
