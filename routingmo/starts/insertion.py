"""Places for the tasks that a planner has added to a route whose order is given."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from routingmo.evaluation.scoring import Scorer
from routingmo.model.arrays import ints
from routingmo.model.numbers import fits
from routingmo.starts.rounds import Round, demand_on
from routingmo.starts.sections import NO_WAY, modes_of


def with_added(scorer: Scorer, crew: Round) -> Round:
    """Cheapest insertion, one task after another. If that overloads a trip, the unloadings are left open."""
    if not crew.added:
        return crew
    roads, options = scorer.drivers[crew.types[0]].profile.roads, crew.options
    home = roads.depots[crew.types[0]]
    modes = [home, *(modes_of(scorer, each)[0] for each in options), home]
    exits, entries = ints(mode.exit for mode in modes[:-1]), ints(mode.entry for mode in modes[1:])
    gaps = np.minimum(roads.pairwise(exits, entries), NO_WAY)
    for added in crew.added:
        its = modes_of(scorer, added)
        there = np.minimum([roads.to_place(exits, mode.entry) for mode in its], NO_WAY)
        onward = np.minimum(roads.table(ints(mode.exit for mode in its), entries), NO_WAY)
        detours = there + onward - gaps
        if options and not options[-1][0].task:  # nothing is collected after the last unloading
            detours[:, -1] = np.inf
        mode, gap = map(int, np.unravel_index(detours.argmin(), detours.shape))
        options.insert(gap, added)
        exits, entries = np.insert(exits, gap + 1, its[mode].exit), np.insert(entries, gap, its[mode].entry)
        gaps = np.concatenate([gaps[:gap], [there[mode, gap], onward[mode, gap]], gaps[gap + 1 :]])
    whole = replace(crew, groups=[[each] for each in options], breaks=())
    return whole if _trips_fit(scorer, whole) else replace(whole, groups=[[each] for each in options if each[0].task])


def _trips_fit(scorer: Scorer, crew: Round) -> bool:
    load, capacity = 0.0, scorer.problem.types[crew.types[0]].capacity or 0
    for stop in (each[0] for each in crew.options):
        load = load + demand_on(scorer.problem, stop.task, crew.day) if stop.task else 0
        if not fits(load, capacity):
            return False
    return True
