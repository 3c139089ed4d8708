"""GIS files: their formats, coordinate systems, columns and limits."""

import sqlite3
import sys
import zipfile
from contextlib import closing

import pytest
from layers import EAST, FEET, NORTH, UTM, grid, lat_lon, place, read, save, served, zip_of

import routingmo
from routingmo import InputError
from routingmo.formats.common import archives

pytestmark = pytest.mark.filterwarnings("ignore")

# With heights and measures, a line of two parts, and a record with no line.
TOWN = [
    ([(0, 0, 250, 0), (200, 0, 251, 200)], {"RD_NAME": "Große Straße", "ONEWAY": "B"}),
    ([(200, 0, 251, 0), (200, 100, 251, 9)], {"RD_NAME": "East", "ONEWAY": "FT"}),
    (([(0, 0, 250, 0), (0, 100, 250, 1)], [(0, 100, 250, 1), (200, 100, 251, 2)]), {"RD_NAME": "Back", "ONEWAY": "TF"}),
    (None, {"RD_NAME": "Planned", "ONEWAY": None}),
]
SQUARE = [(-50, -50), (350, -50), (350, 20), (-50, 20), (-50, -50)]  # round the first row of the grid


def street(tmp_path, *records, suffix=".gpkg", crs=UTM, **settings):
    """Lines of 100 m in a row."""
    features = [([(100 * i, 0), (100 * i + 100, 0)], record) for i, record in enumerate(records)]
    return read(save(tmp_path / f"a{suffix}", features, crs), **settings)


@pytest.mark.parametrize(
    ("name", "crs", "is_zipped"),
    [
        ("a.shp", FEET, False),
        ("a.shp", UTM, True),
        ("a.gpkg", "EPSG:3857", False),
        ("a.gpkg", "EPSG:4269", True),
        ("a.gdb", FEET, False),
        ("a.gdb", UTM, True),
        ("a.kml", "EPSG:4326", False),
        ("a.kml", "EPSG:4326", True),
        ("a.geojson", FEET, False),
        ("a.geojson", "EPSG:3857", False),
    ],
)
def test_every_format_and_system_gives_the_same_streets(tmp_path, name, crs, is_zipped):
    path = save(tmp_path / name, TOWN, crs)
    problem, notices = read(zip_of(path) if is_zipped else path)
    assert served(problem) == [("Back", 100), ("Back", 200), ("East", 100), ("Große Straße", 200)]
    assert [link.two_way for link in problem.links] == [True, False, False, False]
    assert problem.network.coordinates[problem.depot] == pytest.approx(lat_lon(0, 0)[::-1], abs=1e-6)
    assert "names from RD_NAME" in notices and "1 empty record" in notices


@pytest.mark.parametrize("name", ["a.shp", "a.gdb"])
def test_a_front_finds_an_input_of_several_files_again(tmp_path, name):
    problem, _ = read(save(tmp_path / name, TOWN))
    routingmo.solve(problem, iterations=10, threads=1).save(tmp_path / "front.json")
    assert routingmo.problem_of(routingmo.Front.load(tmp_path / "front.json")) == problem


def test_the_hash_of_a_shapefile_covers_its_table(tmp_path):
    before = read(save(tmp_path / "a.shp", TOWN))[0].source.sha256
    (tmp_path / "a.dbf").write_bytes((tmp_path / "a.dbf").read_bytes().replace(b"East", b"West"))
    assert read(tmp_path / "a.shp")[0].source.sha256 != before


def test_a_problem_file_keeps_ids_and_the_system(tmp_path):
    problem, _ = read(save(tmp_path / "a.gpkg", grid(2), FEET))
    routingmo.write(problem, tmp_path / "a.json")
    again = routingmo.read(tmp_path / "a.json")
    assert again == problem and (again.atlas.origin.crs, again.atlas.origin.id_column) == (FEET, "SEG_ID")
    assert [street.feature for street in again.atlas.streets] == [501, 502, 503, 504]


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg"])
def test_a_layer_without_a_system_is_refused_unless_one_is_given(tmp_path, name):
    path = save(tmp_path / name, TOWN, FEET, names_crs=False)
    with pytest.raises(InputError, match=r"no known coordinate system; give it, as in --crs"):
        read(path)
    with pytest.raises(InputError, match="'EPSG:1' is not known"):
        read(path, crs="EPSG:1")
    with pytest.raises(InputError, match="is no longitude and latitude"):
        read(path, crs=4326)
    assert ("East", 100) in served(read(path, crs=2246)[0])


def test_a_place_may_be_given_in_the_layers_own_system(tmp_path):
    path = save(tmp_path / "a.gpkg", grid(2))
    assert read(path, depot=(EAST + 100, NORTH))[0].depot == read(path, depot=lat_lon(100, 0))[0].depot


