"""Unloading sites, several depots and compactness."""

from __future__ import annotations

import math
from functools import partial
from pathlib import Path

import numpy as np
import peers
from bench import Bench, mean, table

import routingmo
from routingmo.distances import roads_of
from routingmo.distances.spacing import task_distances

LPR = ["Lpr-a-01", "Lpr-b-03", "Lpr-c-05"]
WITH_SITES = [f"{town}-IF-{part}" for town in ("Act", "Cen") for part in "abc"]
SEVERAL_DEPOTS = "mdegl-e3-B"


def against_best_known(bench: Bench) -> str:
    best = {row["instance"]: float(list(row.values())[1]) for row in bench.published("best-known")}
    solve, seeds = partial(bench.solve, objectives="cost", seconds=bench.seconds(30)), bench.seeds(2)
    done = bench.run_all({(name, seed): partial(solve, name, seed=seed) for name in LPR for seed in seeds})
    gaps = {name: ", ".join(f"{done[name, seed].cost / best[name] - 1:+.2%}" for seed in seeds) for name in LPR}
    return table(["File", "Best known", "Ours against it, by seed"], ([n, f"{best[n]:,.0f}", gaps[n]] for n in LPR))


def against_bounds(bench: Bench) -> str:
    names, seconds = [*bench.sample(WITH_SITES), SEVERAL_DEPOTS], bench.seconds(30)
    runs = {name: partial(bench.solve, name, "vehicles,cost", 1, seconds=seconds) for name in names}
    done = bench.run_all({**runs, "peer": partial(peers.pyvrp, bench, SEVERAL_DEPOTS, 1, seconds)})
    rows = []
    for name in names:
        (fleet, cost), (_, cheapest) = done[name].values[0], done[name].values[-1]
        least_fleet, least_cost = _bounds(routingmo.read(bench.path(name)))
        beside = f"PyVRP {done['peer'].cost:,.0f}" if name == SEVERAL_DEPOTS else f"bound {least_cost:,.0f}"
        rows.append([name, f"{fleet:.0f}", least_fleet, f"{cost:,.0f}", f"{cheapest:,.0f}", beside])
    return table(["File", "Fewest vehicles", "Bound", "Their cost", "Least cost", "Beside it"], rows)


def _bounds(problem: routingmo.Problem) -> tuple[int, float]:
    """Each trip unloads once, and drives from a facility to a task and from a task to a site."""
    from scipy.sparse.csgraph import minimum_spanning_tree

    roads = roads_of(problem)
    trips = math.ceil(math.fsum(task.demand for task in problem.tasks) / problem.capacity)
    entries, exits = np.array([(m.entry, m.exit) for modes in roads.modes for m in modes], dtype=np.int32).T.copy()
    out = roads.table(
        np.array([facility.exit for facility in roads.depots + roads.sites], dtype=np.int32), entries
    ).min()
    back = min(roads.to_place(exits, site.entry).min() for site in roads.sites or roads.depots)
    # The drives within trips are a forest over the tasks, so each further trip saves at most the dearest one left.
    tree = np.sort(minimum_spanning_tree(task_distances(roads) + 1).data - 1)
    each_trip = problem.unload_time + out + back
    driving = trips * each_trip + np.minimum(tree[: len(tree) + 1 - trips], each_trip).sum()
    cost = math.fsum(map(problem.service_cost, problem.tasks)) + driving
    return (math.ceil(cost / problem.shift) if problem.unload_sites else trips), cost


def compact_town(bench: Bench) -> str:
    town = routingmo.read(Path(__file__).parents[1] / "instances" / "town.osm", vehicles=5, shift="1h20m")
    solve = partial(routingmo.solve, town, "cost,compactness", seconds=bench.seconds(10), districts=False)
    fronts = [solve(seed=seed) for seed in bench.seeds(2)]
    rows = []
    for choice in ("cheapest", "compromise", "tightest"):
        values = (mean(front.pick(choice).values[name] for front in fronts) for name in fronts[0].objectives)
        rows.append([choice, *map(town.show_time, values)])
        if bench.docs and choice != "tightest":
            routingmo.export_plan(town, fronts[0].pick(choice), bench.docs / f"town-{choice}.png")
    return table(["Plan", "Total time", "Compactness"], rows)
