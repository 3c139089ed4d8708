"""Street data as GDAL, osmnx, Geofabrik, pgRouting and spreadsheets save it."""

import json

import networkx
import pytest
from maps import cheapest, read, served

import routingmo
from routingmo.formats.streets import edge_list

STEP = 111.195  # metres in a thousandth of a degree
EAST, NORTH = [(0, 0), (0.001, 0)], [(0.001, 0), (0.001, 0.001)]


def layer(*features, crs=None):
    listed = [
        {"type": "Feature", "properties": properties, "geometry": {"type": "LineString", "coordinates": points}}
        for points, properties in features
    ]
    system = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", **system, "features": listed})


def graphml(body, edgedefault="undirected", **defaults):
    keys = "".join(
        f'<key id="{name}" for="{domain}" attr.name="{name}">'
        + (f"<default>{defaults[name]}</default>" if name in defaults else "")
        + "</key>"
        for name, domain in {"x": "node", "y": "node", "length": "edge", "highway": "edge", "name": "edge"}.items()
    )
    return f'<graphml>{keys}<graph edgedefault="{edgedefault}">{body}</graph></graphml>'


def metres(problem):
    return sum(problem.atlas.streets[task.link].metres for task in problem.tasks)


def arcs(problem):
    return sorted(arc for link in problem.links for arc in link.directions)


def beside_a_street(tmp_path, properties, **settings):
    """The directions in which a second line is open, as 1 for along it and -1 for against it."""
    text = layer((EAST, {"highway": "residential"}), (NORTH, {"highway": "service", **properties}))
    problem, _ = read(tmp_path, text, depot=(0, 0), **settings)
    return {1 if head == "0.001,0.001" else -1 for tail, head in arcs(problem) if "0.001,0.001" in (tail, head)}


@pytest.mark.parametrize(
    ("properties", "directions"),
    [
        ({"other_tags": r'"note"=>"a \"b\",\"oneway\"=>\"yes\\","lit"=>"yes"'}, {1, -1}),
        ({"other_tags": r'"note"=>"a \\","oneway"=>"-1"'}, {-1}),
        ({"other_tags": '{"oneway": "yes"}'}, {1}),
        ({"other_tags": '"frequency"=>"50","length"=>"long"'}, {1, -1}),
        ({"other_tags": '"junction"=>"roundabout"'}, {1}),
        ({"other_tags": '"access"=>"private"'}, set()),
        ({"tags": {"motor_vehicle": "no"}}, set()),
        ({"access": "no", "motorcar": "yes"}, {1, -1}),
        ({"oneway_motor_vehicle": "yes"}, {1}),
        ({"highway": "motorway"}, {1}),
        ({"highway": "footway"}, set()),
        ({"highway": "construction"}, set()),
        ({"highway": None}, set()),
        ({"highway": None, "railway": "rail"}, set()),
        ({"highway": ["service", "steps"]}, set()),
        ({"access": "['yes', 'private']"}, set()),
        ({"oneway": "[False, True]"}, {1}),
        ({"oneway": "reversible"}, set()),
    ],
)
def test_the_rules_of_a_map_apply_to_its_tags_in_a_layer(tmp_path, properties, directions):
    assert beside_a_street(tmp_path, properties) == directions


def test_a_walker_takes_steps_and_a_tick_overrules_a_closure(tmp_path):
    assert beside_a_street(tmp_path, {"highway": "steps"}, travel="foot") == {1, -1}
    text = "from,to,length,name,highway,access,serve\nA,B,9,Drive,service,private,yes\n"
    assert served(read(tmp_path, text)[0]) == ["Drive"]


def test_a_bollard_closes_its_vertex_and_a_turning_circle_saves_time(tmp_path):
    data = json.loads(layer((EAST, {"name": "Near"}), (NORTH, {"name": "Far"})))
    bollard = {"properties": {"barrier": "bollard"}, "geometry": {"type": "Point", "coordinates": EAST[1]}}
    data["features"].append(bollard)
    assert served(read(tmp_path, json.dumps(data), depot=(0, 0))[0]) == ["Near"]
    graph = networkx.Graph([(0, 1)], crs="epsg:4326")
    graph.add_nodes_from((node, {"x": x, "y": y}) for node, (x, y) in enumerate(EAST))
    before = cheapest(routingmo.from_graph(graph, depot=0, vehicles=1)).values["cost"]
    graph.nodes[1]["highway"] = "turning_circle"
    assert cheapest(routingmo.from_graph(graph, depot=0, vehicles=1)).values["cost"] == pytest.approx(before - 30)


