"""Annealing runs. Each is one cooling, from one plan, under one epsilon-constraint."""

from __future__ import annotations

import math

import numpy as np

from routingmo._kernels.anneal.annealer import Annealer
from routingmo._kernels.construction.split import Splitter
from routingmo._kernels.core.instance import Instance
from routingmo._kernels.route.directions import Directions
from routingmo._kernels.route.objectives import Measure
from routingmo.algorithms.anneal.epsilon_constraint import ConstraintSelector, EpsilonConstraint, Limits
from routingmo.algorithms.anneal.medoids import Clusters
from routingmo.algorithms.base import TRADE_EVERY
from routingmo.algorithms.construction.districts import TIME_PENALTY, redrawn, routes_a_day
from routingmo.algorithms.construction.first_plan import even_split, first_plan, serves_all
from routingmo.algorithms.route_island import RouteIsland
from routingmo.compile.compiled import CompiledProblem
from routingmo.model.arrays import Ints, ints

# Temperatures, as shares of what a task costs.
HOT = 0.5  # at the start of the first run
REHEAT = 0.15  # at the start of later runs for cost
REHEAT_FACTOR = 2.5  # those start at random within this factor of REHEAT
WARM = 0.04  # at the start of a run into a gap or towards an end
WARM_FACTOR = 3  # those start at random within this factor of WARM
COLD = 0.01  # at the end of a run
RICH_WARMTH = 2.4  # multiplies those of runs for cost among stops with windows, mixed fleets or prizes
COLDER = 0.003  # at the end of a run whose penalty on time is capped, since a low penalty tells only there

LONGEST_RUN = 3000  # iterations for each task; beyond this several runs beat one, which stays in its valley
ABOVE_THE_CLUSTERS = 1.03  # the limit on scatter in the run from clusters, as a multiple of theirs
FOLLOW_AFTER = 0.5  # the share of a run after which it may go on from another island's plan

# A batch is the iterations between two looks at the clock and the archive.
LEAST_BATCH = 50
MOST_BATCH = 1000  # but more in a city, since each look takes time in proportion to the tasks
BATCHES_A_RUN = 20  # the fewest steps that the temperature should fall in

# Agility is how fast penalties adapt. They must find their level early in a short run, and hold still in a long one.
AGILITY_TIMES_ITERATIONS = 8000  # a run's agility is this over its iterations
LEAST_AGILITY = 0.05
MOST_AGILITY = 0.4
TIGHTENING = 1e4  # a run that finds no plan for a rich problem multiplies its penalties by this, bit by bit


