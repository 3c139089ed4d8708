"""A plan goes to the GIS or a workbook, is edited there, and comes back."""

import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from layers import FEET, grid, lat_lon, place, read, save

import routingmo
from routingmo.formats.common.text import Document
from routingmo.formats.layers.reading import read_layer
from routingmo.model.plan import Stop, tasks_of

pytestmark = pytest.mark.filterwarnings("ignore")
OWN = {"crew": "=1+1", "Laid": np.datetime64("2009-05-18"), "Width": 5.5, "code": "007", "note": None}
TYPES = [
    {
        "name": "Large",
        "count": 1,
        "capacity": 0.6,
        "shift": 1100,
        "breaks": [{"length": 60, "between": [21900, 22200]}],
    },
    {"name": "Small", "count": 3, "capacity": 0.4, "shift": 900},
]
SETTINGS = {
    "plain": {"vehicles": 3, "capacity": 1},
    "rich": {"vehicles": None, "vehicle_types": TYPES, "starts_at": 21600, "unload_sites": [lat_lon(300, 300)]},
    "week": {"vehicles": None, "capacity": 1, "columns": {"frequency": "Visits"}},
}


def solved(tmp_path, **settings):
    features = [(line, {**record, **OWN, "Visits": 1 + i % 2}) for i, (line, record) in enumerate(grid())]
    problem, _ = read(save(tmp_path / "in.gpkg", features, FEET), **settings)
    return problem, routingmo.solve(problem, objectives="cost", iterations=500, threads=1).plans[0]


def exported(problem, plan, path):
    routingmo.export_plan(problem, plan, path)
    return path


def run(path, statement):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(statement).fetchall()


def by_crew(plan):
    return {route.name: set(tasks_of(route)) for route in plan.routes}


@pytest.mark.parametrize("suffix", [".gpkg", ".xlsx"])
@pytest.mark.parametrize("kind", SETTINGS)
def test_the_round_trip_keeps_every_value(tmp_path, kind, suffix):
    problem, plan = solved(tmp_path, **SETTINGS[kind])
    back = routingmo.assess(problem, exported(problem, plan, tmp_path / f"plan{suffix}"))
    assert not back.faults and back.plan.values == pytest.approx(plan.values)

    def routes(plan):
        return {(r.day, r.vehicle, r.depot, r.stops, r.breaks, r.leaves_at) for r in plan.routes}

    assert routes(back.plan) == routes(plan)


def test_streets_go_back_in_their_own_system_with_their_own_cells(tmp_path):
    problem, plan = solved(tmp_path, **SETTINGS["rich"])
    layer = read_layer(Document(exported(problem, plan, tmp_path / "plan.gpkg")), "lines", "streets")
    assert layer.crs == FEET and len(layer.features) == 24
    assert [layer.columns[name] for name in ("SEG_ID", "Laid", "Width")] == ["int64", "datetime64[D]", "float64"]
    row = [feature for feature in layer.features if feature.record["SEG_ID"] == 501]
    own = {"ST_NAME": "Row 0", "crew_input": "=1+1", "Laid": "2009-05-18", "Width": 5.5, "code": "007", "note": None}
    assert len(row) == 3 and all(feature.record.items() >= own.items() for feature in row)
    assert min(end for feature in row for end in feature.lines[0]) == pytest.approx(place(0, 0, FEET), abs=0.01)
    assert all(feature.record["time"].startswith("06:") and feature.record["day"] == 1 for feature in layer.features)


@pytest.mark.parametrize("crew", ["2", "Night shift"])
def test_a_street_that_is_given_to_another_crew_stays_there(tmp_path, crew):
    problem, plan = solved(tmp_path, vehicles=4, capacity=1.5)
    path = exported(problem, plan, tmp_path / "plan.gpkg")
    run(path, f"UPDATE streets SET crew = '{crew}' WHERE crew = '1' AND \"order\" IN (2, 3)")
    wanted = {}
    for name, task in run(path, "SELECT crew, task FROM streets"):
        wanted.setdefault(name, set()).add(task)
    assert wanted["1"] == set(tasks_of(plan.routes[0])) - set(tasks_of(plan.routes[0])[1:3])
    problem = problem.replace(capacity=3)
    front = routingmo.solve(problem, objectives="cost", start=path, keep_vehicles=True, iterations=200, threads=1)
    assert by_crew(front.plans[0]) == wanted


def test_a_street_that_joins_a_crew_takes_its_cheapest_place_and_the_others_keep_their_order(tmp_path):
    problem, plan = solved(tmp_path, vehicles=2, capacity=1.5)
    moved, own = tasks_of(plan.routes[0])[3], tasks_of(plan.routes[1])
    run(path := exported(problem, plan, tmp_path / "plan.gpkg"), f"UPDATE streets SET crew = 2 WHERE task = {moved}")
    route = routingmo.assess(problem, path).plan.routes[1]
    assert [task for task in tasks_of(route) if task != moved] == own
    ends = [(s.start, s.end) for s in plan.routes[0].stops if s.task == moved]
    others = [
        replace(route, stops=(*plan.routes[1].stops[:gap], Stop(moved, *way), *plan.routes[1].stops[gap:]))
        for gap in range(len(own) + 1)
        for way in (ends[0], ends[0][::-1])
    ]
    costs = [routingmo.assess(problem, replace(plan, routes=(each,))).plan.values["cost"] for each in others]
    assert route.cost == pytest.approx(min(costs))


