"""Two real gritting problems from Denmark, built through the public interface."""

from __future__ import annotations

import json
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

from bench import Bench, table

import routingmo

# In metres. The description of each problem gives this as an unconfirmed lower bound.
STATED_BOUNDS = {"kerteminde": 271_511, "middelfart": 545_805}
# Minutes. With the stated 210, Middelfart has no plan, as routingmo.bound proves.
LONGER_SHIFTS = {"middelfart": 230}


def problem_of(data: dict[str, Any]) -> routingmo.Problem:
    """Times are minutes, and cost is metres. A gritter starts full from home, and is off duty at its last refill."""
    builder, may_turn = routingmo.ProblemBuilder(), {node["label"] for node in data["U"]}
    drives = set()
    for road in (*data["A"], *data["A_R"], *data["E_R"]):
        tail, head = road.get("arc") or road["edge"]
        link = builder.add_link(tail, head, road["time"], two_way="edge" in road, length=road["len"])
        drives |= {(tail, head), (head, tail)} if "edge" in road else {(tail, head)}
        if "dem" in road:
            builder.serve_link(link, demand=road["dem"])
    for tail, head in sorted(drives):
        if head not in may_turn and (head, tail) in drives:
            builder.ban_turn(tail, head, tail)
    gritters = [
        routingmo.VehicleType(each["id"], count=1, depot=each["home"], capacity=each["capacity"], cost_per_km=1000)
        for each in data["vehicles"]
    ]
    barns = [depot["label"] for depot in data["depots"]]  # each can fill a gritter
    return builder.build(vehicle_types=gritters, unload_sites=barns, open_routes=True, shift=data["max_time"])


def against_stated_bounds(bench: Bench, seconds: float = 30) -> str:
    done = bench.run_all({name: partial(_run, bench.path(name), bench.seconds(seconds)) for name in STATED_BOUNDS})
    rows = [[name.title(), *(f"{each:,.0f}" for each in (*done[name], STATED_BOUNDS[name]))] for name in done]
    return table(["Problem", "Shift, min", "Metres", "Our bound", "Stated bound"], rows)


def _run(path: Path, seconds: float) -> tuple[float, float, float]:
    """The shift, the length of all drives, which must turn round only where they may, and a bound on it."""
    data = json.loads(path.read_text())
    data["max_time"] = LONGER_SHIFTS.get(path.stem, data["max_time"])
    problem, may_turn = problem_of(data), {node["label"] for node in data["U"]}
    plan = routingmo.solve(problem, "cost", seconds=seconds, threads=1).pick(1)
    walks = [[step for step in walk if step.link is not None] for walk in routingmo.walks(problem, plan)]
    if any(a.start == b.end and a.end not in may_turn for walk in walks for a, b in pairwise(walk)):
        raise ValueError(f"the plan for {path.stem} has a U-turn where there may be none")
    length = sum(problem.link_lengths[step.link] for walk in walks for step in walk)
    return data["max_time"], length, routingmo.bound(problem, "cost", seconds=seconds).cost
