"""A council's own files, as they are: a street layer with a job, and a list of containers on a map."""

from __future__ import annotations

import math
import shutil
import tempfile
from pathlib import Path

from bench import Bench, table
from scale import Run, solve_by_command

import routingmo

METRES_IN_A_FOOT = 0.3048
SECONDS = 30


def ploughing_and_containers(bench: Bench) -> str:
    rows = [*_ploughing(bench), *_containers(bench)]
    return table(["Input", "Run", "CPU seconds", "Served", "Plans", "Least cost, h", "Least makespan, h"], rows)


def _ploughing(bench: Bench) -> list[list[object]]:
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(bench.path("georgetown-roads"), folder)
        job = Path(shutil.copy(Path(__file__).with_name("ploughing.toml"), folder))
        run, problem = solve_by_command(job, "--seconds", SECONDS, threads=1), routingmo.read(job)
    assert isinstance(problem, routingmo.Problem) and problem.atlas and problem.atlas.origin
    owned = (each for each in problem.atlas.origin.records.values() if each["plow"] in ("31", "32", "33"))
    wanted = METRES_IN_A_FOOT * math.fsum(each["SHAPE_Leng"] for each in owned)
    metres = math.fsum(problem.atlas.streets[task.link].metres for task in problem.tasks if task.link is not None)
    return [_row("Georgetown", "a front", run, f"{metres / wanted:.1%} of {wanted / 1000:.0f} km")]


def _containers(bench: Bench) -> list[list[object]]:
    town, stops = bench.path("porto-alegre"), bench.path("porto-alegre-containers")
    atlas = routingmo.read(town, stops=stops, vehicles=6).atlas
    assert atlas
    served = f"{len(atlas.bins):,} of {len(atlas.bins) + len(atlas.bins_left_out):,}"
    flags = ["--stops", stops, "--vehicles", 6]
    return [
        _row("Porto Alegre", label, solve_by_command(town, *flags, *limit, threads=1), served)
        for label, limit in (("first plan", ["--iterations", 0]), ("a front", ["--seconds", SECONDS]))
    ]


def _row(name: str, label: str, run: Run, served: str) -> list[object]:
    hours = (f"{seconds / 3600:.2f}" for seconds in run.front.values.min(axis=0))
    return [name, label, f"{run.seconds:.1f}", served, len(run.front), *hours]
