"""What solve() promises for vehicle types, the clock, priorities and optional tasks."""

import math
import weakref
from dataclasses import replace

import pytest
from lanes import lane
from rich_samples import busy_town

import routingmo
from routingmo import Break, InputError, VehicleType
from routingmo.algorithms import ALGORITHMS
from routingmo.model.stages import collector_paused

PAPERS = [name for name in ALGORITHMS if name != "anneal"]
CLOCK = "time windows, deadlines or release times"
BEYOND_THE_PAPERS = [  # the words of the refusal, a task's terms, the problem's limits, the objectives
    (CLOCK, {"windows": (900, 2000)}, {}, "cost"),
    (CLOCK, {"not_between": (0, 900)}, {}, "cost"),
    (CLOCK, {"deadline": 2000}, {}, "cost"),
    (CLOCK, {"release": 60}, {}, "cost"),
    ("optional tasks", {"value": 5}, {}, "cost"),
    ("opening hours", {}, {"opening_hours": {0: [(0, 9000)]}}, "cost"),
    ("a latest end", {}, {"vehicle_types": [VehicleType("van", latest_end=9000)]}, "cost"),
    ("breaks", {}, {"vehicle_types": [VehicleType("van", breaks=[Break(60, (0, 900))])]}, "cost"),
    ("costs by day", {}, {"vehicle_types": [VehicleType("van", cost_per_day=1)]}, "cost"),
    (
        "several vehicle types",
        {"vehicles": "van"},
        {"vehicle_types": [VehicleType("van"), VehicleType("cart")]},
        "cost",
    ),
    ("the objective latency", {"priority": 5}, {}, "cost,latency"),
    ("the objective missed", {}, {}, "cost,missed"),
]


def solved(problem, objectives, iterations=1500, threads=1, **settings):
    front = routingmo.solve(problem, objectives, iterations=iterations, threads=threads, **settings)
    assert routingmo.check(problem, front) == []
    return front


@pytest.mark.parametrize("algorithm", PAPERS)
@pytest.mark.parametrize(("words", "terms", "limits", "objectives"), BEYOND_THE_PAPERS)
def test_the_papers_algorithms_refuse_a_feature_by_its_name(algorithm, words, terms, limits, objectives):
    with pytest.raises(InputError, match=f"{algorithm} cannot plan with .*{words}.*; use anneal"):
        solved(lane({"node": 1, **terms}, {"node": 2}, **limits), objectives, 2, algorithm=algorithm)


@pytest.mark.parametrize("algorithm", PAPERS)
def test_the_papers_algorithms_plan_one_type_that_needs_no_timetable(algorithm):
    van = VehicleType("van", max_speed=3, end_depot=4, earliest_start="06:00")
    problem = lane({"link": 0, "passes": 2}, {"node": 2, "priority": 3}, vehicle_types=[van])
    assert solved(problem, "cost", 20, algorithm=algorithm).values.tolist() == solved(problem, "cost").values.tolist()


@pytest.mark.parametrize(
    ("objectives", "values"),
    [
        ("vehicles,missed", [[0, 12], [1, 7], [2, 3], [3, 0]]),
        ("missed,vehicles", [[0, 3], [3, 2], [7, 1], [12, 0]]),
        ("vehicles", [[0]]),
        ("makespan,missed", [[0, 12], [1200, 9], [2400, 5], [3600, 0]]),
    ],
)
def test_where_all_tasks_are_optional_the_front_goes_down_to_no_vehicle(objectives, values):
    problem = lane(*({"node": node, "demand": 1, "value": 2 + node} for node in (1, 2, 3)), capacity=1)
    assert solved(problem, objectives, 30_000).values.tolist() == values


def test_a_fleet_of_none_is_refused_even_where_all_tasks_are_optional():
    with pytest.raises(InputError, match="1 or more"):
        lane({"node": 1, "value": 5}, vehicles=0)


@pytest.mark.parametrize(
    ("objectives", "values"), [("missed", [0]), ("cost,missed", [2400, 0]), ("missed,cost", [0, 2400])]
)
@pytest.mark.parametrize("far_task", [[], [{"node": 4, "value": 0}]], ids=["all required", "one worth nothing"])
def test_nothing_is_missed_where_no_task_has_a_prize(objectives, values, far_task):
    assert solved(lane({"node": 1}, {"node": 2}, *far_task), objectives).values.tolist() == [values]


@pytest.mark.parametrize("days", [1, 3])
@pytest.mark.parametrize("objectives", ["cost,makespan", "latency,missed", "vehicles,balance,compactness"])
def test_all_features_work_together_on_threads_and_one_seed_gives_one_front(objectives, days):
    town = busy_town(days)
    first, again = (solved(town, objectives, 600, threads=3) for _ in range(2))
    assert first.plans == again.plans
    assert {route.day for route in first.plans[0].routes} == set(town.calendar.working)


@pytest.mark.parametrize("days", [1, 3])
def test_a_saved_front_is_a_start_that_is_never_lost(days, tmp_path):
    town = busy_town(days)
    front = solved(town, "cost,latency")
    front.save(tmp_path / "front.json")
    later = solved(town, "cost,latency", 200, threads=2, seed=2, start=tmp_path / "front.json")
    assert all((later.values <= values * (1 + 1e-6)).all(axis=1).any() for values in front.values)


@pytest.mark.parametrize("days", [1, 3])
def test_a_start_that_a_new_deadline_makes_late_is_mended(days):
    town = busy_town(days)
    plan = solved(town, "cost").plans[0]
    stops = (
        stop for route in plan.routes for stop in route.stops if stop.task and town.tasks[stop.task - 1].value is None
    )
    last = max((stop for stop in stops if not town.tasks[stop.task - 1].has_clock), key=lambda stop: stop.at)
    tasks = [replace(t, deadline=math.floor(last.at) - 1) if n == last.task else t for n, t in enumerate(town.tasks, 1)]
    with pytest.warns(UserWarning, match="the start breaks .* late at task"):
        solved(town.replace(tasks=tasks), "cost", start=plan)


@pytest.mark.parametrize("make", [routingmo.generate_streets, busy_town])
def test_a_problem_is_freed_without_the_garbage_collector(make):
    with collector_paused():
        problem = make()
        solved(problem, "cost", 20)
        alive = weakref.ref(problem)
        del problem
        assert alive() is None
