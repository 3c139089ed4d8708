import bz2
import gzip
import math
from collections import Counter

import osmium
import pytest
from maps import BLOCK, arcs, cheapest, driven, osm, read, served

import routingmo
from routingmo.formats.osm.tags import Rules
from routingmo.model.durations import seconds_in, spoken

D, GRID = ord("d"), ["ab", "bc", "de", "ef", "gh", "hi", "ad", "dg", "be", "eh", "cf", "fi"]


def bans(problem):
    def far_end(index, node):
        return chr(next(end for end in (problem.links[index].tail, problem.links[index].head) if end != node))

    banned = (turn for turn in problem.network.turns if turn.cost == math.inf)
    return sorted(far_end(t.arrive_by, t.node) + chr(t.node) + far_end(t.leave_by, t.node) for t in banned)


@pytest.mark.parametrize(
    ("tags", "travel", "directions"),
    [
        ({}, "car", "ef fe"),
        ({"oneway": "yes"}, "car", "ef"),
        ({"oneway": "-1"}, "car", "fe"),
        ({"oneway": "reversible"}, "car", ""),
        ({"oneway": "alternating"}, "car", "ef fe"),
        ({"junction": "roundabout"}, "car", "ef"),
        ({"junction": "roundabout", "oneway": "no"}, "car", "ef fe"),
        ({"highway": "motorway"}, "car", "ef"),
        ({"highway": "motorway"}, "foot", ""),
        ({"oneway": "yes"}, "foot", "ef fe"),
        ({"highway": "footway"}, "car", ""),
        ({"highway": "footway"}, "foot", "ef fe"),
        ({"access": "private"}, "car", ""),
        ({"access": "no", "motor_vehicle": "yes"}, "car", "ef fe"),
        ({"motor_vehicle:backward": "no"}, "car", "ef"),
        ({"hgv": "no"}, "car", "ef fe"),
        ({"hgv": "no"}, "lorry", ""),
        ({"access": "destination"}, "car", "ef fe"),
        ({"access": "destination", "highway": "service"}, "car", ""),
        ({"highway": "service", "service": "driveway"}, "car", ""),
        ({"area": "yes"}, "car", ""),
    ],
)
def test_tags_decide_who_may_go_which_way(tmp_path, tags, travel, directions):
    problem, _ = read(tmp_path, osm(["de", ("ef", tags)]), depot=D, travel=travel)
    assert arcs(problem) == ["de", "ed", *directions.split()]


@pytest.mark.parametrize(
    ("tags", "travel", "passes"),
    [
        ({"barrier": "bollard"}, "car", False),
        ({"barrier": "bollard"}, "foot", True),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, "car", True),
        ({"barrier": "gate"}, "car", True),
        ({"barrier": "gate", "access": "private"}, "car", False),
        ({"barrier": "gate", "locked": "yes"}, "foot", False),
    ],
)
def test_a_street_is_served_up_to_a_barrier(tmp_path, tags, travel, passes):
    problem, said = read(tmp_path, osm(["def"], node_tags={"e": tags}), depot=D, travel=travel)
    assert driven(problem) == ("dfd" if passes else "ded")
    assert ("left out 1 street section" in said) == (len(problem.atlas.left_out) == 1) == (not passes)


@pytest.mark.parametrize(
    ("relation", "expected"),
    [
        (("de", "e", "be", {"restriction": "no_left_turn"}), ["deb"]),
        (("de", "e", "de", {"restriction": "no_u_turn"}), ["ded"]),
        (("de", "e", "ef", {"restriction": "only_straight_on"}), ["deb", "ded", "deh"]),
        (("de be", "e", "ef", {"restriction": "no_entry"}), ["bef", "def"]),
        (("de", "e", "be", {"restriction": "no_left_turn", "except": "psv; motorcar"}), []),
        (("de", "e", "be", {"restriction": "no_left_turn", "except": "bicycle"}), ["deb"]),
        (("de", "e", "be", {"restriction:hgv": "no_left_turn"}), []),
        (("de", "e", "be", {"restriction:motorcar": "no_left_turn"}), ["deb"]),
    ],
)
def test_restrictions_through_a_node(tmp_path, relation, expected):
    assert bans(read(tmp_path, osm(GRID, [relation]), depot=D)[0]) == expected


