"""Rows find their tasks by place before number, and by names as people type them."""

import pytest

import routingmo
from routingmo.model.plan import tasks_of

HEADER, ROWS = "from,to,name,length", ["A,B,Rue École,1", "B,C,Rue École,2", "C,A,King's Way,4", "A,D,Spur,8"]
TOWN = "\n".join([HEADER, *ROWS])


@pytest.mark.parametrize("typed", ["RUE  ÉCOLE", "rue\u00a0E\u0301cole", "RueÉcole", "Rue\u200b École"])
def test_names_match_whatever_their_case_spacing_and_form(read, assess, typed):
    text = f"crew,street\nVan 1,{typed}\nVAN\u00a0 1,king\u2019s way\nvan1,spur\n"
    plan, faults, _ = assess(read(TOWN, depot="A"), text)
    assert ([route.name for route in plan.routes], plan.values["cost"], faults) == (["Van 1"], 23, [])


def test_streets_that_differ_by_a_space_stay_apart(read, assess):
    problem = read(f"{HEADER}\nA,B,Park Way,1\nA,C,Parkway,1\n", depot="A", vehicles=2)
    plan, _, _ = assess(problem, "crew,street\nX,parkway\nY,park way\n")
    assert list(map(tasks_of, plan.routes)) == [[2], [1]]


@pytest.mark.parametrize("columns", ["start,end", "from,to"])
@pytest.mark.parametrize("times", ["07:30,8:15", "7:30 AM,1 pm", "2025-01-06 07:30:00,", "7.30,8.15", "450,495"])
@pytest.mark.parametrize(("column", "cell"), [("street", "Spur"), ("task", "4")])
def test_columns_of_times_are_not_nodes(read, assess, columns, times, column, cell):
    plan, _, _ = assess(read(TOWN, depot="A"), f"crew,{columns},{column}\nX,{times},{cell}\n")
    assert list(map(tasks_of, plan.routes)) == [[4]]


@pytest.mark.parametrize(
    ("text", "tasks"),
    [
        ("crew,task,start,end\nX,1,a,d", [4]),
        ("crew,task,street\nX,1,Spur", [4]),
        ("crew,from,to,start,end\nX,7:00,8:00,A,D", [4]),
        ("crew,street,from,to\nX,Rue École,C,A", [2, 1]),
    ],
)
def test_a_place_goes_before_a_number(read, assess, text, tasks):
    assert tasks_of(assess(read(TOWN, depot="A"), text)[0].routes[0]) == tasks


@pytest.mark.parametrize("rows", [ROWS[::-1], ["A,X,Rue École,0.5", "X,B,Rue École,0.5", *ROWS[1:]]])
def test_a_sheet_outlives_sorted_rows_and_a_new_junction(read, assess, tmp_path, rows):
    problem = read(TOWN, depot="A", vehicles=2)
    routingmo.export_plan(problem, routingmo.assess(problem, [[1, 2, 3], [4]]).plan, tmp_path / "sheet.csv")
    changed = read("\n".join([HEADER, *rows]), depot="A", vehicles=2)
    plan, faults, _ = assess(changed, (tmp_path / "sheet.csv").read_text("utf-8"))
    assert ([route.cost for route in plan.routes], faults) == ([7, 16], [])


def test_a_street_served_against_its_direction_is_named(read, assess):
    problem = read("from,to,name,length,oneway\nA,B,Up,1,yes\nB,C,On,1,yes\nC,A,Back,1,yes\n", depot="A")
    assert "route 1 (X) serves task 1 (Up, arc A->B) against its direction" in assess(problem, "crew,from,to\nX,B,A")[1]


@pytest.mark.parametrize(
    "text",
    [
        "Driver,Stop\nAnn,farm\nAnn,MILL\n",
        "Driver,Customer\nAnn,1\nAnn,2\n",
        "ID,Driver,Name\n2,Ann,Farm\n1,Ann,Mill\n",
        "Driver,Stop ID\nAnn,1\nAnn,2\n",
        "Route,Stop,Name\nAnn,2,Farm\nAnn,1,Mill\n",
    ],
)
def test_routes_may_list_stops_by_id_or_name(read, assess, text):
    plan, faults, _ = assess(read("id,name,x,y\n9,Depot,0,0\n2,Mill,300,0\n1,Farm,300,400\n"), text)
    assert (tasks_of(plan.routes[0]), plan.values["cost"], faults) == ([2, 1], 1200, [])


def test_routes_may_list_the_places_of_a_matrix(read, assess):
    plan, faults, _ = assess(read(",Depot,A,B\nDepot,0,1,2\nA,4,0,8\nB,16,32,0\n"), "Driver,Stop\nAnn,b\nAnn,a\n")
    assert (plan.values["cost"], faults) == (2 + 32 + 4, [])


def test_a_depot_is_found_whatever_its_case_and_spacing(read):
    assert read("from,to,length\nOld Yard,Mill,1\n", depot="old  yard").depot == "Old Yard"
