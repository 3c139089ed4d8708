"""A part of a plan, as a small instance of its own.

It holds the tasks of one area, and the routes that serve them. Each run of those routes' other visits becomes one
*block*: a visit with the run's cost, time and demand, which may change routes or direction but is never taken apart.
So a route's values in the part are its true ones, and the work on a part does not depend on how long its routes are.
"""

from __future__ import annotations

import numpy as np

from routingmo._kernels.anneal.blocks import as_visits
from routingmo._kernels.core.instance import FAR, MODE, Instance
from routingmo.compile.contacts import Contacts, contacts_in
from routingmo.model.arrays import Groups, Ints, Longs, Records

END = -1  # follows the last stop of a plan
NO_VISIT = -1  # of a choice, on a day that it leaves out


def row_of(instance: Instance, stops: Ints | Longs) -> Ints:
    """The plan that has these stops."""
    plan: Ints = instance.blank_plans(1)[0]
    plan[: len(stops)] = stops
    return plan


def ranges(starts: Ints | Longs, counts: Ints | Longs) -> Longs:
    """The numbers of several ranges, one after the other."""
    ends = np.cumsum(counts, dtype=np.int64)
    return np.asarray(np.repeat(starts - ends + counts, counts) + np.arange(ends[-1] if len(ends) else 0))


class Part:
    def __init__(self, whole: Instance, stops: Ints, tasks: Longs, counts: Longs, fleet: int, longest: int) -> None:
        """`stops` are some routes of a plan, and `tasks` those in the area, in order.

        `counts` are the vehicles of each type that the part may use on a day, and `fleet` those of all types.
        No route may last longer than its shift or `longest`.
        """
        self._whole = whole
        first_visits = whole.first_visits
        own_visits = ranges(first_visits[tasks], first_visits[tasks + 1] - first_visits[tasks])
        visits = whole.visits[own_visits]
        own_modes = ranges(visits["first_mode"], visits["n_modes"])
        visits["task"] = np.searchsorted(tasks, visits["task"])
        is_outside = (stops < whole.first_site) & ~np.isin(whole.visits_of(stops)["task"], tasks)
        opens_block = is_outside & ~np.roll(is_outside, 1)
        blocks = _Blocks(whole, stops[is_outside], np.flatnonzero(opens_block[is_outside]))
        blocks.visits["task"] = len(tasks) + np.arange(len(blocks.visits))
        facilities = np.arange(whole.first_site, len(whole.modes))

        # Each of the part's modes stands for a range of the whole's modes in this pool.
        singles = np.concatenate([own_modes, facilities])
        self._pool = np.concatenate([singles, blocks.pool]).astype(np.int32)
        self._starts = np.insert(np.arange(len(singles)), len(own_modes), len(singles) + blocks.starts)
        self._sizes = np.insert(np.ones(len(singles), dtype=np.int64), len(own_modes), blocks.sizes)
        visits = np.concatenate([visits, blocks.visits, whole.visits[whole.n_visits :]])
        surcharges = np.insert(np.zeros(len(singles), dtype=np.int64), len(own_modes), blocks.surcharges)
        modes, distances = self._modes(visits, len(own_visits) + len(blocks.visits), surcharges)
        types = whole.types.copy()
        types["count"], types["shift"] = counts, np.minimum(types["shift"], longest)
        choices, first_choices = _choices(whole, tasks, own_visits, blocks.visits["day"])
        self.instance = Instance(
            visits,
            modes,
            types,
            distances,
            choices,
            first_choices,
            fleet=fleet,
            least_makespan=0,
            n_blocks=len(blocks.visits),
        )
        if graph := contacts_in(whole):
            outside = whole.visits_of(stops[is_outside])["task"], np.cumsum(opens_block[is_outside]) - 1
            self.instance.set_contacts(*_contacts(graph, tasks, *outside, len(blocks.visits)))
        row = np.searchsorted(singles, stops) + len(blocks.starts) * (stops >= whole.first_site)
        row[opens_block] = visits["first_mode"][len(own_visits) + np.arange(len(blocks.visits))]
        self.plan, self._n_own = row_of(self.instance, row[opens_block | ~is_outside]), len(own_modes)

    def cost_of_a_task(self, longest_drive: int) -> float:
        """The mean drive to one of the area's visits from another, and along it. Longer drives stand for no road."""
        row = self.instance.unpadded(self.plan)
        is_own = row[1:] < self._n_own
        is_inner = is_own & (row[:-1] < self.instance.first_site)
        befores, afters = (ends[is_inner if is_inner.any() else is_own] for ends in (row[:-1], row[1:]))
        drives = np.minimum(self.instance.between(befores, afters), longest_drive)
        return max(float(np.mean(drives + self.instance.visits_of(afters)["passing"])), 1)

    def stops_of(self, plan: Ints) -> Ints:
        """The routes of one of the part's plans, in the whole's modes."""
        row = self.instance.unpadded(plan)
        stops: Ints = self._pool[ranges(self._starts[row], self._sizes[row])]
        return stops

    def _modes(self, visits: Records, n_visits: int, surcharges: Longs) -> tuple[Records, Ints]:
        """The table of modes, and of their distances. This also numbers the visits' modes."""
        whole, n_types = self._whole, len(self._whole.types)
        order = np.r_[:n_visits, n_visits + n_types : len(visits), n_visits : n_visits + n_types]  # sites before types
        counts = visits["n_modes"][order]
        visits["first_mode"][order] = np.cumsum(counts) - counts
        modes = np.zeros(len(self._starts), dtype=MODE)
        modes["visit"] = np.repeat(order, counts)
        modes["opposite"] = np.repeat(2 * visits["first_mode"][order] + counts - 1, counts) - np.arange(len(modes))
        entries = whole.modes["entry"][self._pool[self._starts]]
        exits = whole.modes["exit"][self._pool[self._starts + self._sizes - 1]]
        columns, modes["entry"] = np.unique(entries, return_inverse=True)
        keys, modes["exit"] = np.unique(exits.astype(np.int64) * (FAR + 1) + surcharges, return_inverse=True)
        rows, extras = np.divmod(keys, FAR + 1)
        distances = whole.table(rows.astype(np.int32), columns)
        distances[extras > 0] = np.minimum(distances[extras > 0] + extras[extras > 0, np.newaxis], FAR)
        return modes, distances


