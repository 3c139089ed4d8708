import math

import pytest
from texts import CARPLIB, EDGE_TABLE, NEARP, TURNS, VRPLIB

import routingmo
from routingmo import InputError, Link, Task
from routingmo.formats.benchmarks import nearp, nearp_turns


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, encoding="utf-8"):
        (tmp_path / "input").write_bytes(text.encode(encoding))
        return routingmo.read(tmp_path / "input")

    return write_and_read


def cheapest(problem):
    return routingmo.solve(problem, "cost", iterations=50).pick(1).values


@pytest.mark.parametrize("text", [CARPLIB, EDGE_TABLE])
def test_carplib_leaves_the_fleet_free(read, text):
    problem = read(text)
    assert problem.links == (Link(1, 2, 3), Link(2, 3, 1.5), Link(3, 1, 7))
    assert problem.tasks == (Task(link=0, demand=4), Task(link=1, demand=2))
    assert (problem.name, problem.depot, problem.capacity, problem.vehicles) == ("tiny", 1, 5, None)


@pytest.mark.parametrize("text", [NEARP, NEARP * 2, NEARP + "based on an older set\n"])
def test_nearp_leaves_service_costs_out_and_limits_the_fleet(read, text):
    problem = read(text)
    assert problem.tasks == (Task(node=3, demand=4), Task(link=0, demand=3), Task(link=1, demand=2))
    assert (problem.vehicles, cheapest(problem)["cost"]) == (2, 18)


def test_turns_that_are_not_listed_are_banned(read):
    assert cheapest(read(TURNS))["cost"] == 47


def test_vrplib_rounds_only_for_whole_coordinates_and_keeps_service_time_out_of_cost(read):
    assert cheapest(read(VRPLIB)) == {"cost": 5, "makespan": 25, "balance": 0, "vehicles": 1}
    assert cheapest(read(VRPLIB.replace("1 0 0", "1 0.0 0.0")))["cost"] == pytest.approx(4 * math.sqrt(2))


@pytest.mark.parametrize("text", [CARPLIB, NEARP, TURNS, VRPLIB])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_line_ends_and_letter_case_do_not_matter(read, text, encoding):
    expected = read(text)
    problem = read(text.lower().replace("tiny", "café").replace("\n", " \r\n\r\n"), encoding)
    assert (problem.name, problem.tasks, problem.links) == ("café", expected.tasks, expected.links)


@pytest.mark.parametrize(
    ("text", "old", "new", "line", "cause"),
    [
        (CARPLIB, "coste 3", "coste x", 10, "a cost must be a number, not 'x'"),
        (CARPLIB, "coste 3", "coste -3", 10, "zero or more"),
        (CARPLIB, "demanda 4", "demanda nan", 10, "a demand must be a number"),
        (CARPLIB, " demanda 2", "", 11, "expected"),
        (CARPLIB, "( 3, 1)", "( 30, 1)", 13, "there is no node 30"),
        (CARPLIB, "ARISTAS_REQ : 2", "ARISTAS_REQ : 3", 4, "gives 3 required edges, and the file holds 2"),
        (CARPLIB, "CAPACIDAD : 5\n", "", None, "no CAPACIDAD or CAPACITY line"),
        (CARPLIB, "VEHICULOS : 1", "CAPACIDAD : 6", 7, "another value on line 6"),
        (CARPLIB, "VEHICULOS : 1", "MAX_TRIP : 6", 6, "'MAX_TRIP' is not supported"),
        (NEARP, "A1 2 3 6 2 100", "A1 2 3 6", 16, "expected label"),
        (NEARP, "NrA1", "Nr1", 7, "gives 2 arcs, and the file holds 1"),
        (NEARP, "#Vehicles: 2", "#Vehicles: 0", 2, "1 or more"),
        (TURNS, "1 2 3 1 F", "1 3 2 1 F", 16, "a link from 1 to 3"),
        (TURNS, "2 1 1 1 0", "2 1 2 1 0", 10, "0 or 1"),
        (VRPLIB, "EUC_2D", "GEO", 4, "'GEO' is not supported"),
        (VRPLIB, "EOF", "BACKHAUL_SECTION", 19, "not supported"),
        (VRPLIB, "3 2 2", "2 2 2", 11, "already given on line 10"),
        (VRPLIB, "3 3\n", "", 3, "gives 3 nodes"),
        (VRPLIB, "DIMENSION : 3", "DIMENSION : 1000000000", 3, "the file holds 3"),
        ("x", "x", "", None, "empty"),
        ("x", "x", "Dear reader", None, "the format is none of"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(read, text, old, new, line, cause):
    with pytest.raises(InputError, match=cause) as caught:
        read(text.replace(old, new, 1))
    assert (caught.value.path.endswith("input"), caught.value.line) == (True, line)


@pytest.mark.parametrize("turns", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_a_generated_town_is_feasible_and_reads_back_as_itself(read, turns, seed):
    town = routingmo.generate_streets(size=4 + 9 * seed, turns=turns, seed=seed)
    again = read((nearp_turns if turns else nearp).text_of(town))
    front = routingmo.solve(town, iterations=1)
    assert routingmo.check(again, front) == []
