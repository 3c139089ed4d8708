"""Cost alone, against solvers that return one plan."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import peers
from bench import Bench, Result, mean, table

SETS = {
    "egl-s": ["egl-s2-B", "egl-s4-C"],
    "egl-g": ["egl-g1-A"],
    "CBMix": ["CBMix16"],
    "DI-NEARP": ["DI-NEARP-n477-Q4k", "DI-NEARP-n833-Q4k"],
    "turns": ["DI-NEARP-n240-Q4k-TP"],
}
X_FILES = ["X-n101-k25", "X-n251-k28", "X-n502-k39", "X-n1001-k43"]
OURS = "routingmo"

Results = Mapping[tuple[str, str], list[Result]]  # by file and solver, one for each seed


def against_hgs_carp(bench: Bench) -> str:
    sets = {
        label: [name for name in bench.sample(files) if peers.hgs_carp_binary(bench, name)]
        for label, files in SETS.items()
    }
    names = [name for files in sets.values() for name in files]
    if not names:
        return "HGS-CARP was not given."
    solvers = {
        OURS: partial(_cost_alone, bench, seconds=bench.seconds(10)),
        "HGS-CARP": partial(peers.hgs_carp, bench, seconds=bench.seconds(100)),
    }
    results = _race(bench, names, solvers, bench.seeds(2))
    if bench.docs:
        _plot_cost_over_time(results, names, bench.docs / "cost-over-time.png")
    by_set = [
        (label, f"{mean(_gap(results, name, 'HGS-CARP') for name in files):+.2%}")
        for label, files in sets.items()
        if files
    ]
    return f"{_costs(results, names, list(solvers))}\n\n{table(['Set', 'Ours against HGS-CARP'], by_set)}"


def against_vrp_solvers(bench: Bench) -> str:
    seconds, names = bench.seconds(10), bench.sample(X_FILES)
    solvers = {
        OURS: partial(_cost_alone, bench, seconds=seconds),
        "PyVRP": partial(peers.pyvrp, bench, seconds=seconds),
    }
    if "hgs_cvrp" in bench.binaries:
        solvers["HGS-CVRP"] = partial(peers.hgs_cvrp, bench, seconds=seconds)
    return _costs(_race(bench, names, solvers, bench.seeds(3)), names, list(solvers))


def _cost_alone(bench: Bench, name: str, seed: int, seconds: float) -> Result:
    return bench.solve(name, "cost", seed, seconds=seconds)


def _race(bench: Bench, names: Sequence[str], solvers: Mapping[str, Callable[..., Result]], seeds: range) -> Results:
    runs = {(n, s, seed): partial(solver, n, seed) for n in names for s, solver in solvers.items() for seed in seeds}
    done = bench.run_all(runs)
    return {(name, solver): [done[name, solver, seed] for seed in seeds] for name in names for solver in solvers}


def _cost(results: Results, name: str, solver: str) -> float:
    return mean(result.cost for result in results[name, solver])


def _gap(results: Results, name: str, peer: str) -> float:
    return _cost(results, name, OURS) / _cost(results, name, peer) - 1


def _costs(results: Results, names: Sequence[str], solvers: list[str]) -> str:
    def row(name: str) -> list[str]:
        seconds = {solver: mean(result.seconds for result in results[name, solver]) for solver in solvers}
        costs = [f"{_cost(results, name, solver):,.0f} ({seconds[solver]:.0f} s)" for solver in solvers]
        return [name, *costs, *(f"{_gap(results, name, peer):+.2%}" for peer in solvers[1:])]

    return table(["File", *solvers, *(f"Ours against {peer}" for peer in solvers[1:])], map(row, names))


def _plot_cost_over_time(results: Results, names: Sequence[str], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.2), layout="constrained")
    axes = figure.add_subplot(xlabel="seconds", ylabel="cost above HGS-CARP's final plan (%)", ylim=(-3, 5))
    axes.axhline(0, color="black", linewidth=0.8)
    for name in names:
        seconds, costs = np.transpose(results[name, OURS][0].history)
        axes.step(seconds, 100 * (costs / _cost(results, name, "HGS-CARP") - 1), where="post", label=name)
    figure.legend(loc="outside right upper", fontsize="small", frameon=False)
    figure.savefig(path, dpi=90)
