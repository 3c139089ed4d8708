"""Whole cities: real maps, and tens of thousands of stops against FILO2."""

from __future__ import annotations

import tempfile
from functools import partial
from pathlib import Path

import peers
from bench import Bench, table
from scale import FIRST_PLAN, Run, solve_by_command

import routingmo

STOPS = ["Flanders2", "Brussels1", "Ghent1", "Antwerp1", "Leuven2"]
DEPOTS = {"porto-alegre": "-30.048078,-51.207898", "porto": "41.166159,-8.638549"}
FOR_COST = ["--objectives", "cost"]
# The map, what the row is called, its seconds, and further flags.
TOWN_RUNS = [
    ("porto-alegre", "8 h shifts", 15, FOR_COST),
    ("porto-alegre", "8 h shifts", 120, FOR_COST),
    ("porto-alegre", "one vehicle", 15, [*FOR_COST, "--vehicles", 1, "--shift", "1000h"]),
    ("porto", "8 h shifts", 120, FOR_COST),
    ("porto", "8 h shifts, a front", 120, ["--objectives", "cost,makespan"]),
]


def stops_against_filo2(bench: Bench) -> str:
    if "filo2" not in bench.binaries:
        return "FILO2 was not given."
    best = {row["instance"]: row for row in bench.published("xxl")}
    rows = []
    for name, (peer, ours) in bench.run_all(
        {n: partial(_in_equal_time, bench, n) for n in bench.sample(STOPS)}
    ).items():
        gaps = (f"{cost / float(best[name]['best_known']) - 1:+.2%}" for cost in (peer.cost, ours.cost))
        rows.append([name, f"{int(best[name]['clients']):,}", f"{peer.seconds:.0f}", *gaps, f"{ours.gigabytes:.2f}"])
    return table(["File", "Stops", "Seconds", "FILO2", "Ours", "Our GB"], rows[::-1])


def _in_equal_time(bench: Bench, name: str) -> tuple[peers.Result, Run]:
    peer = peers.filo2(bench, name)
    return peer, solve_by_command(bench.path(name), *FOR_COST, "--seconds", peer.seconds, threads=1)


def real_towns(bench: Bench) -> str:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, depot in DEPOTS.items():
            first = solve_by_command(bench.path(name), f"--depot={depot}", "--shift", "8h", *FIRST_PLAN, threads=1)
            rows.append(_row(name, "first plan, from the map", first))
            # The bounds that the manual gives hold for the first edition of the rules.
            problem = routingmo.read(bench.path(name), depot=depot, shift="8h", edition=1)
            routingmo.write(problem, path := Path(folder, f"{name}.json"))
            for _, label, seconds, flags in (run for run in TOWN_RUNS if run[0] == name):
                run = solve_by_command(path, *flags, "--seconds", bench.seconds(seconds), threads=1)
                rows.append(_row(name, label, run))
    return table(["Map", "Run", "CPU seconds", "Plans", "Least cost", "Its vehicles", "GB"], rows)


def _row(name: str, label: str, run: Run) -> list[object]:
    vehicles = len(run.front.pick("cheapest").routes)
    return [name, label, f"{run.seconds:.0f}", len(run.front), f"{run.cost:,.0f}", vehicles, f"{run.gigabytes:.2f}"]