def test_tags_that_are_cut_short_are_refused(tmp_path):
    with pytest.raises(routingmo.InputError, match=r"feature 2: other_tags .* cut short"):
        beside_a_street(tmp_path, {"other_tags": '"lit"=>"yes","onew'})


def test_a_table_of_lines_in_well_known_text(tmp_path):
    text = """WKT,osm_id,name,highway,waterway,other_tags
"LINESTRING (0 0,0.001 0,0.002 0)",1,Main,residential,,\"""oneway""=>""yes""\"
"MULTILINESTRING ((0 0,0 0.001),(0 0.001,0.002 0))",2,Back,service,,
"LINESTRING (0.001 0,0.001 -0.004)",3,Brook,,stream,
"""
    problem, said = read(tmp_path, text, depot=(0, 0))
    assert (served(problem), problem.links[0].two_way) == (["Main"], False)
    assert metres(problem) == pytest.approx(2 * STEP, abs=0.01)
    assert "1 non-road feature" in said


@pytest.mark.parametrize(("word", "expected"), [("F", [(1, 2)]), ("T", [(2, 1)]), ("B", [(1, 2), (2, 1)])])
def test_geofabrik_names_directions_by_letters(tmp_path, word, expected):
    rows = f"1,2,9,service,{word},0\n1,3,9,residential,B,0\n2,3,9,track_grade2,B,0\n"
    assert arcs(read(tmp_path, "from,to,length,fclass,oneway,maxspeed\n" + rows)[0]) == sorted(
        [*expected, (1, 3), (3, 1)]
    )


def test_t_and_f_alone_may_be_true_and_false(tmp_path):
    with pytest.raises(routingmo.InputError, match="line 2: oneway must be"):
        read(tmp_path, "from,to,length,oneway\n1,2,9,T\n2,3,9,F\n")


def test_classes_of_the_users_own_are_served_with_a_note(tmp_path):
    text = "from,to,name,road_class,access,length\n1,2,a,Arterial,B2,5\n2,3,b,Local,B2,5\n3,4,c,Service,B2,5\n"
    problem, said = read(tmp_path, text)
    assert served(problem) == ["a", "b"]
    assert "served too: arterial, local" in said
    assert served(read(tmp_path, text, classes="local")[0]) == ["b"]
    assert served(read(tmp_path, text, classes="default,service")[0]) == ["a", "b", "c"]


def test_a_table_from_osmnx_holds_each_street_once_and_keeps_parallel_ones_and_loops(tmp_path):
    text = """u,v,key,osmid,name,highway,oneway,reversed,maxspeed,length
1,2,0,"[7, 8]","['A, b', ""King's""]","['service', 'tertiary']",False,"[False, True]","['20', '50']",100.004
1,2,1,9,Bow,residential,False,False,,101
2,1,0,9,Bow,residential,False,True,nan,101.2
2,1,1,"[8, 7]","[""King's"", 'A, b']","['tertiary', 'service']",False,"[False, True]","['50', '20']",100.006
2,2,0,5,Loop,residential,False,False,,40
2,2,1,5,Loop,residential,False,True,,40
2,3,0,6,Twin,residential,True,False,,30
3,2,0,6,Twin,residential,True,False,,30
"""
    problem, _ = read(tmp_path, text, depot=1, speed=50)
    assert served(problem) == ["A, b / King's", "Bow", "Loop", "Twin", "Twin"]
    assert problem.links[0].cost == 20  # 100 m at 90% of 20 km/h


def test_streets_of_one_length_and_name_that_bend_apart_are_two(tmp_path):
    text = """u,v,key,oneway,length,geometry
1,2,0,False,314,"LINESTRING (0 0, 0.001 0.001, 0.002 0)"
2,1,0,False,314,"LINESTRING (0.002 0, 0.001 -0.001, 0 0)"
3,2,0,False,111,"LINESTRING (0.002 0, 0.003 0)"
"""
    problem, _ = read(tmp_path, text, depot=(0, 0))
    assert (len(problem.tasks), problem.depot, problem.network.coordinates[3]) == (3, 1, (0.003, 0))