def test_choosing_among_layers(tmp_path):
    path = save(tmp_path / "a.gpkg", [(SQUARE, {})], layer="wards", kind="Polygon")
    with pytest.raises(InputError, match=r"no layer has lines; there are wards \(polygons\)"):
        read(path)
    save(path, TOWN, layer="rivers")
    assert len(read(path)[0].tasks) == 4
    save(path, grid(3), layer="pipes")
    with pytest.raises(InputError, match="choose one with --layer: rivers, pipes"):
        read(path)
    assert len(read(path, layer="PIPES")[0].tasks) == 12
    with pytest.raises(InputError, match="there is no layer 'roads'; there are wards"):
        read(path, layer="roads")
    save(path, grid(4), layer="Streets2020")
    problem, notices = read(path)
    assert len(problem.tasks) == 24 and "Streets2020 was read" in notices


@pytest.mark.parametrize(("name", "crs"), [("b.shp", FEET), ("b.gpkg", "EPSG:3857"), ("b.geojson", FEET)])
def test_an_area_may_be_in_another_format_and_system(tmp_path, name, crs):
    area = save(tmp_path / name, [(SQUARE, {"n": 1})], crs, kind="Polygon")
    assert served(read(save(tmp_path / "a.gpkg", grid()), area=area)[0]) == [("Row 0", 100)] * 3


def test_an_area_that_names_no_system_is_in_that_of_the_streets(tmp_path):
    area = [[[(EAST + x, NORTH + y) for x, y in SQUARE]]]
    assert served(read(save(tmp_path / "a.geojson", grid()), area=area)[0]) == [("Row 0", 100)] * 3


def test_an_area_may_be_one_of_several_layers(tmp_path):
    path = save(tmp_path / "a.gpkg", grid(), layer="streets")
    save(path, [(SQUARE, {})], layer="south", kind="Polygon")
    save(path, [([(x, y + 310) for x, y in SQUARE], {})], layer="north", kind="Polygon")
    with pytest.raises(InputError, match="choose one with FILE#LAYER: south, north"):
        read(path, area=path)
    assert served(read(path, area=f"{path}#north")[0]) == [("Row 3", 100)] * 3


@pytest.mark.parametrize(
    ("column", "codes", "expected"),
    [
        ("ONE_WAY", ["FT", "TF", None], "><="),
        ("DIR_TRAVEL", ["F", "T", "B"], "><="),
        ("OneWay", ["Y", "N", "N"], ">=="),
        ("ONEWAY", ["FT", "N", "N"], ">=="),
        ("ONEWAY", ["FT", "N", "B", "B"], ">=="),  # Esri's N is closed
        ("TRAFDIR", ["W", "A", "T"], "><="),
        ("SENS", ["Sens direct", "Sens inverse", "Double sens"], "><="),
        ("DIRECTION", ["N", "S", "E"], "==="),  # as in N Main St
    ],
)
def test_codes_for_one_way_streets(tmp_path, column, codes, expected):
    features = [([(0, 0), (100, 10 * i + 10), (200, 0)], {column: code}) for i, code in enumerate(codes)]
    problem, _ = read(save(tmp_path / "a.gpkg", features))
    signs = ("=" if link.two_way else ">" if link.tail == problem.depot else "<" for link in problem.links)
    assert "".join(signs) == expected


def test_an_unknown_one_way_code_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"a.gpkg: feature 2: ONEWAY must be .*not 'XQ'"):
        street(tmp_path, {"ONEWAY": "FT"}, {"ONEWAY": "XQ"})


@pytest.mark.parametrize(("column", "km_an_hour"), [("SPEED_MPH", 16.09), ("SPD_LIM", 16.09), ("SPEED_KMH", 10)])
def test_speed_limits_are_in_miles_where_the_name_or_the_country_says_so(tmp_path, column, km_an_hour):
    problem, _ = street(tmp_path, {column: 10})
    assert problem.links[0].cost == pytest.approx(360 / (0.9 * km_an_hour), abs=0.1)


def test_a_councils_columns_are_not_taken_for_costs(tmp_path):
    record = {"Weight": 7.5, "Cost": 12000, "Length": 3, "Frequency": "Weekly", "Level": "High", "ID": 0}
    problem, _ = street(tmp_path, record, record)
    assert problem.is_timed and served(problem) == [("", 100)] * 2
    assert [street.feature for street in problem.atlas.streets] == [1, 2]
    assert served(street(tmp_path, {"Length": 150}, columns={"length": "Length"})[0]) == [("", 150)]


def test_a_councils_columns_are_not_taken_for_levels_or_weeks(tmp_path):
    shared = {"ONEWAY": "<Null>", "FREQUENCY": 14, "REQUIRED": "Repave"}
    problem, _ = street(tmp_path, *({"LEVEL": n, "BRIDGE": b, **shared} for n, b in enumerate(("No", "N/A", ""), 1)))
    assert served(problem) == [("", 100)] * 3 and problem.calendar.days == 1


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_shapefile_that_does_not_name_its_encoding(tmp_path, encoding):
    save(tmp_path / "a.shp", [([(0, 0), (100, 0)], {"NAME": "ABCDEFGH"})])
    (tmp_path / "a.cpg").unlink()
    table = (tmp_path / "a.dbf").read_bytes()
    (tmp_path / "a.dbf").write_bytes(table.replace(b"ABCDEFGH", "Cœur".encode(encoding).ljust(8)))
    assert served(read(tmp_path / "a.shp")[0]) == [("Cœur", 100)]


