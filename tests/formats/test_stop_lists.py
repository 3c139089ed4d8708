"""Lists of stops as people keep them, and what comes back to them."""

import csv
import datetime
import json
import re

import numpy as np
import openpyxl
import pyogrio.raw
import pytest
from maps import read
from stops import best, groups, lat_lon, on_map

import routingmo
from routingmo.cli.main import main
from routingmo.formats.layers import wkb
from routingmo.formats.stops import cells
from routingmo.maps.systems import from_degrees
from routingmo.model import notices

HEADER = ["Nr", "Straße", "Gewicht (kg)", "Breitengrad", "Längengrad"]
ROWS = [[1, "Mühlweg", 1.25, *lat_lon(100, 5)], [2, "Au", 980.5, None, None], [3, "=1+1<b>", 7, *lat_lon(300, -5)]]
UTM = "EPSG:32632"


def write_csv(path, rows, separator=",", mark="."):
    with path.open("w", encoding="utf-8", newline="") as file:
        plain = ([str(cell).replace(".", mark) if cell is not None else "" for cell in row] for row in rows)
        csv.writer(file, delimiter=separator).writerows(plain)
    return path


def write_book(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value == ROWS[2][1]):
            cell.data_type = "s"
    book.save(path)
    return path


def write_layer(path):
    shapes = [row[3] and wkb.of_point(from_degrees([(row[4], row[3])], UTM)[0]) for row in ROWS]
    columns = [np.array([row[index] for row in ROWS], kind) for index, kind in enumerate((int, object, float))]
    pyogrio.raw.write(path, np.array(shapes, object), columns, HEADER[:3], geometry_type="Point", crs=UTM)
    return path


def test_every_format_gives_the_same_problem(tmp_path):
    projected = [[*row[:3], *(from_degrees([(row[4], row[3])], UTM)[0] if row[3] else (None, None))] for row in ROWS]
    in_one_cell = {
        name: [[*HEADER[:3], name], *([*row[:3], row[3] and form.format(*row[3:])] for row in ROWS)]
        for name, form in (("GPS", "{}, {}"), ("WKT", "POINT ({1} {0})"))
    }
    lists = [
        (write_csv(tmp_path / "a.csv", [HEADER, *ROWS]), {}),
        (write_csv(tmp_path / "b.csv", [["Bins by location"], [], HEADER, *ROWS], ";", ","), {}),
        (write_csv(tmp_path / "c.csv", [[*HEADER[:3], "X", "Y"], *projected]), {"stops_crs": 32632}),
        *((write_csv(tmp_path / f"{name}.csv", rows), {}) for name, rows in in_one_cell.items()),
        (
            write_book(tmp_path / "d.xlsx", {"Notes": [["Location"], ["Town"]], "Bins": [["Bins"], [], HEADER, *ROWS]}),
            {},
        ),
        (write_layer(tmp_path / "e.gpkg"), {}),
    ]
    first, *others = (on_map(tmp_path, path, **settings)[0] for path, settings in lists)
    assert [(each.id, each.name, each.demand) for each in first.atlas.bins] == [(1, "Mühlweg", 1.25), (3, "=1+1<b>", 7)]
    assert others == [first] * len(others)
    routingmo.write(first, tmp_path / "problem.json")
    assert routingmo.read(tmp_path / "problem.json") == first
    with notices.collected():
        alone = [routingmo.read(path, depot="0,10", **settings).atlas.bins for path, settings in lists]
    assert alone == [alone[0]] * len(alone)


def test_a_workbook_has_typed_times_and_several_sheets(tmp_path):
    header, times = ["lat", "lon", "from", "to", "duration"], [datetime.time(8), datetime.time(9, 30)]
    sheets = {"Old": [header, lat_lon(1, 1)], "New": [header, [*lat_lon(9, 1), *times, datetime.timedelta(minutes=5)]]}
    path = write_book(tmp_path / "a.xlsx", sheets)
    assert "only Old was read" in on_map(tmp_path, path)[1]
    (task,) = on_map(tmp_path, path, stops_layer="new")[0].tasks
    assert (task.windows, task.service_time) == (((8 * 3600, 9.5 * 3600),), 300)


def test_formulas_without_values_are_told_of_and_damage_is_refused(tmp_path):
    path = write_book(tmp_path / "a.xlsx", {"A": [["lat", "lon", "kg"], [*lat_lon(9, 1), "=1+1"]]})
    assert "formulas without values" in on_map(tmp_path, path)[1]
    path.write_bytes(path.read_bytes().replace(b"xl/workbook.xml", b"xl/workbook.xmm", 1))
    with pytest.raises(routingmo.InputError, match=r"a\.xlsx: .*damaged"):
        on_map(tmp_path, path)


