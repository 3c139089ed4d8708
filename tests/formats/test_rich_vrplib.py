"""VRPLIB's sections for windows, fleets, prizes and reloads, Solomon's layout, and the .sol files of both."""

import importlib

import pytest

import routingmo
from routingmo import InputError, Route, Stop, Task, VehicleType
from routingmo.formats.common.text import Document
from routingmo.formats.plans import solution_file

# Node 2 is 3.16... from the depot, and node 3 is 5.
HEAD = """NAME: tiny
TYPE: {}
DIMENSION: 3
VEHICLES: 3
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 1 3
3 3 4
DEMAND_SECTION
1 0
2 4
3 5
"""
TIMED = (
    HEAD.format("PCVRPTW")
    + """CAPACITY: 6
SERVICE_TIME: 2
TIME_WINDOW_SECTION
1 0 100
2 10 20
3 0 50
RELEASE_TIME_SECTION
1 0
2 0
3 30
PRIZE_SECTION
1 0
2 7
3 9
VEHICLES_RELOAD_DEPOT_SECTION
1 1
2 1
3 1
DEPOT_SECTION
1
EOF
"""
)
MIXED = (
    HEAD.format("SDVRPTW")
    + """VEHICLES_MAX_DURATION: 40
CAPACITY_SECTION
1 4
2 4
3 9
VEHICLES_FIXED_COST_SECTION
1 10
2 10
3 25
VEHICLES_ALLOWED_CLIENTS_SECTION
1 2
2 2
3 2 3
EOF
"""
)
SOLOMON = """tiny

VEHICLE
NUMBER     CAPACITY
  3         6

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      0         0          0          0       100          0
    1      1         3          4         10        20          2
    2      3         4          5          0        50          2
"""


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "tiny").write_text(text)
        return routingmo.read(tmp_path / "tiny")

    return read


def test_windows_releases_prizes_and_reloads(read):
    problem = read(TIMED)
    assert problem.network.distances[0].tolist() == [0, 3.1, 5]
    assert problem.tasks == (
        Task(node=2, demand=4, service_time=2, windows=(10, 20), value=7),
        Task(node=3, demand=5, service_time=2, windows=(0, 50), value=9, release=30),
    )
    assert (problem.unload_sites, problem.opening_hours, problem.vehicles) == ((1,), {1: ((0, 100),)}, 3)


def test_alike_vehicles_become_a_type(read):
    problem = read(MIXED)
    assert problem.network.distances[0, 1] == pytest.approx(10**0.5)
    assert problem.vehicle_types == (
        VehicleType("Type 1", count=2, depot=1, capacity=4, cost_per_day=10, cost_per_km=1000),
        VehicleType("Type 2", count=1, depot=1, capacity=9, cost_per_day=25, cost_per_km=1000),
    )
    assert [task.vehicles for task in problem.tasks] == [None, ("Type 2",)] and problem.shift == 40


def test_solomons_layout(read):
    problem = read(SOLOMON)
    assert (problem.name, problem.depot, problem.vehicles, problem.capacity) == ("tiny", 0, 3, 6)
    assert problem.network.distances[0].tolist() == [0, 3.1, 5] and problem.opening_hours == {0: ((0, 100),)}
    assert problem.tasks[0] == Task(node=1, demand=4, service_time=2, windows=(10, 20))


@pytest.mark.parametrize(
    ("text", "old", "new", "words"),
    [
        (TIMED, "2 10 20", "2 20 10", "line 18: the window closes at 10"),
        (TIMED, "2 7\n", "4 7\n", "line 26: the DEMAND_SECTION has no row for node 4"),
        (TIMED, "3 1\nDEPOT", "3\nDEPOT", "line 29: reloading is supported only where all vehicles"),
        (TIMED, "3 1\nDEPOT", "3 2\nDEPOT", "line 31: node 2 is no depot"),
        (MIXED, "3 9\n", "", "line 17: the CAPACITY_SECTION has no row for vehicle 3"),
        (MIXED, "3 9\n", "4 9\n", "line 18: there is no vehicle 4"),
        (MIXED, "3 2 3", "3 2", "lets no vehicle serve node 3"),
        (MIXED, "VEHICLES: 3\n", "", "needs a VEHICLES line"),
        (MIXED, "EOF", "", "there is no DEPOT_SECTION"),
        (MIXED, "EOF", "CAPACITY: 5\nEOF", "line 27: there is a CAPACITY_SECTION too"),
        (SOLOMON, "    2      3", "    1      3", "line 12: customer 1 was already given"),
        (SOLOMON, "50          2", "50", "line 12: expected customer, x, y"),
    ],
)
def test_a_fault_is_named(read, text, old, new, words):
    with pytest.raises(InputError, match=words):
        read(text.replace(old, new))


def test_route_k_is_vehicle_k(read, tmp_path):
    problem = read(MIXED)
    route = Route((Stop(2, 3, 3), Stop(1, 2, 2)), depot=1, vehicle="Type 2", cost=35)
    text = solution_file.text_of(problem, [route])
    assert text.startswith("Route #1:\nRoute #2:\nRoute #3: 2 1\nCost 35\n")
    (tmp_path / "plan.sol").write_text(text.partition("Cost")[0])
    drafts = solution_file.read(Document(tmp_path / "plan.sol"), problem)
    assert [(draft.vehicle, len(draft.visits)) for draft in drafts] == [("Type 1", 0), ("Type 1", 0), ("Type 2", 2)]


def test_a_plan_with_no_route_costs_its_prizes(read):
    assert solution_file.text_of(read(TIMED), []) == "Route #1:\nCost 16\n"


@pytest.mark.parametrize(
    "name",
    ["HFVRP/X115-HVRP", "MDVRPTW/PR11A", "MTVRPTWR/C201R0.25", "PCVRPTW/C1_10_1", "SDVRPTW/PR01", "VRPTW/R1_10_1"],
)
def test_a_published_plan_has_the_referees_cost_and_the_referee_accepts_our_copy(reference, referee, tmp_path, name):
    judge = importlib.import_module("check_vrplib").cost
    path, published = (reference / "benchmarks" / "rich" / f"{name}{suffix}" for suffix in (".vrp", ".sol"))
    found = routingmo.assess(problem := routingmo.read(path), published)
    routingmo.export_plan(problem, found.plan, tmp_path / "ours.sol")
    assert not found.faults and found.plan.values["cost"] == pytest.approx(judge(path, published), rel=1e-9)
    assert judge(path, tmp_path / "ours.sol") == pytest.approx(judge(path, published), rel=1e-9)
