"""Times, money and faults of routes, worked out by hand."""

from dataclasses import replace

import pytest
from lanes import MINUTE, lane, route_of

from routingmo import (
    Break,
    Front,
    InputError,
    Link,
    Network,
    Problem,
    Rest,
    Restriction,
    Route,
    Stop,
    Task,
    Turn,
    VehicleType,
    check,
    walks,
)
from routingmo.evaluation.scoring import Scorer
from routingmo.model.clock import clock

LUNCH = Break("30m", ("10:00", "11:00"))


def scored(problem, *routes, objectives=()):
    return Scorer(problem).score([routes], objectives)[0]


def faults(problem, *routes):
    return list(Scorer(problem).faults(scored(problem, *routes)))


def times(route):
    return [clock(time) for time in (route.leaves_at, *(stop.at for stop in route.stops))]


def test_a_route_leaves_as_late_as_spares_it_waiting_and_no_later():
    problem = lane({"node": 1, "windows": ("07:00", "09:00")}, {"node": 2, "windows": ("08:00", "12:00")})
    (route,) = scored(problem, route_of(problem, 1, 2)).routes
    assert (times(route), route.duration) == (["07:40", "07:50", "08:00"], 40 * MINUTE)


def test_a_later_window_is_taken_where_it_makes_the_day_shorter():
    problem = lane({"node": 1, "not_between": ("07:00", "11:55")}, {"node": 2, "windows": ("12:00", "13:00")})
    assert times(scored(problem, route_of(problem, 1, 2)).routes[0]) == ["11:45", "11:55", "12:05"]


def test_a_trip_waits_at_its_site_for_its_release_and_rests_after_that():
    tasks = {"node": 1, "deadline": "08:00"}, {"node": 3, "release": "10:15"}
    problem = lane(*tasks, unload_sites=[2], vehicle_types=[VehicleType("van", breaks=[LUNCH])])
    (route,) = scored(problem, route_of(problem, 1, 0, 2, 0, vehicle="van", breaks=(Rest(2, 1800),))).routes
    assert (times(route), clock(route.breaks[0].at)) == (["07:50", "08:00", "08:10", "10:55", "11:05"], "10:15")


def test_money_counts_the_day_the_hours_with_waiting_and_the_length_with_the_streets_served():
    van = VehicleType("van", cost_per_day=100, cost_per_hour=60, cost_per_km=2, end_depot=4, max_speed=3)
    problem = lane({"link": 1, "service_time": 5 * MINUTE}, vehicle_types=[van])
    (route,) = scored(problem, Route((Stop(1, 1, 2),), depot=0, vehicle="van")).routes
    assert (route.duration, route.cost) == (85 * MINUTE, 100 + 85 + 4 * 2)


def test_latency_weighs_the_tasks_served_and_missed_is_a_cost_unless_it_is_an_objective():
    problem = lane({"node": 1, "priority": 3}, {"node": 3}, {"node": 4, "value": 7}, starts_at="06:00")
    plan = scored(problem, route_of(problem, 1, 2), objectives=["latency"])
    assert (plan.values["latency"], plan.values["cost"], plan.unserved) == (15 * MINUTE, 3607, (3,))
    assert scored(problem, *plan.routes, objectives=["missed"]).values["cost"] == 3600


def test_a_dearer_way_into_a_junction_is_taken_where_only_it_is_on_time():
    links = [Link(0, 1, 1, two_way=False), Link(0, 1, 5, two_way=False), Link(1, 0, 1, two_way=False)]
    problem = Problem(Network(links, [Turn(0, 1, 2, 10)]), [Task(node=1, deadline=2)], depot=0)
    plan = scored(problem, route_of(problem, 1))
    assert (plan.values["cost"], faults(problem, *plan.routes)) == (12, [])
    assert [step.link for step in walks(problem, plan)[0]] == [0, None, 2]


@pytest.mark.parametrize(
    ("task", "vehicle", "fault"),
    [
        (
            {"windows": (0, "08:08")},
            {},
            "is 12m late at task 1 (node 2): it is there at 08:20, and must start by 08:08",
        ),
        ({"deadline": "08:15"}, {}, "is 5m late at task 1 (node 2): it is done at 08:20, and the deadline is 08:15"),
        ({}, {"latest_end": "08:30"}, "is 10m late at its end: it is done at 08:40, and must be by 08:30"),
        (
            {"release": "10:00"},
            {"breaks": [LUNCH]},
            "works until 10:40 without its break of 30m between 10:00 and 11:00",
        ),
        ({"vehicles": ["cart"]}, {}, "serves task 1 (node 2) with type 'van', and only 'cart' may"),
        ({"demand": 5}, {"capacity": 4}, "carries 5, and the capacity of type 'van' is 4"),
        ({}, {"height": 4}, "cannot be driven by type 'van'"),
    ],
)
def test_faults_are_told_with_clock_times_and_types(task, vehicle, fault):
    types, bridge = [VehicleType("van", **vehicle), VehicleType("cart")], {1: Restriction(height=3)}
    problem = lane({"node": 2, **task}, vehicle_types=types, starts_at="08:00", restrictions=bridge)
    assert faults(problem, route_of(problem, 1, vehicle="van")) == [f"route 1 {fault}"]


def test_a_type_must_exist_and_have_enough_vehicles():
    problem = lane({"node": 1}, {"node": 2}, vehicle_types=[VehicleType("van", count=1)])
    routes = [route_of(problem, number, vehicle="van") for number in (1, 2)]
    assert faults(problem, *routes) == ["2 vehicles of type 'van' are used, and the fleet has 1"]
    with pytest.raises(InputError, match="route 1 has the unknown vehicle type 'bus'; there are 'van'"):
        scored(problem, route_of(problem, 1, vehicle="bus"))


def test_check_finds_wrong_times_breaks_and_unserved_tasks():
    van = VehicleType("van", breaks=[LUNCH])
    problem = lane({"node": 1, "release": "10:20"}, {"node": 2, "value": 1}, vehicle_types=[van])
    plan = scored(problem, route_of(problem, 1, vehicle="van", breaks=(Rest(0, 1800),)))
    (route,) = plan.routes

    def found(**changes):
        return check(problem, Front(("cost",), (replace(plan, **changes),)))

    assert found() == []
    assert found(unserved=()) == ["plan 1: task 2 is left out, and not listed as unserved"]
    short, early = replace(route, breaks=(Rest(0, 60),)), replace(route, stops=(Stop(1, 1, 1, at=36000),))
    assert found(routes=(short,)) == ["plan 1: route 1 has a break of 1m, which must be 30m"]
    assert found(routes=(early,)) == ["plan 1: route 1 starts stop 1 at 11:00, not at 10:00"]