def test_a_plain_list_keeps_a_row_back_and_says_so(tmp_path):
    problem, said = read(tmp_path, "from,to,length\nA,B,5\nB,A,5\n")
    assert len(problem.tasks) == 2
    assert "served twice" in said


def test_graphml_has_defaults_and_edges_of_their_own_direction(tmp_path):
    nodes = '<node id="1"/><node id="2"><data key="x">30</data></node>'
    edges = '<edge source="1" target="2" directed="false"/>'
    edges += '<edge source="1" target="2"><data key="highway">primary</data></edge>'
    problem, _ = read(tmp_path, graphml(nodes + edges, "directed", x=0, y=0, highway="service"), depot=1)
    assert problem.links == (routingmo.Link(1, 2, 30), routingmo.Link(1, 2, 30, False))
    assert [task.link for task in problem.tasks] == [1]


@pytest.mark.parametrize(
    ("rows", "cost"),
    [
        ("1,2,10,-1\n1,2,-1,30\n", 40),  # two one-way streets
        ("1,2,10,25\n", 35),  # served once
        ("1,2,25,10\n2,3,25,10\n3,1,25,10\n", 30),  # each in its cheaper direction
        ("1,2,10,10\n2,3,-1,-1\n", 20),
        ("1,2,0.5,1000000\n2,3,0.5,0.5\n1,3,1000000,2\n", 3),
        ("1,2,3,3000000\n2,1,4,4000000\n", 7),
    ],
)
def test_pgrouting_has_a_cost_for_each_direction(tmp_path, rows, cost):
    problem, _ = read(tmp_path, "source,target,cost,reverse_cost\n" + rows, depot=1)
    assert cheapest(problem).values["cost"] == cost
    assert max(link.cost for link in problem.links) <= 30


def test_osm2pgrouting_and_osm2po_have_their_own_columns(tmp_path):
    header = "length,length_m,source,target,cost,reverse_cost,cost_s,reverse_cost_s,one_way,oneway,x1,y1,x2,y2\n"
    problem, _ = read(tmp_path, header + "0.001,111.2,1,2,0.001,0.001,8,8,0,UNKNOWN,0,0,0.001,0\n", depot=(0, 0))
    assert (problem.links[0].cost, metres(problem), problem.atlas.geographic) == (8, 111.2, True)
    header = "osm_name,source,target,km,kmh,cost,reverse_cost,x1,y1,x2,y2\n"
    problem, _ = read(tmp_path, header + "Main,1,2,0.1112,50,0.002,0.002,0,0,0.001,0\n")
    assert (served(problem), metres(problem)) == (["Main"], 111.2)


@pytest.mark.parametrize(
    ("column", "length", "words"),
    [
        ("length", 0.1112, "kilometres"),
        ("length", 0.0691, "miles"),
        ("length", 364.8, "feet"),
        ("length", 0.001, "degrees"),
        ("Length (ft)", 364.8, ""),
        ("length_km", 0.1112, ""),
    ],
)
def test_the_unit_of_a_length_is_in_its_name_or_shown_by_the_line(tmp_path, column, length, words):
    problem, said = read(tmp_path, layer((EAST, {column: length})))
    assert metres(problem) == pytest.approx(STEP, abs=0.1)
    assert words in said


def test_lengths_that_fit_no_unit_or_not_their_name(tmp_path):
    assert "typically 100 times" in read(tmp_path, layer((EAST, {"length": 100 * STEP})))[1]
    with pytest.raises(routingmo.InputError, match=r"named for metres, but .* holds kilometres"):
        read(tmp_path, layer((EAST, {"length_m": 0.111})))


def test_a_length_that_is_the_cost_keeps_its_unit_unless_there_is_a_speed(tmp_path):
    text = "from,to,length_km\nA,B,2\n"
    problem, _ = read(tmp_path, text)
    assert (problem.links[0].cost, problem.tasks[0].demand) == (2, 2)
    assert read(tmp_path, text, speed=20)[0].links[0].cost == 360


@pytest.mark.parametrize(("crs", "expected"), [("EPSG:2229", 609.6), ("urn:ogc:def:crs:EPSG::27700", 2000)])
def test_a_plane_may_be_in_feet(tmp_path, crs, expected):
    problem, _ = read(tmp_path, layer(([(5000, 100), (7000, 100)], {}), crs=crs), depot=(7000, 101))
    assert (metres(problem), problem.depot) == (expected, "7000.0,100.0")


