"""Where the default search goes next. An epsilon-constraint asks for the least cost within limits on the rest."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from routingmo._kernels.route.objectives import Measure
from routingmo.algorithms.anneal.medoids import Clusters, clusters_of
from routingmo.algorithms.construction.first_plan import even_share
from routingmo.algorithms.route_island import RouteIsland
from routingmo.model.arrays import Floats
from routingmo.parallel.scores import costs_of, values_of

Limits = dict[Measure, int]
_TIMES = Measure.MAKESPAN, Measure.BALANCE

# A gap's weight is its width plus its height, each as a share of the front's.
BEYOND_THE_CHEAPEST = 0.2  # the weight of looking for a still cheaper plan
BEYOND_AN_END = 0.3  # the height of the gap between an end of the front and the floor
BESIDE_THE_CHEAPEST = 3.0  # added for the gap beside the cheapest plan: what costs little extra matters most
START_WITHIN_LIMITS = 0.1  # the chance that a run starts from a plan that keeps its limits already
SMALLEST_FLEET = 0.75  # the chance that a run works on the smallest fleet found
KEEP_THE_COST = 0.7  # the chance that a run beside the cheapest plan caps its penalty on time
SLOPE_PARTS = 0.2, 0.7  # the range of that cap, as a share of the front's slope
BOLDNESS = 4  # times the heat and length: a plan as cheap that finishes sooner mostly lies in another valley
PLAIN_ATTEMPTS = 3  # runs into a gap before their heat and strictness are varied
MOST_DOUBLINGS = 10  # of that strictness
BELOW_THE_SOONEST = 0.7  # the floor of a time that has no good bound, as a share of the least so far
BELOW_THE_CLUSTERS = 0.95  # the floor of compactness, as a share of the clusters' scatter, which is no true bound


class EpsilonConstraint(NamedTuple):
    """The limits of one annealing run, and how it pursues them."""

    start: int  # the entry of the archive that the run starts from
    limits: Limits
    most_penalty: float = math.inf  # for each unit of time beyond the limits
    boldness: float = 1  # multiplies the heat and the length of its run
    strictness: float = 1  # multiplies the first penalties of breaking the limits
    heat: float = 1  # multiplies the heat alone


class _Gap(NamedTuple):
    entry: int  # the plan above it
    column: int | None  # None for cost
    lowest: int  # the value at its lower end
    weight: float


class ConstraintSelector:
    """Chooses the next epsilon-constraint from the ends and gaps of an island's archive."""

    def __init__(self, island: RouteIsland) -> None:
        self._island, self._archive, self._rng = island, island.archive, island.rng
        self.limited = {column: Measure(m) for column, m in enumerate(island.measures) if m != Measure.COST}
        # Where tasks may be missed the cheapest plan serves none, so the first runs are for the one that serves most.
        self.first_limits: Limits = {Measure.MISSED: 0} if Measure.MISSED in self.limited.values() else {}
        self._attempts: Counter[tuple[float | None, ...]] = Counter()

    @cached_property
    def clusters(self) -> Clusters | None:
        """A cluster for each vehicle (two for each cheapest route in a free fleet), if compactness counts."""
        instance = self._island.instance
        if Measure.COMPACTNESS not in self.limited.values():
            return None
        routes = len(instance.types_of(self._archive.plans([self.cheapest_within(self.first_limits)[0]])[0])) or 1
        is_free = self._island.compiled.problem.fleet is None
        return clusters_of(
            instance, min(2 * routes, instance.fleet) if is_free else instance.fleet * instance.n_days, self._rng
        )

    def cheapest_within(self, limits: Limits) -> tuple[int, float]:
        """The entry of the cheapest plan that keeps the limits, and its cost.

        If none does, the cost is infinite, and the entry is the one that misses least.
        """
        scores = self._archive.scores()
        bounds = [limits.get(Measure(measure), math.inf) for measure in self._island.measures]
        costs = np.where(np.all(values_of(scores) <= bounds, axis=1), costs_of(scores), math.inf)
        if not len(costs):
            return 0, math.inf
        entry = self._anchor(scores) if self.first_limits and costs.min() == math.inf else int(costs.argmin())
        return entry, float(costs.min())

    def _anchor(self, scores: Floats) -> int:
        """The entry that matters most: the cheapest, but of those that miss least."""
        return int(np.lexsort([costs_of(scores), *values_of(scores).T[self._island.measures == Measure.MISSED]])[0])

    def towards_end(self, column: int, steps: int) -> Iterator[EpsilonConstraint]:
        """Ever tighter limits on one objective, each chosen after the last has been tried."""
        for left in range(steps, 0, -1):
            scores = self._archive.scores()
            entry = int(np.lexsort((costs_of(scores), scores[:, column]))[0])
            best, floor = int(scores[entry, column]), self._floor(scores, column)
            if best <= floor or self._island.progress >= 1:
                return
            # The steps shrink, because cost climbs fastest near the end. Islands take different ones.
            remaining = (max(left - 1 - self._rng.random(), 0) / left) ** 1.5
            limit = floor + int((best - floor) * remaining)
            yield EpsilonConstraint(entry, self.first_limits | {self.limited[column]: limit})

    def into_gap(self) -> EpsilonConstraint | None:
        """A constraint within a gap, drawn by weight and less often once tried. None if the front has no gap."""
        scores = self._archive.scores()
        gaps = [gap for column in self.limited for gap in self._gaps(scores, column)]
        if not gaps:
            return None
        gaps.append(_Gap(self._anchor(scores), None, 0, BEYOND_THE_CHEAPEST))
        rows = scores.tolist()
        keys = [(gap.column, *rows[gap.entry]) for gap in gaps]
        weights = np.array([gap.weight / (1 + self._attempts[key]) for gap, key in zip(gaps, keys, strict=True)])
        drawn = self._rng.choice(len(gaps), p=weights / weights.sum())
        self._attempts[keys[drawn]] += 1
        return self._varied(self._constraint_in(gaps[drawn], scores), self._attempts[keys[drawn]])

    def fleet_to_improve(self) -> Limits:
        """The next limit on vehicles: one fewer until that fails, then mostly the smallest fleet found."""
        (column,), scores = self.limited, self._archive.scores()
        fleets = sorted(map(int, scores[:, column]))
        fewer = [fleets[0] - 1] * (fleets[0] > self._floor(scores, column))
        if fewer and not self._attempts[key := (column, fewer[0])]:
            self._attempts[key] += 1
            return {Measure.VEHICLES: fewer[0]}
        others = fleets[1:] + fewer
        is_other = others and self._rng.random() > SMALLEST_FLEET
        return {Measure.VEHICLES: int(self._rng.choice(others)) if is_other else fleets[0]}

    def _varied(self, constraint: EpsilonConstraint, attempts: int) -> EpsilonConstraint:
        """Where like runs have failed, the next is stricter and hotter, by a factor that is drawn at random."""
        if attempts <= PLAIN_ATTEMPTS or constraint.most_penalty < math.inf:
            return constraint
        doublings = min(attempts - PLAIN_ATTEMPTS, MOST_DOUBLINGS) * self._rng.random()
        return constraint._replace(strictness=2**doublings, heat=2 ** (doublings * self._rng.random()))

    def _floor(self, scores: Floats, column: int) -> int:
        """The least value of an objective that a plan is expected to reach."""
        compiled, measure = self._island.compiled, self.limited[column]
        if measure == Measure.LATENCY:
            return int(BELOW_THE_SOONEST * scores[:, column].min())
        if measure == Measure.MAKESPAN and compiled.is_rich:  # cost need not be time, and the fleet is mixed
            return max(compiled.least_makespan, int(BELOW_THE_SOONEST * scores[:, column].min()))
        if measure == Measure.MAKESPAN:
            return max(compiled.least_makespan, even_share(compiled.instance, costs_of(scores).min()))
        if measure == Measure.COMPACTNESS and self.clusters:
            return int(BELOW_THE_CLUSTERS * min(self.clusters.scatter, scores[:, column].min()))
        return compiled.least_fleet if measure == Measure.VEHICLES else 0

    def _gaps(self, scores: Floats, column: int) -> list[_Gap]:
        """The gap below each plan: to the next that is no worse in the other objectives, or to the floor."""
        floor, values, costs = self._floor(scores, column), scores[:, column], costs_of(scores)
        below = values < values[:, np.newaxis]
        for other in self.limited:
            below &= scores[:, other] <= scores[:, other, np.newaxis]
        beside, is_end = np.where(below, values, -1).argmax(axis=1), ~below.any(axis=1)
        lowest = np.where(is_end, floor, values[beside])
        widths = (values - lowest) / max(values.max() - floor, 1)
        heights = np.where(is_end, BEYOND_AN_END, np.abs(costs[beside] - costs) / max(np.ptp(costs), 1))
        weights = widths + heights + BESIDE_THE_CHEAPEST * (costs == costs[self._anchor(scores)])
        return [
            _Gap(entry, column, int(lowest[entry]), weights[entry]) for entry in np.flatnonzero(widths > 0).tolist()
        ]

    def _constraint_in(self, gap: _Gap, scores: Floats) -> EpsilonConstraint:
        """Draw limits within a gap, and choose how a run should pursue them."""
        if gap.column is None:
            return EpsilonConstraint(gap.entry, self.first_limits)
        measure, limits = self.limited[gap.column], self._limits_in(gap, gap.column, scores)
        within, cost = self.cheapest_within(limits)
        least = costs_of(scores).min()
        is_beside_cheapest = costs_of(scores)[gap.entry] == least and least < cost < math.inf
        boldness = BOLDNESS if is_beside_cheapest and measure == Measure.MAKESPAN else 1
        if is_beside_cheapest and measure in _TIMES and self._rng.random() < KEEP_THE_COST:
            most_penalty = self._below_slope(cost - least, scores[gap.entry, gap.column] - limits[measure])
            return EpsilonConstraint(gap.entry, limits, most_penalty, boldness)
        start = within if cost < math.inf and self._rng.random() < START_WITHIN_LIMITS else gap.entry
        return EpsilonConstraint(start, limits, boldness=boldness)

    def _limits_in(self, gap: _Gap, column: int, scores: Floats) -> Limits:
        """The values of the plan above a gap, with one of them lowered into it, mostly by a little."""
        limits = {measure: int(scores[gap.entry, other]) for other, measure in self.limited.items()}
        measure = self.limited[column]
        limits[measure] -= 1 + int((limits[measure] - gap.lowest) * self._rng.random() ** 2)
        return limits

    def _below_slope(self, extra_cost: float, time_saved: float) -> float:
        """A penalty below the front's slope, at which a run stays among the cheapest plans and breaks its limit."""
        return extra_cost / time_saved * self._rng.uniform(*SLOPE_PARTS)
