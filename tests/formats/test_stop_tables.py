"""A table of stops, and a matrix of the costs between them."""

import json
import math

import pytest
from maps import cheapest, read

import routingmo
from routingmo.cli.main import main

STOPS = "id,name,lat,lon,demand,service_min\n7,Mill,0,0.01,3,2\n8,depot,0,0,,\n9,Farm,0,0.03,4,1.5\n"


def test_stops_on_the_globe_are_great_circles_apart(tmp_path):
    problem, said = read(tmp_path, "name,lat,lon\nPole,90,0\nEquator,0,70\n")
    assert problem.network.distances[0, 1] == pytest.approx(6_371_000 * math.pi / 2, rel=1e-5)
    assert "straight lines" in said
    assert "start at the first row, Pole" in said


def test_stops_have_demands_times_and_a_row_called_depot(tmp_path):
    problem, said = read(tmp_path, STOPS)
    assert problem.depot == 8
    assert [(task.node, task.demand, task.service_time) for task in problem.tasks] == [(7, 3, 120), (9, 4, 90)]
    assert "give --speed" in said
    values = cheapest(read(tmp_path, STOPS, speed=36)[0]).values
    assert (values["cost"], values["makespan"]) == pytest.approx((667.2, 877.2))


@pytest.mark.parametrize(
    ("depot", "node", "tasks"), [("9", 9, 2), ("FARM", 9, 2), ("0,0", 8, 2), ((0.01, 0), "0.01,0.0", 3)]
)
def test_the_depot_is_an_id_a_name_or_a_place(tmp_path, depot, node, tasks):
    problem, _ = read(tmp_path, STOPS, depot=depot)
    assert (problem.depot, len(problem.tasks)) == (node, tasks)


def test_stops_on_a_plane_with_columns_of_their_own(tmp_path):
    problem, said = read(
        tmp_path, "O;N;Sacks;Floor\n0;0;0;8\n3,0;4;1 200;9\n", columns={"x": "O", "y": "N", "demand": "sacks"}
    )
    assert (cheapest(problem).values["cost"], problem.tasks[0].demand) == (10, 1200)
    assert "not used: Floor" in said


def test_a_stop_without_a_position_is_named_and_left_out(tmp_path):
    problem, said = read(tmp_path, "id,lat,lon\n1,50,8\n2,,8.1\n3,50,8.1\n")
    assert [task.node for task in problem.tasks] == [3]
    assert "left out 1 stop without a position: row 3 (id 2)" in said


def test_a_front_of_stops_opens_again_and_is_exported(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "stops.csv").write_text(STOPS.replace("demand", "bags"))
    flags = ["--depot", "0,-0.01", "--speed", "30", "--columns", "demand=bags", "--iterations", "50", "--threads", "1"]
    assert main(["solve", "stops.csv", *flags, "--out", "front.json"]) == 0
    assert main(["check", "stops.csv", "front.json"]) == main(["report", "front.json", "--out", "report.html"]) == 0
    for name in ("plan.gpx", "plan.geojson", "plan.csv"):
        assert main(["export", "front.json", "--plan", "1", "--out", name]) == 0
    features = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    assert sum(each["properties"].get("metres", 0) for each in features) == pytest.approx(8895.6, abs=0.3)
    routingmo.write(problem := read(tmp_path, STOPS)[0], "problem.json")
    assert routingmo.read("problem.json") == problem


INF = math.inf
COSTS = [[0, 2, INF], [7, 0, 4.5], [3, 5, 0]]


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        (",P,Q,R\nP,0,2,\nQ,7,0,4.5\nR,3,5,0\n", "PQR"),
        ("Minutes\n\nfrom/to;r;P;Q\nP;-;;2\nQ;4,5;7;\nR;0;3;5\n", "PQR"),
        ("\tP\tQ\tR\nP\t0\t2\t\nQ\t7\t0\t4.5\nR\t3\t5\t0\n", "PQR"),
        ("P Q R\nP 0 2 inf\nQ 7 0 4.5\nR 3 5 0\n", "PQR"),
        ("P,Q,R\n0,2,\n7,0,4.5\n3,5,0\n", "PQR"),
        ("P,0,2,\nQ,7,0,4.5\nR,3,5,0\n", "PQR"),
        (",Start,End,x\nStart,0,2,\nEnd,7,0,4.5\nx,3,5,0\n", ["Start", "End", "x"]),
        (",10,20,30\n10,0,2,\n20,7,0,4.5\n30,3,5,0\n", [10, 20, 30]),
        ("0,1,2\n0,2,\n7,0,4.5\n3,5,0\n", [0, 1, 2]),
        ("0,2,\n7,0,4.5\n3,5,0\n", [0, 1, 2]),
        (",2,\n7,,4.5\n3,5,\n", [0, 1, 2]),
    ],
)
def test_a_matrix_with_or_without_names(tmp_path, text, nodes):
    network = read(tmp_path, text)[0].network
    assert (network.nodes, network.distances.tolist()) == (tuple(nodes), COSTS)