@pytest.mark.parametrize("crs", ["EPSG:4283", "epsg:7844", "+init=epsg:4326", "+proj=longlat +datum=NAD83"])
def test_other_systems_of_degrees(tmp_path, crs):
    graph = networkx.Graph([(0, 1)], crs=crs)
    graph.add_nodes_from((node, {"x": x, "y": y}) for node, (x, y) in enumerate(EAST))
    for problem in (routingmo.from_graph(graph, depot=0, vehicles=1), read(tmp_path, layer((EAST, {}), crs=crs))[0]):
        assert metres(problem) == pytest.approx(STEP, abs=0.01)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("47,9,47,9.001\n47,9.001,47.001,9\n47,9,470.01,9\n", "line 4: there is no place at latitude 470.01"),
        ("47,9,47,9.001\n47,9.001,47.001,9\n47,9,9.001,47\n", "line 4: .* swapped"),
        ("151.2,-33.8,151.201,-33.8\n", "line 2: .* swapped"),
        ("0,0,0,40\n0,40,30,40\n", "name the coordinate system"),
    ],
)
def test_coordinates_that_are_not_the_degrees_they_claim_to_be(tmp_path, rows, words):
    with pytest.raises(routingmo.InputError, match=words):
        read(tmp_path, "from_lat,from_lon,to_lat,to_lon\n" + rows)


def test_metres_and_degrees_are_not_taken_for_each_other_in_silence(tmp_path):
    with pytest.raises(routingmo.InputError, match="name the coordinate system"):
        read(tmp_path, layer(([(0.5, 0), (60.5, 0)], {})))
    nodes = '<node id="1"/><node id="2"><data key="x">0.001</data></node><edge source="1" target="2"/>'
    assert "if they are degrees" in read(tmp_path, graphml(nodes, x=0, y=0))[1]


def lengths(tmp_path, separator, *cells):
    rows = [("from", "to", "length"), *((str(row), str(row + 1), f'"{cell}"') for row, cell in enumerate(cells))]
    return [link.cost for link in read(tmp_path, "\n".join(map(separator.join, rows)))[0].links]


@pytest.mark.parametrize(
    ("separator", "cells", "expected"),
    [
        (";", ["1.250,5", "2.100", "7,25"], [1250.5, 2100, 7.25]),
        (",", ["1,250.5", "2,100", "7.125"], [1250.5, 2100, 7.125]),
        (";", ["1 250", "2\xa0100,5", "1\u202f000\u202f000"], [1250, 2100.5, 1e6]),
        (";", ["1'250.5", "2\u2019100"], [1250.5, 2100]),
        (",", ["1.250.000", "2.100"], [1_250_000, 2100]),
        (";", ["1.250", "0.5"], [1.25, 0.5]),
        (";", ["1,250", "3"], [1.25, 3]),
        (",", ["1.250", "3"], [1.25, 3]),
    ],
)
def test_thousands_separators_are_read_where_the_numbers_show_them(tmp_path, separator, cells, expected):
    assert lengths(tmp_path, separator, *cells) == expected


@pytest.mark.parametrize(
    ("separator", "cells"),
    [(";", ["3.400", "7"]), ("\t", ["3.400", "700"]), (",", ["3,400", "7"]), (";", ["3.400", "7,5"])],
)
def test_a_mark_that_may_be_either_is_refused(tmp_path, separator, cells):
    with pytest.raises(routingmo.InputError, match=r"line 2: .*may be 3400 or a decimal"):
        lengths(tmp_path, separator, *cells)


def test_nodes_that_differ_only_in_case_or_spacing_are_named(tmp_path):
    _, said = read(tmp_path, "from,to,length\nOld Mill,b,1\nb,old  mill,1\n")
    assert "'Old Mill' and 'old  mill'" in said


def test_too_many_served_rows_are_refused_before_any_is_made_a_street(tmp_path, monkeypatch):
    monkeypatch.setattr(edge_list, "MOST_TASKS", 2)
    text = "from,to,length,serve\n1,2,1,yes\n2,3,1,yes\n3,4,{}\n"
    assert len(read(tmp_path, text.format("1,no"))[0].tasks) == 2
    with pytest.raises(routingmo.InputError, match="3 streets to serve, and the limit is 2"):
        read(tmp_path, text.format("far,yes"))