class AnnealingRuns:
    """Drives the kernel in batches, between which it reads the clock, fills the archive and trades."""

    def __init__(self, island: RouteIsland, selector: ConstraintSelector) -> None:
        self._island, self._selector, instance = island, selector, island.instance
        self._splitter, self._next_trade = Splitter(instance), TRADE_EVERY
        plan, self._is_resumed, whole = first_plan(island)
        island.evaluate(plan[np.newaxis])
        even_split(island, plan)
        self._scale = _cost_of_a_task(island.compiled, plan if serves_all(instance, plan) else whole)
        self._annealer = Annealer(
            instance,
            island.compiled.neighbours,
            island.archive,
            island.measures,
            island.halt,
            scale=self._scale,
            seed=island.new_seed(),
            ban_detours=island.job.bans_detours,
            keep_vehicles=island.job.keep_vehicles,
        )
        self._has_start = self._is_resumed or island.has_districts  # which gets a run even if it breaks a limit
        self._start(
            redrawn(island, plan) if island.has_districts and not self._is_resumed else plan, selector.first_limits
        )

    def anneal_for_cost(self, share: float, limits: Limits | None = None) -> None:
        """A hot run from the cheapest plan that keeps the limits and, if the share allows, more from its result."""
        island, limits = self._island, self._selector.first_limits | (limits or {})
        end, heat = min(island.progress + share, 1), REHEAT if self._is_resumed or island.has_districts else HOT
        warmth = RICH_WARMTH if island.compiled.is_rich and island.instance.width == 1 else 1
        while island.progress < end:
            if len(island.archive) and not self._has_start:
                self._start(self._plan_at(self._selector.cheapest_within(limits)[0], limits), limits)
            self._has_start = self._is_resumed = False
            self._cool(limits, end - island.progress, heat * warmth, COLD * warmth)
            heat = REHEAT * REHEAT_FACTOR ** island.rng.uniform(-1, 1)

    def pursue_clusters(self, clusters: Clusters, share: float) -> None:
        """Run from a plan with a route for each cluster and day, which small moves seldom reach."""
        island, instance = self._island, self._island.instance
        tour = instance.unpadded(self._plan_at(self._selector.cheapest_within(self._selector.first_limits)[0]))
        tour = tour[tour < instance.first_site]
        visits = instance.visits_of(tour)
        keys = clusters.of_tasks[visits["task"]] * instance.n_days + visits["day"]
        routes = [tour[keys == key].tolist() for key in np.unique(keys)]
        plans = instance.plan_of(routes, [_nearest_depot(instance, route) for route in routes])[np.newaxis]
        if island.unloader:
            island.unloader.optimise(plans)
        limits = self._selector.first_limits | {Measure.COMPACTNESS: int(ABOVE_THE_CLUSTERS * clusters.scatter)}
        self._start(plans[0], limits)
        self._cool(limits, share, REHEAT)

    def even_out(self, count: int, share: float, heat: float = REHEAT) -> None:
        """Run from new districts for so many routes a day, which should all last equally long."""
        limits = self._selector.first_limits | {Measure.MAKESPAN: 0, Measure.VEHICLES: count}
        plan = self._plan_at(self._selector.cheapest_within(self._selector.first_limits)[0])
        self._start(redrawn(self._island, plan, count, evenly=True), limits, TIME_PENALTY)
        self._cool(limits, share, heat)

    def pursue(self, constraint: EpsilonConstraint, share: float) -> None:
        """Run under one constraint, for about this share of the budget."""
        island, limits, most_penalty = self._island, constraint.limits, constraint.most_penalty
        plan = self._plan_at(constraint.start, limits)
        if Measure.MAKESPAN in limits and serves_all(island.instance, plan):
            # With a free fleet this keeps the limit, however many routes that takes.
            cut = self._splitter.split(island.instance.tours_of(plan[np.newaxis]), limits[Measure.MAKESPAN])
            count = min(routes_a_day(island, cut[0]), limits.get(Measure.VEHICLES, island.instance.fleet))
            if not island.has_districts:
                Directions(island.instance).optimise(cut)
                island.evaluate(cut)
            elif count > routes_a_day(island, plan):
                self.even_out(count, share, WARM)
                return
        if island.has_districts and limits.keys() & {Measure.MAKESPAN, Measure.BALANCE}:
            most_penalty = min(most_penalty, TIME_PENALTY)
        self._start(plan, limits, most_penalty, constraint.strictness)
        # A warmer run undoes more, so it is longer.
        factor = constraint.boldness * WARM_FACTOR ** island.rng.uniform(-1, 1)
        cold = COLDER if constraint.most_penalty < math.inf else COLD
        self._cool(limits, share * factor, WARM * factor * constraint.heat, cold)

    def _plan_at(self, entry: int, limits: Limits | None = None) -> Ints:
        """One of the archive. Districts are drawn anew if there are more than the limits allow."""
        island, most = self._island, (limits or {}).get(Measure.VEHICLES)
        plan: Ints = island.archive.plans([entry])[0]
        return (
            redrawn(island, plan, most) if island.has_districts and most and routes_a_day(island, plan) > most else plan
        )

    def _start(self, plan: Ints, limits: Limits, most_penalty: float = math.inf, strictness: float = 1) -> None:
        plan = plan if self._island.job.keep_vehicles else fullest_first(self._island.instance, plan)
        self._annealer.start(plan, limits, most_penalty, strictness)
        self._island.evaluate(self._annealer.harvest())

    def _cool(self, limits: Limits, share: float, heat: float, cold: float = COLD) -> None:
        island, total = self._island, self._island.job.budget.iterations
        begin = now = island.progress
        end, first, longest = min(begin + share, 1), island.iterations, LONGEST_RUN * island.instance.n_served
        while now < end and island.iterations < first + longest:
            done = max((now - begin) / (end - begin), (island.iterations - first) / longest)
            if not limits:
                island.note_cooling(done)
            expected = min((total or island.iterations / max(now, 1e-9)) * (end - begin), longest)
            batch = int(min(max(expected / BATCHES_A_RUN, LEAST_BATCH), max(MOST_BATCH, island.instance.n_served // 4)))
            batch = batch if total is None else min(batch, total - island.iterations)
            agility = min(max(AGILITY_TIMES_ITERATIONS / max(expected, 1), LEAST_AGILITY), MOST_AGILITY)
            self._annealer.run(batch, self._scale * heat * (cold / heat) ** done, agility)
            island.evaluate(self._annealer.harvest())
            island.advance(batch)
            before, now = now, island.progress
            if island.compiled.is_rich and not len(island.archive):
                self._annealer.tighten(TIGHTENING ** ((min(now, end) - before) / (end - begin)))
            if now >= self._next_trade and island.job.n_islands > 1:
                self._next_trade = now + TRADE_EVERY
                self._trade(limits, may_follow=done > FOLLOW_AFTER)

    def _trade(self, limits: Limits, may_follow: bool) -> None:
        """Late in a run, an island goes on from another's plan if that is better than any of its own."""
        before = self._selector.cheapest_within(limits)[1]
        self._island.share_archive()
        entry, after = self._selector.cheapest_within(limits)
        if may_follow and after < before:
            self._start(self._plan_at(entry), limits)


def _cost_of_a_task(compiled: CompiledProblem, plan: Ints) -> float:
    """A plan's mean cost of driving for each task, which scales the temperatures. Serving is the same in all plans."""
    instance = compiled.instance
    ends = [instance.first_type + depot for depot in instance.types_of(plan)]
    routes = [[end, *route, end] for end, route in zip(ends, instance.routes_of(plan), strict=True)]
    befores, afters = ints(m for route in routes for m in route[:-1]), ints(m for route in routes for m in route[1:])
    drives = np.minimum(instance.between(befores, afters), compiled.longest_drive)  # some may stand for no road
    return max(int(drives.sum() + instance.visits_of(afters)["passing"].sum()), 1) / instance.n_served


def fullest_first(instance: Instance, plan: Ints) -> Ints:
    """Sort a plan's routes by falling load, since the kernel dissolves the last ones if there are too many."""
    demands = instance.visits["demand"][instance.modes["visit"]].tolist()
    routes = zip(instance.routes_of(plan), instance.types_of(plan), strict=True)
    ordered = sorted(routes, key=lambda route: (-sum(demands[mode] for mode in route[0]), -len(route[0])))
    return instance.plan_of([modes for modes, _ in ordered], [depot for _, depot in ordered])


def _nearest_depot(instance: Instance, route: list[int]) -> int:
    depots = range(instance.first_type, len(instance.modes))
    return int(np.argmin([instance.between(ints([depot] * len(route)), ints(route)).sum() for depot in depots]))
