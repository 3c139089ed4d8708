import numpy as np
import pytest
import twins
from hypothesis import given, settings
from samples import island_for, random_problem, seeds

import routingmo
from routingmo._kernels.anneal.annealer import Annealer
from routingmo._kernels.construction.split import Splitter
from routingmo._kernels.route.objectives import Measure
from routingmo.algorithms import ALGORITHMS
from routingmo.algorithms.anneal.epsilon_constraint import ConstraintSelector
from routingmo.algorithms.genetic.population import random_tours
from routingmo.cli.main import main
from routingmo.compile.compiled import CompiledProblem
from routingmo.parallel.scores import costs_of

TOWN = routingmo.generate_streets(size=30, vehicles=4)


@pytest.mark.parametrize("objectives", ["cost", "makespan", "cost,makespan", "vehicles,cost", "vehicles,makespan,cost"])
@settings(max_examples=10)
@given(seeds)
def test_the_front_of_a_tiny_problem_is_the_true_one(objectives, seed):
    problem = random_problem(seed, most_tasks=5)
    compiled = CompiledProblem(problem)
    measures = np.array([Measure[name.upper()] for name in objectives.split(",")])
    values = np.array([twins.values(compiled.instance, plan) for plan in twins.all_feasible_plans(compiled.instance)])
    expected = compiled.user_values(
        np.array(sorted(twins.undominated(values[:, measures].tolist()))), objectives.split(",")
    )
    assert routingmo.solve(problem, objectives, iterations=40_000, threads=1).values == pytest.approx(expected)


def test_a_free_fleet_reaches_the_longest_single_trip_even_from_one_long_route():
    problem = TOWN.replace(capacity=None, vehicles=None)
    compiled, front = CompiledProblem(problem), routingmo.solve(problem, iterations=3000, threads=1)
    assert front.pick("fastest").values["makespan"] == compiled.least_makespan / compiled.cost_unit.scale


def test_a_fleet_with_no_room_to_spare_is_packed():
    demands = [0, 5, 5, 4, 6, 3, 7, 2, 8, 3, 3, 4]
    places = np.random.default_rng(1).integers(100, size=len(demands))
    problem = routingmo.from_table(abs(places - places[:, None]), demands, capacity=10, vehicles=5)
    assert CompiledProblem(problem).least_fleet == 5
    assert routingmo.check(problem, routingmo.solve(problem, iterations=5000, threads=1)) == []


def selector_with(points):
    island = island_for(TOWN.replace(vehicles=None))
    floor = island.compiled.least_makespan
    scores = np.array([[cost, floor + above, cost] for cost, above in points], dtype=float)
    island.archive.offer(scores, island.instance.blank_plans(len(points)))
    return ConstraintSelector(island), floor


def test_a_single_point_at_the_floor_leaves_only_cost_to_work_on():
    selector, _ = selector_with([(1000, 0)])
    assert selector.into_gap() is None and list(selector.towards_end(1, 10)) == []


def test_a_wide_gap_gets_more_runs_than_a_narrow_one():
    selector, floor = selector_with([(1000, 102), (1001, 101), (1002, 100), (1100, 1), (1101, 0)])
    limits = [selector.into_gap().limits.get(Measure.MAKESPAN) for _ in range(200)]
    assert sum(limit is not None and floor < limit < floor + 100 for limit in limits) > 3 * limits.count(floor) > 0


def test_runs_beside_the_cheapest_plan_may_penalise_time_below_the_slope_of_the_front():
    selector, floor = selector_with([(1000, 100), (1010, 50), (1500, 0)])
    gentle = [
        constraint for constraint in (selector.into_gap() for _ in range(200)) if constraint.most_penalty < np.inf
    ]
    assert gentle and {constraint.start for constraint in gentle} == {0}
    assert all(
        0 < constraint.most_penalty * (floor + 100 - constraint.limits[Measure.MAKESPAN]) < 10 for constraint in gentle
    )


def test_a_round_of_stretches_ends_when_the_search_is_halted():
    def saving(halted):
        island = island_for(routingmo.generate_streets(size=300).replace(capacity=None))
        plans, given = Splitter(island.instance).split(random_tours(island.instance, island.rng, 1)), island.archive
        parts = island.instance, island.compiled.neighbours, given, island.measures, island.halt
        annealer = Annealer(*parts, scale=1, seed=0, ban_detours=False)
        annealer.start(plans[0], {})
        if halted:
            island.halt.set()
        annealer.run(1, 0, 0)  # the first round follows the first iteration
        return 1 - costs_of(island.score(annealer.harvest())[0]).min() / costs_of(island.score(plans)[0])[0]

    assert saving(halted=True) < saving(halted=False) / 3


def test_one_vehicle_fewer_is_tried_before_any_fleet_is_improved():
    island = island_for(TOWN.replace(vehicles=None), objectives=("vehicles", "cost"))
    selector = ConstraintSelector(island)
    for spare in range(8, 0, -1):
        fleet = island.compiled.least_fleet + spare
        island.archive.offer(np.array([[fleet, 1000.0, 1000.0]]), island.instance.blank_plans(1))
        assert selector.fleet_to_improve() == {Measure.VEHICLES: fleet - 1}


def test_each_thread_does_exactly_the_iterations_asked():
    seen = []
    routingmo.solve(TOWN, iterations=1234, threads=2, callback=seen.append)
    assert seen[-1].iterations == 2 * 1234


def test_the_first_plans_already_share_the_work_among_the_fleet():
    streets = routingmo.from_links([0] * 6, range(1, 7), 10, depot=0, vehicles=3)
    assert routingmo.solve(streets, iterations=0, threads=1).pick("fastest").values["makespan"] == 40


@pytest.mark.parametrize(("tasks", "seconds"), [(5, 10), (4000, 30), (30_000, 120)])
def test_the_default_time_grows_with_the_problem(tasks, seconds):
    street = routingmo.from_links(range(tasks), range(1, tasks + 1), 1, depot=0)
    assert ALGORITHMS["anneal"].defaults.seconds(street) == seconds


def test_a_search_that_ends_too_soon_says_so_and_how_to_go_on(instances, tmp_path, capsys):
    out, words = str(tmp_path / "front.json"), ["--objectives", "cost", "--threads", "1", "--iterations"]
    assert main(["solve", str(instances / "town-turns.dat"), *words, "50", "--out", out]) == 0
    assert f"still getting cheaper when the search ended; go on with --start {out} --seconds" in capsys.readouterr().err
    settled = routingmo.solve(routingmo.generate_streets(size=8), "cost", iterations=20_000, threads=1)
    assert settled.settings["still_improving"] is False
