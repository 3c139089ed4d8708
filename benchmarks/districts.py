"""What districts cost on real maps, and how well they keep crews apart."""

from __future__ import annotations

import json
import tempfile
from functools import partial
from pathlib import Path

from bench import Bench, table
from cities import DEPOTS

import routingmo

# The vehicles, and the seconds where they are not the default.
MAPS = {"helsinki": (3, None), "north-bayreuth": (4, None), "monaco": (6, None), "porto-alegre": (25, 60)}


def against_no_districts(bench: Bench, seeds: int = 2) -> str:
    runs = {(n, s): partial(_row, bench, n, s) for n in bench.sample(list(MAPS)) for s in bench.seeds(seeds)}
    header = ["Map", "Seed", "Crews", "Cost over cheapest", "Finish over fastest", "Overlap", "Without districts"]
    return table(header, list(bench.run_all(runs).values()))


def _row(bench: Bench, name: str, seed: int) -> list[object]:
    vehicles, seconds = MAPS[name]
    problem = routingmo.read(bench.path(name), vehicles=vehicles, depot=DEPOTS.get(name))
    solve = partial(routingmo.solve, problem, seed=seed, threads=1, seconds=seconds and bench.seconds(seconds))
    front, free = solve(), solve(districts=False)
    values = front.values[front.number_of("compromise") - 1] / free.values.min(axis=0) - 1
    overlaps = (f"{_overlap(bench, each):.1%}" for each in (front, free))
    return [name, seed, len(front.pick().routes), *(f"{value:+.1%}" for value in values), *overlaps]


def _overlap(bench: Bench, front: routingmo.Front) -> float:
    """The referee's, for the compromise."""
    with tempfile.TemporaryDirectory() as folder:
        front.save(saved := Path(folder, "front.json"))
        plan = json.loads(saved.read_text(encoding="utf-8"))["plans"][front.number_of("compromise") - 1]
    return float(bench.referee_module("territories").overlap(plan))
