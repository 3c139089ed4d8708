"""The default search for patrols.

Coolings for random weights of the objectives find the bulges of the front. Crossings of the plans found fill the
gaps between them, and so do their neighbours, which get more and more of the budget as it runs out.
"""

from __future__ import annotations

import numpy as np

from routingmo._kernels.patrol.annealer import PatrolAnnealer
from routingmo._kernels.patrol.breeding import Breeder
from routingmo._kernels.patrol.moves import Explorer
from routingmo.algorithms.base import TRADE_EVERY, Algorithm, NoOptions
from routingmo.model.arrays import Floats
from routingmo.parallel.scores import values_of
from routingmo.patrol.algorithms.construction import first_plans
from routingmo.patrol.island import PatrolIsland

FIRST_PLANS = 200  # that are built before the first run
CANDIDATES = 2  # best arcs, from which each next arc of those is drawn
# Temperatures, as shares of what one arc of a plan is worth.
HOTTEST = 0.5  # that a run starts at
COOLEST = 0.07  # likewise
COLD = 0.025  # at its end
ITERATIONS_FOR_EACH_ARC = 1000  # of a plan, in one run
BATCHES = 8  # steps in which the temperature of a run falls
MOST_BATCH = 4000  # iterations in one of them
EXPLORING_SHARE = 0.4  # of all iterations, by the end
PAIRS_FOR_EACH_PLAN = 3  # of the archive, which are crossed after a run
MOST_PAIRS = 300  # in all
BEYOND_THE_ENDS = 0.08  # about this share of the weights drawn, on each side, is for one objective alone


def search(island: PatrolIsland, _: NoOptions) -> None:
    breeder = Breeder(island.instance, island.halt, island.new_seed())
    plans = first_plans(breeder, FIRST_PLANS, CANDIDATES, island.instance.n_nodes)
    plans = plans if island.job.starts is None else np.vstack([island.job.starts, plans])
    if not len(plans):
        return
    island.evaluate(plans)
    searcher = _Searcher(island, breeder, arcs=np.count_nonzero(plans >= 0) / len(plans) - island.instance.vehicles)
    next_trade = TRADE_EVERY
    while (progress := island.progress) < 1:
        if searcher.explored >= island.iterations * progress**3 * EXPLORING_SHARE or not searcher.explore():
            searcher.cool()
            searcher.cross()
        if progress >= next_trade:
            next_trade = progress + TRADE_EVERY
            island.share_archive()


class _Searcher:
    def __init__(self, island: PatrolIsland, breeder: Breeder, arcs: float) -> None:
        """`arcs` is how many a plan has."""
        self._island, self._breeder, self._arcs = island, breeder, arcs
        self._annealer = PatrolAnnealer(island.instance, island.columns, island.archive, island.new_seed())
        self._explorer = Explorer(island.instance, island.columns, island.halt, island.new_seed())
        self._done: set[bytes] = set()

    @property
    def explored(self) -> int:
        """The iterations that went to exploring."""
        return self._explorer.appraised

    def cool(self) -> None:
        island, total = self._island, self._island.job.budget.iterations
        values = -values_of(island.archive.scores())
        weights = self._draw_weights(values)
        best = int((values @ weights).argmax())
        self._annealer.start(island.archive.plans([best])[0])
        scale, by_column = values[best] @ weights / self._arcs, dict(zip(island.columns, weights, strict=True))
        heat = HOTTEST * (COOLEST / HOTTEST) ** island.rng.random()
        for temperature in scale * heat * (COLD / heat) ** np.linspace(0, 1, BATCHES):
            batch = min(int(ITERATIONS_FOR_EACH_ARC * self._arcs / BATCHES), MOST_BATCH)
            batch = batch if total is None else min(batch, total - island.iterations)
            if not island.halt.is_set():
                self._annealer.run(batch, by_column.get(0, 0), by_column.get(1, 0), temperature)
                island.advance(batch)

    def cross(self) -> None:
        island, size = self._island, len(self._island.archive)
        pairs = min(PAIRS_FOR_EACH_PLAN * size, MOST_PAIRS)
        plans = island.archive.plans(island.rng.integers(size, size=2 * pairs).tolist())
        self._breeder.cross(plans, np.ones(pairs, dtype=bool))
        island.evaluate(plans)

    def explore(self) -> bool:
        """The neighbours of a random plan of the archive. False if every plan has had its turn."""
        island, scores, before = self._island, self._island.archive.scores(), self.explored
        for entry in island.rng.permutation(len(scores)).tolist():
            if (key := scores[entry].tobytes()) not in self._done:
                self._done.add(key)
                self._explorer.explore(island.archive.plans([entry])[0], island.archive)
                island.advance(self.explored - before)
                return True
        return False

    def _draw_weights(self, values: Floats) -> Floats:
        """Random weights for the objectives, scaled to their range on the front, or to their size while it has none."""
        share = np.clip(self._island.rng.uniform(-BEYOND_THE_ENDS, 1 + BEYOND_THE_ENDS), 1e-3, 1 - 1e-3)
        ranges = np.maximum(np.ptp(values, axis=0), values.max(axis=0) / 100)
        weights: Floats = np.array([share, 1 - share])[: len(ranges)] / np.where(ranges > 0, ranges, 1)
        return weights


ALGORITHM = Algorithm(search, NoOptions(), is_general=True)