def test_a_restriction_through_a_way_bans_only_the_whole_manoeuvre(tmp_path):
    one_way = {"oneway": "yes"}
    ways = [("de", one_way), ("eb", one_way), ("ba", one_way), ("ad", one_way), ("ef", one_way), ("fcb", one_way)]
    assert driven(read(tmp_path, osm(ways), depot=D, names=["eb", "ba"])[0]) == "debad"
    relation = ("de", "eb", "ba", {"restriction": "no_u_turn"})
    assert driven(read(tmp_path, osm(ways, [relation]), depot=D, names=["ba"])[0]) == "defbad"


def test_an_only_restriction_through_a_way_binds_at_each_junction(tmp_path):
    problem, _ = read(tmp_path, osm(GRID, [("de", "eb", "bc", {"restriction": "only_right_turn"})]), depot=D)
    assert bans(problem) == []  # there is no way "eb", only "be", so the relation is broken
    problem, _ = read(tmp_path, osm(GRID, [("de", "be", "bc", {"restriction": "only_right_turn"})]), depot=D)
    assert bans(problem) == ["ded", "def", "deh"]
    assert sorted([GRID[link] for link in each.links] for each in problem.network.manoeuvres) == [
        ["de", "be", "ab"],
        ["de", "be", "be"],
    ]


def test_what_is_ignored_is_counted(tmp_path):
    relations = [
        ("de", "e", "zz", {"restriction": "no_left_turn"}),
        ("de", "e", "ef", {"restriction:conditional": "no_straight_on @ (Mo-Fr)"}),
    ]
    problem, said = read(tmp_path, osm([("de", {"maxweight": "3"}), "ef", "fzhg"], relations), depot=D)
    for words in (
        "1 conditional turn restriction",
        "1 cut-off or broken turn",
        "1 cut-off way end",
        "1 size or weight",
    ):
        assert words in said
    assert arcs(problem) == ["de", "ed", "ef", "fe", "gh", "hg"]  # no link jumps the gap


def test_a_bridge_is_no_junction(tmp_path):
    problem, _ = read(tmp_path, osm(["df", ("bh", {"bridge": "yes"})]), depot=D)
    assert served(problem) == ["df"]
    assert [street.name for street in problem.atlas.left_out] == ["bh"]


def test_ways_of_one_street_are_one_task(tmp_path):
    problem, _ = read(tmp_path, osm([("de", {"name": "x"}), ("fe", {"name": "x"}), "fi"]), depot=D, demand_per_km=50)
    assert [task.demand for task in problem.tasks] == pytest.approx([10, 5], rel=1e-3)


def test_cost_is_time_and_turning_in_a_dead_end_takes_half_a_minute(tmp_path):
    problem, said = read(tmp_path, osm(["de"]), depot=D, speed=36, serving_speed=18)
    assert cheapest(problem).values["cost"] == 20 + 30 + 10
    assert problem.vehicles == 1
    assert "one vehicle" in said


@pytest.mark.parametrize(("traffic", "left", "right"), [("right", 10, 4), ("left", 4, 10)])
def test_turning_across_the_traffic_takes_longer(tmp_path, traffic, left, right):
    problem, _ = read(tmp_path, osm(["de", "eb", "ef", "eh"]), depot=D, traffic=traffic)
    turns = [turn for turn in problem.network.turns if (turn.arrive_by, turn.node) == (0, ord("e"))]
    assert {turn.leave_by: turn.cost for turn in turns} == {0: 90, 1: left, 3: right}


def test_forbidden_u_turns_send_a_vehicle_round_the_block(tmp_path):
    settings = {"depot": D, "names": ["de"], "u_turn_time": "1s"}
    assert driven(read(tmp_path, osm(GRID), **settings)[0]) == "ded"
    assert len(driven(read(tmp_path, osm(GRID), **settings, u_turns="forbid")[0])) == 5


