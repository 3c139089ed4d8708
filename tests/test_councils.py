"""A real county's street layer and a real city's list of containers, as they are."""

import csv
import shutil
from pathlib import Path

import numpy as np
import openpyxl
import pyogrio.raw
import pytest

import routingmo
from routingmo.formats.layers import wkb
from routingmo.maps.systems import from_degrees
from routingmo.model import notices

JOB = Path(__file__).parents[1] / "benchmarks" / "ploughing.toml"
METRES_IN_A_FOOT = 0.3048
UTM = "EPSG:31982"


@pytest.fixture(scope="module")
def ploughing(reference, tmp_path_factory):
    folder = tmp_path_factory.mktemp("georgetown")
    shutil.copy(reference / "benchmarks/gis/georgetown-roads.zip", folder)
    with notices.collected():
        problem = routingmo.read(shutil.copy(JOB, folder))
        return problem, routingmo.solve(problem, "cost", iterations=4000, threads=1).plans[0]


def test_a_city_ploughs_its_own_streets_and_the_main_ones_by_their_deadline(ploughing):
    problem, plan = ploughing
    records, metres = problem.atlas.origin.records, 0
    for stop in (stop for route in plan.routes for stop in route.stops):
        street = problem.atlas.streets[(task := problem.tasks[stop.task - 1]).link]
        metres += street.metres
        assert task.deadline == {"31": 8 * 3600, "32": None, "33": None}[records[street.feature]["plow"]]
    feet = sum(record["SHAPE_Leng"] for record in records.values() if record["plow"] in ("31", "32", "33"))
    assert 0.98 < metres / (feet * METRES_IN_A_FOOT) < 1.01 and not routingmo.assess(problem, plan).faults
    assert {route.vehicle for route in plan.routes} == {"Large", "Small"} and len(JOB.read_text().splitlines()) <= 30


@pytest.mark.parametrize("name", ["plan.gpkg", "plan.xlsx"])
def test_its_plan_comes_back_with_every_value(ploughing, tmp_path, name):
    problem, plan = ploughing
    routingmo.export_plan(problem, plan, tmp_path / name)
    back = routingmo.assess(problem, tmp_path / name)
    assert not back.faults and back.plan.values == pytest.approx(plan.values)
    assert {route.stops for route in back.plan.routes} == {route.stops for route in plan.routes}


def copies_of(containers, folder):
    """As CSV with commas, as a workbook, and as a GeoPackage in metres."""
    header, *rows = csv.reader(containers.read_text(encoding="utf-8").splitlines(), delimiter=";")
    rows = [[*row[:-2], *(float(each.replace(",", ".")) if each else None for each in row[-2:])] for row in rows]
    with (folder / "bins.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header, *rows])
    book = openpyxl.Workbook()
    for row in (header, *rows):
        book.active.append(row)
    book.save(folder / "bins.xlsx")
    shapes = np.array([row[-1] and wkb.of_point(from_degrees([(row[-1], row[-2])], UTM)[0]) for row in rows], object)
    columns = list(np.array(rows, object).T[:-2])
    pyogrio.raw.write(folder / "bins.gpkg", shapes, columns, header[:-2], geometry_type="Point", crs=UTM)
    return [folder / f"bins.{suffix}" for suffix in ("csv", "xlsx", "gpkg")]


def test_a_citys_containers_are_served_and_give_one_problem_in_every_format(reference, tmp_path):
    town, containers = (
        reference / "benchmarks" / name for name in ("maps/porto-alegre.osm.pbf", "gis/porto-alegre-containers.csv")
    )
    with notices.collected() as said:
        problem = routingmo.read(town, stops=containers, vehicles=6)
        for copy in copies_of(containers, tmp_path):
            assert routingmo.read(town, stops=copy, vehicles=6) == problem, copy.name
    assert (len(problem.atlas.bins), len(problem.atlas.bins_left_out)) == (1040, 62)
    assert [each.count("(id ") for each in said if "without a position" in each] == [62] * 4
