"""Cost against balance: the default search and the two papers' algorithms, beside the papers' tables."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
from bench import Bench, Result, mean, table

from routingmo import indicators

Ends = tuple[tuple[float, float], tuple[float, float]]  # the cheapest point and the fairest
# The CMT figures are printed to two decimals, and some are cut off: the optimum 1042.115 stands as 1042.11.
PRINTED_TO = 0.01
THESIS_SAMPLE = ["CBMix1", "CBMix5", "CBMix13", "CBMix19"]
# From Table 22 of the thesis.
XNSGA_ENDS = {
    "CBMix1": ((3194, 396), (3734, 10)),
    "CBMix5": ((6251, 258), (7629, 36)),
    "CBMix13": ((13487, 629), (17724, 66)),
    "CBMix19": ((23488, 606), (28741, 233)),
}
CMT_SAMPLE = ["CMT1", "CMT3"]


def default_against_published(bench: Bench) -> str:
    rows = []
    for source, seconds, detours in (("cbmix-ends", 10, True), ("cmt-ends", 60, False)):
        ends, seconds = _ends(bench, source), bench.seconds(seconds)
        solve = partial(_solve, bench, seconds=seconds, allow_detours=detours)
        done = bench.run_all({name: partial(solve, name, 1) for name in bench.sample(list(ends))})
        points = [(name, point) for name in done for point in ends[name]]
        rows.append(_tally(f"{source}, {seconds:g} s", points, done))
        if "CBMix19" in done:
            front = [("CBMix19", (int(row["cost"]), int(row["balance"]))) for row in bench.published("cbmix19-front")]
            rows.append(_tally(f"cbmix19-front, {seconds:g} s", front, done))
    return table(["Points", "Matched or beaten", "Missed (and our least balance at that cost)"], rows)


def _tally(label: str, points: list[tuple[str, tuple[float, float]]], done: Mapping[str, Result]) -> list[str]:
    def nearest(name: str, cost: float) -> float:
        values = done[name].values
        return float(values[values[:, 0] <= cost + PRINTED_TO, 1].min(initial=np.inf))

    missed = [f"{n} {_point(p)} ({nearest(n, p[0]):.2f})" for n, p in points if not done[n].covers(p, PRINTED_TO)]
    return [label, f"{len(points) - len(missed)} of {len(points)}", "; ".join(missed)]


def memetic(bench: Bench) -> str:
    names, published = bench.sample(THESIS_SAMPLE), {"MNSGA-II": _ends(bench, "cbmix-ends"), "XNSGA-II": XNSGA_ENDS}
    solve = partial(_solve, bench, algorithm="memetic-nsga2", seconds=bench.seconds(60), allow_detours=True)
    done = bench.run_all({(n, preset): partial(solve, n, 1, preset=preset) for n in names for preset in published})
    rows = []
    for name in names:
        shares = _volume_shares([done[name, preset] for preset in published])
        for preset, share in zip(published, shares, strict=True):
            rows.append([f"{name}, {preset}", *_beside(done[name, preset], published[preset][name]), f"{share:.1%}"])
    return table(["File", "Cheapest", "Thesis", "Fairest", "Thesis", "Hypervolume"], rows)


def sharing(bench: Bench) -> str:
    """As in the paper, NED has twice the generations, so that it makes as many plans as ED."""
    names, seeds, ends = bench.sample(CMT_SAMPLE), bench.seeds(2), _ends(bench, "cmt-ends")
    generations = {"PAR": 1, "ED": 1, "NED": 2}
    solve, base = partial(_solve, bench, algorithm="sharing-moea", threads=None), 50 if bench.quick else 2000
    runs = {
        (name, preset, seed): partial(solve, name, seed, preset=preset, iterations=base * factor)
        for preset, factor in generations.items()
        for name in names
        for seed in seeds
    }
    done, rows = bench.run_all(runs), []
    for name in names:
        shares = np.reshape(_volume_shares([done[name, p, seed] for p in generations for seed in seeds]), (3, -1))
        for preset, by_seed in zip(generations, shares, strict=True):
            results = [done[name, preset, seed] for seed in seeds]
            pooled = Result(indicators.undominated(*(r.values for r in results)), mean(r.seconds for r in results))
            cheapest, paper_cheapest, fairest, paper_fairest = _beside(pooled, ends[name])
            paper = [paper_cheapest, paper_fairest] if preset == "PAR" else ["", ""]
            volumes = ", ".join(f"{share:.1%}" for share in by_seed)
            rows.append([f"{name}, {preset}", cheapest, paper[0], fairest, paper[1], volumes, f"{pooled.seconds:.0f}"])
    return table(["File", "Cheapest", "Paper", "Fairest", "Paper", "Hypervolume, by seed", "Seconds"], rows)


def _solve(bench: Bench, name: str, seed: int, **arguments: Any) -> Result:
    return bench.solve(name, "cost,balance", seed, **arguments)


def _ends(bench: Bench, source: str) -> dict[str, Ends]:
    return {
        row["instance"]: (
            (float(row["cheapest_cost"]), float(row["its_balance"])),
            (float(row["its_cost"]), float(row["best_balance"])),
        )
        for row in bench.published(source)
    }


def _volume_shares(results: list[Result]) -> list[float]:
    return [row["hypervolume share"] for row in indicators.compare([result.values for result in results])]


def _beside(result: Result, ends: Ends) -> list[str]:
    return [_point(point) for pair in zip(result.values[[0, -1]], ends, strict=True) for point in pair]


def _point(point: Any) -> str:
    return " / ".join(f"{value:.0f}" if value % 1 == 0 else f"{value:.2f}" for value in point)
