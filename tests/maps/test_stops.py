"""Where stops are served, and which share a task."""

import math
import random
from itertools import pairwise

import numpy as np
import pytest
from maps import read
from stops import CORNERS, best, groups, lat_lon, on_map, roads

import routingmo
from routingmo.distances import roads_of
from routingmo.export.journeys import Journeys
from routingmo.generators import council
from routingmo.maps.stops.line_index import LineIndex
from routingmo.model.atlas import Shapes

RING = ["ab", "bd", "dc", "ca"]
FLEET = [{"name": "Lorry", "count": 1, "width": 2.5}, {"name": "Van", "count": 1, "width": 1.8}]


def calls(problem):
    journeys = Journeys(problem)
    return [call for journey in journeys.of(best(problem)) for call in journeys.calls(journey.passages)]


def test_a_stop_is_served_at_its_place_and_the_vehicle_turns_only_at_the_end(tmp_path):
    problem, _ = on_map(tmp_path, [(300, -5)], stop_time="1min")
    assert best(problem).values["cost"] == pytest.approx(100 + 30 + 100)
    assert best(problem).values["makespan"] == pytest.approx(290)
    assert best(problem.replace(open_routes=True)).values["cost"] == pytest.approx(30)


def test_a_walker_turns_at_the_stop(tmp_path):
    assert best(on_map(tmp_path, [(300, -5)], travel="foot")[0]).values["cost"] == pytest.approx(60)


def test_stops_share_a_task_and_keep_their_order_and_times(tmp_path):
    stops = [(500, 5, 2, 10), (200, -5, 3, 20), (400, 5, 4, 30)]
    problem, _ = on_map(tmp_path, stops, "kg,service_time", starts_at="08:00", open_routes=True)
    assert groups(problem) == [[2, 3, 1]]
    assert (problem.tasks[0].demand, problem.tasks[0].service_time) == (9, 60)
    assert [call.at - 8 * 3600 for call in calls(problem)] == pytest.approx([20, 60, 100], abs=0.1)
    back, _ = on_map(tmp_path, stops, "kg,service_time", open_routes=True, depot=ord("b"))
    assert [(call.bin.id, round(call.starts_at)) for call in calls(back)] == [(1, 50), (3, 70), (2, 120)]


@pytest.mark.parametrize(
    ("column", "same", "other"),
    [("window", "8-12", "8-11"), ("frequency", 1, 2), ("vehicle", "Van", ""), ("priority", 2, 3), ("Round", "A", "B")],
)
def test_only_neighbours_on_the_same_terms_merge(tmp_path, column, same, other):
    stops = [(100, 5, same), (200, 5, same), (300, 5, other), (400, 5, same)]
    assert groups(on_map(tmp_path, stops, column, vehicle_types=FLEET)[0]) == [[1, 2], [3], [4]]


def test_a_task_fits_well_into_the_smallest_vehicle_and_its_shift(tmp_path):
    stops, fleet = [(x, 5) for x in range(100, 150, 10)], [{"name": "A", "capacity": 99}, {"name": "B", "capacity": 8}]
    assert groups(on_map(tmp_path, stops, vehicle_types=fleet)[0]) == [[1, 2], [3, 4], [5]]
    assert groups(on_map(tmp_path, stops, shift="1h", stop_time=100)[0]) == [[1, 2, 3], [4, 5]]


def test_the_last_stop_of_a_task_is_begun_within_the_window(tmp_path):
    problem, _ = on_map(tmp_path, [(100, 5, "08:00-09:00"), (600, 5, "08:00-09:00")], "window", stop_time=60)
    ((opens, closes),) = problem.tasks[0].windows
    assert (opens, closes) == (8 * 3600, pytest.approx(9 * 3600 - 60 - 50, abs=1))


@pytest.mark.parametrize(("traffic", "order"), [("right", [1, 3, 4, 2]), ("left", [2, 4, 3, 1])])
def test_the_kerb_is_on_the_side_of_the_traffic(tmp_path, traffic, order):
    problem, _ = on_map(tmp_path, [(100, -5), (200, 5), (300, -5), (400, 5)], kerbside=True, traffic=traffic)
    assert [call.bin.id for call in calls(problem)] == order
    routingmo.export_plan(problem, plan := best(problem), tmp_path / "sheet.csv")
    assert plan.values["cost"] == pytest.approx(230)
    assert (tmp_path / "sheet.csv").read_text("utf-8").count("Turn round") == 1


def test_a_stop_on_the_far_side_of_a_one_way_street_is_served_and_named(tmp_path):
    problem, said = on_map(tmp_path, [(100, -5), (200, 5)], ways=[("ab", {"oneway": "yes"}), *RING[1:]], kerbside=True)
    assert groups(problem) == [[1, 2]]
    assert "1 stop can be passed only on the other side" in said
    assert "row 3 (id 2)" in said


@pytest.mark.parametrize(
    "ways",
    [
        ["ab", "cd"],
        ["ab", "ac", ("cd", {"oneway": "yes"})],
        ["ab", "ac", "bd", ("cd", {"highway": "footway"})],
        ["ab", "ac", "bd", ("cd", {"highway": "motorway"})],
    ],
)
def test_a_nearer_road_that_cannot_be_used_is_passed_over(tmp_path, ways):
    assert roads(on_map(tmp_path, [(500, 75)], ways=ways)[0]) == ["ab"]


def test_each_stop_gets_a_road_that_its_own_vehicle_fits(tmp_path):
    ways = ["ab", "ac", "bd", ("cd", {"maxwidth": "2"})]
    stops = [(500, 75, "lorry"), (510, 75, "Van"), (520, 75, "")]
    problem, _ = on_map(tmp_path, stops, "vehicle", ways, vehicle_types=FLEET)
    assert roads(problem) == ["ab", "cd", "cd"]
    assert len(calls(problem)) == 3


