"""Vehicle types and the clock on the command line, and in what the commands print."""

import pytest

import routingmo
from routingmo import Break, VehicleType

STOPS = "id,x,y\n1,0,0\n2,3000,0\n3,0,6000\n"  # at 36 km/h, five and ten minutes from the depot
FLEET = (
    "--speed 36 --depot 1 --starts-at 06:30 --opening-hours 1=06:00-09:00,10:00-18:00"
    " --vehicle name=Lorry,count=2,shift=7h30m,cost-per-hour=60,break=30min@10:00-12:00"
    " --vehicle name=Van,cost_per_km=2,end-depot=10,20,latest-end=16:00"
)


@pytest.fixture
def run(command, tmp_path):
    (tmp_path / "stops.csv").write_text(STOPS)
    return command


def test_flags_become_types_and_hours(run):
    assert run(f"convert stops.csv {FLEET} --out problem.json")[0] == 0
    problem = routingmo.read("problem.json")
    assert problem.vehicle_types == (
        VehicleType("Lorry", count=2, shift=27000, cost_per_hour=60, breaks=[Break(1800, (36000, 43200))]),
        VehicleType("Van", cost_per_km=2, end_depot="10.0,20.0", latest_end=57600),
    )
    assert (problem.starts_at, problem.opening_hours) == (23400, {1: ((21600, 32400), (36000, 64800))})
    assert [task.node for task in problem.tasks] == [2, 3]


def test_info_tells_of_types_and_the_clock(run):
    status, said = run(f"info stops.csv {FLEET}")
    assert status == 0 and "Lorry: count 2, shift 7h30m, cost-per-hour 60, break 30m in 10:00-12:00" in said
    assert "starts at     06:30\nopen          06:00-09:00, 10:00-18:00 at 1\n" in said


def test_check_shows_each_routes_type_and_money_as_no_time(run, tmp_path):
    (tmp_path / "routes.csv").write_text("vehicle,vehicle type,task\nA,Lorry,1\nB,Lorry,2\n")
    status, said = run(f"check stops.csv routes.csv {FLEET} --objectives latency")
    assert status == 0 and ["2", "1", "0", "20m", "20.00", "06:30", "Lorry", "B"] in map(str.split, said.splitlines())
    assert "cost 30.00, makespan 20m" in said and "latency 7m30s" in said


def test_check_takes_a_plan_with_no_route(run, tmp_path):
    routingmo.write(routingmo.from_table([[0, 9], [9, 0]], values=4), "problem.json")
    (tmp_path / "none.sol").write_text("Route #1:\nCost 4\n")
    status, said = run("check problem.json none.sol")
    assert status == 0 and "There is no route." in said and "cost 4," in said and "1 optional task left out" in said


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--vehicle 3", "use --vehicles"),
        ("--vehicle Van", "give KEY=VALUE"),
        ("--vehicle name=Van,hieght=3", "did you mean 'height'"),
        ("--vehicle name=Van,count=1,name=Lorry", "repeat --vehicle"),
        ("--vehicle name=Van,count=1.5", "whole number"),
        ("--vehicle name=Van,break=30min", "30min@10:00-12:00"),
        ("--vehicle name=Van,break=3h@10:00-12:00", "cannot fit"),
        ("--starts-at dawn", "written as 08:30"),
        ("--opening-hours 1=15:00-07:00", "before it opens"),
        ("--opening-hours 2=07:00-15:00", "neither a depot nor"),
    ],
)
def test_a_wrong_flag_is_explained(run, flags, words):
    status, said = run(f"info stops.csv {flags}")
    assert status == 2 and words in said


def test_a_bare_number_of_hours_gets_a_hint(run):
    _, said = run("convert stops.csv --speed 36 --starts-at 6 --vehicle name=Van,shift=8 --out problem.json")
    assert "shift=8 means 8 seconds; for hours, write 8h" in said and "--starts-at 6 means 6 seconds after" in said
