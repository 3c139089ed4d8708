"""What a planner is told where a job cannot be done."""

import pytest
from lanes import MINUTE, lane

from routingmo import Break, InfeasibleError, Link, Network, Problem, Restriction, Task, Turn, VehicleType
from routingmo.compile.advice import PARTIAL_PLAN
from routingmo.compile.feasibility import usable_ways
from routingmo.distances import roads_of

BRIDGE = {2: Restriction(height=3)}
FLEET = [VehicleType("lorry", count=1, height=3.6, capacity=9), VehicleType("van", count=2, capacity=4)]


def usable(problem):
    return usable_ways(problem, roads_of(problem))


def refusal(problem):
    with pytest.raises(InfeasibleError) as caught:
        usable(problem)
    *faults, advice = str(caught.value).splitlines()
    assert advice == PARTIAL_PLAN
    return [line for line in faults if not line.startswith(("for the ", "only ", "to leave "))]  # which advise


def test_each_type_has_its_own_obstacle():
    problem = lane({"link": 2, "demand": 5}, {"node": 4, "vehicles": "lorry"}, restrictions=BRIDGE, vehicle_types=FLEET)
    assert refusal(problem) == [
        "task 1 (edge 2-3) suits no vehicle: for 'lorry' it has a height limit of 3 m, and the vehicle has 3.6 m; "
        "for 'van' it has a demand of 5, and the capacity is 4",
        "task 2 (node 4) suits no vehicle: for 'lorry' it cannot be reached from the depot 0 "
        "on the roads that are open",
    ]


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"windows": ("07:00", "08:10")}, "cannot be reached before 08:20, and must start by 08:10"),
        ({"deadline": "08:20", "service_time": 60}, "cannot be done before 08:21, and its deadline is 08:20"),
        ({"release": "13:00"}, "is released at 13:00, and the vehicle must leave by 12:00"),
        ({"windows": ("11:50", "13:00")}, "lets no route end before 12:10, and routes must end by 12:00"),
    ],
)
def test_hours_that_no_vehicle_can_keep(terms, words):
    problem = lane({"node": 2, **terms}, opening_hours={0: ("08:00", "12:00")})
    assert refusal(problem) == [f"task 1 (node 2) {words}"]


def test_a_break_that_cannot_be_avoided_counts_toward_the_shift():
    van = VehicleType("van", shift="1h", breaks=[Break("30m", ("10:00", "11:00"))])
    assert "takes 1h10m on a route of its own" in refusal(lane({"node": 2, "release": "10:00"}, vehicle_types=[van]))[0]


def test_the_fleet_is_bounded_by_its_real_mix_and_for_the_tasks_that_need_one_type():
    assert usable(lane(*[{"node": 1, "demand": 2}] * 7, vehicle_types=FLEET)).least_fleet == 3
    assert refusal(lane(*[{"node": 1, "demand": 2}] * 9, vehicle_types=FLEET)) == [
        "a fleet of 3 is too small: a demand of 18 at a capacity of 9 or 4 needs at least 4 vehicles"
    ]
    assert refusal(lane(*[{"node": 4, "demand": 3}] * 3, restrictions=BRIDGE, vehicle_types=FLEET))[0].startswith(
        "of the tasks that only 'van' can serve, a demand of 9"
    )


def test_a_deadline_can_need_more_vehicles():
    problem = lane(*[{"node": 1, "service_time": 25 * MINUTE, "deadline": "07:00"}] * 3, starts_at="06:00", vehicles=1)
    assert refusal(problem) == [
        "a fleet of 1 is too small: 1h15m of service from 06:00 to a deadline of 07:00 needs at least 2 vehicles"
    ]


def test_an_optional_task_that_none_can_serve_keeps_a_mode_and_counts_in_no_bound():
    network = Network([Link(0, 1, 5), Link(2, 1, 1, two_way=False), Link(3, 2, 1, two_way=False)], [Turn(2, 2, 1)])
    tasks = [Task(node=3, value=1), Task(node=1), Task(node=1, demand=99, value=1)]
    found = usable(Problem(network, tasks, depot=0, capacity=1, vehicles=1))
    assert found.allowed.tolist() == [[False, True, False]]
    assert (found.modes.task.tolist(), found.trips.out.tolist()) == ([1, 2, 3], [0, 5, 0])
    assert (found.least_fleet, found.least_makespan) == (1, 10)
