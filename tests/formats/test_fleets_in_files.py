"""Vehicle types, the clock, priorities and optional tasks in settings, arrays, problem files and front files."""

import json
import math

import numpy as np
import pytest

import routingmo
from routingmo import Break, Front, InputError, Plan, Rest, Route, Stop, Task, VehicleType
from routingmo.run.adapter import RoutingAdapter

LORRY = VehicleType("Lorry", count=2, capacity=math.inf, height=3.6, breaks=[Break(1800, (36000, None))], end_depot=3)


def everything():
    builder = routingmo.ProblemBuilder()
    builder.serve_link(builder.add_link(1, 2, 5, length=70), windows=[(0, 9), (20, None)], priority=3, passes=2)
    builder.serve_link(builder.add_link(2, 3, 5, vehicles=["Van"]), value=0, vehicles="Van", deadline="08:30")
    builder.serve_node(2, not_between=(5, 6), release=4)
    types = [LORRY, VehicleType("Van", max_speed=30)]
    return builder.build(depot=1, capacity=9, vehicle_types=types, starts_at=0, opening_hours={1: (0, 90000)})


def test_a_problem_file_holds_all_of_it(tmp_path):
    routingmo.write(everything(), tmp_path / "problem.json")
    assert routingmo.read(tmp_path / "problem.json") == everything()
    assert json.loads((tmp_path / "problem.json").read_text())["version"] == 3


def test_a_problem_file_keeps_the_speed_that_lengths_are_measured_by(tmp_path):
    (tmp_path / "stops.csv").write_text("id,x,y\n1,0,0\n2,300,400\n")
    with pytest.warns(UserWarning, match="straight lines"):
        problem = routingmo.read(tmp_path / "stops.csv", depot=1, speed=36, vehicle_types=[{"name": "Van"}])
    routingmo.write(problem, tmp_path / "problem.json")
    assert routingmo.read(tmp_path / "problem.json").network.metric.speed == 36 and problem.fleet is None


def test_a_front_file_holds_types_times_breaks_and_what_is_unserved(tmp_path):
    stops = (Stop(1, 1, 2, at=7.5), Stop(0, 3, 3, at=99))
    route = Route(
        stops, depot=1, vehicle="Lorry", leaves_at=2, breaks=(Rest(1, 30, 20), Rest(1, 5, 50), Rest(2, 9, 100))
    )
    front = Front(("cost",), (Plan((route,), {"cost": 1}, (2, 3)), Plan((), {"cost": 2}, (1, 2, 3))))
    front.save(tmp_path / "front.json")
    plan = json.loads((tmp_path / "front.json").read_text())["plans"][0]
    assert (plan["unserved"], plan["routes"][0]["vehicle"], plan["routes"][0]["leaves_at"]) == ([2, 3], "Lorry", 2)
    assert plan["routes"][0]["stops"] == [
        {"task": 1, "from": 1, "to": 2, "at": 7.5},
        {"break": 30, "at": 20},
        {"break": 5, "at": 50},
        {"unload": 3, "at": 99},
        {"break": 9, "at": 100},
    ]
    assert repr(Front.load(tmp_path / "front.json").plans) == repr(front.plans)  # times take no part in ==


def test_settings_find_places_and_a_front_brings_them_back(tmp_path, instances):
    lorry = {"name": "Lorry", "count": "2", "end-depot": "3", "capacity": "inf", "height": 3.6}
    lorry["breaks"] = [{"length": "30min", "between": ["10:00", None]}]
    settings = {"vehicle_types": [lorry], "starts_at": "06:30", "opening_hours": {"3": ("07:00", "15:00")}}
    problem = routingmo.read(instances / "town.dat", **settings)
    assert (problem.vehicle_types, problem.starts_at) == ((LORRY,), 23400)
    assert problem.opening_hours == {3: ((25200, 54000),)}
    Front(("cost",), (), settings=RoutingAdapter(problem).limits(), source=problem.source).save(tmp_path / "front.json")
    assert routingmo.problem_of(Front.load(tmp_path / "front.json")) == problem


@pytest.mark.parametrize(
    ("vehicle", "words"),
    [
        ({"name": "Van", "cost-per-huor": 1}, "did you mean 'cost-per-hour'"),
        ({"name": "Van", "end-depot": 1, "end_depot": 2}, "twice"),
        ({"count": 1}, "needs a name"),
        ({"name": "Van", "height": "tall"}, "the height of vehicle type 'Van' must be a number"),
        ({"name": "Van", "breaks": [{"length": 5}]}, "a break has a length, and two times"),
        ({"name": "Van", "depot": 9999}, "9999 is not a node"),
        ("Van", "a mapping of its fields"),
    ],
)
def test_a_wrong_type_is_explained(instances, vehicle, words):
    with pytest.raises(InputError, match=words):
        routingmo.read(instances / "town.dat", vehicle_types=[vehicle])


def test_arrays_give_the_fields_of_tasks_and_no_task_is_at_a_types_depot():
    problem = routingmo.from_table(
        np.ones((4, 4)),
        windows=np.array([[1, 2], [0, 50], [3, 4], [0, 60]]),
        values=[np.nan, 0, 8, 0],
        priorities=2,
        allowed_vehicles=[None, None, ["Van"], None],
        vehicle_types=[VehicleType("Van", depot=1, end_depot=3)],
    )
    assert problem.tasks == (
        Task(node=0, windows=(1, 2), priority=2),
        Task(node=2, windows=(3, 4), priority=2, value=8, vehicles="Van"),
    )
    assert problem.opening_hours == {1: ((0, 50),), 3: ((0, 60),)}
    streets = routingmo.from_links([1, 2], [2, 3], 1, depot=1, deadlines=["08:00", None], passes=[1, 2])
    assert streets.tasks == (Task(link=0, deadline=28800), Task(link=1), Task(link=1))
    with pytest.raises(InputError, match="windows must be a list of 3 entries"):
        routingmo.from_table(np.ones((3, 3)), windows=(0, 9))
