"""Time windows, mixed fleets, prizes and reloads, against PyVRP and the best-known plans."""

from __future__ import annotations

import math
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from bench import Bench, Result, mean, table
from fronts import volume_ratio

import routingmo

TIMED_FRONTS = ["MDVRPTW/PR11A", "MTVRPTWR/R205R0.5", "VRPTW/RC2_10_1"]
SWEEP_RUNS = 7
GRACE_SECONDS = 20  # for PyVRP to start, read and stop, after which it has no plan


def against_pyvrp(bench: Bench, seeds: int = 3, seconds: float = 30) -> str:
    paths, seconds = bench.sample(sorted(bench.data.glob("benchmarks/rich/*/*.vrp"))), bench.seconds(seconds)
    best = {(row["set"], row["instance"]): float(row["cost"]) for row in bench.published("rich-best-known")}
    sides, numbers = (our_cost, pyvrp_cost), bench.seeds(seeds)
    done = bench.run_all({(p, f, s): partial(f, p, s, seconds) for p in paths for s in numbers for f in sides})
    rows = []
    for folder in dict.fromkeys(path.parent for path in paths):
        files = [path for path in paths if path.parent == folder]
        ours, theirs = (
            np.array([done[p, side, s] / best[folder.name, p.stem] - 1 for p in files for s in numbers])
            for side in sides
        )
        ahead = f"{np.sum(ours < theirs - 1e-9)}, {np.sum(theirs < ours - 1e-9)} of {len(ours)}"
        rows.append([folder.name, len(files), _mean_gap(ours), _mean_gap(theirs), ahead])
    return table(["Set", "Files", "Ours above best known", "PyVRP's", "Runs won, lost"], rows)


def _mean_gap(gaps: np.typing.NDArray[np.float64]) -> str:
    found = gaps[np.isfinite(gaps)]
    missing = f" ({len(gaps) - len(found)} runs without a plan)" * (len(found) < len(gaps))
    return f"{found.mean():.2%}{missing}" if len(found) else "no plan"


def solomon(bench: Bench, seeds: int = 3, seconds: float = 10) -> str:
    paths, numbers = bench.sample(sorted(bench.data.glob("benchmarks/solomon/*.txt"))), bench.seeds(seeds)
    done = bench.run_all({(p, s): partial(our_cost, p, s, bench.seconds(seconds)) for p in paths for s in numbers})
    rows = []
    for path in paths:
        best = float(path.with_suffix(".sol").read_text().rpartition("Cost")[2].strip(": \n"))
        rows.append([path.stem, f"{best:,.1f}", ", ".join(f"{done[path, seed] / best - 1:+.2%}" for seed in numbers)])
    return table(["File", "Published", "Ours against it, by seed"], rows)


def timed_fronts(bench: Bench, seeds: int = 2, seconds: float = 10) -> str:
    paths = [bench.data / "benchmarks" / "rich" / f"{name}.vrp" for name in bench.sample(TIMED_FRONTS)]
    numbers = bench.seeds(seeds)
    done = bench.run_all({(p, s): partial(_both_fronts, p, s, bench.seconds(seconds)) for p in paths for s in numbers})
    rows = []
    for path in paths:
        sides = list(zip(*(done[path, seed] for seed in numbers), strict=True))
        costs = [f"{mean(result.cost for result in side):,.0f}" for side in sides]
        plans = [f"{mean(len(result.values) for result in side):.0f}" for side in sides]
        ratios = (f"{volume_ratio(*done[path, s]):.3f}" if len(done[path, s][1].values) else "-" for s in numbers)
        rows.append([path.stem, *costs, *plans, ", ".join(ratios)])
    return table(["File", "Our cheapest", "PyVRP's", "Our plans", "PyVRP's", "Hypervolume over PyVRP's, by seed"], rows)


def _both_fronts(path: Path, seed: int, seconds: float) -> tuple[Result, Result]:
    """PyVRP's first run is for cost alone. The others cap the duration, in equal steps down to the least of ours."""
    ours, each = our_front(path, "cost,makespan", seed, seconds), 10 * seconds / SWEEP_RUNS
    points = _pyvrp_points(path, seed, each)
    for cap in np.linspace(points[0][1] if points else ours[:, 1].max(), ours[:, 1].min(), SWEEP_RUNS)[1:]:
        points += _pyvrp_points(path, seed, each, cap)
    return Result(ours, seconds), Result(np.array(points).reshape(-1, 2), 10 * seconds)


def our_cost(path: Path | str, seed: int, seconds: float) -> float:
    try:
        return float(our_front(Path(path), "cost", seed, seconds)[0, 0])
    except routingmo.InfeasibleError:
        return math.inf


def our_front(path: Path, objectives: str, seed: int, seconds: float) -> np.typing.NDArray[np.float64]:
    """One run on one thread, with reading. The referee judges each plan's .sol; it cannot read Solomon's layout."""
    started = time.monotonic()
    problem = routingmo.read(path)
    front = routingmo.solve(problem, objectives, seed=seed, threads=1, seconds=seconds - (time.monotonic() - started))
    with tempfile.TemporaryDirectory() as folder:
        for plan in front.plans if path.suffix == ".vrp" else ():
            routingmo.export_plan(problem, plan, saved := Path(folder, "plan.sol"))
            if not math.isclose(cost := _judged(path, saved), plan.values["cost"], rel_tol=1e-9):
                raise ValueError(f"the referee finds a cost of {cost} for {path.name}, not {plan.values['cost']}")
    return front.values


def pyvrp_cost(path: Path | str, seed: int, seconds: float) -> float:
    """The referee's cost of PyVRP's plan. Infinity if it found none, or did not stop."""
    return min((cost for cost, _ in _pyvrp_points(Path(path), seed, seconds)), default=math.inf)


def _pyvrp_points(path: Path, seed: int, seconds: float, cap: float = math.inf) -> list[tuple[float, float]]:
    """The cost and makespan of its plan, if it has one."""
    problem = routingmo.read(path)
    rounding = "dimacs" if problem.network.metric.truncated else "exact"
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder, "plan.sol")
        words = [sys.executable, Path(__file__).with_name("pyvrp_run.py"), path, saved, rounding, seed, seconds, cap]
        try:
            subprocess.run(list(map(str, words)), check=True, timeout=seconds + GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            return []
        if not saved.exists():
            return []
        return [(_judged(path, saved), routingmo.assess(problem, saved).plan.values["makespan"])]


def _judged(path: Path, plan: Path) -> float:
    """The file is in benchmarks/rich/SET of the data."""
    bench = Bench(path.resolve().parents[3], {}, quick=False, jobs=1, docs=None)
    return float(bench.referee_module("check_vrplib").cost(path, plan))
