"""The best order of the sections within each street, where the order of the streets is given.

Dynamic programming over the sections served and the last mode, which keeps only the most promising states (a beam).
It is exact for streets of up to about eight sections.
"""

from __future__ import annotations

import numpy as np

from routingmo.distances import Mode
from routingmo.evaluation.scoring import Scorer
from routingmo.model.arrays import Floats, Longs, ints
from routingmo.starts.rounds import Options, Round

NO_WAY = 1e15
WORK_A_STREET = 1_500_000  # bounds the partial orders kept, times the street's sections and their modes
MOST_STATES = 1500  # partial orders kept at each step
LEAST_STATES = 30  # likewise
Layer = tuple[Longs, Longs]  # for each state: the state before it, and its mode


def in_best_order(scorer: Scorer, crew: Round, vehicle: int) -> list[Options]:
    roads, groups = scorer.drivers[vehicle].profile.roads, [group for group in crew.groups if group]
    home = [roads.depots[vehicle]]
    modes = [[modes_of(scorer, options) for options in group] for group in groups]
    ending = [[each] for each in (roads.sites, [] if scorer.problem.open_routes else home) if each]
    costs, exits = np.zeros(1), np.array([home[0].exit])
    history: list[tuple[int, Longs, Longs]] = []  # a group, and for each state the one before and its section
    for number, group in enumerate([*modes, *ending]):
        flat = [mode for each in group for mode in each]
        sections = np.repeat(np.arange(len(group)), list(map(len, group)))
        sources, rows = np.unique(exits, return_inverse=True)
        table = roads.table(ints([*(m.exit for m in flat), *sources]), ints(mode.entry for mode in flat))
        costs, layers = _through(np.minimum(table, NO_WAY), sections, costs, rows + len(flat))
        history += [(number, before, sections[chosen]) for before, chosen in layers]
        exits = np.array([mode.exit for mode in flat])[layers[-1][1]]
    state, order = int(costs.argmin()), []
    for number, before, sections in reversed(history):
        order += [groups[number][sections[state]]] if number < len(groups) else []
        state = before[state]
    return order[::-1]


def modes_of(scorer: Scorer, options: Options) -> list[Mode]:
    modes = scorer.roads.modes[options[0].task - 1] if options[0].task else scorer.roads.sites
    return [mode for mode in modes if mode.stop in options]


def _through(table: Floats, sections: Longs, costs: Floats, rows: Longs) -> tuple[Floats, list[Layer]]:
    """Serve one street. `table` leads to its modes from them and from the states so far, which have `rows` in it."""
    size = int(sections[-1]) + 1
    width = min(max(WORK_A_STREET // (size * len(sections)), LEAST_STATES), MOST_STATES)
    to_section = np.minimum.reduceat(table, np.searchsorted(sections, np.arange(size)), axis=1)
    served, layers = np.zeros((len(costs), size), dtype=bool), []
    for _ in range(size):
        before, rows_now = np.nonzero(~served[:, sections])
        totals = costs[before] + table[rows[before], rows_now]
        cheapest = np.argsort(totals, kind="stable")[: 6 * width]
        before, rows, costs = before[cheapest], rows_now[cheapest], totals[cheapest]
        served = served[before] | (sections[rows, np.newaxis] == np.arange(size))
        states = np.column_stack([np.packbits(served, axis=1), rows.astype(np.int32)[:, np.newaxis].view(np.uint8)])
        kept = np.sort(np.unique(states.view(f"V{states.shape[1]}"), return_index=True)[1])  # the cheapest of each
        # A section that was left behind must still be reached.
        promise = costs[kept] + np.where(served[kept], 0, to_section[rows[kept]]).max(axis=1)
        kept = kept[np.argsort(promise, kind="stable")[:width]]
        rows, costs, served = rows[kept], costs[kept], served[kept]
        layers.append((before[kept], rows))
    return costs, layers