@pytest.mark.parametrize(
    ("text", "column", "point"),
    [
        ("-30.5,-51.25", "gps", (-51.25, -30.5)),
        ("(-30,5; -51,25)", "gps", (-51.25, -30.5)),
        ("-51.25 -30.5", "lon_lat", (-51.25, -30.5)),
        ("30°30'00\"S 51°15'W", "gps", (-51.25, -30.5)),
        ("SRID=4326;POINT Z (-51.25 -30.5 7)", "geom", (-51.25, -30.5)),
        ("480000.5, 6670000", "position", (480000.5, 6670000)),
        ("12,5", "position", None),
        ("12 High Street", "location", None),
    ],
)
def test_a_position_in_one_cell(text, column, point):
    assert cells.position_in(text, column) == point


@pytest.mark.parametrize("text", ["08:30-14:00", "8h30 \u2013 14h", "8.30 to 2 p.m.", "8:30AM-2:00 PM", "30600-50400"])
def test_a_window(text):
    assert cells.windows_in(text, True) == ((8.5 * 3600, 14 * 3600),)


@pytest.mark.parametrize(
    ("column", "cell", "settings", "words"),
    [
        ("window", "morning", {}, "line 2: a window is written as"),
        ("window", "0800-0900", {}, "line 2: a time of day is written as 08:30"),
        ("window", "22:00-02:00", {}, "line 2: .*after midnight"),
        ("frequency", "0.5", {}, "line 2: a frequency is a whole number"),
        ("demand", "-1", {}, "line 2: the demand must be zero or more"),
        ("service_time", "1:30", {}, "line 2: .*hours or minutes"),
        ("vehicle", "Bike", {"vehicle_types": [{"name": "Van"}]}, "line 2: 'Bike' is no vehicle type; there are 'Van'"),
        ("kg", "1", {"columns": {"demand": "kilos"}}, "there is no column 'kilos'; there are id, kg"),
        ("kg", "1", {"columns": {"x": "east"}}, "no columns give the positions"),
    ],
)
def test_a_bad_list(tmp_path, column, cell, settings, words):
    with pytest.raises(routingmo.InputError, match=rf"stops\.csv.*{words}"):
        on_map(tmp_path, [(100, 5, cell)], column, **settings)


def test_metres_without_a_system_are_refused(tmp_path):
    with pytest.raises(routingmo.InputError, match="give their system, as in --stops-crs"):
        on_map(tmp_path, "x,y\n611000,5000\n")


def test_a_usual_name_with_other_contents_is_not_used(tmp_path):
    problem, said = on_map(tmp_path, [(100, 5, "Recycling", 2, 14, "Truck 3")], "service,from,to,vehicle")
    assert problem.tasks[0].is_plain
    assert "not used: service, from, to, vehicle" in said


@pytest.mark.parametrize(
    "text",
    [
        "Behälter-Nr.;Volumen (l);Breite;Länge\nA7;240;0,00001;10,001",
        "BasketID,Qty,Bin_Lat,Bin_Long\nA7,240,0.00001,10.001",
        "id_bac;Poids;Coordonnée X;Coordonnée Y\nA7;240 kg;10,001;0,00001",
        "Código;Volumen;LONGITUD;COORD_X;COORD_Y\nA7;240L;2,5;10,001;0,00001",
        "X,Y,Bin Ref,kg,LAT,LONG\n10.001,0.00001,A7,240,,",
        "Nr;kg;Breite;Länge;Y_WGS84;X_WGS84\nA7;240;1,2;0,8;0,00001;10,001",
        'id,kg,Location 1\nA7,240,"1 Mill Road\nTown\n(0.00001, 10.001)"',
    ],
)
def test_columns_as_councils_name_them(tmp_path, text):
    (only,) = on_map(tmp_path, text)[0].atlas.bins
    assert (only.id, only.demand, only.point) == ("A7", 240, (10.001, 0.00001))


@pytest.mark.parametrize("header", ["Nr;Breite;Länge;a;b", "Nr;A_lat;A_lon;B_lat;B_lon"])
def test_sizes_and_the_ends_of_trips_are_no_position(tmp_path, header):
    with pytest.raises(routingmo.InputError, match="no columns give the positions"):
        on_map(tmp_path, f"{header}\n1;0;10;0;10\n")


