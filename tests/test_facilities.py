"""Unloading sites, several depots, open routes and compactness."""

import pytest
from enumeration import best_plans
from hypothesis import given, settings, strategies
from samples import mixed_problem, random_problem, random_week, seeds, with_facilities

import routingmo
from routingmo import Depot
from routingmo.cli.main import main

OBJECTIVES = ["cost", "cost,makespan", "cost,balance", "vehicles,cost", "cost,makespan,compactness"]


def on_a_line(places, **details):
    """A task of demand 1 at each place that is no depot or site."""
    table = routingmo.DistanceTable([[abs(a - b) for b in places] for a in places], places)
    return routingmo.from_table(table, 1, **details)


def cheapest(problem):
    return routingmo.solve(problem, "cost", iterations=2000, threads=1).plans[0]


def test_a_route_unloads_at_the_best_site_as_often_as_it_needs_and_before_going_home():
    plan = cheapest(on_a_line([0, 10, 11, 12, 13, 50], capacity=2, vehicles=1, unload_sites=[50, 13], unload_time=5))
    assert [stop.start for stop in plan.routes[0].stops if stop.is_unloading] == [13, 13]
    assert (plan.values["cost"], plan.routes[0].load) == (13 + 2 + 13 + 2 * 5, 2)
    assert plan.routes[0].stops[-1].is_unloading


def test_each_route_returns_to_its_own_depot_within_that_depots_fleet():
    problem = on_a_line([0, 1, 2, 99, 100], capacity=1, depots=[0, 100])
    assert cheapest(problem).values["cost"] == 2 + 4 + 2
    plan = cheapest(problem.replace(depots=[Depot(0, 1), Depot(100)]))
    assert (plan.values["cost"], sorted(route.depot for route in plan.routes)) == (2 + 196 + 2, [0, 100, 100])


def test_an_open_route_ends_at_its_last_task():
    assert cheapest(on_a_line([0, 3, 7], open_routes=True)).values["cost"] == 7


def test_compactness_is_the_mean_distance_to_the_middle_task_of_a_route():
    found = routingmo.assess(on_a_line([0, 1, 2, 6, 20, 24]), [[1, 2, 3], [4, 5]], compactness=True)
    assert found.plan.values["compactness"] == (1 + 4 + 4) / 5


@pytest.mark.parametrize("algorithm", ["nsga2", "memetic-nsga2", "sharing-moea", "periodic-ga", "best-insertion"])
@pytest.mark.parametrize("details", [{"depots": [0, 9]}, {"unload_sites": [9]}])
def test_the_papers_algorithms_refuse_what_they_cannot_plan(algorithm, details):
    with pytest.raises(routingmo.InputError, match="use anneal"):
        routingmo.solve(on_a_line([0, 1, 9], **details), algorithm=algorithm)


@settings(max_examples=150)
@given(
    seeds, strategies.sampled_from([random_problem, random_week, mixed_problem]), strategies.sampled_from(OBJECTIVES)
)
def test_the_search_keeps_every_rule_and_its_books_agree_with_the_users_numbers(seed, draw, objectives):
    problem, seen = draw(seed) if draw is mixed_problem else with_facilities(draw(seed), seed), []
    try:
        front = routingmo.solve(problem, objectives, iterations=1500, threads=1, callback=seen.append)
    except routingmo.InfeasibleError:
        assert not best_plans(problem)
        return
    assert routingmo.check(problem, front) == []
    assert seen[-1].values.min(axis=0) == pytest.approx(front.values.min(axis=0), rel=1e-5, abs=1e-5)


@given(seeds)
def test_the_problem_file_keeps_the_facilities(tmp_path, seed):
    routingmo.write(problem := with_facilities(random_problem(seed), seed), tmp_path / "problem.json")
    assert routingmo.read(tmp_path / "problem.json") == problem


def test_a_map_with_two_depots_and_a_tip_goes_through_every_command(instances, tmp_path, capsys):
    town, front = str(instances / "town.osm"), str(tmp_path / "front.json")
    facilities = ["--depot", "1=1", "--depot", "99=2", "--unload", "9", "--unload-time", "5min", "--capacity", "4"]
    assert main(["solve", town, *facilities, "--iterations", "2000", "--threads", "1", "--out", front]) == 0
    assert main(["check", town, front]) == 0
    assert main(["export", front, "--out", str(tmp_path / "sheets.csv")]) == 0
    assert "unload" in (tmp_path / "sheets.csv").read_text()
    assert main(["check", town, str(tmp_path / "sheets.csv"), *facilities]) == 0
    assert "break no rule" in capsys.readouterr().out