def test_options_choose_the_streets(tmp_path):
    text = osm(["de", ("ef", {"highway": "service"}), ("fi", {"highway": "primary"})])
    corners = [[10 + x * BLOCK, y * BLOCK] for x, y in ((1.5, -1), (3, -1), (3, 0.9), (1.5, 0.9))]
    for settings, expected in [
        ({}, ["de", "fi"]),
        ({"classes": "service,primary"}, ["ef", "fi"]),
        ({"names": ["*E"]}, ["de"]),
        ({"area": {"type": "Polygon", "coordinates": [corners]}}, ["fi"]),
        ({"both_sides": True}, ["de", "de", "fi", "fi"]),
    ]:
        assert served(read(tmp_path, text, depot=D, **settings)[0]) == expected
    with pytest.raises(routingmo.InputError, match="no street to serve"):
        read(tmp_path, text, names=["nowhere"])


def test_the_depot_is_found_or_refused(tmp_path):
    assert read(tmp_path, osm(["def"]), depot=(BLOCK, 10 + 1.1 * BLOCK))[0].depot == ord("e")
    problem, said = read(tmp_path, osm(GRID))
    assert problem.depot == ord("e")
    assert "central junction" in said
    refused = {"10,0": "swapped", "1,10": "km from the nearest", "the tip": "must be LAT,LON", "yard": "try 'ad'"}
    for depot, words in refused.items():
        with pytest.raises(routingmo.InputError, match=words):
            read(tmp_path, osm(GRID), depot=depot)


def test_every_packing_gives_the_same_problem(tmp_path, instances):
    data = (instances / "town.osm").read_bytes()
    (tmp_path / "town.osm.gz").write_bytes(gzip.compress(data))
    (tmp_path / "town.osm.bz2").write_bytes(bz2.compress(data))
    with osmium.SimpleWriter(str(tmp_path / "town.osm.pbf")) as writer:
        for item in osmium.FileProcessor(str(instances / "town.osm")):
            writer.add(item)
    plain = routingmo.read(instances / "town.osm", depot=115, vehicles=2)
    routingmo.write(plain, tmp_path / "town.json")
    assert routingmo.read(tmp_path / "town.json") == plain
    for path in tmp_path.glob("town.osm.*"):
        problem = routingmo.read(path, depot=115, vehicles=2)
        assert (problem.network, problem.tasks, problem.name) == (plain.network, plain.tasks, "town")


def test_an_editors_file_with_new_nodes_after_the_ways(tmp_path):
    head, root, *items, end = osm(["de"]).replace('"101"', '"-5"').split("\n")
    problem, _ = read(tmp_path, "\n".join([head, root, *reversed(items), end]), depot=D)
    assert [(link.tail, link.head) for link in problem.links] == [(D, -5)]


def test_a_damaged_map_names_its_line(tmp_path):
    with pytest.raises(routingmo.InputError, match="line 12: the map is damaged"):
        read(tmp_path, osm(["de"]).replace("</way>", "</yaw>"))


def test_the_sample_town_is_the_generators(instances):
    assert (instances / "town.osm").read_text() == routingmo.generate_town()


@pytest.mark.parametrize("text", ["7h30m", "7:30", "7h30", "7.5h", "450min", "7 hours 30 minutes", "27000", "27000s"])
def test_durations(text):
    assert spoken(seconds_in(text)) == "7h30m"


@pytest.mark.parametrize("text", ["", "h", "7x", "7:75", "30m7h"])
def test_what_is_no_duration(text):
    with pytest.raises(routingmo.InputError, match="7h30m"):
        seconds_in(text)


def test_a_closed_direction_does_not_open_a_street_to_through_traffic():
    tags = {"highway": "residential", "oneway": "yes", "motor_vehicle:forward": "destination"}
    assert not Rules("car", Counter()).way(tags, [1, 2]).through_traffic


