"""Real maps, from the file to tracks that an independent referee can drive."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from bench import Bench, table

import routingmo

# A depot, and the side of the traffic.
MAPS = {
    "helsinki": ("60.1706388,24.9451727", "right"),
    "monaco": ("43.7423777,7.4186177", "right"),
    "north-bayreuth": ("50.0173457,11.5420229", "right"),
    "bayfront_singapore": ("1.2823239,103.8594113", "left"),
    "west-oakland": (None, "right"),
}


def read(bench: Bench, name: str, **settings: object) -> routingmo.Problem | routingmo.Patrol:
    return routingmo.read(bench.path(name), depot=MAPS[name][0], traffic=MAPS[name][1], **settings)


def from_map_to_tracks(bench: Bench) -> str:
    rows = []
    for name in bench.sample(list(MAPS)):
        with tempfile.TemporaryDirectory() as folder:
            rows.append(_row(bench, name, Path(folder)))
    return table(["Map", "Tasks", "Seconds to a first plan", "Plans", "Report, MB", "Streets covered"], rows)


def _row(bench: Bench, name: str, folder: Path) -> list[object]:
    depot, side = MAPS[name]
    flags = ["--vehicles", "4", "--traffic", side, "--iterations", "0", *(["--depot", depot] if depot else [])]
    started = time.monotonic()
    subprocess.run(
        [sys.executable, "-m", "routingmo", "solve", bench.path(name), *flags], check=True, capture_output=True
    )
    first_plan, problem = time.monotonic() - started, read(bench, name, vehicles=4)
    front = routingmo.solve(problem, seconds=bench.seconds(10))
    routingmo.write_report(problem, front, folder / "report.html")
    routingmo.export_plan(problem, front.pick(), folder / "routes.gpx")
    referee = bench.referee_module("check_streets")
    covered = referee.check(referee.read_map(bench.path(name)), referee.read_tracks(folder / "routes.gpx"))["covered"]
    size = (folder / "report.html").stat().st_size / 1e6
    return [name, len(problem.tasks), f"{first_plan:.1f}", len(front), f"{size:.1f}", f"{covered:.1%}"]