def test_two_zeros_are_no_position_and_loads_have_one_unit(tmp_path):
    assert "1 stop without a position: row 3" in on_map(tmp_path, "id,lat,lon\n1,0,10.001\n2,0,0\n")[1]
    with pytest.raises(routingmo.InputError, match="line 2: the demand must be a number"):
        on_map(tmp_path, "demand,lat,lon\n1 t,0,10.001\n200 kg,0,10.002\n")


def test_numbers_go_back_as_numbers_and_codes_as_text(tmp_path):
    problem, _ = on_map(tmp_path, [(100, 5, 70, "007"), (200, 5, 2.5, "12")], "kg,lot")
    routingmo.export_plan(problem, best(problem), tmp_path / "plan.xlsx")
    rows = openpyxl.load_workbook(tmp_path / "plan.xlsx").active.values
    assert {row[-2:] for row in rows} == {("kg", "lot"), (None, None), (70, "007"), (2.5, "12")}


def test_rows_that_share_an_id_are_all_served(tmp_path):
    problem, said = on_map(tmp_path, "no,lat,lon\n7,0,10.001\n7,0,10.002\n,0,10.003\n")
    assert groups(problem) == [[7, "7#2", "#3"]]
    assert "missing or used before in 2 rows" in said


def test_stops_without_a_map_have_windows_and_rules(tmp_path):
    text = "id,lat,lon,window,waste\ndepot,0,0,6-18,\nA,0,0.01,8-9,paper\nB,0,0.02,,glass\n"
    problem, _ = read(tmp_path, text, speed=30, rules=[{"where": {"waste": "glass"}, "deadline": "07:00"}])
    assert problem.opening_hours == {"depot": ((6 * 3600, 18 * 3600),)}
    assert [(task.windows, task.deadline) for task in problem.tasks] == [(((28800, 32400),), None), ((), 25200)]


def test_every_export_lists_the_stops_in_driving_order_with_their_times(tmp_path):
    path = write_csv(tmp_path / "a.csv", [HEADER, *ROWS])
    problem, _ = on_map(tmp_path, path, depot=ord("b"), open_routes=True, starts_at="07:00", stop_time=60)
    plan, texts = best(problem), {}
    for kind in ("csv", "html", "gpx", "geojson"):
        routingmo.export_plan(problem, plan, tmp_path / f"plan.{kind}")
        texts[kind] = (tmp_path / f"plan.{kind}").read_text("utf-8-sig")
    times = [("3", "07:01:10"), ("1", "07:02:30")]
    rows = [row for row in csv.DictReader(texts["csv"].splitlines()) if row["action"] == "stop"]
    assert [(row["stop_id"], row["time"]) for row in rows] == times
    assert rows[0]["stop_name"] == "'=1+1<b>"
    features = [each["properties"] for each in json.loads(texts["geojson"])["features"]]
    assert [(str(each["stop_id"]), each["time"]) for each in features if each["action"] == "stop"] == times
    assert [pair[::-1] for pair in re.findall(r"(07:\d\d:\d\d).*?serve (\d) \(", texts["gpx"])] == times
    in_packet = re.findall(r'<p class="stop">(\d) .*?<time>(.*?)</time>', texts["html"])
    assert in_packet == [(stop, time[:5]) for stop, time in times]
    assert all("=1+1&lt;b&gt;" in texts[kind] for kind in ("html", "gpx"))
    assert not routingmo.assess(problem, tmp_path / "plan.csv").faults


def test_a_front_opens_again_though_its_capacity_came_later(tmp_path):
    problem, _ = on_map(tmp_path, [(x, 5) for x in range(100, 500, 100)], vehicles=1)
    routingmo.solve(problem.replace(capacity=4), "cost", iterations=50, threads=1).save(tmp_path / "front.json")
    assert groups(routingmo.problem_of(routingmo.Front.load(tmp_path / "front.json"))) == [[1, 2, 3, 4]]


@pytest.mark.parametrize(("layer", "bins"), [("town.gpkg", "bins.xlsx"), ("town.geojson", "bins.csv")])
def test_the_sample_layer_and_bins_fit_each_other(tmp_path, monkeypatch, layer, bins):
    monkeypatch.chdir(tmp_path)
    assert main(["generate", "layer", "--size", "40", "--out", layer]) == 0
    assert main(["generate", "bins", "--size", "40", "--out", bins]) == 0
    with notices.collected():
        atlas = routingmo.read(layer, stops=bins, columns={"demand": "kg", "class": "roadclass"}).atlas
    assert len(atlas.bins) > 20
    assert not atlas.bins_left_out
    assert all(each.name.endswith(atlas.streets[each.link].name) for each in atlas.bins)
