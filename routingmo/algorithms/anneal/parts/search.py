"""The search in parts. It cools the plan for cost, and then again at each of a few limits on fleet and makespan."""

from __future__ import annotations

import time

import numpy as np

from routingmo._kernels.anneal.annealer import Annealer
from routingmo._kernels.construction.split import Splitter
from routingmo._kernels.core.instance import UNLIMITED
from routingmo._kernels.pareto.archive import Archive
from routingmo._kernels.route.objectives import Measure, evaluate
from routingmo.algorithms.anneal.parts.areas import SharedPlan
from routingmo.algorithms.anneal.parts.team import LEADER, Assignment, follow, share_out
from routingmo.algorithms.anneal.parts.temperatures import temperatures
from routingmo.algorithms.anneal.runs import fullest_first
from routingmo.algorithms.construction.cutting import cut_within
from routingmo.algorithms.construction.districts import redrawn, routes_a_day, shares_among_crews
from routingmo.algorithms.construction.first_plan import even_share, even_split, first_plan
from routingmo.algorithms.route_island import RouteIsland
from routingmo.model.arrays import Ints, ints

LEAST_VISITS = 2500  # a smaller plan is annealed whole
LOCAL_MEASURES = {Measure.COST, Measure.MAKESPAN, Measure.VEHICLES}  # a limit on these binds each route by itself

PART_SIZE = 300  # visits; the table of a part then fits the cache
SWEEPS = 10  # over the whole plan that a cooling should make, so that its temperature falls evenly
LEAST_EFFORT = 8  # iterations for each visit of a part; with fewer, setting it up takes too much of the time
MOST_EFFORT = 50

REHEAT = 0.5  # later coolings, and those from the user's plan, start at this share of the first's temperature
KEEP_BEST_AFTER = 0.9  # the share of a cooling after which each part returns its best plan, not its last
LOOKS = 25  # times that the archive sees the plan during a cooling

# Shares of the budget.
COST_SHARE = 0.45
CREWS_SHARE = 0.6  # for districts that share the work among a limited fleet; half is taken from the cheapest plan
FLEET_SHARE = 0.1  # for each try at one vehicle fewer
MAKESPAN_LEVELS = 6  # share the rest
ABOVE_THE_FLOOR = 1.02  # the tightest limit on makespan, as a multiple of its lower bound


def suits(island: RouteIsland) -> bool:
    if island.compiled.is_rich:  # a block has no timetable
        return False
    return island.instance.n_served >= LEAST_VISITS and LOCAL_MEASURES.issuperset(map(Measure, island.measures))


def search(island: RouteIsland) -> None:
    if island.index != LEADER:
        follow(island)
        return
    plan, is_resumed, _ = first_plan(island)
    island.evaluate(plan[np.newaxis])
    even_split(island, plan)
    leader, limited = _Leader(island), set(island.measures.tolist()) - {Measure.COST}
    if island.job.keep_vehicles:
        limited.clear()
    if island.has_districts and not is_resumed:
        plan = redrawn(island, plan)
    cost_share = COST_SHARE - CREWS_SHARE / 2 * shares_among_crews(island)
    plan = leader.cool(plan, cost_share if limited else 1, REHEAT if is_resumed else 1)
    if shares_among_crews(island):
        leader.even_out(plan, island.instance.fleet, CREWS_SHARE)
    if Measure.VEHICLES in limited:
        plan = leader.shed_vehicles(plan, 1 - COST_SHARE if len(limited) == 1 else FLEET_SHARE)
    if Measure.MAKESPAN in limited:
        leader.shorten_routes(plan)
    if island.progress < 1:
        leader.cool(plan, 1, REHEAT, fleet=leader.values(plan)[Measure.VEHICLES])


