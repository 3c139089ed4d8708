import math
import random

import numpy as np
import pytest
import twins
from hypothesis import given
from samples import seeds

from routingmo.distances import PointRoads, roads_of
from routingmo.distances.profiles import profiles_of
from routingmo.distances.site_shortcuts import through_sites
from routingmo.model import network
from routingmo.model.arrays import ints
from routingmo.model.fleet import VehicleType
from routingmo.model.metric import Metric
from routingmo.model.network import DistanceTable, Link, Network
from routingmo.model.plan import Stop
from routingmo.model.problem import Problem, Task
from routingmo.model.restrictions import Restriction


def test_types_with_the_same_roads_and_speeds_share_a_profile():
    links = [Link(0, 1, 10), Link(0, 2, 10), Link(2, 1, 10)]
    roads = Network(links, lengths=[100, 50, 200], restrictions={0: Restriction(height=3)})
    types = [
        VehicleType("van", end_depot=2),
        VehicleType("lorry", height=4),
        VehicleType("car", height=3, max_speed=200),
        VehicleType("slow lorry", height=4, max_speed=36),
    ]
    problem = Problem(roads, [Task(link=0), Task(link=2)], depot=0, vehicle_types=types)
    base = roads_of(problem)
    profiles, indices = profiles_of(problem, base)
    assert indices == [0, 1, 0, 2] and profiles[0].roads is base
    assert base.depots[0] == (Stop(0, 0, 2), 2, 0)
    ends = ints([0]), ints([1])
    assert [each.roads.pairwise(*ends)[0] for each in profiles] == [10, 20, 30]
    assert [each.roads.lengths(*ends)[0] for each in profiles] == [100, 250, 250]
    assert [step.link for step in profiles[1].roads.drives(*ends)[0]] == [1, 2]
    assert profiles[1].is_open.tolist() == [False, True]
    assert profiles[2].service_costs(ints([1, 1]), np.array([15.0, 25.0])).tolist() == [20, 25]


@given(seeds)
def test_a_length_is_that_of_the_shortest_of_the_quickest_drives(seed):
    rng = random.Random(seed)
    arcs = [(rng.randrange(6), rng.randrange(6), rng.randint(0, 3), rng.randint(0, 9)) for _ in range(14)]
    links = [Link(tail, head, cost / 10, two_way=False) for tail, head, cost, _ in arcs]
    streets = Network(links, lengths=[arc[3] for arc in arcs], other_nodes=range(6))
    roads = roads_of(Problem(streets, [], depot=0, vehicle_types=[VehicleType("van")]))
    both = twins.shortest_distances(6, [(tail, head, 1000 * cost + length) for tail, head, cost, length in arcs])
    expected = [[each % 1000 if each < math.inf else each for each in row] for row in both]
    places = ints(streets.index_of[node] for node in range(6))
    assert roads.length_table(places, places).tolist() == expected
    for (source, target), length in np.ndenumerate(expected):
        ends = places[[source]], places[[target]]
        assert roads.lengths(*ends)[0] == length
        assert length in (math.inf, sum(arcs[step.link][3] for step in roads.drives(*ends)[0]))


@pytest.mark.parametrize("most_tabulated", [0, 9])
def test_a_slow_type_takes_longer_between_points_and_drives_as_far(monkeypatch, most_tabulated):
    monkeypatch.setattr(network, "MOST_TABULATED_POINTS", most_tabulated)
    table = DistanceTable.from_points({0: (0, 0), 1: (300, 400)}, Metric(speed=36))
    problem = Problem(table, [Task(node=1)], depot=0, vehicle_types=[VehicleType("cart", max_speed=18)])
    roads = profiles_of(problem, roads_of(problem))[0][0].roads
    assert isinstance(roads, PointRoads) == (not most_tabulated)
    assert (roads.pairwise(ints([0]), ints([1]))[0], roads.lengths(ints([0]), ints([1]))[0]) == (100, 500)


def test_unloading_on_the_way_takes_time_and_has_no_length():
    table = DistanceTable([[0, 1, 50], [1, 0, 2], [50, 2, 0]])
    types = [VehicleType("snail", max_speed=1.8)]
    problem = Problem(table, [Task(node=2)], depot=0, unload_sites=[1], unload_time=5, vehicle_types=types)
    roads = profiles_of(problem, through_sites(problem, roads_of(problem)))[0][0].roads
    assert (roads.pairwise(ints([0]), ints([2]))[0], roads.lengths(ints([0]), ints([2]))[0]) == (2 + 5 + 4, 3)
    assert roads.length_per_cost is None
