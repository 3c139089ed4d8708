import random
from itertools import permutations

import networkx
import numpy as np
from hypothesis import given, settings
from samples import random_problem, seeds

from routingmo._kernels.construction.flow import follow_flow, min_cost_flow
from routingmo._kernels.core.control import Halt
from routingmo.algorithms.construction.postman import successors
from routingmo.algorithms.construction.streets import Streets
from routingmo.compile.compiled import CompiledProblem
from routingmo.model.arrays import ints


def flows_of(arcs, supplies):
    tails, heads, costs, capacities = map(ints, zip(*arcs, strict=True))
    return min_cost_flow(tails, heads, costs.astype(np.int64), capacities, ints(supplies), Halt())


@settings(max_examples=200)
@given(seeds)
def test_a_flow_costs_what_the_network_simplex_finds(seed):
    rng = random.Random(seed)
    size = rng.randint(2, 12)
    arcs = [(node, (node + 1) % size, rng.randint(0, 20), 100) for node in range(size)]
    arcs += [(*rng.sample(range(size), 2), rng.randint(0, 9), rng.randint(0, 3)) for _ in range(rng.randint(0, 25))]
    supplies = [rng.randint(-3, 3) for _ in range(size - 1)]
    supplies.append(-sum(supplies))
    graph = networkx.MultiDiGraph()
    graph.add_nodes_from((node, {"demand": -supply}) for node, supply in enumerate(supplies))
    graph.add_edges_from((tail, head, {"weight": cost, "capacity": most}) for tail, head, cost, most in arcs)
    flows, (tails, heads, costs, capacities) = flows_of(arcs, supplies), np.array(arcs).T
    assert flows @ costs == networkx.min_cost_flow_cost(graph)
    assert ((flows >= 0) & (flows <= capacities)).all()
    assert (np.bincount(tails, flows, size) - np.bincount(heads, flows, size)).tolist() == supplies


def test_supply_with_no_way_to_a_demand_stays_where_it_is():
    flows = flows_of([(0, 1, 1, 9), (2, 3, 1, 9)], [1, 0, 1, -2])
    assert flows.tolist() == [0, 1]
    assert follow_flow(4, ints([0, 2]), ints([1, 3]), flows, ints([0, 2]), ints([3, 3])).tolist() == [-1, 1]


@settings(max_examples=100)
@given(seeds)
def test_successors_are_the_cheapest_assignment_with_turns_and_bans(seed):
    compiled = CompiledProblem(random_problem(seed, most_tasks=6, limits=False))
    instance, streets = compiled.instance, Streets(compiled, compiled.problem.network, compiled.roads)
    modes = streets.directed(ints(range(instance.n_visits)), 3, Halt())
    assert instance.modes["visit"][modes].tolist() == list(range(instance.n_visits))
    drives = compiled.roads.table(streets.exits[modes], streets.entries[modes])
    costs = {order: drives[range(len(modes)), order].sum() for order in permutations(range(len(modes)))}
    if np.isfinite(drives).all():
        assert costs[tuple(successors(streets, modes, Halt()))] <= min(costs.values()) + 1e-9
    assert sorted(successors(streets, modes, Halt())) == list(range(len(modes)))