class _Leader:
    def __init__(self, island: RouteIsland) -> None:
        self._island, self._instance = island, island.instance
        self._rate = 0.0  # iterations a second on one island, as last measured

    def values(self, plan: Ints) -> dict[Measure, int]:
        measures = sorted(LOCAL_MEASURES)
        (score,), _ = evaluate(self._instance, plan[np.newaxis], ints(measures))
        return {measure: int(value) for measure, value in zip(measures, score, strict=False)}

    def shed_vehicles(self, plan: Ints, share: float) -> Ints:
        """Take one away at a time, until that fails. Returns the last plan that was feasible."""
        island, end = self._island, self._island.progress + share
        while (
            island.progress < end and (fewer := self.values(plan)[Measure.VEHICLES] - 1) >= island.compiled.least_fleet
        ):
            start = redrawn(island, plan, fewer) if island.has_districts else plan
            smaller = self.cool(start, FLEET_SHARE, REHEAT, fleet=fewer)
            if island.score(smaller[np.newaxis])[1][0]:
                break
            plan = smaller
        return plan

    def shorten_routes(self, plan: Ints) -> None:
        """Cut the plan anew under ever lower limits on makespan, down to its lower bound, and cool it under each."""
        island, instance, values = self._island, self._instance, self.values(plan)
        floor = ABOVE_THE_FLOOR * max(instance.least_makespan, even_share(instance, values[Measure.COST]))
        limits = np.geomspace(max(values[Measure.MAKESPAN], 1), max(floor, 1), MAKESPAN_LEVELS + 1)[1:]
        for level, longest in enumerate(map(int, limits if floor < values[Measure.MAKESPAN] else ())):
            if island.progress >= 1:
                return
            share = (1 - island.progress) / (MAKESPAN_LEVELS - level)
            if island.has_districts:
                self._even_out_within(plan, longest, share)
            else:
                plan = self.cool(cut_within(island.compiled, plan, longest, island.halt), share, REHEAT, longest)

    def even_out(self, plan: Ints, count: int, share: float) -> None:
        """Cool new districts for so many routes a day, which should all last equally long."""
        self.cool(redrawn(self._island, plan, count, evenly=True), share, REHEAT, fleet=count, evens_out=True)

    def _even_out_within(self, plan: Ints, longest: int, share: float) -> None:
        island, instance = self._island, self._instance
        count = routes_a_day(island, Splitter(instance).split(instance.tours_of(plan[np.newaxis]), longest)[0])
        if count < instance.fleet or not shares_among_crews(island):  # the whole fleet has had its turn
            self.even_out(plan, count, share)

    def cool(
        self,
        plan: Ints,
        share: float,
        heat: float,
        longest: int = UNLIMITED,
        fleet: int | None = None,
        evens_out: bool = False,
    ) -> Ints:
        """One annealing run, part by part. Returns the plan that it ends with, which the archive has seen."""
        island, is_for_cost = self._island, fleet is None and longest == UNLIMITED
        fleet = fleet or self._instance.fleet
        shared = SharedPlan(self._instance, island.compiled.neighbours.table, self._within(plan, fleet), longest, fleet)
        hot, cold = temperatures(island.compiled, shared.plan())
        begin, end, next_look = island.progress, min(island.progress + share, 1), 0.0
        size = max(PART_SIZE * len(island.compiled.problem.tasks) // self._instance.n_served, 1)
        while (now := island.progress) < end:
            done = (now - begin) / (end - begin)
            if done >= next_look:
                island.evaluate(shared.plan()[np.newaxis])
                if is_for_cost:
                    island.note_cooling(done)
                next_look = done + 1 / LOOKS
            terms = (
                longest,
                evens_out,
                heat * hot * (cold / (heat * hot)) ** done,
                *self._effort(end - begin),
                done > KEEP_BEST_AFTER,
            )
            areas = shared.areas(island.job.n_islands, size, island.rng)
            started, before = time.monotonic(), island.iterations
            results = share_out(island, [Assignment(area, *terms, island.new_seed()) for area in areas])
            self._rate = (island.iterations - before) / max(time.monotonic() - started, 1e-6)
            for area, stops in zip(areas, results, strict=True):
                shared.replace(area, stops)
        island.evaluate((plan := shared.plan())[np.newaxis])
        island.advance(0)
        return plan

    def _effort(self, share: float) -> tuple[int, float]:
        """The iterations for each part of a cooling with this share of the budget, or else the seconds."""
        island, budget = self._island, self._island.job.budget
        total = self._rate * (budget.deadline - budget.started) if budget.iterations is None else budget.iterations
        for_a_visit = total * share * island.job.n_islands / self._instance.n_served / SWEEPS
        iterations = int(PART_SIZE * min(max(for_a_visit, LEAST_EFFORT), MOST_EFFORT))
        if budget.iterations is not None:
            return min(iterations, budget.iterations - island.iterations), 0
        return (0, iterations / self._rate) if self._rate else (iterations, 0)  # by the clock, all end together

    def _within(self, plan: Ints, fleet: int) -> Ints:
        """The plan with the visits of its emptiest routes put into others, where it has too many."""
        island, instance = self._island, self._instance
        if self.values(plan)[Measure.VEHICLES] <= fleet and not island.score(plan[np.newaxis])[1][0]:
            return plan
        annealer = Annealer(
            instance,
            island.compiled.neighbours,
            Archive(1, 1),
            ints([Measure.COST]),
            island.halt,
            scale=1,
            seed=island.new_seed(),
            ban_detours=False,
        )
        annealer.start(fullest_first(instance, plan), {Measure.VEHICLES: fleet}, hard=True)
        return annealer.current()
