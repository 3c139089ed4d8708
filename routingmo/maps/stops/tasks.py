"""Tasks for stops: each is a link of its own, from the first to the last of its stops."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from routingmo.maps.options import MapOptions
from routingmo.maps.stops.cutting import Cut, Cutter, divided
from routingmo.maps.stops.entries import Entry
from routingmo.maps.stops.merging import UNMERGED, MergeLimits, Run, runs_along
from routingmo.maps.stops.snapping import Halt
from routingmo.maps.weeks import calendar_for
from routingmo.model.network import Network
from routingmo.model.problem import Problem, Task

MARGIN_METRES = 1  # between a stop and a junction, so that the piece there has a heading

Placed = tuple[Entry, Halt]


def with_stops(roads: Problem, stops: Sequence[Placed], options: MapOptions) -> Problem:
    """The problem with these stops as well. The bins of their entries get their links."""
    assert roads.atlas is not None
    has_clock = roads.has_clock or any(entry.has_clock for entry, _ in stops)
    limits = MergeLimits(*options.merged_within) if options.merged_within else MergeLimits.of(roads, has_clock)
    maker = _Maker(roads, options, limits, any(entry.terms.priority is not None for entry, _ in stops))
    by_link: dict[int, list[Placed]] = defaultdict(list)
    for entry, halt in stops:
        by_link[halt.link].append((entry, halt))
    of_stops = [task for link, its in by_link.items() for task in maker.tasks_along(link, its)]
    tasks = [*(part for task in roads.tasks for part in maker.parts_of(task)), *of_stops]
    record = {**roads.atlas.options, "merged_within": list(limits)}
    atlas = replace(roads.atlas, streets=maker.cutter.streets, bins=[e.bin for e, _ in stops], options=record)
    network, calendar = maker.cutter.network(), calendar_for(tasks)
    return roads.replace(network=network, tasks=tasks, calendar=calendar, atlas=atlas, source=roads.source)


class _Maker:
    def __init__(self, roads: Problem, options: MapOptions, limits: MergeLimits, is_weighted: bool) -> None:
        assert roads.atlas is not None and isinstance(roads.network, Network)
        self._roads, self._limits, self._is_weighted = roads, limits, is_weighted
        self.cutter = Cutter(roads.network, roads.atlas.streets, roads.atlas.geographic, may_reverse=options.on_foot)
        self._served = set(roads.task_columns.link.tolist())
        self._pieces: dict[int, tuple[list[int], list[Cut]]] = {}  # by link, those that its own tasks go to

    def tasks_along(self, link: int, stops: Sequence[Placed]) -> list[Task]:
        if len(self._roads.links[link].directions) > 1 and any(halt.is_directed for _, halt in stops):
            forward = [(halt.along, entry) for entry, halt in stops if not halt.is_backward]
            backward = [(1 - halt.along, entry) for entry, halt in stops if halt.is_backward]
            sides = [self._runs(link, forward), self._runs(link, backward)]
            chains = self.cutter.cut_by_direction(link, _cuts(sides[0]), _cuts(sides[1]))
        else:
            sides = [self._runs(link, [(halt.along, entry) for entry, halt in stops])]
            chains = [self.cutter.cut(link, _cuts(sides[0]))]
        used = [(pieces, runs) for pieces, runs in zip(chains, sides, strict=True) if runs]
        self._pieces[link] = used[0][0], _cuts(used[0][1])
        return [self._task(run, piece) for pieces, runs in used for run, piece in zip(runs, pieces[1::2], strict=True)]

    def _runs(self, link: int, stops: Sequence[tuple[float, Entry]]) -> list[Run]:
        """On a street that is served itself, each stop stays apart, and the street's task goes on between them."""
        metres = float(self._roads.link_lengths[link])
        margin = MARGIN_METRES / max(metres, 3 * MARGIN_METRES)
        driving = max(self._roads.links[link].cost, metres / self._limits.speed)
        inside = [(round(min(max(along, margin), 1 - margin), 9), entry) for along, entry in stops]
        return runs_along(inside, driving, UNMERGED if link in self._served else self._limits)

    def _task(self, run: Run, piece: int) -> Task:
        start, span = run.alongs[0], run.alongs[-1] - run.alongs[0]
        for entry, along in zip(run.entries, run.alongs, strict=True):
            entry.bin = replace(entry.bin, node=None, link=piece, along=round((along - start) / (span or 1), 6))
        return run.task(piece, self._is_weighted)

    def parts_of(self, task: Task) -> Iterator[Task]:
        """A street's own task, shared out over its pieces between the stops."""
        if task.link not in self._pieces:
            yield task
            return
        pieces, cuts = self._pieces[task.link]
        shares = [0.0, *(share for share, _ in cuts), 1.0]
        costs = divided(self._roads.service_cost(task), shares)
        for number in range(0, len(pieces), 2):
            if share := shares[number + 1] - shares[number]:
                value = None if task.value is None else share * task.value
                yield replace(
                    task, link=pieces[number], service_cost=costs[number], demand=share * task.demand, value=value
                )


def _cuts(runs: Sequence[Run]) -> list[Cut]:
    ends = (("start", 0), ("end", -1))
    return [(run.alongs[end], f"stop {run.entries[end].bin.id} {word}") for run in runs for word, end in ends]
