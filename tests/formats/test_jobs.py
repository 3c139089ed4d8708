"""The job file: its keys, its errors, and the fronts that are made from it."""

import argparse
import json
import re
import shlex
import shutil
from pathlib import Path

import pytest

import routingmo
from routingmo import Break, InputError, VehicleType
from routingmo.cli import solve
from routingmo.cli.main import main
from routingmo.embedding.options import Options
from routingmo.formats.job.keys import actions
from routingmo.formats.job.parsing import parse
from routingmo.model import notices
from tests.support.maps import BLOCK, osm

TOWN = osm([("abc", {"highway": "primary"}), ("def", {"name": "School Lane"}), "adg", "cfi", "ghi"])
BINS = f"id,lon,lat,kg\n1,{10 + BLOCK},{2 * BLOCK},70\n2,{10 + BLOCK},{BLOCK},30\n"
NORTH = {"type": "Polygon", "coordinates": [[[9, 1.7 * BLOCK], [11, 1.7 * BLOCK], [11, 1], [9, 1]]]}
JOB = """\
streets = "data/town.osm"
stops = "data/bins.csv"
depot = "0,10"
starts-at = "06:30"
iterations = 50
threads = 1
objectives = ["cost", "latency"]

[columns]
demand = "kg"

[[vehicle]]
name = "Lorry"
count = 2
capacity = 9000
shift = "7h30m"
height = 3.6
breaks = [{ length = "30min", between = ["10:00", "12:00"] }]
cost-per-hour = 60

[[rule]]
where = { highway = ["primary"], area = "data/north.geojson" }
deadline = "08:30"

[[rule]]
where = { name = "School Lane" }
not-between = ["08:15", "09:00"]
vehicles = ["Lorry"]
"""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command beside the folder work, which holds the job."""
    monkeypatch.chdir(tmp_path)
    Path("work/data").mkdir(parents=True)
    files = {"job.toml": JOB, "data/town.osm": TOWN, "data/bins.csv": BINS, "data/north.geojson": json.dumps(NORTH)}
    for name, text in files.items():
        Path("work", name).write_text(text)

    def run(line, status=0):
        found, said = main(shlex.split(line)), "".join(capsys.readouterr())
        assert found == status, said
        return said

    return run


def read(text=JOB, **settings):
    Path("work/job.toml").write_text(text, encoding="utf-8")
    with notices.collected():
        return routingmo.read("work/job.toml", **settings)


def test_a_job_says_it_all(run):
    problem = read()
    rest = Break(1800, (36000, 43200))
    lorry = VehicleType("Lorry", count=2, capacity=9000, shift=27000, height=3.6, breaks=[rest], cost_per_hour=60)
    assert (problem.depot, problem.starts_at, problem.vehicle_types) == (ord("g"), 23400, (lorry,))
    assert {(task.demand, task.deadline, task.not_between, task.vehicles) for task in problem.tasks} == {
        (70, 30600, (), None),
        (30, None, ((29700, 32400),), ("Lorry",)),
    }
    assert re.search(r"rule 2 +name = School Lane: 1 street section \(0.2 km\) and 1 stop", run("info work/job.toml"))


def test_every_flag_of_solve_is_a_key():
    solve.add_arguments(parser := argparse.ArgumentParser(add_help=False))
    assert {f"--{key}" for key in actions()} == set(parser._option_string_actions)


@pytest.mark.parametrize(
    ("keys", "flags"),
    [
        ('depot = ["97=1", "105=2"]\nopen-routes = true\nboth-sides = false', "depot 97=1 depot 105=2 open-routes 1"),
        ('depot = [0.0, 10]\nunload = 97\nunload-time = "5min"', "depot 0,10 unload 97 unload-time 300"),
        (
            'classes = ["primary"]\nstreet = ["abc", "adg"]\nvehicles = "free"',
            "classes primary street abc vehicles free",
        ),
        ('depot = 97\n[opening-hours]\n97 = ["07:00", "15:00"]', "depot 97 opening-hours 97=07:00-15:00"),
        ('starts-at = 06:30:00\nvehicle = "name=Van,count=2"', "starts-at 06:30 vehicle name=Van,count=2"),
    ],
)
def test_keys_mean_what_flags_do(run, keys, flags):
    options, words = Options(), flags.split()
    for name, value in zip(words[::2], words[1::2], strict=True):
        options.set(name, value)
    assert read(f'streets = "data/town.osm"\n{keys}') == read('streets = "data/town.osm"', **options.settings())


def test_flags_override_the_job(run):
    assert read(depots=[97, 99], vehicle_types=[{"name": "Lorry"}]).depot_nodes == [97, 99]
    Path("work/job.toml").write_text(f'out = "front.json"\nseed = 5\n{JOB}')
    run("solve work/job.toml --seed 0 --starts-at 07:00")
    front = routingmo.Front.load("work/front.json")
    assert [front.settings[key] for key in ("seed", "starts_at", "iterations")] == [0, 25200, 50]
    assert front.objectives == ("cost", "latency") and "is right" in run("check work/job.toml work/front.json")


def test_stops_alone_are_an_input(run):
    problem = read('stops = "data/bins.csv"\ndepot = "0,10"\n[[rule]]\nwhere = { kg = 70 }\npriority = 4')
    assert [task.priority for task in problem.tasks] == [4, 1]


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("starts-at", "start-at", 4, "a job has no 'start-at'; did you mean 'starts-at'?"),
        ('"06:30"', '"6.30am"', 4, "starts-at: it is written as 08:30"),
        ('"06:30"', "6:30", 4, "texts and times stand in quotes"),
        ("threads = 1", "threads = true", 6, "threads: give N"),
        ("threads = 1", "vehicles = 0", 6, "vehicles: it must be a whole number of 1 or more"),
        ("threads = 1", 'travel = "bus"', 6, "travel: give one of car, lorry, foot"),
        ("threads = 1", "speed = -3", 6, "speed: the speed must be zero or more"),
        ("threads = 1", "iterations = 9", 6, "it is given twice"),
        ('"latency"', '"latncy"', 7, "objectives: there is no objective 'latncy'"),
        ("town.osm", "twn.osm", 1, "streets: work/data/twn.osm: cannot be read"),
        ("data/town.osm", "job.toml", 1, "a job cannot be the input of a job"),
        ("data/town.osm", r"data\mine\town.osm", 1, "write a path with /"),
        ("bins.csv", "bns.csv", 2, "stops: work/data/bns.csv: cannot be read"),
        ('"0,10"', '"10,0"', 3, "are latitude and longitude swapped"),
        ('"kg"', '"kilos"', 10, "demand: work/data/bins.csv: there is no column 'kilos'"),
        ('demand = "kg"', "seconds = 5", 10, "belongs at the top of the job"),
        ("count = 2", 'depot = "5,5"', 14, "from the nearest open road"),
        ("count = 2", "cuont = 2", 14, "did you mean 'count'?"),
        ("count = 2", "count = -2", 14, "count: the count of vehicle type 'Lorry'"),
        ("count = 2", "seconds = 2", 14, "belongs at the top of the job"),
        ('"30min"', '"3h"', 18, "breaks: a break of 3h cannot fit"),
        ("[[vehicle]]", "[vehicle]", 12, "in double brackets"),
        ('name = "Lorry"', "", 12, "needs a name"),
        ("north.geojson", "south.geojson", 22, "area: work/data/south.geojson: cannot be read"),
        ("deadline", "dealine", 23, "a rule has no 'dealine'; did you mean 'deadline'?"),
        ('deadline = "08:30"', "frequency = 9", 23, "frequency must be from 0 to 7"),
        ('deadline = "08:30"', 'serve = "no"', 23, "serve must be true or false"),
        ('{ name = "School Lane" }', '"School Lane"', 26, "where is a table"),
        ('"09:00"', '"08:00"', 27, "not-between closes at 08:00"),
        ('["Lorry"]', '["Lory"]', 28, "the unknown type 'Lory'; there are 'Lorry'"),
    ],
)
def test_an_error_names_its_key_and_line(run, old, new, line, words):
    with pytest.raises(InputError) as caught:
        read(JOB.replace(old, new))
    assert (caught.value.path, caught.value.line) == ("work/job.toml", line) and words in caught.value.cause


def test_an_error_in_the_search_names_its_line_unless_a_flag_is_at_fault(run):
    Path("work/job.toml").write_text(f'algorithm = "magic"\n{JOB}')
    assert "job.toml, line 1: algorithm:" in run("solve work/job.toml", status=2)
    assert "job.toml, line" not in run("solve work/job.toml --algorithm other", status=2)


def test_lines_are_found_behind_strings_comments_and_nesting():
    text = 'a = """\n[[rule]]\\"""\n""" # [x]\n"b.c".d = [\n  1.5, # ]\n  { e = \'}\' },\n]\n[[r]]\n[[r]]\n[r.w]\nk = 1'
    parsed = parse(text, "job.toml")
    assert [parsed.line_of(*keys) for keys in [("b.c", "d", 1, "e"), ("r", 1), ("r", 1, "w", "k")]] == [6, 9, 11]


