import json

import networkx
import pytest
from maps import BLOCK, cheapest, read, served

import routingmo


def lines(*features):
    listed = [
        {
            "type": "Feature",
            "properties": properties,
            "geometry": {"type": "LineString", "coordinates": [[x * BLOCK, y * BLOCK] for x, y in points]},
        }
        for points, properties in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed}, indent=1)


def test_lines_join_at_shared_vertices_and_share_their_demand(tmp_path):
    text = lines(([(0, 0), (1, 0), (4, 0)], {"name": "long", "demand": 8}), ([(1, 0.003), (1, 1)], {"name": "side"}))
    problem, _ = read(tmp_path, text, depot=(0, 0))
    assert [task.demand for task in problem.tasks] == pytest.approx([2, 6, 0])
    assert served(read(tmp_path, text, depot=(0, 0), snap=0.1)[0]) == ["long"]


def test_a_bad_feature_names_its_line(tmp_path):
    text = lines(([(0, 0), (1, 0)], {}), ([(1, 0), (1, 1)], {"oneway": "perhaps"}))
    with pytest.raises(routingmo.InputError, match=r"line 21: feature 2: oneway must be"):
        read(tmp_path, text)


def test_an_edge_list_keeps_its_own_costs_unless_a_speed_is_given(tmp_path):
    text = "node1,node2,distance\nA,B,100\nA,B,300\nB,C,50\n"
    assert cheapest(read(tmp_path, text, depot="A")[0]).values["cost"] == 500
    assert cheapest(read(tmp_path, text, depot="A", speed=36, serving_speed=36, u_turns="free")[0]).values["cost"] == 50


def test_columns_give_direction_demand_and_frequency(tmp_path):
    text = "P;Q;Kosten;bins;oneway;required;frequency\n1;2;3;4;-1;x;2\n2;1;5;0;no;;\n"
    problem, _ = read(tmp_path, text, depot=1, columns={"from": "p", "to": "q", "cost": "Kosten", "demand": "bins"})
    assert problem.links == (routingmo.Link(2, 1, 3, False), routingmo.Link(2, 1, 5))
    assert [(task.link, task.demand) for task in problem.tasks] == [(0, 4)]
    assert problem.combinations(1) == ((1, 4), (1, 5), (2, 5))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("from,to,cost\n1,2,3\n2,3,x\n", "line 3: the cost must be a number"),
        ("from,to,cost\n1,2,3\n2,3,\n", "line 3: the cost is missing"),
        ("from,to,cost\n1,2,3,4\n", "line 2: the row has 4 values"),
        ("from,to,colour\n1,2,red\n", "line 1: no column gives a length"),
        ("from,to,cost,frequency\n1,2,3,0.5\n", "whole number of services"),
    ],
)
def test_a_bad_edge_list(tmp_path, text, words):
    with pytest.raises(routingmo.InputError, match=words):
        read(tmp_path, text)


def test_a_graph_and_its_file_hold_each_two_way_street_once(tmp_path):
    graph = networkx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from(
        (node, {"x": x * BLOCK, "y": y * BLOCK}) for node, (x, y) in enumerate([(0, 0), (1, 0), (1, 1)])
    )
    for tail, head, oneway in [(0, 1, False), (1, 0, False), (1, 2, True), (2, 0, True)]:
        graph.add_edge(tail, head, oneway=oneway, length=100.0, highway="residential")
    networkx.write_graphml(graph, tmp_path / "graph")
    problem = routingmo.from_graph(graph, depot=0, vehicles=1)
    assert [(link.tail, link.head, link.two_way) for link in problem.links] == [
        (0, 1, True),
        (1, 2, False),
        (2, 0, False),
    ]
    assert routingmo.read(tmp_path / "graph", depot=0, vehicles=1).network == problem.network


def test_map_options_are_refused_for_a_benchmark_file(instances):
    with pytest.raises(routingmo.InputError, match="option for street data"):
        routingmo.read(instances / "town.dat", both_sides=True)


def test_a_roundabout_is_one_way_unless_it_says_otherwise(tmp_path):
    ring = [(0, 0), (1, 0), (1, 1), (0, 0)]
    for properties, two_way in [({}, False), ({"oneway": "no"}, True)]:
        problem, _ = read(tmp_path, lines((ring, {"junction": "roundabout", **properties})), depot=(0, 0))
        assert {link.two_way for link in problem.links} == {two_way}


def test_degrees_are_never_silently_taken_for_metres(tmp_path):
    data = json.loads(lines(([(0, 0), (1, 0)], {}))) | {"crs": {"properties": {"name": "EPSG:25832"}}}
    with pytest.raises(routingmo.InputError, match="look like degrees"):
        read(tmp_path, json.dumps(data))
    graph = networkx.Graph([(0, 1, {"length": 9})], crs="epsg:25832")
    graph.add_nodes_from((node, {"x": 151 + node * BLOCK, "y": -33}) for node in (0, 1))
    with pytest.raises(routingmo.InputError, match="look like degrees"):
        routingmo.from_graph(graph)
    assert "if they are degrees" in str(read(tmp_path, "x1,y1,x2,y2\n7.41,43.74,7.42,43.74\n")[1])
