"""Fronts of cost against makespan."""

from __future__ import annotations

from functools import partial

import numpy as np
import peers
from bench import Bench, Result, mean, table

from routingmo.indicators import hypervolume

FILES = ["egl-s2-B", "CBMix19", "DI-NEARP-n477-Q4k"]
OBJECTIVES = "cost,makespan"


def against_repeated_pyvrp(bench: Bench) -> str:
    names, seeds, short = bench.sample(FILES), bench.seeds(2), bench.seconds(10)
    solvers = {
        "ours": partial(_front, bench, seconds=short),
        "PyVRP": partial(peers.pyvrp, bench, seconds=bench.seconds(100), runs=7),
    }
    if "hgs_carp" in bench.binaries:
        solvers["HGS"] = partial(peers.hgs_carp, bench, seconds=short)
    done = bench.run_all({(n, s, seed): partial(solvers[s], n, seed) for n in names for s in solvers for seed in seeds})
    rows = []
    for name in names:
        ours, theirs, hgs = ([done[name, s, seed] for seed in seeds if s in solvers] for s in ("ours", "PyVRP", "HGS"))
        costs = [
            f"{mean(r.cost for r in side):,.0f} ({mean(r.seconds for r in side):.0f} s)" if side else ""
            for side in (ours, hgs)
        ]
        plans = [f"{mean(len(result.values) for result in side):.0f}" for side in (ours, theirs)]
        rows.append([name, *costs, *plans, ", ".join(f"{ratio:.3f}" for ratio in map(volume_ratio, ours, theirs))])
    header = ["File", "Our cheapest", "HGS-CARP", "Our plans", "PyVRP's plans", "Hypervolume over PyVRP's, by seed"]
    return table(header, rows)


def _front(bench: Bench, name: str, seed: int, seconds: float) -> Result:
    return bench.solve(name, OBJECTIVES, seed, seconds=seconds)


def volume_ratio(ours: Result, theirs: Result) -> float:
    """The reference point lies a tenth of the range beyond the worst values of both."""
    both = np.vstack([ours.values, theirs.values])
    reference = both.max(axis=0) + np.maximum(np.ptp(both, axis=0), 1) / 10
    return hypervolume(ours.values, reference) / hypervolume(theirs.values, reference)


def against_published_points(bench: Bench) -> str:
    points = {r["instance"]: (int(r["cheapest_cost"]), int(r["its_makespan"])) for r in bench.published("d-maens")}
    best_known = {row["instance"]: float(row["cost"]) for row in bench.published("best-known")}
    bounds = {row["instance"]: int(row["makespan_lower_bound"]) for row in bench.published("gdb-bounds")}
    tests = {
        "best-known cost": lambda name, result: result.cost <= best_known[name],
        "makespan bound": lambda name, result: result.values[:, 1].min() <= bounds[name],
        "D-MAENS's point": lambda name, result: result.covers(points[name]),
    }
    rows = []
    for prefix, seconds, seeds, asked in (("gdb", 1, 3, list(tests)), ("egl", 30, 1, ["D-MAENS's point"])):
        names, seconds = bench.sample([name for name in points if name.startswith(prefix)]), bench.seconds(seconds)
        done = bench.run_all({(n, s): partial(_front, bench, n, s, seconds) for n in names for s in bench.seeds(seeds)})
        for test in asked:
            missed = [f"{name} (seed {seed})" for (name, seed), result in done.items() if not tests[test](name, result)]
            rows.append(
                [f"{prefix}, {seconds:g} s: {test}", f"{len(done) - len(missed)} of {len(done)}", ", ".join(missed)]
            )
    return table(["Target", "Runs that reach it", "Missed"], rows)
