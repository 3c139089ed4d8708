"""nsga2 beside Table 3 of Lacomme, Prins and Sevaux."""

from __future__ import annotations

from functools import partial

import numpy as np
from bench import Bench, mean, table

# Percent above the bounds, of the least cost and the least makespan; and seconds.
PAPER = {
    "MO1": (3.81, 29.64, 7.14),
    "MO2": (0.47, 30.43, 11.39),
    "MO3": (3.40, 24.97, 8.61),
    "MO4": (0.56, 22.07, 12.64),
    "MO5": (10.15, 31.98, 12.59),
    "MO6": (0.36, 19.57, 22.68),
}


def nsga2_on_gdb(bench: Bench) -> str:
    bounds = {
        row["instance"]: [int(row["cost_lower_bound"]), int(row["makespan_lower_bound"])]
        for row in bench.sample(bench.published("gdb-bounds"))
    }
    rows = []
    for preset, (cost, makespan, seconds) in PAPER.items():
        solve = partial(bench.solve, algorithm="nsga2", preset=preset)
        done = bench.run_all({(n, s): partial(solve, n, "cost,makespan", s) for n in bounds for s in bench.seeds(5)})
        gaps = np.mean([result.values.min(axis=0) / bounds[name] - 1 for (name, _), result in done.items()], axis=0)
        times = [result.seconds for result in done.values()]
        ours = f"{mean(times):.2f} ({max(times):.2f})"
        rows.append([preset, f"{gaps[0]:.2%}", f"{cost:.2f}%", f"{gaps[1]:.1%}", f"{makespan:.1f}%", ours, seconds])
    return table(["Protocol", "Cost", "Paper", "Makespan", "Paper", "Seconds (slowest)", "Paper"], rows)
