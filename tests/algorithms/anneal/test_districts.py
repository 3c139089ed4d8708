"""Districts: on by default on a map, and at work with every other feature."""

import json
from collections import defaultdict
from dataclasses import replace
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings, strategies
from rich_samples import busy_town, rich_problem
from samples import island_for, mixed_problem, random_problem, random_week, seeds, with_facilities

import routingmo
from routingmo import Calendar, InfeasibleError, InputError
from routingmo.algorithms.anneal import street_order
from routingmo.algorithms.anneal.parts import search as in_parts
from routingmo.algorithms.construction.districts import redrawn, routes_a_day
from routingmo.algorithms.construction.first_plan import first_plan

OBJECTIVES = ["cost", "cost,makespan", "vehicles,cost", "cost,balance", "makespan", "cost,compactness", "cost,latency"]


def town(**limits):
    return routingmo.read(routingmo.sample("town.osm"), depot=(47.0009, -20.0014), **limits)


def solved(problem, objectives=None, **settings):
    front = routingmo.solve(problem, objectives, **{"iterations": 20_000, "threads": 1, **settings})
    assert routingmo.check(problem, front) == []
    return front


def streets_of(stops):
    return [(stop.start, stop.end) for stop in stops if not stop.is_unloading]


def overlap(groups):
    """The share of junctions between served streets at which two groups of stops meet."""
    met = defaultdict(list)
    for number, stops in enumerate(groups):
        for street in streets_of(stops):
            for node in set(street):
                met[node].append(number)
    return np.mean([len(set(numbers)) > 1 for numbers in met.values() if len(numbers) > 1])


def pieces(plan):
    return [nx.number_connected_components(nx.Graph(streets_of(route.stops))) for route in plan.routes]


@pytest.mark.parametrize("least_visits", [in_parts.LEAST_VISITS, 0], ids=["whole", "in parts"])
def test_each_crew_of_the_compromise_has_one_district_at_little_cost(least_visits):
    problem = town(vehicles=4)
    with mock.patch.multiple(in_parts, LEAST_VISITS=least_visits, PART_SIZE=100):
        plan, free = solved(problem).pick(), solved(problem, districts=False)
    assert pieces(plan) == [1] * 4
    assert overlap(route.stops for route in plan.routes) < 0.13
    assert overlap(route.stops for route in free.pick().routes) > 0.2
    assert np.all([plan.values["cost"], plan.values["makespan"]] <= 1.1 * free.values.min(axis=0))


def test_six_walkers_get_six_fair_rounds():
    durations = [route.duration for route in solved(town(vehicles=6, travel="foot")).pick().routes]
    assert len(durations) == 6
    assert min(durations) > 0.9 * max(durations)


def test_each_day_of_a_week_is_a_district():
    problem = town(vehicles=2, shift="1h10m").replace(calendar=Calendar(3))
    plan = solved(problem, "cost,makespan").pick()
    days = [[stop for route in plan.routes if route.day == day for stop in route.stops] for day in (1, 2, 3)]
    assert [nx.number_connected_components(nx.Graph(streets_of(stops))) for stops in days] == [1, 1, 1]
    assert overlap(days) < 0.13


def test_routes_finish_their_streets():
    def returns(plan):
        names = [[problem.atlas.streets[problem.tasks[s.task - 1].link].name for s in r.stops] for r in plan.routes]
        return sum(sum(a != b for a, b in zip(each, [None, *each], strict=False)) - len(set(each)) for each in names)

    problem = town(vehicles=3)
    plan = solved(problem, iterations=60_000).pick()
    with mock.patch.object(street_order, "REWARD", 0):
        plain = solved(problem, iterations=60_000).pick()
    assert returns(plan) < 0.9 * returns(plain)
    assert plan.values["cost"] <= 1.005 * plain.values["cost"]


@pytest.mark.parametrize(
    ("flags", "has_districts"),
    [
        ("--vehicles 3", True),
        ("--shift 1h --objectives vehicles,cost", True),
        ("--vehicles 3 --no-districts", False),
        ("--vehicles 3 --objectives cost", False),
        ("--vehicles 1", False),
        ("--vehicles 3 --algorithm nsga2", False),
    ],
)
def test_when_the_command_draws_districts(command, instances, tmp_path, flags, has_districts):
    assert command(f"solve {instances}/town.osm {flags} --iterations 1 --threads 1 --out front.json")[0] == 0
    assert json.loads((tmp_path / "front.json").read_text())["settings"].get("districts", False) == has_districts


def test_a_job_can_do_without_districts(command, instances, tmp_path):
    (tmp_path / "job.toml").write_text(f"streets = '{instances}/town.osm'\nvehicles = 3\nno-districts = true\n")
    assert command("solve job.toml --iterations 1 --threads 1 --out front.json")[0] == 0
    assert "districts" not in routingmo.Front.load(tmp_path / "front.json").settings


def test_only_the_default_search_draws_districts():
    with pytest.raises(InputError, match="only anneal draws districts"):
        routingmo.solve(town(vehicles=3), algorithm="nsga2", districts=True, iterations=1)


def test_progress_shows_the_true_cost():
    seen = []
    front = solved(town(vehicles=3, shift="2h10m"), iterations=100_000, callback=lambda now: seen.append(now.values))
    assert seen[-1][:, 0].min() == pytest.approx(front.values[:, 0].min(), rel=0.015)


@pytest.mark.parametrize("days", [1, 3])
def test_districts_work_with_types_the_clock_and_threads(days):
    problem = busy_town(days)
    first, second = (solved(problem, "cost,makespan", iterations=3000, threads=2) for _ in range(2))
    assert first.settings["districts"]
    assert first.plans == second.plans


@given(seeds, strategies.sampled_from([random_problem, random_week]), strategies.integers(1, 6), strategies.booleans())
def test_a_redrawn_plan_serves_the_same_visits_within_the_fleet(seed, draw, count, evenly):
    problem = with_facilities(draw(seed, 14), seed)
    island = island_for(problem.replace(tasks=[*problem.tasks, replace(problem.tasks[0])]), districts=True)
    instance, plan = island.instance, first_plan(island).plan
    new = redrawn(island, plan, count, evenly)
    before, after = (sorted(instance.modes["visit"][instance.tours_of(each[np.newaxis])[0]]) for each in (plan, new))
    assert before == after
    assert routes_a_day(island, new) <= min(count, instance.fleet)


@settings(max_examples=150)
@given(
    seeds,
    strategies.sampled_from([mixed_problem, rich_problem, random_week]),
    strategies.sampled_from(OBJECTIVES),
    strategies.booleans(),
)
def test_a_problem_that_has_a_plan_has_one_with_districts(seed, draw, objectives, has_parts):
    problem = draw(seed)
    try:
        solved(problem, objectives, iterations=500)
    except InfeasibleError:
        return
    with mock.patch.multiple(in_parts, LEAST_VISITS=0 if has_parts else in_parts.LEAST_VISITS, PART_SIZE=4):
        assert solved(problem, objectives, iterations=5000, districts=True).plans
