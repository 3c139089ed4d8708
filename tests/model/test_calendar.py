import random
from itertools import combinations, pairwise

import pytest
from hypothesis import given, settings
from samples import seeds

import routingmo
from routingmo import Calendar, InputError, Schedule

WEEK = Calendar(7, idle=[6, 7])


def one_street(calendar, demand=0, **schedule):
    builder = routingmo.ProblemBuilder()
    builder.serve_link(builder.add_link(0, 1, 4), demand=demand, schedule=Schedule(**schedule))
    return builder.build(depot=0, calendar=calendar)


@settings(max_examples=150)
@given(seeds)
def test_spacings_give_exactly_the_combinations_that_keep_them(seed):
    rng = random.Random(seed)
    days = rng.randint(2, 9)
    calendar = Calendar(days, idle=rng.sample(range(1, days + 1), rng.randint(0, 1)), cyclic=rng.random() < 0.5)
    frequency, least, most = rng.randint(1, 4), rng.randint(1, 3), rng.randint(2, 9)
    expected = tuple(
        chosen
        for chosen in combinations(calendar.working, frequency)
        if all(least <= b - a <= most for a, b in pairwise([*chosen, *[chosen[0] + days] * calendar.cyclic]))
    )
    try:
        found = one_street(calendar, frequency=frequency, min_spacing=least, max_spacing=most).combinations(1)
    except InputError:
        found = ()
    assert found == expected


@pytest.mark.parametrize(
    ("calendar", "terms", "demands"),
    [
        (WEEK, {"demand": 3}, [3, 3]),
        (WEEK, {"production": 0.1}, [0.4, 0.3]),
        (Calendar(7, cyclic=False), {"production": 2, "stock": 5}, [9, 6]),
        (WEEK, {"production": [1, 2, 4, 8, 16, 32, 64]}, [99, 28]),
        (Calendar(7, trend=[1, 1, 1, 1, 2, 3, 3]), {"production": 2, "demand": 1}, [17, 9]),
    ],
    ids=["A", "B2", "B1", "by day", "trend"],
)
def test_demand_accumulates_since_the_last_service_and_the_cost_grows_with_it(calendar, terms, demands):
    ((choice,),) = one_street(calendar, combinations=[[5, 2]], cost_per_demand=10, **terms).choices
    assert choice == tuple((day, demand, 4 + 10 * demand) for day, demand in zip((2, 5), demands, strict=True))


@pytest.mark.parametrize(
    ("schedule", "message"),
    [
        ({"frequency": 6}, "more than the 5 working days"),
        ({"frequency": 2, "max_spacing": 3}, "no working days give a frequency of 2 with spacings of 1 to 3"),
        ({"combinations": [[1, 6]]}, "day 6 is no working day"),
        ({"production": [1, 2]}, "each of the 7 days"),
        ({"stock": 1}, "not cyclic"),
    ],
)
def test_an_impossible_schedule_names_its_task(schedule, message):
    with pytest.raises(InputError, match=rf"task 1 \(edge 0-1\): .*{message}"):
        one_street(WEEK, **schedule)


def test_a_long_calendar_is_answered_at_once_whether_it_allows_too_much_or_nothing():
    with pytest.raises(InputError, match="over 2000 combinations"):
        one_street(Calendar(64), frequency=30)
    with pytest.raises(InputError, match="no working days"):
        one_street(Calendar(64, idle=[60, 61, 62]), frequency=30, max_spacing=3)


def test_days_that_overload_a_vehicle_are_not_chosen_and_a_task_with_no_others_is_named():
    problem = one_street(WEEK, frequency=2, production=1)
    (plan,) = routingmo.solve(problem.replace(capacity=4), iterations=100)
    assert sorted(route.load for route in plan.routes) == [3, 4]
    with pytest.raises(routingmo.InfeasibleError, match=r"task 1 .* demand of at least 4, and the capacity is 3"):
        routingmo.solve(problem.replace(capacity=3))
