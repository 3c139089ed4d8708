"""The lines of the packet, on maps small enough to work out by hand."""

import csv
from itertools import pairwise

import pytest
from maps import osm, read
from stops import best, on_map

import routingmo
from routingmo import Plan, Route, Stop
from routingmo.export.directions import Guide
from routingmo.export.journeys import Journeys
from routingmo.export.junctions import CONTINUE
from routingmo.export.packet.lines import MOST_STOPS, lines_of
from routingmo.export.packet.wording import Wording
from routingmo.maps.geometry import heading, turn_angle

ONE_WAY, UNNAMED = {"oneway": "yes"}, {"name": ""}
# A ring p q r s, with an arm to each point of the compass.
RING = {"p": (0, -20), "q": (20, 0), "r": (0, 20), "s": (-20, 0)}
RING |= {"a": (0, -220), "b": (220, 0), "c": (0, 220), "d": (-220, 0)}


def directions_of(problem, plan):
    journeys = Journeys(problem)
    guide, (journey,) = Guide(journeys), journeys.of(plan)
    lines = lines_of(journeys, guide, journey)
    return list(map(Wording(journeys, guide, journey, lines).direction, lines))


def text_of(runs):
    return " ".join("".join(run.text for run in runs).split())


def said(folder, ways, served, depot="a", metres=None, **settings):
    """The lines of the open route that serves these steps, each given by its two letters."""
    problem, _ = read(folder, osm(ways, metres=metres), depot=ord(depot), open_routes=True, **settings)
    tasks = {ends: task for task in problem.tasks for ends in problem.links[task.link].directions}
    steps = [tuple(map(ord, step)) for step in served.split()]
    problem = problem.replace(tasks=[tasks[step] for step in steps])
    route = Route(tuple(Stop(number, *step) for number, step in enumerate(steps, 1)), depot=ord(depot))
    return [text_of(each.runs) for each in directions_of(problem, Plan((route,), {}))]


def test_a_new_name_and_the_start_of_serving_are_no_decisions(tmp_path):
    assert said(tmp_path, ["de", "ef", "beh", "cfi"], "ef fc", depot="d") == [
        "Head east: drive de (100 m), serve ef (100 m).",
        "Turn left: serve cfi (100 m).",
    ]


def test_serving_that_starts_within_a_street_says_where(tmp_path):
    assert said(tmp_path, ["def", "beh"], "ef", depot="d") == ["Head east: drive def (100 m), from beh serve 100 m."]


def test_a_dead_end_and_the_way_on_from_it_are_one_line(tmp_path):
    assert said(tmp_path, ["def", "eb"], "de eb ef", depot="d")[1:] == [
        "Turn left: serve eb (100 m). At the end turn round and drive back. Then turn left: serve def (100 m)."
    ]


def test_a_turn_without_a_choice_is_told_within_the_line(tmp_path):
    ways = [("de", ONE_WAY), ("heb", ONE_WAY), "ba", "ad", "dg", "gh"]
    assert said(tmp_path, ways, "de eb", depot="d") == [
        "Head east: serve de (100 m). Then turn left: serve heb (100 m)."
    ]


@pytest.mark.parametrize(("served", "words"), [("ab bc", "Keep left"), ("ab bd", "Keep right")])
def test_a_fork_is_a_decision_though_both_ways_are_nearly_straight(tmp_path, served, words):
    metres = {"a": (0, 0), "b": (100, 0), "c": (200, 15), "d": (200, -15)}
    assert said(tmp_path, ["ab", "bc", "bd"], served, metres=metres)[1].startswith(words)


def test_a_street_is_followed_round_its_bend_and_leaving_it_is_a_decision(tmp_path):
    metres = {"a": (0, 0), "b": (100, 0), "c": (200, 80), "d": (100, -100), "e": (200, -20)}
    assert len(said(tmp_path, ["abc", "bd"], "ab bc", metres=metres)) == 1
    assert said(tmp_path, ["abc", "be"], "ab be", metres=metres)[1].startswith("Go straight on")


def roundabout(folder, served, ring="pqrsp", east=None, **settings):
    ways = [(ring, {"junction": "roundabout", **UNNAMED}), "ap", ("qb", east or {}), "rc", "sd"]
    return said(folder, ways, served, metres=RING, **settings)[1:]


@pytest.mark.parametrize(("street", "exit"), [("qb", "1st"), ("rc", "2nd"), ("sd", "3rd")])
def test_a_roundabout_is_one_line_with_its_exit(tmp_path, street, exit):
    assert roundabout(tmp_path, street) == [f"Roundabout, {exit} exit: serve {street} (200 m)."]


def test_exits_are_counted_the_way_the_traffic_goes_round(tmp_path):
    assert "3rd exit" in roundabout(tmp_path, "qb", ring="psrqp", traffic="left")[0]


def test_a_whole_lap_does_not_count_towards_the_exit(tmp_path):
    assert roundabout(tmp_path, "pq qr rs sp qb") == [
        "Roundabout, serve it, go all the way round, 1st exit: serve qb (200 m)."
    ]


