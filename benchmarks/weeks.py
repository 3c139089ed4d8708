"""Weekly plans."""

from __future__ import annotations

import time
from functools import partial

import numpy as np
import peers
from bench import Bench, mean, table

import routingmo

# Lacomme, Prins and Ramdane-Chérif's Table 1: vehicles, cost and seconds.
PAPER = {"BIH": (7.0, 968.4, "< 1"), "DGA": (4.04, 689.7, 278), "PGA": (3.65, 706.3, 65), "IGA": (3.56, 688.9, 127)}


def default_against_best_known(bench: Bench) -> str:
    """HGS-CARP is told the best-known fleet; the default search has to find it."""
    known = {
        r["instance"]: (int(r["vehicles"]), int(r["cost"])) for r in bench.published("best-known") if r["vehicles"]
    }
    seconds, runs = bench.seconds(10), {}
    for name in bench.sample(list(known)):
        runs[name, "ours"] = partial(bench.solve, name, "vehicles,cost", 1, seconds=seconds)
        if "hgs_carp" in bench.binaries:
            runs[name, "HGS"] = partial(peers.hgs_carp, bench, name, 1, seconds, known[name][0])
    done, rows = bench.run_all(runs), []
    for prefix in ("pgdb", "pval"):
        names = [name for name, side in done if side == "ours" and name.startswith(prefix)]
        ours = {name: done[name, "ours"].values[0] for name in names}
        gaps = np.array([ours[name][1] / known[name][1] - 1 for name in names])
        solved = [name for name in names if (name, "HGS") in done and done[name, "HGS"].cost < np.inf]
        fleets = f"{sum(ours[name][0] <= known[name][0] for name in names)} of {len(names)}"
        counts = f"{sum(gaps < 0)}, {sum(gaps == 0)}, {sum(gaps > 0)}"
        against = ""
        if solved:
            gap = mean(ours[name][1] / done[name, "HGS"].cost - 1 for name in solved)
            against = f"{gap:+.2%} ({len(solved)} files, {mean(done[name, 'HGS'].seconds for name in solved):.1f} s)"
        rows.append([prefix, fleets, f"{gaps.mean():+.2%}", counts, against])
    return table(
        ["Set", "Best-known fleet", "Cost against best known", "Below, equal, above", "Against HGS-CARP"], rows
    )


def table_1(bench: Bench) -> str:
    names, crossovers = bench.sample([row["instance"] for row in bench.published("gdb-bounds")]), 40_000
    crossovers //= 20 if bench.quick else 1
    done = bench.run_all({(n, m): partial(_solve_week, bench, n, m, crossovers) for n in names for m in PAPER})
    rows = []
    for method, paper in PAPER.items():
        vehicles, cost, seconds = np.mean([done[name, method] for name in names], axis=0)
        rows.append([method, f"{vehicles:.2f}", f"{paper[0]:.2f}", f"{cost:.1f}", paper[1], f"{seconds:.1f}", paper[2]])
    return table(["Method", "Vehicles", "Paper", "Cost", "Paper", "Seconds", "Paper"], rows)


def _solve_week(bench: Bench, name: str, method: str, crossovers: int) -> tuple[float, float, float]:
    problem, started = routingmo.generate_week(routingmo.read(bench.path(name))), time.monotonic()
    if method == "BIH":
        front = routingmo.solve(problem, algorithm="best-insertion")
    else:
        front = routingmo.solve(problem, algorithm="periodic-ga", preset=method, options={"crossovers": crossovers})
    seconds = time.monotonic() - started
    if faults := routingmo.check(problem, front):
        raise ValueError(f"{name}, {method}: {faults}")
    return *front.values[0], seconds
