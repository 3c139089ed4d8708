"""Large networks. Each run is the whole command; on two threads it needs the machine to itself."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from bench import Bench, childrens_cpu_seconds, table
from maps import MAPS

import routingmo

LARGE = ["Hefei-10", "Beijing-10", "S2_g-6", "K1_g-2"]
JUNCTIONS = [290, 5800, 29_500, 140_000]  # for 500 to nearly 250,000 tasks
FIRST_PLAN = ["--objectives", "cost", "--iterations", 0]
# The child reports its own peak, since the one in its resource usage would be at least this process's.
MEASURED = (
    "import sys; from routingmo.cli.main import main; "
    "status = main(); print(open('/proc/self/status').read()); sys.exit(status)"
)
# On one thread the command's clock is its CPU time, so that other work on the machine takes nothing from it.
BY_CPU_TIME = "import time; time.monotonic = time.process_time; "


class Run(NamedTuple):
    front: routingmo.Front
    seconds: float  # of CPU time on one thread, else of wall time
    gigabytes: float

    @property
    def cost(self) -> float:
        return float(self.front.values[:, 0].min())


def solve_by_command(path: Path, *flags: object, threads: int = 2) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        out, started, cpu_before = Path(folder, "front.json"), time.monotonic(), childrens_cpu_seconds()
        program = BY_CPU_TIME + MEASURED if threads == 1 else MEASURED
        command = [sys.executable, "-c", program, "solve", path, "--threads", threads, "--out", out, *flags]
        printed = subprocess.run(list(map(str, command)), check=True, capture_output=True, text=True).stdout
        seconds, kibibytes = time.monotonic() - started, int(printed.rpartition("VmHWM:")[2].split()[0])
        cpu_seconds = childrens_cpu_seconds() - cpu_before
        # The referee keeps every distance from every stop, which at this size takes many minutes and gigabytes.
        subprocess.run([sys.executable, "-m", "routingmo", "check", path, out], check=True, capture_output=True)
        return Run(routingmo.Front.load(out), cpu_seconds if threads == 1 else seconds, kibibytes * 1024 / 1e9)


def _against_best_known(bench: Bench, name: str, seconds: float) -> tuple[Run, list[str]]:
    best = next(float(row["cost"]) for row in bench.published("best-known") if row["instance"] == name)
    run = solve_by_command(bench.path(name), "--objectives", "cost", "--seconds", bench.seconds(seconds))
    return run, [f"{best:,.0f}", f"{run.cost:,.0f}", f"{run.cost / best - 1:+.2%}"]


def one_minute(bench: Bench) -> str:
    rows = []
    for name in bench.sample(LARGE):
        first, (run, costs) = solve_by_command(bench.path(name), *FIRST_PLAN), _against_best_known(bench, name, 60)
        tasks = sum(len(route.stops) for route in run.front.plans[0].routes)
        rows.append([name, f"{tasks:,}", f"{first.seconds:.1f}", *costs, f"{run.gigabytes:.2f}"])
    return table(["File", "Tasks", "Seconds to a first plan", "Best known", "One minute", "Against it", "GB"], rows)


def ten_minutes(bench: Bench) -> str:
    rows = [[name, *_against_best_known(bench, name, 600)[1][1:]] for name in bench.sample(LARGE)]
    return table(["File", "Ten minutes", "Against the best known"], rows)


def monaco(bench: Bench) -> str:
    given = [bench.path("monaco"), "--depot", MAPS["monaco"][0], "--vehicles", 8]
    alone = solve_by_command(*given, "--objectives", "cost", "--seconds", bench.seconds(600)).cost
    rows = []
    for seed in bench.seeds(2):
        run = solve_by_command(*given, "--objectives", "cost,makespan", "--seconds", bench.seconds(30), "--seed", seed)
        rows.append([seed, len(run.front), f"{run.cost:,.0f} s", f"{alone:,.0f} s", f"{run.cost / alone - 1:+.2%}"])
    return table(["Seed", "Plans", "The cheapest", "Ten minutes on cost alone", "Against that"], rows)


def growing_city(bench: Bench) -> str:
    sizes = []
    with tempfile.TemporaryDirectory() as folder:
        city = Path(folder, "city.osm")
        for junctions in bench.sample(JUNCTIONS):
            city.write_text(routingmo.generate_town(size=junctions), encoding="utf-8")
            first = solve_by_command(city, "--shift", "8h", *FIRST_PLAN, threads=1)
            sizes.append((sum(len(route.stops) for route in first.front.plans[0].routes), first))
    if bench.docs:
        _plot(sizes, bench.docs / "scale.png")
    rows = [
        [f"{tasks:,}", f"{run.seconds:.1f}", f"{run.gigabytes:.2f}", len(run.front.plans[0].routes)]
        for tasks, run in sizes
    ]
    return table(["Tasks", "CPU seconds to a first plan", "GB", "Routes"], rows)


def _plot(sizes: Sequence[tuple[int, Run]], path: Path) -> None:
    from matplotlib.figure import Figure

    figure, tasks = Figure(figsize=(8, 3.2), layout="constrained"), [count for count, _ in sizes]
    labels = {"seconds": "CPU seconds to a first plan", "gigabytes": "peak memory (GB)"}
    for axes, (field, label) in zip(figure.subplots(1, 2), labels.items(), strict=True):
        axes.plot(tasks, [getattr(run, field) for _, run in sizes], marker="o")
        axes.set(xlabel="tasks", ylabel=label, xlim=0, ylim=0)
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.locator_params("x", nbins=3)
        axes.grid(alpha=0.3)
    figure.savefig(path, dpi=90)