@pytest.mark.parametrize(
    ("tags", "travel", "passes"),
    [
        ({"access": "no"}, "car", False),
        ({"access": "private", "motor_vehicle": "yes"}, "car", True),
        ({"motor_vehicle": "no"}, "foot", True),
        ({"hgv": "no"}, "car", True),
        ({"hgv": "no"}, "lorry", False),
        ({"foot": "no"}, "foot", False),
        ({"access": "destination"}, "car", True),
        ({"highway": "crossing", "bicycle": "no"}, "car", True),
    ],
)
def test_access_tags_count_on_any_node(tmp_path, tags, travel, passes):
    problem, _ = read(tmp_path, osm(["def"], node_tags={"e": tags}), depot=D, travel=travel)
    assert driven(problem) == ("dfd" if passes else "ded")


@pytest.mark.parametrize(
    ("tags", "travel", "is_open"),
    [
        ({"impassable": "yes"}, "foot", False),
        ({"status": "impassable"}, "car", False),
        ({"smoothness": "impassable"}, "lorry", False),
        ({"smoothness": "impassable"}, "foot", True),
        ({"smoothness": "bad", "impassable": "no"}, "car", True),
    ],
)
def test_an_impassable_road_is_closed(tmp_path, tags, travel, is_open):
    assert ("ef" in arcs(read(tmp_path, osm(["de", ("ef", tags)]), depot=D, travel=travel)[0])) == is_open


@pytest.mark.parametrize(
    ("tags", "travel", "there", "back"),
    [
        ({"maxspeed:forward": "20", "maxspeed:backward": "10"}, "car", 20, 40),
        ({"maxspeed": "10", "maxspeed:backward": "20"}, "car", 40, 20),
        ({"maxspeed:forward": "20"}, "car", 20, 10),
        ({"maxspeed:hgv": "20"}, "car", 10, 10),
        ({"maxspeed": "50", "maxspeed:hgv": "20"}, "lorry", 20, 20),
        ({"maxspeed:hgv": "20", "maxspeed:hgv:backward": "10"}, "lorry", 20, 40),
        ({"maxspeed:hgv": "20", "maxspeed:forward": "10"}, "lorry", 40, 20),
    ],
)
@pytest.mark.parametrize("names", [["de", "ef"], ["ef"]])
def test_speed_limits_by_direction_and_mode(tmp_path, tags, travel, there, back, names):
    settings = {"speed": 36, "serving_speed": 36, "u_turns": "free", "names": names, "open_routes": True}
    text = osm([("de", tags), "ef", "gd"])
    problem, _ = read(tmp_path, text, depot=ord("g"), travel=travel, turn_time=0, **settings)
    assert served(problem) == names
    assert cheapest(problem).values["cost"] == pytest.approx(10 + there + 10)
    assert cheapest(problem.replace(open_routes=False)).values["cost"] == pytest.approx(40 + there + back)


def test_a_walker_serves_pedestrian_streets_and_not_the_outlines_of_squares(tmp_path):
    ways = ["de", ("ef", {"highway": "pedestrian"}), ("ebcf", {"highway": "pedestrian", "area": "yes"})]
    problem, said = read(tmp_path, osm(ways), depot=D, travel="foot")
    assert served(problem) == ["de", "ef"]
    assert "0.30 km of pedestrian_area" in said


def test_the_classes_that_are_not_served_are_told_with_the_way_to_add_them(tmp_path):
    text = osm(["de", ("efi", {"highway": "trunk"}), ("eb", {"highway": "service"}), ("eh", {"highway": "footway"})])
    said = read(tmp_path, text, depot=D)[1]
    assert "not served: 0.20 km of trunk, 0.10 km of service; add them with --classes all" in said
    assert "--classes default,trunk" in said
    assert served(read(tmp_path, text, depot=D, classes="default,trunk")[0]) == ["de", "efi"]
    for settings in ({"classes": "all"}, {"names": ["de"]}):
        assert "not served" not in read(tmp_path, text, depot=D, **settings)[1]


def test_a_size_limit_on_a_node_is_counted(tmp_path):
    assert "1 size or weight limit" in read(tmp_path, osm(["def"], node_tags={"e": {"maxheight": "3"}}), depot=D)[1]
