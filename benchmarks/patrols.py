"""Patrols."""

from __future__ import annotations

import time
import timeit
from functools import partial

import numpy as np
from bench import Bench, mean, table

import routingmo
from routingmo import indicators
from routingmo._kernels.core.control import Halt
from routingmo._kernels.pareto.archive import Archive
from routingmo._kernels.patrol.breeding import Breeder
from routingmo._kernels.patrol.moves import Explorer
from routingmo._kernels.patrol.tracks import Tracks
from routingmo.patrol.compiled import CompiledPatrol

FILES = ["900a2v0", "1600a3v1", "2500a4v2", "3600a5v3"]
# Each search, and its seconds.
SEARCHES = {"MOGA": ("moga", 20), "MOGLS": ("mogls", 20), "Default": ("anneal", 2)}


def three_searches(bench: Bench) -> str:
    """As in the paper, the reference is the joint front of all runs, and its worst values bound the hypervolume."""
    names, seeds = bench.sample(FILES), bench.seeds(2)
    runs = {
        (name, label, seed): partial(
            bench.solve, name, "profit,dispersion", seed, algorithm=method, seconds=bench.seconds(seconds)
        )
        for name in names
        for label, (method, seconds) in SEARCHES.items()
        for seed in seeds
    }
    done, rows = bench.run_all(runs), []
    for name in names:
        fronts = [[-done[name, label, seed].values for seed in seeds] for label in SEARCHES]
        joint = indicators.undominated(*(front for each in fronts for front in each))
        volume = partial(indicators.hypervolume, reference=joint.max(axis=0))
        shares = (f"{mean(map(volume, each)) / volume(joint):.1%}" for each in fronts)
        distances = (f"{mean(indicators.d1r(front, joint) for front in each):.2f}" for each in fronts)
        rows.append(
            [name, *shares, " / ".join(distances), " / ".join(f"{mean(map(len, each)):.0f}" for each in fronts)]
        )
    volumes = [f"{label}, {bench.seconds(seconds):g} s" for label, (_, seconds) in SEARCHES.items()]
    return table(["File", *volumes, "D1R", "Plans"], rows)


def cost_of_a_move(bench: Bench) -> str:
    instance = CompiledPatrol(routingmo.read(bench.path("3600a5v3"))).instance
    plans, tracks = Breeder(instance, Halt(), 1).construct(2000, 5), Tracks(instance, 1)

    def afresh(skips_far_pairs: bool) -> float:
        tracks.skips_far_pairs = skips_far_pairs
        return timeit.timeit(partial(tracks.appraise_all, plans), number=1) / len(plans)

    def move(uses_bound: bool) -> float:
        explorer, archive = Explorer(instance, [0, 1], Halt(), 1), Archive(2, plans.shape[1])
        explorer.uses_bound, started = uses_bound, time.perf_counter()
        for plan in plans[:5]:
            explorer.explore(plan, archive)
        return (time.perf_counter() - started) / explorer.appraised

    seconds = np.min([[move(True), move(False), afresh(True), afresh(False)] for _ in range(15)], axis=0)
    labels = ["A move, built and judged", "The same without the bound"]
    labels += ["A plan afresh, skipping far pairs", "A plan afresh, every pair"]
    rows = [
        [label, f"{each * 1e6:.2f}", f"{each / seconds[0]:.1f}"] for label, each in zip(labels, seconds, strict=True)
    ]
    return table(["Five vehicles", "Microseconds", "Times a move"], rows)
