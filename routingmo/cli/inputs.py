"""The input of a command, and the flags that become the settings of read()."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

import routingmo
from routingmo.notices import counted

if TYPE_CHECKING:
    from routingmo.model.patrol import Patrol
    from routingmo.model.problem import Problem


def add_input(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="INPUT", help="a map, other street data, a benchmark file or a JSON problem")
    _add_limits(parser.add_argument_group("limits, in place of the file's"))
    _add_map_options(parser.add_argument_group("maps and other street data"))


def _add_limits(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--vehicles", type=_fleet, metavar="N", help="most routes on a day, or 'free'")
    group.add_argument("--capacity", type=float, metavar="Q", help="most demand on a route")
    group.add_argument("--shift", metavar="T", help="longest duration of a route, such as 7h30m")
    group.add_argument(
        "--depot",
        action="append",
        metavar="ID|LAT,LON",
        help="where routes start and end; repeat it for several, and add =N for a fleet of its own",
    )
    group.add_argument("--open-routes", action="store_const", const=True, help="end routes at their last task")
    group.add_argument(
        "--unload",
        dest="unload_sites",
        action="append",
        metavar="ID|LAT,LON",
        help="a site to unload or refill; repeatable",
    )
    group.add_argument("--unload-time", metavar="T", help="of each unloading")


def _add_map_options(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--classes", metavar="A,B", help="serve these classes of road, or 'all' (default: residential to primary)")
    add("--street", dest="names", action="append", metavar="NAME", help="serve this street; * is any text; repeatable")
    add("--area", metavar="FILE", help="serve only the streets within the polygons of a GeoJSON file")
    add("--both-sides", action="store_const", const=True, help="serve two-way streets once in each direction")
    add("--travel", choices=["car", "lorry", "foot"], help="whose rules apply (default: car)")
    add("--traffic", choices=["right", "left"], help="the side that it keeps to (default: right)")
    add("--u-turns", choices=["dear", "forbid", "free"], help="away from dead ends (default: dear)")
    add("--speed", type=float, metavar="KMH", help="while driving (default: by class of road and speed limit)")
    add("--serving-speed", type=float, metavar="KMH", help="while serving (default: 10, on foot 3)")
    add("--turn-time", metavar="T", help="of a right angle to the near side (default: 4s)")
    add("--u-turn-time", metavar="T", help="of a dear U-turn (default: 90s)")
    add("--demand-per-km", type=float, metavar="Q", help="of a street (default: 1, so that capacity is in km)")
    add("--snap", type=float, metavar="M", help="join GeoJSON vertices within this many metres (default: 0.5)")
    add("--columns", type=_columns, metavar="ROLE=NAME,...", help="such as from=A,to=B,length=metres,demand=bins")


def _fleet(text: str) -> int | str:
    if text != "free" and not text.isdecimal():
        raise argparse.ArgumentTypeError(f"give a whole number or 'free', not {text!r}")
    return text if text == "free" else int(text)


def _columns(text: str) -> dict[str, str]:
    pairs = [part.partition("=") for part in text.split(",")]
    if not all(sign for _, sign, _ in pairs):
        raise argparse.ArgumentTypeError(f"give ROLE=NAME with commas between, not {text!r}")
    return {role.strip().lower(): name.strip() for role, _, name in pairs}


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


def _depot(text: str) -> dict[str, Any]:
    place, sign, fleet = text.rpartition("=")
    return {"node": place, "vehicles": int(fleet)} if sign and fleet.isdecimal() else {"node": text}


def read_problem(arguments: argparse.Namespace) -> Problem | Patrol:
    return routingmo.read(arguments.input, **settings_in(arguments))


def add_saved_front(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("front", metavar="FRONT.json", help="saved by solve --out")
    parser.add_argument("--input", metavar="INPUT", help="the file that was solved, if it has moved")


def read_saved_front(arguments: argparse.Namespace) -> tuple[Problem | Patrol, routingmo.Front]:
    """For a command that writes `arguments.out`."""
    from routingmo.formats.files import require_other_file, require_writable

    front = routingmo.Front.load(arguments.front)
    require_writable(arguments.out)
    problem = routingmo.problem_of(front, arguments.input)
    for path in (arguments.front, *([problem.source.path] if problem.source else [])):
        require_other_file(arguments.out, path)
    return problem, front


def size_of(problem: Problem | Patrol) -> str:
    if isinstance(problem, routingmo.Patrol):
        return f"{counted(problem.vehicles, 'vehicle')} on {counted(len(problem.points), 'node')}"
    if problem.atlas and problem.is_timed:
        metres = sum(problem.atlas.streets[task.link].metres for task in problem.tasks if task.link is not None)
        return f"{counted(len(problem.tasks), 'task')} on {metres / 1000:.1f} km of street"
    return counted(len(problem.tasks), "task")
