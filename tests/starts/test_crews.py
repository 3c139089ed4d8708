"""Names through a search and its exports, and settings through a saved front."""

import json
from xml.etree import ElementTree

import maps
import pytest

import routingmo
from routingmo import Route, Stop
from routingmo.cli.main import main
from routingmo.starts.crews import Crews

NAMES = ["Van $2 #4 $3", "=Zoë <b>&"]
QUICK = "--threads 1 --iterations 300"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "map.osm").write_text(maps.osm(["ab", "bc", "be"]))
    (tmp_path / "today.csv").write_text(f"crew,street\n{NAMES[0]},ab\n{NAMES[1]},bc\n{NAMES[1]},be\n", "utf-8")

    def run(line, status=0):
        assert main(line.split()) == status
        return capsys.readouterr().err

    return run


def test_a_new_route_takes_the_name_of_the_crew_that_it_shares_most_with():
    def route(tasks, name="", day=1):
        return Route(tuple(Stop(task, 0, 0) for task in tasks), depot=0, name=name, day=day)

    crews = Crews([[route([1, 2, 3, 4], "A"), route([5, 6], "B"), route([7], "C"), route([1], "A", day=2)]])
    found = crews.named([route([1]), route([5, 6, 7]), route([2, 3]), route([4]), route([2], day=2)])
    assert [each.name for each in found] == ["C", "B", "A", "", "A"]


@pytest.mark.parametrize("keep", ["", "--keep-vehicles"])
def test_crews_keep_their_names_through_two_starts_and_every_export(run, tmp_path, keep):
    run(f"solve map.osm --depot 98 --vehicles 2 --start today.csv {keep} {QUICK} --out one.json")
    run(f"solve map.osm --start one.json {keep} {QUICK} --out two.json")
    problem = routingmo.problem_of(routingmo.Front.load("two.json"))
    for kind in ("gpx", "svg", "geojson", "html", "csv", "sol", "png", "pdf"):
        run(f"export two.json --plan fastest --out plan.{kind}")
    for kind in ("gpx", "svg"):
        text = "".join(ElementTree.parse(f"plan.{kind}").getroot().itertext())
        assert all(f"({name})" in text for name in NAMES)
    features = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    assert {each["properties"].get("crew") for each in features} == {*NAMES, None}
    assert "=Zoë &lt;b&gt;&amp;" in (tmp_path / "plan.html").read_text("utf-8")
    assert ",'=Zoë" in (tmp_path / "plan.csv").read_text("utf-8")
    for kind in ("csv", "sol"):
        assert sorted(route.name for route in routingmo.assess(problem, f"plan.{kind}").plan.routes) == sorted(NAMES)


def test_a_start_brings_its_settings_but_for_flags_and_its_edition(run, tmp_path):
    run(f"solve map.osm --depot 99 --vehicles 3 --shift 1h --speed 7 --objectives makespan {QUICK} --out old.json")
    old = json.loads((tmp_path / "old.json").read_text())
    latest, old["settings"]["map"]["edition"] = old["settings"]["map"]["edition"], 1
    (tmp_path / "old.json").write_text(json.dumps(old))
    assert "shift 1h00m" in run(f"solve map.osm --start old.json {QUICK}")
    assert "vehicles 3" in run(f"solve map.osm --start old.json --plan 1 --shift 2h {QUICK} --out new.json")
    front = routingmo.Front.load("new.json")
    assert [front.settings[name] for name in ("depot", "vehicles", "shift")] == [99, 3, 7200]
    assert (front.settings["map"]["speed"], front.settings["map"]["edition"]) == (7, latest)
    assert front.objectives == ("makespan",)


def test_settings_that_do_not_suit_another_input_are_left_out(run, tmp_path):
    run(f"solve map.osm --depot 99 --vehicles 3 {QUICK} --out old.json")
    run("convert map.osm --depot 97 --out problem.json")
    (tmp_path / "other.osm").write_text(maps.osm(["ab", "be"]))
    for name, left_out in (("problem.json", "the map options of"), ("other.osm", "the depots of")):
        assert left_out in run(f"solve {name} --start old.json {QUICK} --out new.json")
        assert routingmo.Front.load("new.json").settings["vehicles"] == 3
    assert "'nowhere'" in run(f"solve problem.json --start old.json --depot nowhere {QUICK}", status=2)


def test_a_converted_map_takes_places_by_their_coordinates(run):
    run("convert map.osm --depot 97 --out problem.json")
    problem = routingmo.read("problem.json", depot="0.0018,10.0017", unload_sites=[(0.001, 10.0009)])
    assert (problem.depot, problem.unload_sites) == (ord("c"), (ord("e"),))
    assert "swapped" in run("info problem.json --depot 10.0017,0.0018", status=2)