def test_a_road_for_access_only_is_opened_with_the_way_there(tmp_path):
    ways = ["ab", ("bd", {"access": "destination"}), ("dc", {"access": "destination"})]
    assert roads(on_map(tmp_path, [(500, 75)], ways=ways)[0]) == ["dc"]


def test_rows_that_are_left_out_are_named_with_their_cause(tmp_path):
    lat, lon = lat_lon(300, 5)
    text = f"id,lat,lon\nok,{lat},{lon}\nblank,,\nfar,0.01,{lon}\nswap,{lon},{lat}\nbad,#N/A,#N/A\n"
    problem, said = on_map(tmp_path, text)
    assert [each.id for each in problem.atlas.bins_left_out] == ["blank", "far", "swap", "bad"]
    assert "2 stops without a position: rows 3 (id blank), 6 (id bad)" in said
    assert "from any open road: row 4 (id far)" in said
    assert "were swapped: row 5 (id swap)" in said
    assert groups(on_map(tmp_path, text, stop_distance=1200)[0]) == [["ok", "far"]]
    with pytest.raises(routingmo.InputError, match=r"stops\.csv: there is no stop to serve.*swapped"):
        on_map(tmp_path, f"lat,lon\n{lon},{lat}\n")


def test_streets_are_served_too_only_if_asked_and_in_the_same_pass(tmp_path):
    stops, flags = [(300, 5), (600, 5)], {"serving_speed": 18, "open_routes": True}
    assert len(on_map(tmp_path, stops, **flags)[0].tasks) == 1
    for more in ({"classes": "all"}, {"rules": [{"where": {"name": "ab"}, "serve": True}]}):
        problem, _ = on_map(tmp_path, stops, **flags, **more)
        assert sum(task.demand for task in problem.tasks) == pytest.approx(1 + 2, abs=0.001)
        assert best(problem).values["cost"] == pytest.approx(200)


def test_rules_reach_stops_by_their_columns_and_by_their_road(tmp_path):
    rules = [
        {"where": {"name": "dc"}, "between": ["09:00", "15:00"]},
        {"where": {"waste": "glass"}, "serve": False},
    ]
    stops = [(100, 5, "paper", ""), (200, 5, "glass", ""), (500, 75, "paper", "8-12")]
    problem, _ = on_map(tmp_path, stops, "waste,window", RING, rules=rules)
    assert groups(problem) == [[1], [3]]
    assert [task.windows for task in problem.tasks] == [(), ((9 * 3600, 12 * 3600),)]
    assert [catch.stops for catch in problem.atlas.catches] == [1, 1]


def test_a_row_may_be_the_depot(tmp_path):
    problem, _ = on_map(tmp_path, [(1000, 5, "Depot"), (300, 5, "")], "type", depot=None)
    assert (problem.depot, groups(problem)) == (ord("b"), [[2]])


def test_a_frequency_makes_a_week(tmp_path):
    problem, _ = on_map(tmp_path, [(100, 5, 2), (200, 5, "weekly"), (300, 5, 0)], "frequency")
    assert sorted(call.bin.id for call in calls(problem)) == [1, 1, 2]


def test_a_restriction_through_a_way_holds_after_that_is_cut(tmp_path):
    ways, ban = [(way, {"oneway": "yes"}) for way in RING], [("ab", "bd", "dc", {"restriction": "no_u_turn"})]
    metres = {**CORNERS, "e": (1100, 80), "f": (1100, 160)}
    ways += [(way, {"oneway": "yes"}) for way in ("de", "ef", "fd")]
    problem, _ = on_map(tmp_path, [(500, 5), (1005, 40), (500, 75)], "", ways, metres, ban)
    assert ord("d") in [step.end for step in routingmo.walks(problem, best(problem))[0]]
    assert best(problem).values["cost"] >= 216 + 10 + 8 + 12.8


@pytest.mark.parametrize("kerbside", [False, True])
def test_cutting_changes_no_drive_between_junctions(tmp_path, kerbside):
    council.write_bins(tmp_path / "bins.csv", size=60)
    text = routingmo.generate_town(size=60)
    whole, _ = read(tmp_path, text, depot=1)
    cut, _ = read(tmp_path, text, depot=1, stops=tmp_path / "bins.csv", kerbside=kerbside)
    tables = []
    for problem in (whole, cut):
        probe = roads_of(problem.replace(unload_sites=whole.network.nodes[:60], tasks=[]))
        tables.append(probe.table(*(np.int32([getattr(s, end) for s in probe.sites]) for end in ("exit", "entry"))))
    assert tables[1] == pytest.approx(tables[0])


def test_the_index_finds_what_trying_every_step_finds():
    rng = random.Random(1)
    lines = [[(rng.uniform(0, 2000), rng.uniform(0, 2000)) for _ in range(rng.randint(2, 4))] for _ in range(30)]
    points = [(rng.uniform(-200, 2200), rng.uniform(-200, 2200)) for _ in range(300)]

    def gap(point, start, end):
        p, a, b = (complex(*each) for each in (point, start, end))
        return abs(a + min(max(((p - a) / (b - a)).real, 0), 1) * (b - a) - p)

    for point, feet in zip(points, LineIndex(Shapes.of(lines), False, 70).feet(points), strict=True):
        gaps = [min(gap(point, *step) for step in pairwise(line)) for line in lines]
        assert [foot.line for foot in feet] == sorted((i for i in range(30) if gaps[i] <= 70), key=gaps.__getitem__)
        assert all(math.isclose(foot.gap, gaps[foot.line], abs_tol=0.001) for foot in feet)