def test_kml_with_its_columns_in_a_table_and_in_folders(tmp_path):
    def folder(name, *ends):
        line = " ".join("{},{},0".format(*place(*end)) for end in ends)
        table = f"<![CDATA[<table><tr><td>STREETNAME</td> <td>{name} &amp; Co</td></tr></table>]]>"
        mark = f"<description>{table}</description><LineString><coordinates>{line}</coordinates></LineString>"
        return f"<Folder><name>{name}</name><Placemark>{mark}</Placemark></Folder>"

    (path := tmp_path / "a.kml").write_text(f"<kml>{folder('A', (0, 0), (90, 0))}{folder('B', (0, 0), (0, 70))}</kml>")
    assert served(read(path, layer="B")[0]) == [("B & Co", 70)]
    assert served(read(path, layer="all")[0]) == [("A & Co", 90), ("B & Co", 70)]


def test_links_and_drivers_that_open_other_sources_are_not_followed(tmp_path):
    other = save(tmp_path / "other.gpkg", TOWN, layer="a")
    layer = f"<OGRVRTLayer name='a'><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>"
    link = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"
    for name, text, cause in [
        ("a.shp", link, "is no shapefile"),
        ("a.gpkg", link, "the format is none of"),
        ("a.kml", f"<kml><NetworkLink><Link><href>{other}</href></Link></NetworkLink></kml>", "links are not followed"),
        ("b.kml", f"<kml>{link}</kml>", "holds no layer"),
    ]:
        (tmp_path / name).write_text(text)
        with pytest.raises(InputError, match=cause):
            read(tmp_path / name)


def test_a_view_in_a_geopackage_is_not_run(tmp_path):
    path = save(tmp_path / "a.gpkg", TOWN)
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("CREATE VIEW roads AS SELECT * FROM a")
        database.execute("INSERT INTO gpkg_contents (table_name, data_type) VALUES ('roads', 'features')")
    problem, notices = read(path)
    assert len(problem.tasks) == 4 and "roads is a view, which is not read" in notices


def test_an_archive_falls_under_the_limit_and_writes_no_file_of_its_own(tmp_path, monkeypatch):
    save(tmp_path / "a.shp", TOWN)
    (tmp_path / "in").mkdir()
    with zipfile.ZipFile(path := tmp_path / "in" / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for file in tmp_path.glob("a.*"):
            archive.writestr(f"../b{file.suffix}", file.read_bytes())
        archive.writestr("notes.txt", bytes(2 << 20))
    assert len(read(path)[0].tasks) == 4 and not list(tmp_path.rglob("b.*"))
    monkeypatch.setattr(archives, "MOST_BYTES", 1 << 20)
    with pytest.raises(InputError, match=r"a.zip: the archive holds more than the limit of 1 MiB"):
        read(path)


@pytest.mark.parametrize("name", ["a.shp", "a.dbf", "a.gpkg", "packed.zip"])
def test_a_file_that_is_cut_short_is_refused(tmp_path, name):
    zip_of(save(tmp_path / "a.shp", grid()))
    save(tmp_path / "a.gpkg", grid())
    data = (tmp_path / name).read_bytes()
    (tmp_path / name).write_bytes(data[: len(data) // 2])
    with pytest.raises(InputError, match="damaged"):
        read(tmp_path / name.replace("dbf", "shp"))


def test_a_missing_part_of_a_shapefile_is_named(tmp_path):
    save(tmp_path / "a.shp", TOWN).with_suffix(".dbf").unlink()
    with pytest.raises(InputError, match=r"a\.dbf is missing"):
        read(tmp_path / "a.shp")


def test_only_the_formats_of_gdal_need_pyogrio(tmp_path, monkeypatch):
    paths = [save(tmp_path / name, TOWN) for name in ("a.gpkg", "a.geojson", "a.kml")]
    monkeypatch.setitem(sys.modules, "pyogrio.raw", None)
    with pytest.raises(InputError, match=r'need pyogrio: pip install "routingmo\[gis\]"'):
        read(paths[0])
    assert [len(read(path)[0].tasks) for path in paths[1:]] == [4, 4]


def test_the_first_edition_keeps_a_plane_and_repairs_nothing(tmp_path):
    path = save(tmp_path / "a.geojson", grid(3))
    problem, _ = read(path, edition=1, depot=(EAST, NORTH))
    assert not problem.atlas.geographic and [metres for _, metres in served(problem)] == [200] * 4