class _Blocks:
    """Each has a mode as it stands and, where visits have directions, one for the way back."""

    def __init__(self, whole: Instance, modes: Ints, starts: Longs) -> None:
        bounds = np.append(starts, len(modes))
        self.visits = as_visits(whole, modes, bounds)
        self.pool, self.starts, self.sizes = modes, starts, np.diff(bounds)
        self.surcharges = np.zeros(len(starts), dtype=np.int64)  # by mode: what it costs beyond its visit
        self.visits["n_modes"] = 1
        if whole.width > 1:
            back = np.ascontiguousarray(whole.modes["opposite"][modes[::-1]])
            costs = np.column_stack(
                [self.visits["cost"], as_visits(whole, back, len(modes) - bounds[::-1])["cost"][::-1]]
            )
            self.visits["cost"], self.visits["n_modes"] = costs.min(axis=1, initial=FAR**2), 2
            self.pool, self.sizes = np.concatenate([modes, back]), self.sizes.repeat(2)
            self.starts = np.column_stack([starts, 2 * len(modes) - bounds[1:]]).ravel()
            self.surcharges = np.minimum(costs - self.visits["cost"][:, np.newaxis], FAR).ravel()
        self.visits["passing"] = self.visits["cost"]


def _contacts(graph: Contacts, tasks: Longs, outside: Longs, blocks: Longs, n_blocks: int) -> Contacts:
    """Of the part's tasks, with each other and with the `blocks` that hold the `outside` tasks."""
    ones, rows = graph.of(tasks)
    holders = np.append(np.arange(len(tasks)), len(tasks) + blocks)
    pairs, members = Groups(np.append(tasks, outside), graph.size).join(rows["task"])
    ones, others = ones[pairs], holders[members]
    once = ones < others
    return Contacts.between(len(tasks) + n_blocks, ones[once], others[once], rows["price"][pairs][once])


def _choices(whole: Instance, tasks: Longs, own_visits: Longs, block_days: Longs) -> tuple[Ints, Ints]:
    """Those of the part's tasks, and for each block the one of its day."""
    counts = whole.first_choices[tasks + 1] - whole.first_choices[tasks]
    own = whole.choices[ranges(whole.first_choices[tasks], counts)]
    own = np.where(own == NO_VISIT, NO_VISIT, np.searchsorted(own_visits, own))
    blocks = np.full((len(block_days), whole.n_days), NO_VISIT)
    blocks[np.arange(len(blocks)), block_days] = len(own_visits) + np.arange(len(blocks))
    firsts = np.cumsum(np.concatenate([[0], counts, np.ones(len(blocks), dtype=int)]))
    return np.vstack([own, blocks]).astype(np.int32), firsts.astype(np.int32)