def bins(tmp_path, **settings):
    """Two beside each section of the rows, in Web Mercator, on streets in degrees."""
    spots = [(x + dx, y + 4) for y in (0, 100, 200, 300) for x in (0, 100, 200) for dx in (30, 70)]
    rows = ["B{},{},{},{}".format(i, *place(x, y, "EPSG:3857"), "AB"[y > 150]) for i, (x, y) in enumerate(spots)]
    (sheet := tmp_path / "bins.csv").write_text("\n".join(["id,x,y,Round", *rows]))
    streets = save(tmp_path / "in.gpkg", grid(), "EPSG:4326")
    return read(streets, stops=sheet, stops_crs="EPSG:3857", vehicles=2, **settings)[0]


def test_stops_have_districts_and_go_back_one_by_one_in_their_own_system(tmp_path):
    problem = bins(tmp_path)
    plan = routingmo.assess(problem, "Round").plan
    layer = read_layer(Document(path := exported(problem, plan, tmp_path / "plan.gpkg")), "points", "stops")
    rows = {feature.record["id"]: feature for feature in layer.features}
    assert layer.crs == "EPSG:3857" and rows["B0"].points[0] == pytest.approx(place(30, 4, layer.crs), abs=0.01)
    assert [rows[f"B{i}"].record["crew"] for i in range(24)] == ["A"] * 12 + ["B"] * 12
    assert routingmo.assess(problem, path).plan == plan
    run(path, "UPDATE stops SET crew = 'B' WHERE id = 'B0'")
    with pytest.warns(UserWarning, match="each task goes whole to its new crew"):
        crews = by_crew(routingmo.assess(problem, path).plan)
    assert crews["B"] == by_crew(plan)["B"] | {rows["B0"].record["task"]}


def test_a_street_without_a_crew_is_reported_and_a_bad_cell_is_named(tmp_path):
    problem, plan = solved(tmp_path, **SETTINGS["plain"])
    run(path := exported(problem, plan, tmp_path / "plan.gpkg"), "UPDATE streets SET crew = NULL WHERE task = 5")
    (fault,) = routingmo.assess(problem, path).faults
    assert "task 5" in fault
    book = openpyxl.load_workbook(path := exported(problem, plan, tmp_path / "plan.xlsx"))
    book["Crew 1"]["C3"] = "Monday"
    book.save(path)
    with pytest.raises(routingmo.InputError, match=r"plan.xlsx: Crew 1, row 3: the day"):
        routingmo.assess(problem, path)


def test_a_row_that_is_moved_to_another_sheet_changes_its_crew(tmp_path):
    problem, plan = solved(tmp_path, **SETTINGS["plain"])
    book = openpyxl.load_workbook(path := exported(problem, plan, tmp_path / "plan.xlsx"))
    assert book.sheetnames == ["Crew 1", "Crew 2", "Crew 3"]
    book["Crew 2"].append([cell.value for cell in book["Crew 1"][3]])
    book["Crew 1"].delete_rows(3)
    book.save(path)
    moved = tasks_of(plan.routes[0])[0]
    assert by_crew(routingmo.assess(problem, path).plan)["2"] == {*tasks_of(plan.routes[1]), moved}


def test_text_stays_text_in_a_workbook(tmp_path):
    names = ["=SUM(A1)", "a/b:[c]" + "x" * 40, "A/B:[C]" + "X" * 41, "#N/A"]
    features = [(line, {"name": name, "Round": name}) for (line, _), name in zip(grid(2), names, strict=True)]
    problem, _ = read(save(tmp_path / "in.gpkg", features), vehicles=4)
    plan = routingmo.assess(problem, "Round").plan
    book = openpyxl.load_workbook(path := exported(problem, plan, tmp_path / "plan.xlsx"))
    cells = [cell for sheet in book for row in sheet for cell in row if isinstance(cell.value, str)]
    assert len(book.sheetnames) == 4 and max(map(len, book.sheetnames)) <= 31
    assert {cell.data_type for cell in cells} == {"s"} and {cell.value for cell in cells} >= set(names)
    assert by_crew(routingmo.assess(problem, path).plan) == by_crew(plan)


def test_todays_districts_may_be_a_column_of_the_streets(tmp_path):
    problem, _ = read(save(tmp_path / "in.shp", grid()), vehicles=2)
    front = routingmo.solve(problem, objectives="cost", start="zone", keep_vehicles=True, iterations=200, threads=1)
    ids = {
        name: {problem.atlas.streets[problem.tasks[task - 1].link].feature for task in tasks}
        for name, tasks in by_crew(front.plans[0]).items()
    }
    assert ids == {"South": {501, 503, 505, 507}, "North": {502, 504, 506, 508}}
    with pytest.raises(routingmo.InputError, match="no such column; there are SEG_ID, ST_NAME, Zone"):
        routingmo.assess(problem, "Ward")


def test_a_benchmark_without_coordinates_goes_to_a_workbook_only(tmp_path):
    (path := tmp_path / "edges.csv").write_text("from,to,cost\nA,B,1\nB,C,2\nC,A,4\n")
    problem = routingmo.read(path, depot="A", vehicles=1)
    plan = routingmo.solve(problem, iterations=10, threads=1).plans[0]
    assert routingmo.assess(problem, exported(problem, plan, tmp_path / "plan.xlsx")).plan.values["cost"] == 7
    with pytest.raises(routingmo.InputError, match="needs coordinates"):
        exported(problem, plan, tmp_path / "plan.gpkg")
