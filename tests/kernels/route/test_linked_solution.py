import random

import twins
from hypothesis import given, settings
from samples import random_instance, random_routes, seeds

from routingmo._kernels.route.linked_solution import LinkedSolution


def best_cost(instance, tasks):
    return twins.cost(instance, twins.best_directions(instance, instance.visits["first_mode"][tasks].tolist()))


@settings(max_examples=150)
@given(seeds)
def test_cuts_and_insertions_keep_the_best_directions_and_can_be_undone(seed):
    rng, instance = random.Random(seed), random_instance(seed, most_tasks=7)
    start = random_routes(instance, rng)
    routes, cuts, absent, insertions, changes = twins.tasks_of(instance, start), [], [], [], []
    for route in routes:
        first, stop = sorted(rng.sample(range(len(route) + 1), 2))
        cuts.append((route[first], stop - first))
        absent += route[first:stop]
        del route[first:stop]
    for task in absent:
        index = rng.randrange(len(routes))
        route, before = routes[index], best_cost(instance, routes[index])
        gap = rng.randint(0, len(route))
        insertions.append((task, route[gap - 1] if gap else instance.n_visits + index))
        route.insert(gap, task)
        changes.append(best_cost(instance, route) - before - instance.visits["cost"][task])
    for undo, expected in ((False, list(filter(None, routes))), (True, twins.tasks_of(instance, start))):
        predicted, costs, plan = LinkedSolution(instance).edit(instance.plan_of(start), cuts, insertions, undo)
        assert predicted == changes
        assert twins.tasks_of(instance, instance.routes_of(plan)) == expected
        assert costs == [best_cost(instance, route) for route in expected]
        assert costs == [twins.cost(instance, route) for route in instance.routes_of(plan)]