def test_a_front_finds_all_its_files_after_a_move(run, tmp_path):
    run(f"solve {tmp_path}/work/job.toml --out work/front.json")
    files = routingmo.Front.load("work/front.json").source.files
    names = {"": "town.osm", "job": "job.toml", "area": "north.geojson", "stops": "bins.csv"}
    assert {each.role: Path(each.path).name for each in files} == names
    shutil.move("work", "moved")
    Path("moved/job.toml").unlink()
    assert run("check moved/front.json").startswith("The front is right")
    run("export moved/front.json --out routes.geojson")
    run("solve --start moved/front.json --iterations 10 --threads 1 --out next.json")
    assert routingmo.problem_of(routingmo.Front.load("next.json")).tasks[0].deadline == 30600
    assert "would overwrite" in run("report moved/front.json --out moved/data/bins.csv", status=2)
    Path("moved/data/bins.csv").write_text(BINS.replace(",70", ",9999"))
    assert "bins.csv, whose contents differ" in run("check moved/front.json", status=1)
    Path("moved/data/bins.csv").unlink()
    assert "bins.csv is not to be found" in run("check moved/front.json", status=2)


def test_a_job_that_was_edited_says_everything(run):
    run("solve work/job.toml --out front.json")
    Path("work/job.toml").write_text(JOB.replace('deadline = "08:30"', 'deadline = "06:30:01"'))
    assert "deadline" in run("check work/job.toml --traffic right front.json", status=1)
    assert "is right" in run("check front.json")
    Path("work/job.toml").write_text(JOB.partition("[[rule]]")[0])
    run("solve work/job.toml --start front.json --out next.json")
    assert "rules" not in routingmo.Front.load("next.json").settings["map"]


def test_a_generated_job_works_as_it_is_and_with_every_key_in_use(run):
    run("generate job --out work/new.toml work/data/town.osm")
    text = Path("work/new.toml").read_text()
    assert 'streets = "data/town.osm"' in text and '"residential" (4), "primary" (1)' in text
    assert read(text).vehicle_types == (VehicleType("Lorry", count=3),)
    every_key = re.sub(r"^# (\[\[|[\w-]+ =)", r"\1", text.replace("bins.csv", "data/bins.csv"), flags=re.MULTILINE)
    assert [bool(each.sections) for each in read(every_key).atlas.catches] == [True, True]
    assert "a job of this name already" in run("generate job work/data/town.osm --out work/job.toml", status=2)
