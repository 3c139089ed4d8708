import csv
import importlib
import json
import shutil
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from hypothesis import given
from maps import cheapest, osm, read
from samples import random_problem, random_week, seeds

import routingmo
from routingmo.cli.main import main
from routingmo.export.gpx import simple_legs
from routingmo.export.journeys import Journeys

NASTY = "=1+1 </script><b>\"&'"


@pytest.fixture
def block(tmp_path):
    one_way = {"oneway": "yes"}
    ways = [
        ("de", {**one_way, "name": NASTY}),
        ("eb", one_way),
        ("bad", {**one_way, "highway": "service"}),
        ("ef", {"highway": "service"}),
    ]
    problem, _ = read(tmp_path, osm(ways), depot=ord("d"), speed=36, serving_speed=18)
    return problem, cheapest(problem)


@given(seeds)
def test_the_steps_of_a_route_take_as_long_as_it_does(seed):
    problem = (random_problem if seed % 2 else random_week)(seed)
    plan = routingmo.solve(problem, "cost", iterations=5, threads=1).plans[0]
    for journey in Journeys(problem).of(plan):
        assert journey.passages[-1].ends_at == pytest.approx(journey.route.duration)


def test_a_direction_sheet(block, tmp_path):
    routingmo.export_plan(*block, tmp_path / "sheet.csv")
    rows = list(csv.DictReader((tmp_path / "sheet.csv").read_text("utf-8-sig").splitlines()))
    assert [[row[key] for key in ("turn", "street", "action", "metres", "starts_at")] for row in rows] == [
        ["Head east", f"'{NASTY}", "serve", "100", "0s"],
        ["Turn left", "eb", "serve", "100", "20s"],
        ["Continue", "bad", "drive", "200", "50s"],
    ]
    routingmo.export_plan(*block, tmp_path / "sheet.html")
    assert "=1+1 &lt;/script&gt;&lt;b&gt;" in (tmp_path / "sheet.html").read_text("utf-8")


def test_gpx_and_geojson_pass_every_node(block, tmp_path):
    routingmo.export_plan(block[0].replace(name=NASTY + "\0"), block[1], tmp_path / "routes.gpx")
    gpx = ElementTree.parse(tmp_path / "routes.gpx")
    assert gpx.find(".//{*}name").text.startswith(NASTY)
    assert [point.get("lat") for point in gpx.iterfind(".//{*}trkpt")] == ["0.0008993"] * 2 + ["0.0017986"] * 2 + [
        "0.0008993"
    ]
    routingmo.export_plan(*block, tmp_path / "routes.geojson")
    features = json.loads((tmp_path / "routes.geojson").read_text())["features"]
    assert [each["properties"]["action"] for each in features] == ["serve", "serve", "drive", "depot"]
    assert features[0]["properties"]["street"] == NASTY


def test_legs_end_before_they_touch_or_cross_themselves():
    line = [(0, 0), (2, 0), (2, 1), (1, 1), (1, -1), (1, 1)]
    legs = list(simple_legs(line))
    assert legs == [line[:4], line[3:5], line[4:]]
    assert all(one[-1] == other[0] for one, other in pairwise(legs))


def test_a_solution_file_and_a_sketch(tmp_path):
    problem = routingmo.from_table([[0, 2, 3], [2, 0, 4], [3, 5, 0]], demands=1, capacity=2)
    routingmo.export_plan(problem, plan := cheapest(problem), tmp_path / "plan.sol")
    assert (tmp_path / "plan.sol").read_text() == "Route #1: 1 2\nCost 9\n"
    routingmo.export_plan(problem, plan, tmp_path / "plan.png")
    assert (tmp_path / "plan.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(routingmo.InputError, match="latitudes"):
        routingmo.export_plan(problem, plan, tmp_path / "plan.gpx")


def test_a_front_finds_its_input_and_its_options_again(tmp_path, instances, monkeypatch, capsys):
    (tmp_path / "old" / "out").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "old")
    shutil.copy(instances / "town.osm", "town.osm")
    solve = "solve town.osm --street Alder* --both-sides --shift 0h20m --iterations 50 --out out/front.json"
    assert main(solve.split()) == main(["check", "town.osm", "out/front.json"]) == 0
    monkeypatch.chdir(tmp_path)
    shutil.move("old", "new")
    export = ["export", "new/out/front.json", "--out", "routes.gpx"]
    assert main(export) == 0
    shutil.move("new/town.osm", "moved.osm")
    assert main(export) == 2
    assert "--input" in capsys.readouterr().err
    assert main([*export, "--input", "moved.osm"]) == 0
    (tmp_path / "moved.osm").write_text(routingmo.generate_town(seed=2))
    assert main([*export, "--input", "moved.osm"]) == 2


def test_a_southern_depot_is_no_flag(instances, capsys):
    assert main(["info", str(instances / "town.osm"), "--depot", "-20.001,47.001"]) == 2
    assert "swapped" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("name", "depot", "coverage"),
    [
        ("helsinki.osm.pbf", "60.1706388,24.9451727", 0.97),
        ("monaco.osm.pbf", "43.7423777,7.4186177", 0.99),
        ("north-bayreuth.osm.gz", "50.0173457,11.5420229", 0.99),
        ("bayfront_singapore.osm.pbf", "1.2823239,103.8594113", 0.97),
        ("west-oakland.osm.bz2", None, 0.97),
    ],
)
def test_the_referee_can_drive_the_tracks(referee, reference, tmp_path, name, depot, coverage):
    streets, path = importlib.import_module("check_streets"), reference / "benchmarks" / "maps" / name
    problem = routingmo.read(path, depot=depot, vehicles=3)
    routingmo.export_plan(problem, routingmo.solve(problem, iterations=300).pick("fastest"), tmp_path / "routes.gpx")
    assert streets.check(streets.read_map(path), streets.read_tracks(tmp_path / "routes.gpx"))["covered"] >= coverage
