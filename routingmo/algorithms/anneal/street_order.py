"""The last touch to districts. Many orders of a route cost the same, and drivers want one that finishes each street."""

from __future__ import annotations

from itertools import cycle

import numpy as np

from routingmo._kernels.anneal.segment_search import SegmentSearch
from routingmo._kernels.route.objectives import Measure, evaluate
from routingmo.algorithms.route_island import RouteIsland
from routingmo.compile.compiled import CompiledProblem
from routingmo.model.arrays import Floats, Ints, ints
from routingmo.model.atlas import Streets
from routingmo.parallel.scores import values_of

REWARD = 0.15  # for going on along a street, as a part of the mean drive along a task
MOST_LOSS = 0.002  # the share by which any objective may get worse
NO_STREET = -1


def finish_streets(island: RouteIsland) -> None:
    """Reorder the routes of the archive's plans until the budget is spent. Half of it goes to the likeliest choice."""
    instance, budget, streets = island.instance, island.job.budget, _streets_by_mode(island.compiled)
    island.advance(0)
    if not len(island.archive) or streets.max() == NO_STREET:
        return
    entries = _likeliest_first(island.archive.scores())
    scores, plans = island.archive.scores()[entries], island.archive.plans(entries)
    makespans = evaluate(instance, plans, ints([Measure.MAKESPAN]))[0][:, 0]
    search = SegmentSearch(instance, island.compiled.neighbours, island.halt, keep_vehicles=True)
    reward = REWARD * instance.visits["passing"][: instance.n_visits].mean()
    for entry in cycle(each for other in range(len(plans)) for each in (0, other)):
        if budget.progress(island.iterations) >= 1:
            break
        new = plans[[entry]]
        search.follow_streets(new[0], streets, reward, int(makespans[entry] * (1 + MOST_LOSS)), island.new_seed())
        score, violations = island.score(new)
        if not violations[0] and np.all(score <= scores[entry] * (1 + MOST_LOSS)):
            plans[entry] = new[0]
        island.advance(min(instance.n_served, (budget.iterations or np.iinfo(int).max) - island.iterations))
    island.archive.keep([])
    island.evaluate(plans)


def _likeliest_first(scores: Floats) -> list[int]:
    """The entries by the product of their values, without near twins of the first, which might be chosen for it."""
    first, *others = np.argsort(np.log1p(values_of(scores).clip(0)).sum(axis=1), kind="stable").tolist()
    is_twin = np.all(np.abs(values_of(scores - scores[first])) <= MOST_LOSS * values_of(scores), axis=1)
    return [first, *(entry for entry in others if not is_twin[entry])]


def _streets_by_mode(compiled: CompiledProblem) -> Ints:
    """A number for each name."""
    problem, instance = compiled.problem, compiled.instance
    names = Streets.of(problem.atlas.streets).name.tolist() if problem.atlas else [""] * len(problem.links)
    numbers = {name: number for number, name in enumerate(names)} | {"": NO_STREET}
    by_task = ints(numbers[name] for name in [*names, ""])[problem.task_columns.link]
    streets: Ints = by_task[instance.visits["task"][instance.modes["visit"]]]
    streets[instance.first_site :] = NO_STREET
    return streets
