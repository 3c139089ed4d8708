"""Contacts, borders and partitions, against NetworkX and plain loops."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
from hypothesis import given, strategies
from samples import island_for, random_problem, random_week, seeds, with_facilities

from routingmo._kernels.construction.refinement import Refinement
from routingmo._kernels.core.control import Halt
from routingmo._kernels.graph.forest import merge
from routingmo._kernels.route.border import borders
from routingmo.algorithms.construction.first_plan import first_plan
from routingmo.algorithms.construction.partition import Partitioner
from routingmo.algorithms.construction.rejoining import assigned
from routingmo.compile.contacts import Contacts, contacts_in

draws = strategies.sampled_from([random_problem, random_week])


def contacts_of(graph, prices=None):
    ones, others = np.array(graph.edges, dtype=np.int64).reshape(-1, 2).T
    return Contacts.between(len(graph), ones, others, np.full(len(ones), 10) if prices is None else prices)


def random_town(rng):
    """A tree with a few more edges, so that most moves would cut something off."""
    size = rng.randint(2, 300)
    graph = nx.Graph((vertex, rng.randrange(max(vertex - 6, 0), vertex)) for vertex in range(1, size))
    graph.add_edges_from(rng.sample(range(size), 2) for _ in range(rng.randrange(size // 4 + 1)))
    return graph


def pieces(graph, districts):
    return [nx.number_connected_components(graph.subgraph(np.flatnonzero(districts == d))) for d in set(districts)]


@given(seeds)
def test_merging_finds_the_components_and_a_spanning_forest(seed):
    rng = np.random.default_rng(seed)
    ones, others = rng.integers(20, size=(2, 18))
    groups, taken = merge(ones, others, 20)
    graph = nx.empty_graph(20)
    graph.add_edges_from(zip(ones, others, strict=True))
    found = {frozenset(np.flatnonzero(groups == group)) for group in range(groups.max() + 1)}
    assert found == set(map(frozenset, nx.connected_components(graph)))
    assert taken.sum() == 20 - len(found)
    pairs = merge(ones, others, 20, fewest=17, in_pairs=True)[0]
    assert np.bincount(pairs).max() <= 2
    assert pairs.max() >= 16


@given(seeds)
def test_each_district_of_a_partition_is_in_one_piece_and_stays_so(seed):
    rng, draw = random.Random(seed), np.random.default_rng(seed)
    graph = random_town(rng)
    count, needs = rng.randint(1, min(len(graph), 9)), draw.integers(5, size=(len(graph), 2)).astype(float)
    limits = np.tile(needs.sum(axis=0) / count + 1, (count, 1))
    partitioner = Partitioner(contacts_of(graph), draw, Halt())
    districts = partitioner.divided(needs, limits)
    assert pieces(graph, districts) == [1] * count
    other_limits = limits * draw.uniform(0.3, 2, limits.shape)
    assert pieces(graph, partitioner.adjusted(districts, needs, other_limits, gently=seed % 2)) == [1] * count


@given(seeds)
def test_the_energy_of_a_refinement_is_that_of_its_districts(seed):
    rng, draw = random.Random(seed), np.random.default_rng(seed)
    graph = random_town(rng)
    prices, needs = draw.integers(1, 9, len(graph.edges)), draw.uniform(0, 1, (len(graph), 2))
    districts, limits, weights = draw.integers(3, size=len(graph)), draw.uniform(1, 30, (3, 2)), np.array([50.0, 9.0])
    refinement = Refinement(*contacts_of(graph, prices), needs, limits, weights, districts, seed)
    before = refinement.energy
    refinement.anneal(3, 1e-9, 1e-9, Halt())
    border = sum(price for (a, b), price in zip(graph.edges, prices, strict=True) if districts[a] != districts[b])
    beyond = [np.maximum(needs[districts == d].sum(axis=0) / limits[d] - 1, 0) ** 2 @ weights for d in range(3)]
    assert np.isclose(refinement.energy, border + sum(beyond))
    assert refinement.energy <= before + 1e-6


def test_a_grid_is_divided_evenly_along_short_borders():
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(30, 30))
    partitioner = Partitioner(contacts_of(graph), np.random.default_rng(1), Halt())
    districts = partitioner.divided(np.ones((900, 1)), np.full((4, 1), 220.0), tries=3)
    assert np.bincount(districts).max() <= 230
    assert sum(districts[a] != districts[b] for a, b in graph.edges) <= 80  # the least is 60


@given(seeds)
def test_rows_are_assigned_at_the_least_cost(seed):
    draw = np.random.default_rng(seed)
    costs, counts = draw.integers(50, size=(4, 3)), draw.permutation([1, 1, 3])
    choices = [each for each in np.ndindex(3, 3, 3, 3) if np.all(np.bincount(each, minlength=3) <= counts)]
    chosen = assigned(costs, counts, Halt())
    assert tuple(chosen) in choices
    assert costs[range(4), chosen].sum() == min(costs[range(4), each].sum() for each in choices)


@given(seeds, draws)
def test_contacts_connect_all_tasks_and_the_border_is_their_price_between_routes(seed, draw):
    island = island_for(with_facilities(draw(seed, 14), seed), districts=True)
    instance, plan, graph = island.instance, first_plan(island).plan, contacts_in(island.instance)
    prices = {(a, b): price for a, b, price in zip(*graph.edges(), strict=True)} if graph else {}
    assert nx.is_connected(nx.Graph([(0, 0), *prices]))
    assert len(nx.Graph([(0, 0), *prices])) == len(island.compiled.problem.tasks)
    routes = [[mode for mode in route if mode < instance.first_site] for route in instance.routes_of(plan)]
    border = sum(
        prices.get(tuple(sorted([a["task"], b["task"]])), 0) * (1 if a["day"] == b["day"] else 2)
        for one, other in combinations(routes, 2)
        for a in instance.visits_of(one)
        for b in instance.visits_of(other)
    )
    assert borders(instance, plan[np.newaxis]).tolist() == [border]
