"""Kernels against the libraries that do the same job, and what threads cost."""

from __future__ import annotations

import dataclasses
import timeit
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from bench import Bench, table

import routingmo
from routingmo._kernels.graph.paths import Graph
from routingmo._kernels.pareto.sorting import pareto_ranks
from routingmo.model.arrays import ints

Race = tuple[str, str, Callable[[], object], Callable[[], object]]  # the job, the library, ours and theirs


def sorting_and_paths(bench: Bench) -> str:
    rows = []
    for job, library, ours, theirs in (*_sorting(), *_paths(bench)):
        times = np.min([[timeit.timeit(side, number=1) for side in (ours, theirs)] for _ in range(15)], axis=0)
        rows.append([job, library, *(f"{1000 * time:.2f} ms" for time in times), f"{times[1] / times[0]:.1f}"])
    return table(["Job", "Library", "Ours", "Theirs", "Times as fast"], rows)


def _sorting() -> Iterator[Race]:
    import moocore
    from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

    points = np.random.default_rng(1).random((10_000, 2))
    ranks = moocore.pareto_rank(points)
    assert np.array_equal(pareto_ranks(points), ranks - ranks.min())
    for library, theirs in (("moocore", moocore.pareto_rank), ("pymoo", NonDominatedSorting().do)):
        yield "Sorting 10,000 points", library, partial(pareto_ranks, points), partial(theirs, points)


def _paths(bench: Bench) -> Iterator[Race]:
    from scipy.sparse import csgraph, csr_array

    problem = routingmo.read(bench.path("egl-g2-A"))
    index = {node: number for number, node in enumerate(problem.network.nodes)}
    arcs = [(index[tail], index[head], link.cost) for link in problem.links for tail, head in link.directions]
    tails, heads, costs = (np.array(column) for column in zip(*arcs, strict=True))
    graph, nodes = Graph(len(index), ints(tails), ints(heads), costs), ints(index.values())
    matrix = csr_array((costs, (ints(tails), ints(heads))))
    for method, ours, theirs in (
        ("Dijkstra", partial(graph.dijkstra, nodes, nodes), partial(csgraph.dijkstra, matrix)),
        ("Floyd-Warshall", graph.floyd_warshall, partial(csgraph.floyd_warshall, matrix)),
    ):
        assert np.array_equal(ours(), theirs())
        yield f"All paths on egl-g2-A, {method}", "SciPy", ours, theirs


def threads(bench: Bench) -> str:
    rows, side_by_side = [], dataclasses.replace(bench, jobs=2)
    for name in bench.sample(["egl-s4-C", "DI-NEARP-n477-Q4k"]):
        apart = together = 0
        for seed in bench.seeds(2):
            runs = {other: partial(_iterations, bench, name, other, 1) for other in (seed, seed + 100)}
            apart += sum(side_by_side.run_all(runs).values())
            together += _iterations(bench, name, seed, 2)
        rows.append([name, f"{together:,}", f"{apart:,}", f"{together / apart:.0%}"])
    return table(["File", "Iterations of two threads", "Of two processes", "Ratio"], rows)


def _iterations(bench: Bench, name: str, seed: int, threads: int) -> int:
    seen: list[routingmo.Progress] = []
    problem = routingmo.read(bench.path(name))
    routingmo.solve(problem, seconds=bench.seconds(5), seed=seed, threads=threads, callback=seen.append)
    return seen[-1].iterations