def test_an_exit_counts_even_if_no_route_may_use_it_but_not_an_entrance(tmp_path):
    assert "2nd exit" in roundabout(tmp_path, "rc", east={"highway": "service", "access": "destination"})[0]
    assert "1st exit" in roundabout(tmp_path, "rc", east={"oneway": "-1"})[0]


@pytest.mark.parametrize(
    ("tags", "words"),
    [
        ({"ref": "B 85"}, "B 85"),
        ({"highway": "primary_link", "destination": "Hof;Berlin;Rome", **ONE_WAY}, "the slip road for Hof/Berlin"),
        ({"highway": "service"}, "the service road to fc"),
        ({"destination": "Hof"}, "the road to fc"),  # which way its sign points is not known
    ],
)
def test_a_road_without_a_name_goes_by_its_number_its_signs_or_where_it_leads(tmp_path, tags, words):
    ways = [("def", UNNAMED | tags), "fc", "fi", "cbad"]
    assert said(tmp_path, ways, "fc", depot="d")[0] == f"Head east: drive {words} (200 m)."


def test_walkers_walk_and_are_spared_the_zigzag_of_a_crossing(tmp_path):
    metres = {"a": (0, 0), "b": (100, 0), "c": (100, 10), "d": (110, 10), "e": (110, 20), "f": (110, 120)}
    metres |= {"g": (150, 0), "h": (50, 10), "i": (150, 10)}
    paths = [(way, {"highway": "footway", **UNNAMED}) for way in ("bc", "hcdi", "de", "bg")]
    assert said(tmp_path, ["ab", "ef", *paths], "ab ef", metres=metres, travel="foot") == [
        "Head east: serve ab (100 m).",
        "Turn left: walk the paths north-east to ef (30 m), serve ef (100 m).",
    ]


def test_a_problem_file_keeps_what_directions_need(tmp_path):
    ways = [("de", {"ref": "B 85"}), ("ef", {"highway": "steps", **UNNAMED})]
    problem, _ = read(tmp_path, osm(ways), travel="foot", traffic="left")
    routingmo.write(problem, tmp_path / "problem.json")
    atlas = routingmo.read(tmp_path / "problem.json").atlas
    assert atlas == problem.atlas and atlas.on_foot and atlas.keeps_left
    assert [(each.ref, each.road_class) for each in atlas.streets] == [("B 85", ""), ("", "steps")]


def test_stops_stand_one_by_one_with_their_sides_and_a_long_run_takes_several_lines(tmp_path):
    stops = [(100 + 20 * index, 5 if index % 2 else -5) for index in range(2 * MOST_STOPS + 1)]
    problem, _ = on_map(tmp_path, stops, open_routes=True, starts_at="07:00", stop_time=60)
    directions = directions_of(problem, best(problem))
    rows = [row for each in directions for row in each.rows if row.is_stop]
    assert [text_of(row.runs) for row in rows] == [f"{n}, {'right' if n % 2 else 'left'}" for n in range(1, 26)]
    assert [row.time for row in rows[:2]] == ["07:00", "07:01"]
    assert max(len(each.line.calls) for each in directions) == MOST_STOPS


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_driver_who_is_told_nothing_takes_the_straightest_road(instances, tmp_path):
    problem = routingmo.read(instances / "town.osm", vehicles=1)
    plan, journeys = routingmo.solve(problem, "cost", iterations=200, threads=1).plans[0], Journeys(problem)
    (journey,) = journeys.of(plan)
    lines = lines_of(journeys, Guide(journeys), journey)
    told = {id(leg.pieces[0].passage) for line in lines for leg in line.legs if leg.turn != CONTINUE}
    exits, untold = {}, 0
    for link, street in zip(problem.links, problem.atlas.streets, strict=True):
        for (start, _), shape in zip(link.directions, (street.shape, street.shape[::-1]), strict=False):
            exits.setdefault(start, []).extend([heading(shape, True)] * (street.road_class != "service"))
    for before, passage in pairwise(journey.passages):
        if not (id(passage) in told or before.street.roundabout):
            back, taken = heading(journeys.shape(before)[::-1], True), heading(journeys.shape(passage), True)
            assert all(abs(turn_angle(back, taken)) <= abs(turn_angle(back, way)) for way in exits[passage.step.start])
            untold += 1
    assert untold > 100
    routingmo.export_plan(problem, plan, tmp_path / "sheet.csv")
    rows = csv.DictReader((tmp_path / "sheet.csv").read_text("utf-8-sig").splitlines())
    assert sorted({int(row["line"]) for row in rows if row["turn"] != "Continue"}) == [
        line.number for line in lines if any(leg.turn != CONTINUE for leg in line.legs)
    ]


def test_stops_do_not_interrupt_a_street_that_is_served_itself(tmp_path):
    problem, _ = on_map(tmp_path, [(200, -5), (400, -5), (600, -5)], classes="default", open_routes=True)
    assert [text_of(each.runs) for each in directions_of(problem, best(problem))] == [
        "Head east: serve ab (1.0 km) and serve 3 stops."
    ]
