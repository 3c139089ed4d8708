"""Other solvers, run as black boxes. Their plans are rebuilt from their stops and checked like ours."""

from __future__ import annotations

import re
import shutil
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from bench import Bench, Result, childrens_cpu_seconds

import routingmo
from routingmo import Plan, Problem, Route, Stop
from routingmo.compile.compiled import CompiledProblem
from routingmo.evaluation.scoring import Scorer

HGS_CARP_TYPES = {"carp": "30", "mixed": "31", "periodic": "32", "turns": "34"}


def hgs_carp_binary(bench: Bench, name: str) -> Path | None:
    return bench.binaries.get("hgs_carp_turns" if bench.path(name).parent.name == "turns" else "hgs_carp")


def hgs_carp(bench: Bench, name: str, seed: int, seconds: float, vehicles: int | None = None) -> Result:
    path = bench.path(name)
    problem = routingmo.read(path)
    # It needs a fleet. Room for two more routes than the demand needs leaves it free in effect.
    fleet = [] if problem.vehicles else ["-veh", vehicles or CompiledProblem(problem).least_fleet + 2]
    flags = ["-type", HGS_CARP_TYPES[path.parent.name], "-t", round(seconds), "-s", seed, *fleet, "-sol", "plan"]
    text, taken = _run(hgs_carp_binary(bench, name), path, flags)
    lines = [line for line in text.splitlines() if "(S" in line]
    visits = [re.findall(r"\(S (\d+),(\d+),(\d+)\)", line) for line in lines]
    routes = [[_stop(problem, *map(int, visit)) for visit in route] for route in visits]
    return Result(
        _values([_checked(problem, routes, [int(line.split()[1]) for line in lines])] if routes else []), taken
    )


def hgs_cvrp(bench: Bench, name: str, seed: int, seconds: float) -> Result:
    problem = routingmo.read(bench.path(name))
    text, taken = _run(bench.binaries["hgs_cvrp"], bench.path(name), ["plan", "-t", seconds, "-seed", seed, "-log", 0])
    lines = re.findall(r"Route #\d+:(.*)", text)
    routes = [[_stop(problem, int(task), 0, 0) for task in line.split()] for line in lines]
    return Result(_values([_checked(problem, routes)] if routes else []), taken)


def filo2(bench: Bench, name: str) -> Result:
    """With its default of 100,000 iterations, and timed by its CPU seconds."""
    problem, path, before = routingmo.read(bench.path(name)), bench.path(name), childrens_cpu_seconds()
    text, _ = _run(bench.binaries["filo2"], path, ["--outpath", "./"], result="*.sol")
    taken = childrens_cpu_seconds() - before
    lines = re.findall(r"Route #\d+:(.*)", text)
    routes = [[_stop(problem, int(task), 0, 0) for task in line.split()] for line in lines]
    return Result(_values([_checked(problem, routes)]), taken)


def pyvrp(bench: Bench, name: str, seed: int, seconds: float, runs: int = 1) -> Result:
    """The first run is for cost alone. The others cap the routes, in equal steps down to the longest single trip."""
    compiled = CompiledProblem(routingmo.read(bench.path(name)))
    started = time.monotonic()
    plans = _pyvrp_run(compiled, seed, seconds / runs, 2**62)
    if plans:
        caps = np.linspace(plans[0].values["makespan"] * compiled.cost_unit.scale, compiled.least_makespan, runs)
        plans += [plan for cap in caps[1:] for plan in _pyvrp_run(compiled, seed, seconds / runs, int(cap))]
    return Result(_values(plans), time.monotonic() - started)


def _pyvrp_run(compiled: CompiledProblem, seed: int, seconds: float, cap: int) -> list[Plan]:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    best = pyvrp.solve(_pyvrp_data(compiled, cap), MaxRuntime(seconds), seed, collect_stats=False).best
    routes = [
        Route(
            tuple(compiled.modes[visit.idx].stop for visit in route.schedule() if visit.is_client()),
            depot=compiled.problem.bases[route.start_depot()].node,
        )
        for route in best.routes()
    ]
    return [_judged(compiled.problem, routes)] if best.is_feasible() else []


def _pyvrp_data(compiled: CompiledProblem, cap: int) -> Any:
    """Each mode is a client, and the modes of one task are a group."""
    import pyvrp

    instance = compiled.instance
    visits, entries, exits = (instance.modes[name] for name in ("visit", "entry", "exit"))
    distances = instance.distances[np.ix_(exits, entries)] + instance.visits["cost"][visits]
    np.fill_diagonal(distances, 0)
    grouped = {task: index for index, task in enumerate(np.flatnonzero(instance.visits["n_modes"] > 1).tolist())}
    clients = [
        pyvrp.Client(
            mode, [int(instance.visits["demand"][task])], required=task not in grouped, group=grouped.get(task)
        )
        for mode, task in enumerate(visits[: instance.first_type].tolist())
    ]
    depots = list(map(pyvrp.Depot, range(instance.first_type, len(visits))))
    fleets = [
        pyvrp.VehicleType(
            instance.fleet, [int(instance.types["capacity"][0])], start_depot=depot, end_depot=depot, max_distance=cap
        )
        for depot in range(len(depots))
    ]
    groups = [pyvrp.ClientGroup(np.flatnonzero(visits == task).tolist()) for task in grouped]
    places = [pyvrp.Location(0, 0) for _ in visits]
    return pyvrp.ProblemData(places, clients, depots, fleets, [distances], [np.zeros_like(distances)], groups)


def _run(binary: Path | None, path: Path, flags: Sequence[object], result: str = "plan") -> tuple[str, float]:
    """The text of the file that matches `result`, and the wall time. The solvers leave other files where they run."""
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(path, folder)
        started = time.monotonic()
        subprocess.run([str(binary), path.name, *map(str, flags)], cwd=folder, check=True, capture_output=True)
        return "".join(plan.read_text() for plan in Path(folder).glob(result)), time.monotonic() - started


def _stop(problem: Problem, task: int, start: int, end: int) -> Stop:
    node = problem.tasks[task - 1].node
    return Stop(task, start, end) if node is None else Stop(task, node, node)


def _checked(problem: Problem, routes: list[list[Stop]], days: list[int] | None = None) -> Plan:
    on_days = zip(routes, days or [1] * len(routes), strict=True)
    return _judged(problem, [Route(tuple(stops), depot=problem.depot, day=day) for stops, day in on_days])


def _judged(problem: Problem, routes: list[Route]) -> Plan:
    scorer = Scorer(problem)
    (plan,) = scorer.score([routes])
    if faults := list(scorer.faults(plan)):
        raise ValueError(f"a peer's plan for {problem.name} is wrong: {faults}")
    return plan


def _values(plans: list[Plan]) -> Any:
    return np.array([[plan.values["cost"], plan.values["makespan"]] for plan in plans], dtype=float).reshape(-1, 2)
