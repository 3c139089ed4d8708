from itertools import pairwise, product

import numpy as np
import pytest
import twins
from hypothesis import given, settings
from samples import random_week, seeds

import routingmo
from routingmo import Calendar, Plan, Schedule
from routingmo._kernels.construction.best_insertion import best_insertion
from routingmo._kernels.construction.split import Splitter
from routingmo._kernels.genetic.elox import Elox
from routingmo.algorithms.genetic.population import random_tours
from routingmo.compile.compiled import CompiledProblem

WEEK = routingmo.generate_week(routingmo.generate_streets(size=12, vehicles=3, turns=True))


def days_and_tasks(instance, tour):
    return [(int(day), int(task)) for task, day in instance.visits_of(tour)[["task", "day"]].tolist()]


def test_elox_on_figure_2_of_the_paper():
    """The figure has Thursday as 7 3 1 2. Algorithm 1, which this follows, meets task 1 before task 3."""
    allowed = ["134 234", "13 24", "1 4", "1", "1 2", "234 124 123", "24 13", "2 4"]
    schedules = [Schedule(combinations=[list(map(int, days)) for days in text.split()]) for text in allowed]
    tasks = [routingmo.Task(node=1, schedule=schedule) for schedule in schedules]
    problem = routingmo.Problem(routingmo.DistanceTable([[0, 1], [1, 0]]), tasks, depot=0, calendar=Calendar(4))
    instance = CompiledProblem(problem).instance
    mode_of = {visit: mode for mode, visit in enumerate(days_and_tasks(instance, range(instance.first_type)))}

    def tour(text):
        return np.array([mode_of[day, int(n) - 1] for day, part in enumerate(text.split()) for n in part], np.int32)

    child = Elox(instance).cross(tour("1234 567 126 1678"), tour("7654 8621 71 3612"), 4, 7)
    assert child[0].tolist() == tour("64 567821 16 7132").tolist()


@given(seeds)
def test_elox_follows_algorithm_1_and_gives_each_task_the_visits_of_one_choice(seed):
    rng, instance = np.random.default_rng(seed), CompiledProblem(random_week(seed)).instance
    elox, starts = Elox(instance), instance.first_choices
    choices = [instance.choices[start:stop] for start, stop in pairwise(starts)]
    for _ in range(3):
        first, second = random_tours(instance, rng, 2)
        start, last = sorted(rng.integers(len(first), size=2))
        expected = []
        for day, task in days_and_tasks(instance, [*first[start : last + 1], *second]):
            done = [each for each, other in expected if other == task]
            fine = [
                p for p in range(instance.n_days) if p not in done and (choices[task][:, [*done, p]] >= 0).all(1).any()
            ]
            expected += [(day if day in fine else fine[0], task)] if fine else []
        (child,) = elox.cross(first, second, start, last)
        assert days_and_tasks(instance, child) == sorted(expected, key=lambda visit: visit[0])
        assert twins.keeps_to_choices(instance, [child])


@given(seeds)
def test_split_cuts_each_day_at_its_cheapest(seed):
    instance = CompiledProblem(random_week(seed, limits=False)).instance
    tours = random_tours(instance, np.random.default_rng(seed), 1)
    routes = instance.routes_of(Splitter(instance).split(tours)[0])
    days = [
        [mode for mode in tours[0].tolist() if twins.day_of(instance, mode) == day] for day in range(instance.n_days)
    ]
    cuts = [
        [cut for cut in twins.splits(day) if all(twins.fits(instance, r) for r in cut)] for day in filter(None, days)
    ]
    assert all(len({twins.day_of(instance, mode) for mode in route}) == 1 for route in routes)
    assert twins.values(instance, routes)[0] == sum(min(twins.values(instance, c)[0] for c in day) for day in cuts)


def insertions(instance, routes, task):
    first, day = instance.visits[["first_mode", "day"]][task].tolist()
    hosts = [*routes, []]
    for index, route in enumerate(hosts):
        for gap, mode in product(range(len(route) + 1), twins.modes_of(instance, first)):
            longer = [*route[:gap], mode, *route[gap:]]
            if twins.day_of(instance, longer[-1]) == twins.day_of(instance, longer[0]) == day and twins.fits(
                instance, longer
            ):
                yield list(filter(None, [*hosts[:index], longer, *hosts[index + 1 :]]))


