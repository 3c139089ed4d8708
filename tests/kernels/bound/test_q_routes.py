"""Q-routes against a listing of all of them."""

import math
import random
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from samples import seeds

from routingmo._kernels.bound.q_routes import QRoutes
from routingmo._kernels.core.control import Halt


def all_routes(tasks, loads, room, costs, route=()):
    depot = len(tasks)
    last = route[-1] if route else depot
    if (last, depot) in costs:
        yield route
    for mode in range(depot):
        if (last, mode) in costs and loads[mode] <= room and tasks[mode] not in [tasks[each] for each in route[-2:]]:
            yield from all_routes(tasks, loads, room - loads[mode], costs, (*route, mode))


@given(seeds)
def test_each_task_gets_its_least_share_and_the_flows_cost_all_shares(seed):
    rng = random.Random(seed)
    by_task, capacity = [rng.randint(1, 3) for _ in range(rng.randint(1, 4))], rng.randint(3, 6)
    tasks = [task for task in range(len(by_task)) for _ in range(rng.randint(1, 2))]
    loads, owners, depot = [by_task[task] for task in tasks], [*tasks, -1], len(tasks)
    pairs = [(a, b) for a in range(depot + 1) for b in range(depot + 1) if owners[a] != owners[b]]
    costs = {pair: rng.randint(-6, 9) for pair in pairs if depot in pair or rng.random() < 0.8}
    least = [math.inf] * len(by_task)
    for route in all_routes(tasks, loads, capacity, costs):
        ratio = sum(map(costs.get, pairwise([depot, *route, depot]))) / sum(loads[mode] for mode in route)
        for mode in route:
            least[tasks[mode]] = min(least[tasks[mode]], ratio * loads[mode])
    tails, heads = np.array(list(costs), dtype=np.int32).T.copy()
    routes = QRoutes(np.array(tasks, np.int32), np.array(loads, np.int32), capacity, tails, heads)
    shares, flows = routes.shares(prices := np.array(list(costs.values()), dtype=float), Halt())
    assert shares == pytest.approx(least) and flows @ prices == pytest.approx(sum(least))
    assert np.bincount(tails, flows) == pytest.approx(np.bincount(heads, flows))
