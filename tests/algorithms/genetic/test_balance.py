"""The two algorithms for cost against balance, and the rule on detours."""

from itertools import combinations, product

import numpy as np
import pytest
import twins
from hypothesis import given, settings
from samples import island_for, random_problem, seeds

import routingmo
from routingmo._kernels.construction.split import fill_in_turn
from routingmo.algorithms import ALGORITHMS
from routingmo.algorithms.genetic import memetic_nsga2, sharing_moea
from routingmo.algorithms.genetic.elite import Elite
from routingmo.algorithms.genetic.niches import average_linkage, manhattan_distances, niche_counts, representatives
from routingmo.algorithms.genetic.population import Population, random_tours
from routingmo.indicators import coverage

TOWN = routingmo.generate_streets(size=16, vehicles=3)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@settings(max_examples=15)
@given(seeds)
def test_no_route_of_a_balanced_plan_can_be_shortened(algorithm, seed):
    problem = random_problem(seed, most_tasks=4)
    iterations = 2000 if algorithm == "anneal" else 3
    for plan in routingmo.solve(problem, "cost,balance", algorithm=algorithm, iterations=iterations, threads=1):
        for route in plan.routes:
            for start, stop in combinations(range(len(route.stops) + 1), 2):
                stops = route.stops[:start] + route.stops[start:stop][::-1] + route.stops[stop:]
                ways = ({stop, routingmo.Stop(stop.task, stop.end, stop.start)} for stop in stops)
                assert min(twins.legal_route_cost(problem, each) for each in product(*ways)) > route.cost - 1e-9


@pytest.mark.parametrize("algorithm", ["anneal", "nsga2", "memetic-nsga2"])
def test_only_a_detour_can_even_out_a_far_stop_and_four_near_ones(algorithm):
    places = np.array([0, 1, 2, 3, 4, -5])
    problem = routingmo.from_table(abs(places - places[:, None]), [0, 1, 1, 1, 1, 4], capacity=4)
    arguments = {"algorithm": algorithm, "iterations": 5000 if algorithm == "anneal" else 20, "threads": 1}
    assert routingmo.solve(problem, "cost,balance", **arguments).values.tolist() == [[18, 2]]
    faked = routingmo.solve(problem, "cost,balance", allow_detours=True, **arguments)
    assert faked.values.tolist() == [[18, 2], [20, 0]] and routingmo.check(problem, faked) == []
    (fault,) = routingmo.check(problem, routingmo.Front(faked.objectives, faked.plans))
    assert fault.startswith("plan 2: route") and fault.endswith("makes a detour of 2")


@pytest.mark.parametrize(
    ("algorithm", "settings"),
    [
        *(("memetic-nsga2", {"preset": preset}) for preset in memetic_nsga2.PRESETS),
        ("memetic-nsga2", {"options": {"pmx": False, "erx": False, "clone_management": False}}),
        *(("sharing-moea", {"preset": name, "options": {"migrate_every": 4}}) for name in sharing_moea.PRESETS),
    ],
)
def test_each_variant_improves_on_its_first_population(algorithm, settings):
    start, end = (routingmo.solve(TOWN, "cost,balance", algorithm=algorithm, iterations=n, **settings) for n in (0, 12))
    assert coverage(end, start) == 1 > coverage(start, end)
    assert end.settings["threads"] == {"ED": 2, "PAR": 16}.get(settings.get("preset"), 1)


def test_the_memetic_search_stops_when_its_front_stalls():
    seen, problem = [], routingmo.from_table([[0, 1], [1, 0]])
    front = routingmo.solve(problem, algorithm="memetic-nsga2", options={"max_stall": 7}, callback=seen.append)
    assert (front.settings["iterations"], seen[-1].iterations) == (5000, 7)


def test_clones_are_replaced_by_inversions_and_the_original_stays():
    island = island_for(TOWN.replace(capacity=None))
    plans = fill_in_turn(island.instance, random_tours(island.instance, island.rng, 1).repeat(20, axis=0))
    population = memetic_nsga2._without_clones(island, Population.evaluated(island, plans))
    original, *mutants = island.instance.modes["visit"][island.instance.tours_of(population.plans)].tolist()
    stretches = combinations(range(len(original) + 1), 2)
    inversions = [original[:a] + original[a:b][::-1] + original[b:] for a, b in stretches]
    assert (population.plans[0] == plans[0]).all() and len(mutants) == 19
    assert all(mutant in inversions for mutant in mutants) and len(set(map(tuple, mutants))) > 10


def test_rank_fitness_falls_from_the_pressure_and_adds_up_to_one():
    assert sharing_moea.rank_fitness(np.array([2, 0, 1]), 1.7) * 3 == pytest.approx([0.3, 1.7, 1])
    assert sharing_moea.rank_fitness(np.array([0, 0, 1, 1, 1, 2]), 1.7).sum() == pytest.approx(1)


def test_a_niche_count_grows_with_near_plans():
    assert niche_counts(np.array([[0, 100], [0, 100], [5, 100], [100, 0.0]]), 0.1) == pytest.approx([2.5, 2.5, 2, 1])


@given(seeds)
def test_average_linkage_merges_the_nearest_clusters_and_the_ends_are_kept(seed):
    values = np.random.default_rng(seed).random((9, 2)) * 100
    distances, clusters = manhattan_distances(values), [[index] for index in range(9)]
    while len(clusters) > 3:
        one, other = min(combinations(clusters, 2), key=lambda pair: distances[np.ix_(*pair)].mean())
        clusters = [cluster for cluster in clusters if cluster not in (one, other)] + [one + other]
    assert sorted(map(sorted, average_linkage(distances, 3))) == sorted(map(sorted, clusters))
    assert set(values.argmin(axis=0)) <= set(representatives(values, 3))


def test_an_archive_with_an_objective_turned_round_keeps_the_dear_and_even_plans():
    island, scores = island_for(TOWN), np.array([[1, 5, 1], [2, 4, 2], [9, 4, 9], [10, 8, 10.0]])
    elite = Elite(island, 0, 50, 20)
    elite.update(Population.arrived((scores, island.instance.blank_plans(4))))
    assert sorted(elite.draw().values.tolist()) == [[9, 4], [10, 8]]


def test_neighbours_on_the_torus_are_mutual_for_any_number_of_islands():
    assert sharing_moea.torus(0, 16, 2) == ({1}, {2, 14})
    for count, width, side in product(range(1, 10), (1, 2, 3), (0, 1)):
        links = {(index, other) for index in range(count) for other in sharing_moea.torus(index, count, width)[side]}
        assert links == {link[::-1] for link in links}