@given(seeds)
def test_best_insertion_puts_its_last_task_where_fleet_and_then_cost_are_least(seed):
    instance = CompiledProblem(random_week(seed, most_tasks=4)).instance
    routes, starts = instance.routes_of(best_insertion(instance, 0)), instance.first_choices
    assert twins.keeps_to_choices(instance, routes) and all(twins.fits(instance, route) for route in routes)
    last = np.argsort(-(instance.choices[starts[:-1]] >= 0).sum(axis=1), kind="stable")[-1]
    rest = [
        [mode for mode in route if instance.visits["task"][twins.task_of(instance, mode)] != last] for route in routes
    ]
    candidates = []
    for choice in instance.choices[starts[last] : starts[last + 1]]:
        plans = [list(filter(None, rest))]
        for task in choice[choice >= 0]:
            plans = [longer for plan in plans for longer in insertions(instance, plan, task)]
        candidates += plans
    assert twins.values(instance, routes)[::-3] == min(twins.values(instance, plan)[::-3] for plan in candidates)


@pytest.mark.parametrize(("algorithm", "iterations"), [("anneal", 3000), ("best-insertion", 0), ("periodic-ga", 150)])
@settings(max_examples=50)
@given(seeds)
def test_every_front_of_a_week_passes_the_check(algorithm, iterations, seed):
    problem, names = random_week(seed, most_tasks=10), ["vehicles", "cost", "makespan", "balance"]
    objectives = [name for bit, name in enumerate(names) if (1 + seed % 15) >> bit & 1]
    front = routingmo.solve(problem, objectives, algorithm=algorithm, iterations=iterations, threads=1 + seed % 2)
    assert routingmo.check(problem, front) == []


@settings(max_examples=15)
@given(seeds)
def test_the_default_search_finds_the_true_front_of_a_tiny_week(seed):
    problem = random_week(seed, most_tasks=3)
    compiled = CompiledProblem(problem)
    points = twins.undominated(
        twins.values(compiled.instance, plan)[::-3] for plan in twins.all_weeks(compiled.instance)
    )
    front = routingmo.solve(problem, iterations=20_000, threads=1)
    assert front.objectives == ("vehicles", "cost")
    assert front.values == pytest.approx(np.array(sorted(points)) / [1, compiled.cost_unit.scale])


@pytest.mark.parametrize("preset", ["DGA", "PGA", "IGA"])
def test_each_variant_beats_best_insertion_and_only_dga_keeps_its_days(preset):
    def days(front):
        return {(route.day, stop.task) for route in front.plans[0].routes for stop in route.stops}

    start = routingmo.solve(WEEK, algorithm="best-insertion")
    end = routingmo.solve(WEEK, algorithm="periodic-ga", preset=preset, options={"crossovers": 1500})
    assert end.settings["iterations"] == 1500 * {"DGA": 5, "PGA": 1, "IGA": 6}[preset]
    assert end.values[0].tolist() < start.values[0].tolist() and (days(end) == days(start)) == (preset == "DGA")


@pytest.mark.parametrize("algorithm", ["anneal", "periodic-ga"])
def test_a_given_fleet_holds_on_every_day(algorithm):
    fleet = int(routingmo.solve(WEEK, iterations=5000, threads=1).values[0, 0])
    problem = WEEK.replace(vehicles=fleet)
    assert routingmo.check(problem, routingmo.solve(problem, "cost", algorithm=algorithm, iterations=5000)) == []


def test_check_names_a_task_on_the_wrong_day_and_a_route_on_an_idle_one():
    builder = routingmo.ProblemBuilder()
    builder.serve_link(builder.add_link(0, 1, 4), schedule=Schedule(combinations=[[1]]))
    problem = builder.build(depot=0, calendar=Calendar(3, idle=[3]))
    for day, message in ((2, "served on days [2], which it does not allow"), (3, "day 3, which is no working day")):
        plan = Plan((routingmo.Route((routingmo.Stop(1, 0, 1),), depot=0, day=day),), {"cost": 8})
        assert message in routingmo.check(problem, routingmo.Front(("cost",), (plan,)))[0]


def test_an_algorithm_for_one_day_refuses_a_week():
    with pytest.raises(routingmo.InputError, match="nsga2 plans a single day; for several, choose from anneal"):
        routingmo.solve(WEEK, algorithm="nsga2")
