"""Given routes on problems with vehicle types and a clock."""

from dataclasses import replace

import pytest
from lanes import lane, route_of

from routingmo import Break, InfeasibleError, Plan, Rest, Street, VehicleType, assess, solve

VAN = VehicleType("van", breaks=[Break("30m", ("10:00", "11:00"))])


def test_routes_keep_their_type_or_get_the_cheapest_that_is_left_and_fits():
    types = [VehicleType("van", count=1, capacity=4, cost_per_day=1), VehicleType("lorry", cost_per_day=5)]
    problem = lane({"node": 1, "demand": 9}, {"node": 2, "demand": 1}, vehicle_types=types)
    assert [route.vehicle for route in assess(problem, [[1], [2]]).plan.routes] == ["lorry", "van"]
    given = assess(problem, Plan((route_of(problem, 1, vehicle="bus"), route_of(problem, 2, vehicle="lorry")), {}))
    assert [route.vehicle for route in given.plan.routes] == ["lorry", "lorry"]
    assert given.faults == ("route 1 has the unknown vehicle type 'bus'",)


def test_a_break_goes_where_the_vehicle_would_wait_unless_it_is_given():
    tasks = (
        {"node": 1, "deadline": "09:50"},
        {"node": 2, "windows": ("10:00", "10:00")},
        {"node": 3, "windows": ("11:00", None)},
    )
    problem = lane(*tasks, vehicle_types=[VAN])
    placed = assess(problem, [[1, 2, 3]])
    assert (placed.plan.routes[0].breaks, placed.faults) == ((Rest(2, 1800),), ())
    given = assess(problem, Plan((route_of(problem, 1, 2, 3, vehicle="van", breaks=(Rest(3, 1800),)),), {}))
    assert given.faults == ("route 1 is 30m late for its break: it starts at 11:00, and must start by 10:30",)


def test_a_street_is_served_the_way_round_that_is_on_time():
    problem = lane({"node": 3}, {"link": 1, "windows": (0, "00:40")}, {"node": 4})
    found = assess(problem, [[1, 2, 3]])
    assert (found.faults, found.plan.routes[0].stops[1].start) == ((), 2)


def test_optional_tasks_may_be_absent():
    problem = lane({"node": 1}, {"node": 2, "value": 9})
    found = assess(problem, [[1]], objectives="cost,missed")
    assert (found.faults, found.plan.unserved, found.plan.values["cost"]) == ((), (2,), 1200)


def test_a_task_moves_to_a_vehicle_that_may_serve_it_unless_it_must_keep_its_own():
    problem = lane({"node": 1}, {"node": 2, "vehicles": "cart"}, vehicle_types=[VAN, VehicleType("cart")])
    start = Plan((route_of(problem, 1, 2, vehicle="van"),), {})
    assert solve(problem, "cost", start=start, iterations=0, threads=1).plans[0].routes
    with pytest.raises(InfeasibleError, match=r"route 1 serves task 2 .* with type 'van', and only 'cart' may"):
        solve(problem, "cost", start=start, keep_vehicles=True, iterations=0, threads=1)


def test_a_list_of_streets_is_put_in_an_order_that_keeps_the_clock(tmp_path):
    tasks = {"link": 0, "windows": ("01:00", None)}, {"link": 3, "deadline": "00:45"}
    problem = lane(*tasks, vehicle_types=[VehicleType("van", end_depot=4)])
    problem = problem.replace(atlas=replace(problem.atlas, streets=[Street(name) for name in "ABCD"]))
    (tmp_path / "today.csv").write_text("vehicle,street\nAnn,A\nAnn,D\n")
    found = assess(problem, tmp_path / "today.csv")
    assert (found.faults, [stop.task for stop in found.plan.routes[0].stops]) == ((), [2, 1])
