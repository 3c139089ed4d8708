"""What solve() promises, whatever the algorithm."""

import math
import signal

import pytest
from hypothesis import given, settings
from samples import random_problem, seeds

import routingmo
from routingmo import InfeasibleError, InputError, from_links
from routingmo.algorithms import ALGORITHMS

every_algorithm = pytest.mark.parametrize("algorithm", ALGORITHMS)
TOWN = routingmo.generate_streets(size=16, vehicles=3, turns=True)


def briefly(problem, objectives=None, algorithm="nsga2", **arguments):
    iterations = 3000 if algorithm == "anneal" else 4
    return routingmo.solve(problem, objectives, algorithm=algorithm, iterations=iterations, **arguments)


@every_algorithm
@settings(max_examples=40)
@given(seeds)
def test_every_front_passes_the_check(algorithm, seed):
    problem = random_problem(seed, most_tasks=12)
    names = ["cost", "makespan", "balance", "vehicles"]
    objectives = [name for bit, name in enumerate(names) if (1 + seed % 15) >> bit & 1]
    front = briefly(problem, objectives, algorithm, threads=1 + seed % 2)
    assert routingmo.check(problem, front) == []
    assert front.values[:, 0].tolist() == sorted(front.values[:, 0])


@every_algorithm
@pytest.mark.parametrize("threads", [1, 3])
def test_one_seed_gives_one_front(algorithm, threads):
    town = routingmo.generate_streets()
    first, again, other = (briefly(town, None, algorithm, seed=seed, threads=threads) for seed in (5, 5, 6))
    assert first.plans == again.plans
    assert (first.plans == other.plans) == (algorithm == "best-insertion")  # which draws nothing


@every_algorithm
def test_a_callback_sees_progress_and_can_stop_the_run(algorithm):
    seen = []

    def stop_once_there_is_a_plan(progress):
        seen.append(progress)
        return len(progress.values) > 0

    front = routingmo.solve(TOWN, algorithm=algorithm, seconds=3600, callback=stop_once_there_is_a_plan)
    assert seen[-1].values[0].tolist() == front.values[0].tolist()


@every_algorithm
def test_ctrl_c_keeps_the_front_so_far(algorithm):
    def press_ctrl_c(progress):
        if len(progress.values):
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(routingmo.Interrupted) as caught:
        routingmo.solve(TOWN, algorithm=algorithm, seconds=3600, threads=2, callback=press_ctrl_c)
    assert routingmo.check(TOWN, caught.value.front) == []


@every_algorithm
@pytest.mark.parametrize("limit", [{"seconds": 0}, {"iterations": 0}, {"seconds": 0.2, "iterations": 10**12}])
def test_even_the_smallest_budget_gives_a_plan(algorithm, limit):
    assert routingmo.check(TOWN, routingmo.solve(TOWN, algorithm=algorithm, **limit)) == []


@every_algorithm
def test_a_limited_fleet_is_respected(algorithm):
    front = briefly(TOWN.replace(vehicles=3), None, algorithm)
    assert {plan.values["vehicles"] for plan in front} == {3}


@every_algorithm
@pytest.mark.parametrize(
    ("problem", "cost"),
    [
        (from_links([0, 1], [1, 0], [0.1, 0.2], [0.1, 0.2], depot=0, capacity=0.3, shift=0.3, vehicles=1), 0.3),
        (from_links([0, 1, 2], [1, 2, 0], 1, 1 / 3, depot=0, capacity=1, vehicles=1), 3),
        (from_links([0, 1], [1, 0], [1, 1], [1e10, 1], depot=0, capacity=1e10, two_way=False), 4),
        (from_links([0, 1, 2], [1, 2, 0], [1e-12, 2e-12, 4e-12], depot=0), 7e-12),
        (from_links([0, 1, 0], [1, 2, 2], [1, 2, 1e30], depot=0, required=[True, True, False]), 6),
        (from_links([0, 1], [1, 0], [4e15, 4e15], depot=0), 8e15),
        (from_links([0, 0], [0, 1], 0, depot=0, capacity=0), 0),
        (from_links([0], [1], 5, depot=0, required=False), 0),
        (from_links([0, 0, 0], [1, 1, 1], [5, 1, 9], depot=0, required=[True, False, True]), 14),
        (from_links([0, 1], [1, 1], [2, 3], depot=0), 7),
        (from_links([0, 1, 2, 3], [1, 2, 3, 1], [5, 1, 1, 1], depot=0, required=[False, True, False, False]), 12),
        (from_links([0] * 4, [1] * 4, 1e99, 1e99, depot=0, capacity=2e99), 4e99),
        (routingmo.from_table([[0, 1, 1e9], [1, 0, 0.5], [1e9, 0.5, 0]], shift=1e10), 1e9 + 1.5),
    ],
    ids=[
        *("decimals", "thirds", "huge load", "tiny costs", "no road", "huge costs", "all zero", "no task"),
        *("parallel links", "a loop", "one task, from a dead end", "huge sums", "a huge cost that must be paid"),
    ],
)
def test_awkward_numbers_give_the_right_cost(algorithm, problem, cost):
    assert briefly(problem, "cost", algorithm).values.tolist() == [[cost]]


