"""Exports of plans with vehicle types, times and optional tasks."""

import csv
import json
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from maps import osm, read

import routingmo
from routingmo import Break, Plan, Rest, Route, Stop, Task, VehicleType
from routingmo.export.journeys import Journeys
from routingmo.export.style import is_duration, plain_words

D, E, F, C = map(ord, "defc")
NAME = "=Lorry <&>"


@pytest.fixture
def day(tmp_path):
    """100 m take 10 s, and the lorry 20 s. It serves de by 06:00:20, rests at 07:00, and serves ef from 08:00."""
    lorry = VehicleType(NAME, max_speed=18, end_depot=C, breaks=[Break("30m", ("07:00", "07:30"))], cost_per_hour=60)
    options = {"speed": 36, "serving_speed": 36, "turn_time": 0, "starts_at": "06:00"}
    problem, _ = read(tmp_path, osm(["de", "ef", "fc"]), depot=D, vehicle_types=[lorry], **options)
    terms = [{"deadline": "06:00:20"}, {"windows": ("08:00", "09:00")}, {"value": 5}]
    problem = problem.replace(tasks=[replace(task, **each) for task, each in zip(problem.tasks, terms, strict=True)])
    route = Route((Stop(1, D, E), Stop(2, E, F)), depot=D, vehicle=NAME, breaks=(Rest(1, 1800),))
    return problem, Plan((route,), {"cost": 125.67, "missed": 5, "latency": 3620}, (3,))


def exported(problem, plan, path):
    routingmo.export_plan(problem, plan, path)
    return path.read_text("utf-8-sig")


def test_sheets_have_times_waits_and_breaks(day, tmp_path):
    rows = list(csv.DictReader(exported(*day, tmp_path / "sheet.csv").splitlines()))
    assert [(row["time"], row["action"], row["takes"]) for row in rows] == [
        ("06:00", "serve", "20s"),
        ("06:00:20", "wait", "59m40s"),
        ("07:00", "break", "30m"),
        ("07:30", "wait", "30m"),
        ("08:00", "serve", "20s"),
        ("08:00:20", "drive", "20s"),
    ]
    assert {row["vehicle_type"] for row in rows} == {f"'{NAME}"}
    back = routingmo.assess(day[0], tmp_path / "sheet.csv")
    assert (back.faults, back.plan.routes) == ((), routingmo.assess(*day).plan.routes)
    page = exported(*day, tmp_path / "sheet.html")
    for words in ("Route 1 (=Lorry &lt;&amp;&gt;)", "06:00 to 08:00", "at another depot", "fc (task 3)"):
        assert words in page
    for words in ("by 06:00", "Wait until 07:00", "Break of 30\u00a0min", "08:00\u201309:00", "Deadline, up to line 1"):
        assert words in page


def test_features_have_the_type_the_times_and_what_is_not_served(day, tmp_path):
    features = [each["properties"] for each in json.loads(exported(*day, tmp_path / "plan.geojson"))["features"]]
    assert [(each["vehicle"], each["at"]) for each in features if each["action"] == "serve"] == [
        (NAME, 6 * 3600),
        (NAME, 8 * 3600),
    ]
    assert [each["time"] for each in features if each["action"] == "break"] == ["07:00"]
    assert [each["node"] for each in features if each["action"] == "depot"] == [D, C]
    assert features[-1] == {"action": "unserved", "street": "fc", "tasks": [3]}


def test_gpx_has_waypoints_with_times(day, tmp_path):
    gpx = ElementTree.fromstring(exported(*day, tmp_path / "plan.gpx"))
    assert ", ".join(name.text for name in gpx.iterfind("{*}wpt/{*}name")) == (
        "06:00 start, 06:00 serve de, 06:00:20 wait, 07:00 break, 07:30 wait, 08:00 serve ef, 08:00:40 end"
    )
    assert gpx.find("{*}trk/{*}type").text == NAME


@pytest.mark.parametrize("suffix", ["gpx", "geojson", "csv", "html", "svg", "sol"])
def test_a_plan_may_have_no_route(day, tmp_path, suffix):
    problem = day[0].replace(tasks=[replace(task, value=1) for task in day[0].tasks])
    text = exported(problem, Plan((), {"cost": 3}, (1, 2, 3)), tmp_path / f"plan.{suffix}")
    words = {"gpx": "</gpx>", "geojson": "unserved", "csv": "route,day", "sol": "Cost 3"}
    assert words.get(suffix, "Not served") in text


def test_a_trip_waits_at_its_site_for_a_release_and_a_route_for_its_depot():
    table = routingmo.DistanceTable([[0, 1, 1, 1], [1, 0, 1, 1], [1, 1, 0, 1], [1, 1, 1, 0]])
    tasks = [Task(node=1, deadline=1), Task(node=2, release=10)]
    problem = routingmo.Problem(table, tasks, depot=0, unload_sites=[3], opening_hours={0: [(0, 0), (20, 30)]})
    route = Route((Stop(1, 1, 1), Stop.unloading(3), Stop(2, 2, 2), Stop.unloading(3)), depot=0)
    (journey,) = Journeys(problem).of(Plan((route,), {}))
    waits = [(each.step.start, each.at, each.ends_at) for each in journey.passages if each.action == "wait"]
    assert waits == [(3, 2, 10), (0, 13, 20)]


def test_each_type_drives_its_own_roads_and_a_gate_is_no_instruction(tmp_path):
    types = [VehicleType("Lorry", height=4), VehicleType("Van", height=2)]
    ways = [(letters, {"highway": "service"}) for letters in ("def", "dabcf")]
    text = osm([*ways, "fi"], node_tags={"e": {"maxheight": "3"}})
    problem, _ = read(tmp_path, text, depot=D, vehicle_types=types, open_routes=True)
    routes = tuple(Route((Stop(1, F, ord("i")),), depot=D, vehicle=each.name) for each in types)
    rows = csv.DictReader(exported(problem, Plan(routes, {}), tmp_path / "sheet.csv").splitlines())
    assert [(row["vehicle_type"], row["street"], row["metres"]) for row in rows] == [
        ("Lorry", "dabcf", "400"),
        ("Lorry", "fi", "100"),
        ("Van", "def", "200"),
        ("Van", "fi", "100"),
    ]


def test_money_and_value_are_no_times(day):
    assert [is_duration(name, day[0]) for name in ("cost", "missed", "latency")] == [False, False, True]
    assert plain_words("cost", day[0], ["cost"]) == "Total cost and value left out"
    assert plain_words("cost", day[0], ["cost", "missed"]) == "Total cost"
