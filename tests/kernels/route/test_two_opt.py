import random

import twins
from hypothesis import given, settings
from samples import random_instance, random_routes, seeds, table

from routingmo._kernels.route.two_opt import TwoOpt


@settings(max_examples=100)
@given(seeds)
def test_two_opt_leaves_no_detour_and_nothing_else_changes(seed):
    instance = random_instance(seed, most_tasks=6)
    routes = random_routes(instance, random.Random(seed))
    plans = table(instance.plan_of(routes))
    TwoOpt(instance).improve(plans)
    for before, after in zip(routes, instance.routes_of(plans[0]), strict=True):
        assert sorted(*twins.tasks_of(instance, [before])) == sorted(*twins.tasks_of(instance, [after]))
        assert not twins.has_detour(instance, after)
        if not twins.has_detour(instance, before):
            assert twins.tasks_of(instance, [before]) == twins.tasks_of(instance, [after])