@pytest.mark.parametrize("text", [",2,3\n2,,4\n3,4,\n", "0 2 3\n2 0 4\n3 4 0\n", ",a,b,c\na,0,,\nb,2,0,\nc,3,4,0\n"])
def test_a_symmetric_matrix_whole_or_half(tmp_path, text):
    assert read(tmp_path, text)[0].network.distances.tolist() == [[0, 2, 3], [2, 0, 4], [3, 4, 0]]


def test_lists_that_happen_to_be_square_are_no_matrix(tmp_path):
    assert len(read(tmp_path, "from,to,cost\n0,1,5\n2,0,4\n1,2,0\n")[0].links) == 3
    assert read(tmp_path, "x,y\n0,0\n5,0\n")[0].network.distances.tolist() == [[0, 5], [5, 0]]
    with pytest.raises(routingmo.InputError, match="name the columns of its ends"):
        read(tmp_path, "von,nach,weg\n1,2,5\n2,3,4\n3,1,7\n")


def test_a_matrix_may_have_demands_beside_it(tmp_path):
    problem, _ = read(tmp_path, ",Inn,Depot,demand\nInn,0,2,6\nDepot,3,0,\n")
    assert (problem.depot, problem.tasks) == ("Depot", (routingmo.Task(node="Inn", demand=6),))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,lat,lon\n1,50,8\n2,95,200\n3,50,8.1\n", "line 3: there is no place at latitude 95"),
        ("id,lat,lon\n1,50,8\n1,50,8.1\n", "line 3: the stop 1 was already given on line 2"),
        ("x,y,demand\n0,0,0\n5,5,-1\n", "line 3: the demand must be zero or more"),
        ("x,y\n0,0\n", "no stop to serve"),
        (",a,b,c\na,0,1,2\nb,1,0,2\nd,1,2,0\n", "line 4: the row 'd' has no column"),
        (",a,b,c\na,0,1,2\nb,1,0,2\n", "line 1: the column 'c' has no row"),
        (",a,b,c\na,0,1,2\nb,1,0\nc,1,2,0\n", "line 3: the row has 3 values"),
        (",a,b\na,0,1\nb,-1,0\n", "line 3: a cost must be zero or more"),
        (",a,b\na,0,far\nb,1,0\n", "line 2: a cost must be a number"),
        (";a;b\na;0;1.200\nb;900;0\n", "line 2: .*may be 1200"),
    ],
)
def test_a_bad_table(tmp_path, text, words):
    with pytest.raises(routingmo.InputError, match=words):
        read(tmp_path, text)


def test_none_in_a_table_is_no_way_and_nan_is_still_refused():
    assert routingmo.from_table([[0, 2, None], [7, None, 4.5], [3, 5, 0]]).network.distances.tolist() == COSTS
    with pytest.raises(routingmo.InputError, match="row 0, column 1"):
        routingmo.from_table([[0, math.nan], [None, 0]])


@pytest.mark.parametrize(("first", "second", "is_told"), [("0 0", "1.0 1", True), ("0.0 0.0", "1.0 1.0", False)])
def test_vrplib_says_when_one_decimal_makes_all_distances_exact(tmp_path, first, second, is_told):
    text = f"EDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 1\nNODE_COORD_SECTION\n1 {first}\n2 {second}\n"
    problem, said = read(tmp_path, text + "DEMAND_SECTION\n1 0\n2 1\nDEPOT_SECTION\n1\n-1\n")
    assert problem.network.distances[0, 1] == math.sqrt(2)
    assert ("exact" in said) == is_told


def test_a_sheet_names_the_stops_even_after_converting(tmp_path):
    routingmo.write(read(tmp_path, STOPS)[0], tmp_path / "problem.json")
    problem = routingmo.read(tmp_path / "problem.json")
    routingmo.export_plan(problem, routingmo.assess(problem, [[1, 2]]).plan, tmp_path / "sheet.csv")
    streets = [row.split(",")[4] for row in (tmp_path / "sheet.csv").read_text("utf-8").splitlines()[1:]]
    assert streets == ["from depot to Mill", "Mill", "from Mill to Farm", "Farm", "from Farm to depot"]
    assert not routingmo.assess(problem, tmp_path / "sheet.csv").faults


@pytest.mark.parametrize(
    ("places", "has_diagonal", "is_told"), [("ABC", False, False), ("ABC", True, True), ("ABCD", False, True)]
)
def test_a_matrix_with_a_row_for_each_pair_is_not_taken_for_streets_in_silence(tmp_path, places, has_diagonal, is_told):
    rows = [f"{a},{b},{5 * (a != b)}" for a in places for b in places if has_diagonal or a != b]
    assert ("square matrix" in read(tmp_path, "\n".join(["from,to,distance", *rows]), depot="A")[1]) == is_told