@pytest.mark.parametrize("no_road", [1e6, 1e9, 1e30, float("inf")])
def test_a_table_may_lack_roads_even_to_the_depot(no_road):
    ring = [[{1: 1.25, 3: 1.5}.get((end - start) % 8, no_road) for end in range(8)] for start in range(8)]
    front = routingmo.solve(routingmo.from_table(ring, shift=11), "cost", iterations=3000, threads=1)
    assert front.values.tolist() == [[10]]


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        (from_links([0, 2], [1, 3], 1, depot=0), r"task 2 \(edge 2-3\) cannot be reached"),
        (from_links([0], [1], 1, depot=0, two_way=False), r"task 1 \(arc 0->1\) has no way back"),
        (from_links([0], [1], 1, 2.5, depot=0, capacity=2), "demand of 2.5, and the capacity is 2"),
        (from_links([0], [1], 1, 1e-9, depot=0, capacity=0), "demand of 1e-09, and the capacity is 0"),
        (from_links([0], [1], 4, depot=0, shift=7), "takes 8 on a route of its own, and the shift is 7"),
        (from_links([0] * 3, [1] * 3, 1, 2, depot=0, capacity=4, vehicles=1), "fleet of 1 is too small.*at least 2"),
        (from_links([0] * 3, [1] * 3, 1, 3, depot=0, capacity=5, vehicles=2), "more than half a vehicle.*at least 3"),
        (from_links([0] * 5, [1] * 5, 1, depot=0, shift=2, vehicles=2), "shifts of 2 needs at least 3"),
        (from_links([0] * 3, [1, 2, 3], 1, depot=0, shift=2, vehicles=2), "no plan was found that a fleet of 2"),
    ],
)
def test_what_rules_out_a_plan_is_named(problem, message):
    with pytest.raises(InfeasibleError, match=message):
        routingmo.solve(problem, iterations=50)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"objectives": "cost,speed"}, "no objective 'speed'"),
        ({"objectives": ["cost", "cost"]}, "twice"),
        ({"objectives": []}, "at least one"),
        ({"algorithm": "magic"}, "no algorithm 'magic'"),
        ({"seconds": math.nan}, "seconds"),
        ({"iterations": -1}, "iterations"),
        ({"threads": 0}, "threads"),
        ({"seed": -1}, "seed"),
        ({"algorithm": "nsga2", "preset": "MO7"}, "no preset 'MO7'; it has MO1"),
        ({"algorithm": "nsga2", "options": {"size": 1}}, "no option 'size'"),
        ({"algorithm": "nsga2", "options": {"accept": 4}}, "whole number from 1 to 3"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        routingmo.solve(TOWN, **arguments)


def test_plans_are_picked_by_name_or_number():
    points = [(10, 9, 1), (11, 6, 0), (15, 5, 3)]
    plans = tuple(routingmo.Plan((), dict(zip(("cost", "makespan", "balance"), p, strict=True))) for p in points)
    front = routingmo.Front(("cost", "makespan"), plans)
    assert [front.number_of(c) for c in ("cheapest", "fastest", "fairest", "compromise", 3, "1")] == [1, 3, 2, 2, 3, 1]
    with pytest.raises(InputError, match="no plan 0"):
        front.pick(0)


def test_a_task_too_far_for_a_route_of_its_own_is_reached_by_way_of_another():
    problem = routingmo.from_table([[0, 100, 1], [1, 0, 1], [1, 1, 0]], demands=[0, 1, 1], shift=10)
    assert routingmo.solve(problem, "cost", iterations=100).values.tolist() == [[3]]


def test_a_given_number_of_generations_holds_beside_seconds(instances):
    town = routingmo.read(instances / "town.dat")
    front = routingmo.solve(town, algorithm="nsga2", seconds=20, options={"max_generations": 2})
    assert front.settings["iterations"] == 2


def test_a_front_of_a_changed_problem_does_not_pass_for_one_of_its_file(instances):
    town = routingmo.read(instances / "town.dat")
    assert town.replace(vehicles=9).source == town.source
    front = routingmo.solve(town.replace(tasks=town.tasks[3:]), iterations=0)
    with pytest.raises(routingmo.InputError, match="does not name its input"):
        routingmo.problem_of(front)
    with pytest.raises(routingmo.InputError, match="no longer suits"):
        routingmo.problem_of(front, instances / "town.dat")
    patrol = routingmo.read(instances / "patrol.txt")
    assert patrol.replace(profits={}).source is None


def test_the_fleet_of_a_depot_is_a_given_fleet(instances):
    week = routingmo.read(instances / "town-week.json")
    fleets = [week.replace(vehicles=9), week.replace(vehicles=None, depots=[routingmo.Depot(week.depot, 9)])]
    one, other = (routingmo.solve(problem, algorithm="best-insertion", iterations=0) for problem in fleets)
    assert one.values.tolist() == other.values.tolist()
