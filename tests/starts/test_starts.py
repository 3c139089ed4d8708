"""Beginning from routes that the user has, and scoring them."""

import pytest
from hypothesis import given, settings, strategies
from samples import random_problem, random_week, seeds, with_facilities

import routingmo
from routingmo.cli.main import main
from routingmo.model.plan import tasks_of

TOWN = routingmo.generate_streets(size=30, vehicles=4).replace(vehicles=None)
GOOD = routingmo.solve(TOWN, iterations=20_000, threads=1)


def solved(problem, **keywords):
    return routingmo.solve(problem, **{"iterations": 0, "threads": 1, **keywords})


def assignment(plan):
    return sorted(sorted(tasks_of(route)) for route in plan.routes)


@pytest.mark.filterwarnings("ignore:the start breaks")
@settings(max_examples=40)
@given(seeds, strategies.sampled_from([random_problem, random_week]))
def test_no_plan_of_a_feasible_start_is_lost(seed, draw):
    problem = with_facilities(draw(seed), seed)
    start = solved(problem, iterations=1000)
    values = solved(problem, start=start, seed=2, iterations=20).values
    assert all((values <= point + 1e-9).all(axis=1).any() for point in start.values)


def test_tasks_that_were_added_or_removed_leave_the_rest_of_the_routes_in_use():
    fewer = TOWN.replace(tasks=TOWN.tasks[3:])
    with pytest.warns(UserWarning, match="where there is no task"):
        smaller = solved(fewer, start=GOOD.pick("cheapest"))
    assert smaller.values[0, 0] <= GOOD.values[0, 0] and routingmo.check(fewer, smaller) == []
    with pytest.warns(UserWarning, match="is not served"):
        again = solved(TOWN, start=smaller.pick("cheapest"))
    assert again.values[0, 0] < solved(TOWN).values[0, 0] and routingmo.check(TOWN, again) == []


def test_kept_vehicles_are_only_reordered(tmp_path):
    routes = assignment(GOOD.pick("cheapest"))
    rows = [f"Van {number};{task}" for number, tasks in enumerate(routes) for task in tasks]
    (tmp_path / "today.csv").write_text("\n".join(["Monday's round", "Vehicle;Task", *rows]))
    front = solved(TOWN, start=tmp_path / "today.csv", keep_vehicles=True, iterations=5000)
    assert all(assignment(plan) == routes for plan in front)
    assert front.values[0, 0] < front.start.plan.values["cost"]
    assert {route.name for route in front.plans[0].routes} == {f"Van {number}" for number in range(len(routes))}
    front.save(tmp_path / "front.json")
    assert routingmo.Front.load(tmp_path / "front.json") == front


def test_an_overloaded_vehicle_cannot_be_kept():
    with pytest.raises(routingmo.InfeasibleError, match="route 1 carries"), pytest.warns(UserWarning):
        solved(TOWN, start=[list(range(1, len(TOWN.tasks) + 1))], keep_vehicles=True)


def test_check_scores_given_routes_and_lists_each_broken_rule(tmp_path, capsys):
    problem = routingmo.from_table([[0, 2, 3, 4], [2, 0, 4, 1], [3, 4, 0, 1], [4, 1, 1, 0]], 1, capacity=1, shift=8)
    routingmo.write(problem, tmp_path / "problem.json")
    (tmp_path / "today.csv").write_text("vehicle,task\nA,1\nA,2\nB,2\nB,9\n")
    assert main(["check", str(tmp_path / "problem.json"), str(tmp_path / "today.csv")]) == 1
    printed = capsys.readouterr().out
    for fault in ("is served 2 times", "(node 3) is not served", "(A) carries 2", "(A) takes 9", "serves task 9"):
        assert fault in printed


def test_a_patrol_resumes(instances):
    patrol = routingmo.read(instances / "patrol.txt")
    start = solved(patrol, iterations=3000)
    assert (solved(patrol, start=start, iterations=10).values.max(axis=0) >= start.values.max(axis=0)).all()
