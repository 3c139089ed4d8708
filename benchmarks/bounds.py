"""Lower bounds: against the published ones, against every published cost, and against our own plans for towns."""

from __future__ import annotations

import math
import re
import time
from collections.abc import Callable
from functools import partial
from typing import Any
from unittest import mock

from bench import Bench, mean, table
from cities import DEPOTS
from maps import MAPS

import routingmo

# The files, their seconds, and the table and column that they are held against.
SETS = {
    "gdb": (r"gdb\d+", 10, "carp-bounds", "lower"),
    "val": (r"val\w+", 10, "carp-bounds", "lower"),
    "egl-e, egl-s": (r"egl-[es].*", 10, "carp-bounds", "lower"),
    "egl-g": (r"egl-g.*", 60, "carp-bounds", "lower"),
    "Lpr": (r"Lpr-.*", 60, "lpr-bounds", "lower"),
    "X, against the best known costs": (r"X-.*", 60, "best-known", "cost"),
}
COSTS = {
    **dict.fromkeys(["best-known", "rich-best-known", "hgs-carp-runs"], "cost"),
    **dict.fromkeys(["d-maens", "cbmix-ends", "cmt-ends"], "cheapest_cost"),
    **dict.fromkeys(["carp-bounds", "lpr-bounds"], "upper"),
    "xxl": "best_known",
}
TOWNS = {"helsinki": 30, "north-bayreuth": 30, "monaco": 30, "porto-alegre": 120}


def _by_cpu_time(work: Callable[[], Any]) -> tuple[Any, float]:
    """So that a busy machine changes little."""
    started = time.process_time()
    with mock.patch("time.monotonic", time.process_time):
        return work(), time.process_time() - started


def _bound(bench: Bench, name: str, seconds: float, **settings: Any) -> tuple[float, float]:
    problem = routingmo.read(bench.path(name), **settings)
    return _by_cpu_time(lambda: routingmo.bound(problem, "cost", seconds=seconds).cost)


def _plan(bench: Bench, name: str, seconds: float, **settings: Any) -> tuple[float, float]:
    solve = partial(routingmo.solve, routingmo.read(bench.path(name), **settings), "cost", threads=1, bound_seconds=0)
    return _by_cpu_time(lambda: solve(seconds=seconds).values.min())


def _published(bench: Bench, name: str, column: str) -> dict[str, float]:
    """For the files that are at hand."""
    rows = [row for row in bench.published(name) if any(bench.data.glob(f"benchmarks/*/{row['instance']}.*"))]
    return {row["instance"]: float(row[column]) for row in rows if row[column]}


def _least_costs(bench: Bench) -> dict[str, float]:
    least: dict[str, float] = {}
    for source, column in COSTS.items():
        for name, cost in _published(bench, source, column).items():
            least[name] = min(least.get(name, math.inf), cost)
    return least


def against_published_bounds(bench: Bench) -> str:
    rows, costs = [], _least_costs(bench)
    for label, (pattern, seconds, *source) in SETS.items():
        known = _published(bench, *source)
        names = bench.sample([name for name in known if re.fullmatch(pattern, name)])
        found = bench.run_all({name: partial(_bound, bench, name, bench.seconds(seconds)) for name in names})
        gaps = [1 - found[name][0] / known[name] for name in names]
        counts = [
            sum(compare(found[name][0], costs[name]) for name in names) for compare in (math.isclose, float.__gt__)
        ]
        taken = mean(seconds for _, seconds in found.values())
        rows.append([label, len(names), seconds, f"{taken:.1f}", f"{mean(gaps):.2%}", f"{max(gaps):.2%}", *counts])
    return table(
        ["Files", "Count", "Seconds", "Mean taken", "Mean gap", "Worst", "Proved optimal", "Above a cost"], rows
    )


def below_published_costs(bench: Bench) -> str:
    costs, folders = _least_costs(bench), dict[str, list[str]]()
    for name in costs:
        if not any(re.fullmatch(pattern, name) for pattern, *_ in SETS.values()):
            folders.setdefault(bench.path(name).parent.name, []).append(name)
    rows = []
    for folder, names in sorted(folders.items()):
        found = bench.run_all({name: partial(_bound, bench, name, 2) for name in bench.sample(names)})
        gaps = [1 - bound / costs[name] for name, (bound, _) in found.items()]
        rows.append([f"`{folder}`", len(gaps), f"{mean(gaps):.1%}", f"{max(gaps):.1%}", sum(gap < 0 for gap in gaps)])
    return table(["Folder", "Files", "Mean gap", "Worst", "Above a cost"], rows)


def proved_gaps_of_towns(bench: Bench) -> str:
    rows = []
    for name in bench.sample(list(TOWNS)):
        for label, limits in {"one vehicle": {"vehicles": 1}, "8 h shifts": {"shift": "8h"}}.items():
            given = {"depot": DEPOTS.get(name) or MAPS[name][0], **limits}
            runs = {run: partial(run, bench, name, bench.seconds(TOWNS[name]), **given) for run in (_bound, _plan)}
            (bound, taken), (cost, _) = bench.run_all(runs).values()
            rows.append(
                [name, label, TOWNS[name], f"{taken:.1f}", f"{bound:,.0f}", f"{cost:,.0f}", f"{cost / bound - 1:.2%}"]
            )
    return table(["Map", "Fleet", "Seconds for each", "The bound took", "Bound", "Plan", "Proved gap"], rows)
